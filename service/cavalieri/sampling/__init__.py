"""Samples the cells of a map unevenly, so that more is measured where the signal is."""
