"""The warnings about a table's cells and sections, and about several files as a study."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Tables: cells and exports": {
        "encoding_guessed": note("The letters' encoding was guessed.", "encoding"),
        "decimal_assumed": doubt("1.234 was read with a decimal point.", "decimal"),
        "export_mismatch": doubt("A workbook's own total differs from what its sections give."),
        "thickness_assumed": doubt("No number-weighted thickness was found.", "mounted_thickness"),
    },
    "Tables: sections": {
        "unmeasured_cells": doubt("Cells without a number were taken as lost or outside."),
        "region_absent": doubt("A region without a row on a section has area 0 there."),
        "separate_series": doubt("Regions far apart were taken as separate series."),
        "own_interval": doubt("A column's regular blanks were taken as not sampled."),
        "steps_differ": doubt("The specimens are numbered in different steps.", "cut_thickness"),
        "sections_left_out": doubt("Sections without a row were taken as lost.", "missing"),
        "positions_merged": doubt("Positions that differ by rounding were taken as one."),
        "spacing_like_thickness": doubt(
            "The distance looks like a cut thickness.", "cut_thickness"
        ),
        "thickness_like_spacing": doubt("The cut thickness looks like a spacing.", "spacing"),
        "every_mismatch": doubt("The section numbers do not go in steps of `every`.", "every"),
        "every_assumed": doubt("The fraction of sections was told from their numbers.", "every"),
        "outlines_added": doubt("Rows of one section were added up.", "group_by"),
        "numbering_restarts": doubt("Several runs of section numbers were added.", "group_by"),
    },
    "Tables: several files": {
        "files_assumed": doubt(
            "Whether a file is a specimen or a section was guessed.", "files_are"
        ),
        "files_unread": doubt("Sections whose files could not be read count as lost.", "missing"),
        "files_skipped": note("Files of a folder that are no tables were left out."),
        "identical_files": note("Two files have the same content."),
        "name_in_several_files": doubt("One name in several files became several specimens."),
        "conditions_from_names": note("The conditions were taken from folder or file names."),
    },
}
