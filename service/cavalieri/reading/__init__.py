"""Turns a lab's files into stacks of sections.

`tables` reads one table, and `files` makes one study of several files. `reader.read_tables` is the
way in. Each stage returns a value with its doubts, and changes nothing that it was given.
"""
