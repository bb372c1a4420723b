"""Reads label images and outlines into the stacks that a table would give.

`source` tells a file's format, and `formats` opens it with a reader from `images` or `outlines`.
Their `measure` gives a drawing: the area of each label on each slice. `specimens` tells which files
belong together, and `sections` joins them. `scale`, `series` and `stacks` make stacks of a drawing,
and `reader` puts the steps together.
"""
