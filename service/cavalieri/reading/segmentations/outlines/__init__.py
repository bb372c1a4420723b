"""Outlines. Each format's reader returns a `OutlineSet`, and `measure` makes a drawing of it."""
