"""Reads one table, in stages: `cells`, `formats`, `layout` and `stacks`."""
