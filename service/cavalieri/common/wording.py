"""Users' text inside a message."""


def quoted(cell: str | float) -> str:
    """A cell or a name, short enough for a message."""
    text = " ".join(str(cell).split())
    return f'"{text[:40]}{"…" * (len(text) > 40)}"'


def listed(names: list[str]) -> str:
    more = f" and {len(names) - 8} more" if len(names) > 8 else ""
    return ", ".join(map(quoted, names[:8])) + more
