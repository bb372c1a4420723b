"""Reads each row as the columns' roles say: its numbers and units, its section, and its labels."""
