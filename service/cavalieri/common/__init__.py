"""What every other package may use: errors, messages, warning codes, units and limits."""
