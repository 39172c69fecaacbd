"""The studies, a script each, on the public API alone.

A script has `run(stem, quick, n_jobs)`, which writes files whose paths begin with `stem`.
A new one is found without being listed.
"""

import pkgutil
from importlib import import_module
from types import ModuleType


def all_studies() -> dict[str, ModuleType]:
    """Every script here, by name."""
    names = [found.name for found in pkgutil.iter_modules(__path__)]
    return {name.replace("_", "-"): import_module(f"{__name__}.{name}") for name in names}
