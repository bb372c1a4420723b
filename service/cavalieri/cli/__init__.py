"""The `cavalieri` command. Each subcommand is a module with `configure` and `run`."""

from cavalieri.cli.command import main

__all__ = ["main"]
