"""The command line. A subcommand is imported only once it is asked for, so that --help is quick."""

from discunion.cli.app import main

__all__ = ["main"]
