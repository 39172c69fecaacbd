"""All the package's models, found by the files that they have."""

import pkgutil
from importlib import import_module

from discunion import models
from discunion.models.base.declare import CARDS, Card


def catalogue() -> dict[type, Card]:
    """Each class that a model file can hold, with its card, in the order of their names."""
    for found in pkgutil.iter_modules(models.__path__):
        import_module(f"{models.__name__}.{found.name}")
    return dict(sorted(CARDS.items(), key=lambda entry: entry[1].name))
