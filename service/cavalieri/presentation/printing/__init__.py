"""Replies as tables of text, for the terminal, the notebook and the report."""
