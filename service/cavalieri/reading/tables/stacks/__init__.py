"""From a Layout and its rows to stacks."""
