"""The warnings about a table's columns, units and names."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Tables: units": {
        "unit_assumed": doubt(
            "The areas have no unit, so they were given that of the distances. Give their own if "
            "it is another.",
            "area_unit",
        ),
        "unit_unknown": doubt(
            "A header has a unit in brackets that was not understood. Give the unit.", "area_unit"
        ),
        "units_differ": doubt(
            "A column of units contradicts the header of the areas, whose unit was used. Correct "
            "the header if the column is right."
        ),
        "position_unit_assumed": doubt(
            "The positions have no unit, and were converted so that they match the spacing. Give "
            "their unit.",
            "length_unit",
        ),
        "length_unit_overridden": doubt(
            "A header gives another unit of length than the option, which was used. Remove the "
            "option if the header is right.",
            "length_unit",
        ),
        "area_unit_overridden": doubt(
            "A header gives another unit of area than the option, which was used. Remove the "
            "option if the header is right.",
            "area_unit",
        ),
    },
    "Tables: columns": {
        "areas_assumed": doubt(
            "Columns whose headers name no measurement were taken as the areas or counts. Name the "
            "right ones if that is wrong.",
            "area_column",
        ),
        "columns_unused": doubt(
            "A column that may hold areas was not read as such. Name all the columns of areas to "
            "get a result for each.",
            "area_column",
        ),
        "areas_left_out": note(
            "A column in a unit of area, such as a total, was not read for the reason given. Name "
            "it if you want it.",
            "area_column",
        ),
        "axis_assumed": doubt(
            "A column was taken to place the sections, though its header does not say so. "
            "Name it if it holds areas.",
            "area_column",
        ),
        "gaps_unused": doubt(
            "An unused column may hold measured distances between the sections. Name it to use "
            "them in place of the spacing.",
            "gap_column",
        ),
        "thickness_unused": doubt(
            "An unused column has thicknesses that differ from the one given. Name it if they are "
            "slabs, or mounted sections.",
            "thickness_column",
        ),
        "positions_unused": doubt(
            "An unused column may hold the positions of the sections. Name it if it does, or else "
            "leave it out.",
            "position_column",
        ),
        "positions_assumed": doubt(
            "A column that runs with the sections was taken as their positions. Leave it out if it "
            "is something else.",
            "ignore_column",
        ),
        "positions_like_gaps": doubt(
            "The positions go up and down, as distances between sections do. Name the column as "
            "gaps if that is what it holds.",
            "gap_column",
        ),
        "errors_unused": note(
            "An unused column may hold the errors of the areas. Name it to include them in the "
            "error bar.",
            "error_column",
        ),
        "tilted_areas": doubt(
            "The areas were corrected for a tilt and the distances were not, so the volume is too "
            "low. Export them without that correction."
        ),
        "sections_may_be_columns": doubt(
            "The areas rise and fall along each row, so each column may be a section. Say so if it "
            "is.",
            "sections_in",
        ),
        "rows_as_sections": doubt(
            "No column numbers the sections, so each row was taken as the next. Number them if a "
            "section has several rows.",
            "section_column",
        ),
        "total_assumed": doubt(
            "The last row equals the sum of the others, and was taken as their total. Number the "
            "sections if it is one.",
            "section_column",
        ),
    },
    "Tables: specimens and regions": {
        "added_across": doubt(
            "Rows of one section were added up, though they differ in a label. Name that column to "
            "keep them apart.",
            "group_by",
        ),
        "numbering_continues": doubt(
            "Two names were taken as two specimens, though their section numbers or areas run on. "
            "Add a column of specimens if they are one."
        ),
        "images_as_sections": doubt(
            "Numbered images were taken as the sections of one specimen. Group by the images if "
            "each is a specimen.",
            "group_by",
        ),
        "specimens_assumed": doubt(
            "A column with an unknown header was taken to name the specimens, or their sides. Name "
            "its role if it has another.",
            "group_by",
        ),
        "one_specimen_assumed": doubt(
            "Rows that differ in an unused column were taken as one stack. Name that column if "
            "they are several.",
            "group_by",
        ),
        "raters_assumed": doubt(
            "Rows of one section with nearly equal areas were taken as repeated tracings. Leave "
            "their label out to add them up.",
            "ignore_column",
        ),
        "blank_names": doubt(
            "Some rows have no name, and are reported apart from the others. Fill in their names."
        ),
        "stray_name": doubt(
            "A specimen has a single row, whose section its neighbour lacks. Correct the name if "
            "it was mistyped."
        ),
        "named_apart": doubt(
            "Outlines with a name of their own were kept apart from their class. Group by the "
            "class to include them.",
            "group_by",
        ),
        "similar_names": doubt(
            "Names that are nearly alike were kept apart. Spell them alike if they are the same."
        ),
        "names_merged": doubt(
            "Names that differ only in spelling, a date or a letter were taken as one. Rename one "
            "if they are different."
        ),
    },
}
