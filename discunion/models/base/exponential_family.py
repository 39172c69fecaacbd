"""The parameters of a model that can be fitted, each tied to a sufficient statistic."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

FACTOR = "_factor"  # after the name of a function


class Parameter(NamedTuple):
    """Its statistic has the weight `sign`·`value` in the log density, or `sign`·log(`value`)."""

    name: str
    statistic: str
    value: float
    sign: float = 1.0
    is_factor: bool = True  # so that its log is the weight
    largest_weight: float = math.inf


def activity(name: str, statistic: str, value: Any) -> list[Parameter]:
    """An intensity: one number, or the factor by which a function is to be multiplied."""
    if callable(value):
        return [Parameter(name + FACTOR, statistic, 1.0)]
    return [] if value is None else [Parameter(name, statistic, float(value))]


def cost(name: str, statistic: str, value: float) -> list[Parameter]:
    """A factor of at most 1, which is free unless it is 0: a hard core is part of the form."""
    return [Parameter(name, statistic, value, largest_weight=0.0)] if value else []


# Factors that follow from the parameters: the log of each, as a combination of their weights.
Derived = Mapping[str, Mapping[str, float]]
