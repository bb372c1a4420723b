"""The user's names as plain text, for a sentence that no door rewords. Messages use `say`."""

from cavalieri.common.messages import Name, names


def quoted(cell: str | float) -> str:
    """Return a cell or a name in quotation marks, shortened if it is long."""
    return str(Name(cell))


def listed(texts: list[str]) -> str:
    """Return the first few names in quotation marks, and a count of the rest."""
    return "".join(names(texts))
