"""Small models of every kind, each with its density written out the slow way.

Each module here names its own in `CASES`. They have a handful of points on average, where a slip
between n and n + 1 is at its largest.
"""

import pkgutil
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

import pytest
import shapely

# An L with a hole, of area 0.74, in the unit square.
POLYGON = shapely.Polygon(
    [(0, 0), (1, 0), (1, 0.5), (0.5, 0.5), (0.5, 1), (0, 1)],
    [[(0.2, 0.2), (0.3, 0.2), (0.3, 0.3), (0.2, 0.3)]],
)


class Case(NamedTuple):
    """A model and its log density. Quick cases go through every sampler in the default suite."""

    model: object
    log_density: Callable
    quick: bool = False


def all_cases():
    modules = [
        import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    ]
    return {name: case for module in modules for name, case in module.CASES.items()}


def models_where(suits=lambda model: True, tier=pytest.mark.slow):
    """Parameters for a test of a sampler: the models that it `suits`, in `tier` unless quick."""
    return [
        pytest.param(case.model, id=name, marks=() if case.quick else tier)
        for name, case in all_cases().items()
        if suits(case.model)
    ]
