"""Lays views out as text and as HTML. The words and the numbers are those of the views."""
