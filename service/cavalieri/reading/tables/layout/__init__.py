"""From a sheet of cells to a Layout: which rows are data, and what each column is."""
