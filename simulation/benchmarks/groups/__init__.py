"""The rows of the benchmark, a module for each group. Each module names its own in `ROWS`."""

import pkgutil
from importlib import import_module

from simulation.benchmarks.findings import Row


def all_rows() -> dict[str, Row]:
    """The rows of every module here, by name."""
    groups = [import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)]
    return {name: row for group in groups for name, row in group.ROWS.items()}
