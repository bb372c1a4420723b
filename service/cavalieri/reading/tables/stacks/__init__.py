"""Makes stacks of sections from a table whose columns have their roles."""
