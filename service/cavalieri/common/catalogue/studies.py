"""The warnings of a study's statistics."""

from cavalieri.common.catalogue.kinds import Topics, note

TOPICS: Topics = {
    "Studies": {
        "failed_items": note("Some stacks gave an error, and the statistics leave them out."),
        "mixed_units": note("Some stacks have units and some none; the fewer are left out."),
        "duplicate_items": note("The same names and result are listed twice, and count once."),
        "unnamed_repeats": note("Stacks with the same names were averaged.", "rater_column"),
        "no_condition": note("Some specimens have no condition, and are in no comparison."),
        "paired_specimens": note("A name under several conditions was not tested as independent."),
        "raters_confounded": note("A condition was traced by raters who traced no other."),
        "no_reference": note("A specimen's reference region is missing or empty."),
    },
}
