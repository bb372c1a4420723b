"""The warnings about a table's cells and sections, and about several files as a study."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Tables: cells and exports": {
        "encoding_guessed": note(
            "The file does not say how its letters are encoded. If names look garbled, give the "
            "encoding.",
            "encoding",
        ),
        "decimal_assumed": doubt(
            "Numbers such as 1.234 were read with a decimal point. If it marks thousands, say that "
            "the decimal mark is a comma.",
            "decimal",
        ),
        "export_mismatch": doubt(
            "A Stereo Investigator workbook's summary disagrees with its sections. Check the "
            "workbook in that program."
        ),
        "thickness_assumed": doubt(
            "The number-weighted mounted thickness was not found, so another was used or none. "
            "Give the thickness if it differs.",
            "mounted_thickness",
        ),
    },
    "Tables: sections": {
        "unmeasured_cells": doubt(
            "Cells without a number were taken as lost, or as outside the object. Write 0 or lost "
            "in them."
        ),
        "region_absent": doubt(
            "A region has no row on a section inside it, and was given area 0. If it was not "
            "traced, add an empty row."
        ),
        "separate_series": doubt(
            "Regions that lie far apart were taken as separate series. If the sections between "
            "them are lost, add rows that say so."
        ),
        "own_interval": doubt(
            "A column skips rows regularly, so those were taken as not sampled. If they are lost, "
            "write lost in them."
        ),
        "steps_differ": doubt(
            "Some section numbers go in larger steps than the others. Say how far apart those "
            "sections really are.",
            "cut_thickness",
        ),
        "sections_left_out": doubt(
            "Several sections have no row, and were taken as lost. If they missed the object, say "
            "that they are empty.",
            "missing",
        ),
        "positions_merged": doubt(
            "Positions that differ only by rounding were taken as one section. If they are two, "
            "correct them."
        ),
        "spacing_like_thickness": doubt(
            "The spacing looks like the thickness of a single section. If it is, give it as the "
            "cut thickness.",
            "cut_thickness",
        ),
        "thickness_like_spacing": doubt(
            "The cut thickness looks like the distance between measured sections. If it is, give "
            "it as the spacing.",
            "spacing",
        ),
        "every_mismatch": doubt(
            "The section numbers do not go in steps of `every`. If they count the sections as cut, "
            "remove that option.",
            "every",
        ),
        "every_assumed": doubt(
            "The fraction of sections counted was taken from the steps of their numbers. If it is "
            "another, give it.",
            "every",
        ),
        "outlines_added": doubt(
            "Several rows of one section were added up. If they are different things, name the "
            "column that tells them apart.",
            "group_by",
        ),
        "numbering_restarts": doubt(
            "The section numbers run through more than once, and were added up. If the runs are "
            "different specimens, name them in a column.",
            "group_by",
        ),
        "run_repeated": doubt(
            "A run of rows stands twice, as when results are appended again. If the second is a "
            "copy, delete it."
        ),
    },
    "Several files": {
        "files_assumed": doubt(
            "The files do not show whether each is a specimen or a section. If the guess is wrong, "
            "say which they are.",
            "files_are",
        ),
        "files_unread": doubt(
            "Some sections' files could not be read, and count as lost. Correct them, or say that "
            "they are empty.",
            "missing",
        ),
        "files_skipped": note(
            "Some files in a folder are of no kind that is read, and were left out. To read one, "
            "name it outright."
        ),
        "identical_files": note(
            "Two files have the same content, and count as two specimens. If one is a copy, leave "
            "it out."
        ),
        "name_in_several_files": doubt(
            "One name occurs in several files, and became several specimens. If they are one, put "
            "them in one table."
        ),
        "conditions_from_names": note(
            "The conditions were taken from the names of the folders or files. To have others, add "
            "a key."
        ),
        "key_used": note(
            "One file was read as a key of specimens and their labels. Check which of its columns "
            "gave the conditions."
        ),
        "key_unmatched": doubt(
            "Some specimens are not in the key or have no condition there, or some of its names "
            "have no data. Spell the names alike on both sides, and add what is missing."
        ),
        "key_names_assumed": doubt(
            "Two columns of the key have the specimens' names, in different orders. Say which of "
            "them the data use.",
            "specimen_column",
        ),
        "key_distances_unused": doubt(
            "The key gives the specimens different thicknesses or spacings, which were not used. "
            "Give each table its own positions, or estimate those specimens apart."
        ),
    },
}
