"""Finds where a table is on its sheet and which way it runs, and gives it a row per section."""
