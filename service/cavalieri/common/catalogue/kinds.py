"""What the catalogue records of each warning code."""

from typing import NamedTuple


class Kind(NamedTuple):
    """What the warnings of one code have in common."""

    meaning: str
    """What was seen and what to do, in whole sentences. docs/warnings.md prints it."""
    may_change_volume: bool = False
    """Whether the result itself may be wrong, and not only its error bar or its name."""
    option: str | None = None
    """The option that most often settles it."""


Topics = dict[str, dict[str, Kind]]
"""Kinds by their code, under the heading that they have in docs/warnings.md."""


def doubt(meaning: str, option: str | None = None) -> Kind:
    """Describe a warning that may change a result, and which the user should therefore settle."""
    return Kind(meaning, True, option)


def note(meaning: str, option: str | None = None) -> Kind:
    """Describe a warning that leaves the results as they are."""
    return Kind(meaning, False, option)
