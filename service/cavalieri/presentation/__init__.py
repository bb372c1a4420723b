"""A reply made ready for people: as views, text, HTML, CSV, DataFrames, figures and a report."""
