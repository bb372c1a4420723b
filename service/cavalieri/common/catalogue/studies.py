"""The warnings of a study's statistics."""

from cavalieri.common.catalogue.kinds import Topics, doubt, note

TOPICS: Topics = {
    "Studies": {
        "related_specimens": doubt(
            "Names such as m1_L and m1_R were counted as different specimens. If they are one "
            "animal, the p values are wrong: say whether the parts are its samples, regions, "
            "conditions or strata.",
            "split_names",
        ),
        "paired_specimens": doubt(
            "The same name stands under several conditions, and was taken as one animal in a "
            "paired test. If each group merely numbers its own animals from 1, turn the pairing "
            "off.",
            "paired",
        ),
        "incomplete_pairs": note(
            "Some specimens were measured in only one of two paired conditions, so the test leaves "
            "them out. If they were measured in both, spell each name alike."
        ),
        "unbalanced_label": doubt(
            "A column that was not used, such as sex, differs between the conditions and may "
            "explain their difference. Compare within each of its values, or report it with the "
            "result. If it names the animal, or a litter that was treated as a whole, make it the "
            "specimen.",
            "stratum_column",
        ),
        "no_condition": note(
            "Some specimens have no condition or no stratum, so they are in no comparison. Fill "
            "in what is missing, in the table or in its key."
        ),
        "times_as_regions": note(
            'Regions are named like times, such as "Before" and "After", and regions are never '
            "tested against each other. For a paired test, give each time as a condition."
        ),
        "missing_regions": note(
            "Some specimens have no stack for a region that others have, so its comparison leaves "
            "them out. If the region was looked for and not found, as a lesion may be, list it "
            "with areas of 0."
        ),
        "raters_confounded": note(
            "Whoever traced one condition traced no other, so their habits could pass for its "
            "effect. Have each rater trace some of every condition."
        ),
        "failed_items": note(
            "Some stacks could not be estimated, and the statistics leave them out. Correct the "
            "error that is given with each."
        ),
        "mixed_units": note(
            "Some stacks have units and some have none, so the statistics leave out whichever are "
            "fewer. Give the units of all."
        ),
        "duplicate_items": note(
            "A stack is listed twice with the same names and the same result, and counts once. "
            "Remove the copy. If it is a second tracing, name its rater."
        ),
        "unnamed_repeats": note(
            "Several stacks have the same names, and were averaged as repeated tracings. If that "
            "is what they are, name their raters. If not, give each its own specimen, sample or "
            "region.",
            "rater_column",
        ),
        "no_reference": note(
            "A specimen has no fractions, since its reference region is missing or empty. Measure "
            "that region in every specimen."
        ),
        "not_derived": note(
            "A formula has no value for some specimens, which lack one of its regions or would "
            "divide by zero, so its comparison leaves them out. Check those specimens' areas, "
            "and add any region that is missing."
        ),
    },
}
