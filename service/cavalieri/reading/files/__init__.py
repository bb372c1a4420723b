"""Makes one study of several files, each a specimen or a section.

`paths`, `conditions` and `specimens` serve tables, label images and outlines alike. `together` and
`joining` hold what only tables need.
"""
