"""A model as an exponential family, whose free weights are a vector θ."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion.errors import FitError, InputError
from discunion.models.model import Model

_COLLINEAR = {"euler", "n_components", "n_holes"}
_LARGEST_LOG = 700.0  # whose exponential is a float


class Quantity(NamedTuple):
    """Something to report: `coefficients`·θ, or the exponential of that if it `is_factor`."""

    coefficients: Floats
    is_factor: bool
    largest: float = math.inf  # of the combination

    def value(self, linear: float | Floats) -> float:
        """The quantity, from the combination of the weights."""
        with np.errstate(over="ignore"):
            return float(np.exp(linear) if self.is_factor else linear)


class Family:
    """The log density is θ·(the `statistics`), plus terms that are held as `model` has them."""

    def __init__(self, model: Model) -> None:
        self.model, self.parameters = model, model._parameters
        self.names = [parameter.name for parameter in self.parameters]
        self.statistics = [parameter.statistic for parameter in self.parameters]
        if not self.parameters:
            raise InputError(
                "the model has no free parameter: a function as intensity is held fixed"
            )
        if _COLLINEAR.issubset(self.statistics):
            raise InputError(
                "euler, n_components and n_holes cannot be fitted together, since the first is "
                "the difference of the others; leave one out of theta"
            )
        self.columns = [list(model._traced).index(name) for name in self.statistics]
        self.largest = np.array([parameter.largest_weight for parameter in self.parameters])
        self.start = np.array(
            [p.sign * (math.log(p.value) if p.is_factor else p.value) for p in self.parameters]
        )
        self.is_activity = np.array([name not in model._theta for name in self.statistics])
        self.is_activity |= np.equal(self.columns, 0)

    def member(self, theta: Floats) -> Model:
        """The model with these weights."""
        values = {}
        for parameter, weight in zip(self.parameters, theta.tolist(), strict=True):
            if parameter.is_factor and not abs(weight) < _LARGEST_LOG:
                raise FitError(f"{parameter.name} would be exp({weight:.4g}), which is no float")
            weight *= parameter.sign
            values[parameter.name] = (math.exp(weight) if parameter.is_factor else weight) + 0.0
        return self.model._with(values)

    @cached_property
    def reach(self) -> float:
        """The range of the members at large. At the start terms may be 0, or cancel."""
        return self.member(-1 / np.arange(1.0, len(self.names) + 1))._reach

    def quantities(self) -> dict[str, Quantity]:
        """The parameters, and then what follows from them."""
        found = {
            p.name: Quantity(p.sign * unit, p.is_factor, p.largest_weight)
            for p, unit in zip(self.parameters, np.eye(len(self.names)), strict=True)
        }
        for name, terms in self.model._derived.items():
            if set(terms) <= set(self.statistics):
                found[name] = Quantity(np.array([terms.get(s, 0.0) for s in self.statistics]), True)
        return found
