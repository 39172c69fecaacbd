"""Runs the command line as `python -m discunion`."""

import sys

from discunion.cli import main

if __name__ == "__main__":
    sys.exit(main())
