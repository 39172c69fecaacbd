"""A model as an exponential family, whose free weights are a vector θ."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import FitError, InputError, named
from discunion.inference.fitting.radius_law import RadiusLaw
from discunion.models.base.model import Model

_COLLINEAR = {"euler", "n_components", "n_holes"}
_LARGEST_LOG = 700.0  # whose exponential is a float
_RADII = "the law of the radii"


class Quantity(NamedTuple):
    """Something to report: `coefficients`·θ + `constant`, or if it `is_factor` exp of that."""

    coefficients: Floats
    is_factor: bool
    largest: float = math.inf  # of the combination
    constant: float = 0.0

    def value(self, linear: float | Floats) -> float:
        """The quantity, from the combination of the weights."""
        linear = linear + self.constant
        with np.errstate(over="ignore"):
            return float(np.exp(linear) if self.is_factor else linear)


class Family:
    """The log density is θ·(the `statistics`), plus terms that are held as `model` has them.

    The model's `parameters` come first in θ. With `radii`, the weights of that law follow them.
    """

    radii: RadiusLaw | None = None

    def __init__(self, model: Model, radii: RadiusLaw | None = None) -> None:
        self.model, self.parameters, self.radii = model, model.family().parameters, radii
        self.names = [parameter.name for parameter in self.parameters]
        self.statistics = [parameter.statistic for parameter in self.parameters]
        if not self.parameters:
            raise InputError("the model has no free parameter: counts and a hard core are held")
        if _COLLINEAR.issubset(self.statistics):
            raise InputError(
                "euler, n_components and n_holes cannot be fitted together, since the first is "
                f"the difference of the others; leave one out of {named('theta')}"
            )
        self.columns = [list(model.potential.statistics).index(name) for name in self.statistics]
        self.largest = np.array([parameter.largest_weight for parameter in self.parameters])
        self.start = np.array(
            [p.sign * (math.log(p.value) if p.is_factor else p.value) for p in self.parameters]
        )
        self.is_activity = np.array([name not in model.potential.theta for name in self.statistics])
        self.is_activity |= np.equal(self.columns, 0)
        if radii is not None:
            n = radii.n_weights
            self.names += n * [_RADII]
            self.statistics += n * [_RADII]
            self.largest = np.pad(self.largest, (0, n), constant_values=np.inf)
            self.start = np.pad(self.start, (0, n))
            self.is_activity = np.pad(self.is_activity, (0, n))

    @property
    def of_radii(self) -> slice:
        """Where θ has the weights of the law of the radii."""
        return slice(len(self.parameters), None)

    def added_by(self, items: Records, contributions: Floats) -> Floats:
        """What each item adds to the `statistics`, from what it adds to those that are traced."""
        traced = contributions[:, self.columns]
        if self.radii is None:
            return traced
        return np.hstack([traced, self.radii.splines(items["mark"])])

    def member(self, theta: Floats) -> Model:
        """The model with these weights."""
        values, weights = {}, theta[: len(self.parameters)].tolist()
        if self.radii is not None:
            values["radius"] = self.radii.law(theta[self.of_radii])
            weights[0] += self.radii.log_mass(theta[self.of_radii])[0]
        for parameter, weight in zip(self.parameters, weights, strict=True):
            if parameter.is_factor and not abs(weight) < _LARGEST_LOG:
                raise FitError(f"{parameter.name} would be exp({weight:.4g}), which is no float")
            weight *= parameter.sign
            values[parameter.name] = (math.exp(weight) if parameter.is_factor else weight) + 0.0
        return self.model.family().member(values)

    @cached_property
    def reach(self) -> float:
        """The range of the members at large. At the start terms may be 0, or cancel."""
        return self.member(-1 / np.arange(1.0, len(self.names) + 1)).potential.reach

    def quantities(self, theta: Floats) -> dict[str, Quantity]:
        """The parameters, and then what follows from them, to first order about `theta`."""
        found = {
            p.name: Quantity(p.sign * unit, p.is_factor, p.largest_weight)
            for p, unit in zip(self.parameters, np.eye(len(self.names)), strict=False)
        }
        if self.radii is not None:  # the intensity is the mass of all radii together
            activity, weights = found[self.names[0]], theta[self.of_radii]
            log_mass, gradient = self.radii.log_mass(weights)
            activity.coefficients[self.of_radii] = gradient
            found[self.names[0]] = activity._replace(constant=float(log_mass - gradient @ weights))
        for name, terms in self.model.family().derived.items():
            if set(terms) <= set(self.statistics):
                found[name] = Quantity(np.array([terms.get(s, 0.0) for s in self.statistics]), True)
        return found


def listed(names: list[str], chosen: Booleans) -> str:
    """Some of a family's names or statistics, each once."""
    return ", ".join(dict.fromkeys(np.array(names)[chosen]))
