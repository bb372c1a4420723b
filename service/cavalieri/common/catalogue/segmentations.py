"""The warnings of reading label images and outlines."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Label images and outlines": {
        "voxel_size_assumed": doubt(
            "The file's voxel size is exactly 1, or its header gives two sizes. Check it, and give "
            "the right one if need be.",
            "voxel_size",
        ),
        "voxel_unit_assumed": doubt(
            "A size had no unit, and the usual one was assumed. Give the unit if it is another.",
            "length_unit",
        ),
        "slices_assumed": doubt(
            "The image does not show whether its empty slices are empty or were not drawn. Say "
            "which is true.",
            "slices",
        ),
        "drawn_ends": doubt(
            "Only some slices were drawn. If the first and the last are the object's own ends, "
            "close the ends.",
            "closed_ends",
        ),
        "slices_bridged": doubt(
            "The volume was estimated across a long gap between drawn slices. Say so if the region "
            "is absent there.",
            "missing",
        ),
        "label_missing_between": doubt(
            "A region is missing from slices on which others were drawn. Say whether it is absent "
            "there or was not drawn.",
            "missing",
        ),
        "label_like_background": doubt(
            "A label fills the border of the image. If it is the background, name the labels that "
            "you want.",
            "label",
        ),
        "label_in_some_files": note(
            "Some specimens lack a label, and are left out of its statistics. Name the label to "
            "count them as 0.",
            "label",
        ),
        "outline_names_joined": doubt(
            "Outlines whose names differ in a number or a capital became one region. Rename them "
            "if they are different objects."
        ),
        "outlines_overlap": doubt(
            "Outlines of one region overlap, and what they share was counted once. Name different "
            "regions apart, and subtract holes."
        ),
        "outlines_without_slice": doubt(
            "Outlines that name no slice were left out of a stack. Give them a position in "
            "ImageJ's ROI Manager."
        ),
    }
}
