"""Reads label images and outlines into the stacks that a table would give.

`source` tells a file's format, and `formats` opens it with a reader from `images` or `outlines`.
Their `measure` gives a drawing: the area of each label on each slice. `scale`, `series` and
`stacks` make stacks of that, and `reader` puts the steps together.
"""
