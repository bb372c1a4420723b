"""The warnings of a study's statistics."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Studies": {
        "related_specimens": doubt(
            "Names such as m1_L and m1_R were counted as different specimens. If they are one "
            "animal, say what the parts are.",
            "split_names",
        ),
        "paired_specimens": doubt(
            "A name stands under several conditions, so they were paired. If those are different "
            "animals, turn the pairing off.",
            "paired",
        ),
        "incomplete_pairs": note(
            "A paired test leaves out specimens that are in only one of its conditions. Check "
            "that each name is spelt alike in both."
        ),
        "unbalanced_label": doubt(
            "An unused column, such as sex, differs between the conditions and may explain their "
            "difference. Compare within its values, or report it.",
            "stratum_column",
        ),
        "no_condition": note(
            "Some specimens have no condition or no stratum, so they are in no comparison. Fill "
            "in what is missing."
        ),
        "raters_confounded": note(
            "A condition's raters traced no other, so their habits could pass for its effect. "
            "Have each rater trace some of every condition."
        ),
        "failed_items": note(
            "Some stacks gave an error, and the statistics leave them out. Correct the error that "
            "is given with each."
        ),
        "mixed_units": note(
            "Some stacks have units and some have none, so the statistics leave out the smaller "
            "set. Give the units of all."
        ),
        "duplicate_items": note(
            "A stack is listed twice with the same names and result, and counts once. Remove the "
            "copy, or name its rater."
        ),
        "unnamed_repeats": note(
            "Stacks with the same names were averaged as repeated tracings. Give each its own "
            "rater, sample, region or specimen.",
            "rater_column",
        ),
        "no_reference": note(
            "A specimen has no fractions, since its reference region is missing or empty. Measure "
            "that region in every specimen."
        ),
        "not_derived": note(
            "A formula has no value for some specimens, which lack a region or would divide by "
            "zero. Check those specimens' regions."
        ),
    },
}
