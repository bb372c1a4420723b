"""The former home of `printable`."""

from cavalieri.presentation.printing.text import printable

__all__ = ["printable"]
