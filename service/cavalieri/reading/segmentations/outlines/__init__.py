"""Outlines. Each format's reader returns an `OutlineSet`, and `measure` makes a drawing of it."""
