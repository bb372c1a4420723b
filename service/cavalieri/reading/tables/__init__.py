"""Reads one table. `single` takes it through these stages, and `decide` through the middle four.

- `cells` turns a file into sheets of cells.
- `formats` recognises a program's export, and rewrites it as a plain table.
- `locate` finds the table on its sheet, and which way it runs.
- `roles` gives each column its role by named rules, and records each decision in the `ledger`.
- `rows` reads each row's numbers, section and labels as those roles say.
- `checks` warn of the finished reading or refuse it, and change nothing.
- `stacks` gathers the rows into one series of sections per object.

`vocabulary` has every word that these stages know in a header.
"""
