"""The warnings of reading tables, and several files as a study."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Tables: cells and units": {
        "encoding_guessed": note("The letters' encoding was guessed.", "encoding"),
        "decimal_assumed": doubt("1.234 was read with a decimal point.", "decimal"),
        "unit_assumed": doubt("The areas were given the distances' unit.", "area_unit"),
        "unit_unknown": doubt("A header's unit was not understood.", "area_unit"),
        "position_unit_assumed": doubt("Positions were scaled to the spacing.", "length_unit"),
        "length_unit_overridden": doubt("The option contradicts a header.", "length_unit"),
        "area_unit_overridden": doubt("The option contradicts a header.", "area_unit"),
        "tilted_areas": doubt("The areas were corrected for a tilt, and the distances not."),
        "export_mismatch": doubt("A workbook's own total differs from what its sections give."),
        "thickness_assumed": doubt("No number-weighted thickness was found.", "mounted_thickness"),
    },
    "Tables: columns": {
        "areas_assumed": doubt("No header names an area.", "area_column"),
        "columns_unused": doubt("An unused column may hold areas too.", "area_column"),
        "axis_assumed": doubt("The first column was taken to place the sections.", "area_column"),
        "gaps_unused": doubt("An unused column may hold the gaps.", "gap_column"),
        "thickness_unused": doubt("Thicknesses differ from the spacing.", "thickness_column"),
        "positions_unused": doubt("An unused column may hold positions.", "position_column"),
        "positions_assumed": doubt("A column was taken as positions.", "ignore_column"),
        "positions_like_gaps": doubt("The positions look like gaps.", "gap_column"),
        "errors_unused": note("An unused column may hold the areas' errors.", "error_column"),
        "sections_may_be_columns": doubt("The sections may run across.", "sections_in"),
    },
    "Tables: sections": {
        "rows_as_sections": doubt("Each row was taken as the next section.", "section_column"),
        "total_assumed": doubt("The last row was taken as a total.", "section_column"),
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
    },
    "Tables: specimens and regions": {
        "outlines_added": doubt("Rows of one section were added up.", "group_by"),
        "added_across": doubt("Rows that differ in a label were added up.", "group_by"),
        "numbering_restarts": doubt("Several runs of section numbers were added.", "group_by"),
        "numbering_continues": doubt("Names with one run of numbers were kept apart."),
        "images_as_sections": doubt("Images named like specimens became sections.", "group_by"),
        "specimens_assumed": doubt("A column was taken to name the specimens.", "group_by"),
        "one_specimen_assumed": doubt("An unused column may name specimens.", "group_by"),
        "raters_assumed": doubt("Nearly equal rows were taken as repeats.", "ignore_column"),
        "blank_names": doubt("Some rows have no name."),
        "stray_name": doubt("A specimen with one row may be another's, mistyped."),
        "named_apart": doubt("Named outlines were kept apart from their class.", "group_by"),
        "similar_names": doubt("Names that are nearly alike were kept apart."),
        "names_merged": doubt("Names that differ in spelling, a date or a letter were made one."),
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
