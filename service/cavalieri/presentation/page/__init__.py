"""Builds the HTML that the web page shows: views, and the controls that stand among them.

The page's scripts (web/) word and round nothing. They act on these attributes:

| attribute | what the scripts do |
|---|---|
| `data-option`, `data-value` | write the label of that option's field, or of that choice |
| `data-set`, `data-ask` | set these options and ask again, or go to the field of that option |
| `data-show` | ask for the same results with another region or result in view |
| `data-chart` | draw that figure |
| `data-action` | do what web/actions.js lists under that name |
"""
