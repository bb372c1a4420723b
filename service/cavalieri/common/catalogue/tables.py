"""The warnings about a table's columns, units and names."""

from cavalieri.common.catalogue import files
from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Tables: units": {
        "unit_assumed": doubt("The areas were given the distances' unit.", "area_unit"),
        "unit_unknown": doubt("A header's unit was not understood.", "area_unit"),
        "position_unit_assumed": doubt("Positions were scaled to the spacing.", "length_unit"),
        "length_unit_overridden": doubt("The option contradicts a header.", "length_unit"),
        "area_unit_overridden": doubt("The option contradicts a header.", "area_unit"),
    },
    "Tables: columns": {
        "tilted_areas": doubt("The areas were corrected for a tilt, and the distances not."),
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
        "rows_as_sections": doubt("Each row was taken as the next section.", "section_column"),
        "total_assumed": doubt("The last row was taken as a total.", "section_column"),
    },
    "Tables: specimens and regions": {
        "added_across": doubt("Rows that differ in a label were added up.", "group_by"),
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
} | files.TOPICS
