"""Words the p values that stand in a figure, and the sentence that says where they come from."""

from collections.abc import Sequence

from cavalieri.presentation.figures.specs import DrawnComparison
from cavalieri.presentation.numbers import TEST_LABELS, p_value


def is_adjusted(tests: Sequence[DrawnComparison]) -> bool:
    """Tell whether the p values were adjusted by Holm's method. A figure then shows only those."""
    return any(test.p_holm is not None for test in tests)


def p_name(adjusted: bool) -> str:
    return "Holm's p" if adjusted else "p"


def p_number(test: DrawnComparison, adjusted: bool) -> str:
    """Return such as "0.03" or "< 0.0001", or nothing if no test was made."""
    return "" if test.p is None else p_value(test.p_holm if adjusted else test.p)


def p_words(test: DrawnComparison, adjusted: bool) -> str:
    """Return such as "p = 0.03"."""
    p = p_number(test, adjusted)
    return f"{p_name(adjusted)} {'' if p.startswith('<') else '= '}{p}"


def on_tests(tests: Sequence[DrawnComparison], adjusted: bool) -> str:
    """Return the caption's sentence on the tests that were made."""
    kinds = dict.fromkeys(TEST_LABELS[test.test] for test in tests if test.p is not None)
    if not kinds:
        return ""
    within = " within each stratum" * any(test.stratum for test in tests)
    holm = ", adjusted by Holm's method for all of the study's comparisons" * adjusted
    return f" The p is by {' or '.join(kinds)}{within}{holm}."
