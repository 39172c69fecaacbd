"""A model as an exponential family, whose free weights are a vector θ."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import FitError, InputError, named
from discunion.inference.fitting.first_order.named_law import NamedLaw
from discunion.inference.fitting.first_order.trend import Trend
from discunion.inference.fitting.radius_law import RadiusLaw
from discunion.models.base.exponential_family import Parameter
from discunion.models.base.model import Model
from discunion.models.reference.trends.log_linear import INTERCEPT, LogLinear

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

    The model's `parameters` come first in θ, then the weights of each of the `trends`, and last
    those of a law of the `radii`. `vanished` names factors whose estimate is 0, as in `model`.
    """

    radii: RadiusLaw | NamedLaw | None = None
    trends: Mapping[int, tuple[Trend, list[int]]] = {}  # by parameter, with their places in θ
    vanished: Sequence[str] = ()
    _order: Sequence[str] = ()

    def __init__(self, model: Model, radii: RadiusLaw | NamedLaw | None = None) -> None:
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
        is_activity = np.array([name not in model.potential.theta for name in self.statistics])
        self.trends = {}
        for j, parameter in enumerate(self.parameters):
            if isinstance(parameter.value, LogLinear):
                self._add_trend(j)
        if radii is not None:
            self.names += radii.n_weights * [_RADII]
            self.statistics += radii.n_weights * [_RADII]
        more = 0, len(self.names) - len(self.parameters)
        largest = [parameter.largest_weight for parameter in self.parameters]
        self.largest = np.pad(largest, more, constant_values=np.inf)
        self.start = np.pad([_weight(parameter) for parameter in self.parameters], more)
        self.is_activity = np.pad(is_activity | np.equal(self.columns, 0), more)

    def _add_trend(self, j: int) -> None:
        # The statistics start with the count of all items, and then of each type.
        of_type = self.columns[j] - 1 if self.columns[j] else None
        trend = Trend(self.parameters[j].value, self.model.reference.window, of_type)
        names = [term + self.suffix(j) for term in trend.terms]
        for name in set(names) & {*self.names, *self.statistics, *self.model.family().derived}:
            raise InputError(f"the model has its own {name}; give that covariate another name")
        self.trends = {**self.trends, j: (trend, [j, *len(self.names) + np.arange(len(names))])}
        self.names += names
        self.statistics += names

    def suffix(self, j: int) -> str:
        """What follows the names of the terms of the trend of parameter `j`: its type, if any."""
        return self.names[j].removeprefix(INTERCEPT)

    @property
    def of_radii(self) -> slice:
        """Where θ has the weights of the law of the radii."""
        return slice(len(self.names) - (self.radii.n_weights if self.radii else 0), None)

    def without(self, vanished: Sequence[str]) -> "Family":
        """The family in which these factors are 0."""
        smaller = Family(self.model.family().member(dict.fromkeys(vanished, 0.0)), self.radii)
        smaller.vanished, smaller._order = vanished, list(self.quantities(self.start))
        return smaller

    def added_by(self, items: Records, contributions: Floats) -> Floats:
        """What each item adds to the `statistics`, from what it adds to those that are traced."""
        traced = contributions[:, self.columns]
        return np.hstack([traced, self.untraced(items)]) if self.has_untraced else traced

    @property
    def has_untraced(self) -> bool:
        """Whether θ goes on after the `parameters`."""
        return len(self.names) > len(self.parameters)

    def untraced(self, items: Records) -> Floats:
        """What each item adds to the statistics after those of the `parameters`."""
        blocks = [trend.statistics(items) for trend, _ in self.trends.values()]
        blocks += [] if self.radii is None else [self.radii.statistics(items["mark"])]
        return np.hstack([np.empty((len(items), 0)), *blocks])

    def member(self, theta: Floats, flat: bool = False) -> Model:
        """The model with these weights. If `flat`, each trend is replaced by 1."""
        return self.model.family().member(self._values(theta, flat))

    def estimates(self, theta: Floats) -> dict[str, float]:
        """The `quantities` at `theta`. Each one that `member` has is that very number.

        Worked out a second way, it could differ in its last digit from the saved model's.
        """
        found = {
            key: it.value(it.coefficients @ theta) for key, it in self.quantities(theta).items()
        }
        values, model = self._values(theta), self.member(theta)
        for j, parameter in enumerate(self.parameters):
            value = values[parameter.name]
            if j not in self.trends:
                found[parameter.name] = value
            elif value.origin == parameter.value.origin:  # or else the model has other coefficients
                terms = INTERCEPT, *self.trends[j][0].terms
                found |= {term + self.suffix(j): value.coefficients[term] for term in terms}
        if isinstance(self.radii, NamedLaw):
            own = self.radii.parameters(theta[self.of_radii])
            found |= {f"radius_{key}": value for key, value in own.items()}
        derived = found.keys() & self.model.family().derived
        return found | {name: getattr(model, name, found[name]) for name in derived}

    def _values(self, theta: Floats, flat: bool = False) -> dict[str, Any]:
        """The value of each parameter at `theta`, and any law of the radii."""
        values: dict[str, Any] = {}
        if self.radii is not None:
            values["radius"], theta = self.radii.law(theta[self.of_radii]), theta.copy()
            theta[0] += self.radii.log_mass(theta[self.of_radii])[0]
        for j, parameter in enumerate(self.parameters):
            if j in self.trends:
                trend, places = self.trends[j]
                values[parameter.name] = 1.0 if flat else trend.member(theta[places])
            else:
                values[parameter.name] = _value(parameter, float(theta[j]))
        return values

    @cached_property
    def neutral(self) -> Model:
        """The member whose weights are all 0."""
        return self.member(np.zeros(len(self.names)), flat=True)

    @cached_property
    def reach(self) -> float:
        """The range of the members at large. At the start terms may be 0, or cancel."""
        theta, n = np.zeros(len(self.names)), len(self.parameters)
        theta[:n] = -1 / np.arange(1.0, n + 1)
        return self.member(theta, flat=True).potential.reach

    def embedded(self, smaller: "Family", theta: Floats) -> Floats | None:
        """The weights of a family with fewer statistics as those of this one, or else None."""
        if not set(smaller.statistics) < set(self.statistics):
            return None
        wider = np.zeros(len(self.names))
        for i, parameter in enumerate(smaller.parameters):
            wider[j := self.statistics.index(parameter.statistic)] = theta[i]
            if i in smaller.trends and smaller.trends[i][0].terms:
                if j not in self.trends:
                    return None
                (inner, taken), (outer, places) = smaller.trends[i], self.trends[j]
                wider[places] = outer.weights_like(inner, theta[taken])
        if len(radii := theta[smaller.of_radii]) != len(wider[self.of_radii]):
            return None
        wider[self.of_radii] = radii
        return wider

    def quantities(self, theta: Floats) -> dict[str, Quantity]:
        """The parameters, and then what follows from them, to first order about `theta`."""
        units, found = np.eye(len(self.names)), {}
        for j, p in enumerate(self.parameters):
            found[p.name] = Quantity(p.sign * units[j], p.is_factor, p.largest_weight)
            if j in self.trends:
                trend, places = self.trends[j]
                for term, row in trend.reported().items():
                    found[term + self.suffix(j)] = Quantity(row @ units[places], False)
        if self.radii is not None:
            found |= self._of_the_radii(self.radii, theta[self.of_radii], found[self.names[0]])
        for name, terms in self.model.family().derived.items():
            if set(terms) <= set(self.statistics):
                parts = [self.statistics.index(statistic) for statistic in terms]
                rows = [self.parameters[j].sign * found[self.names[j]].coefficients for j in parts]
                is_factor = self.trends.keys().isdisjoint(parts)
                found[name] = Quantity(np.dot(list(terms.values()), rows), is_factor)
        found |= dict.fromkeys(self.vanished, Quantity(0 * theta, True, constant=-math.inf))
        return {name: found[name] for name in self._order or found}

    def _of_the_radii(
        self, radii: RadiusLaw | NamedLaw, weights: Floats, activity: Quantity
    ) -> dict[str, Quantity]:
        def tangent(value: float, gradient: Floats, is_factor: bool) -> Quantity:
            coefficients = np.pad(gradient, (self.of_radii.start, 0))
            return Quantity(coefficients, is_factor, constant=float(value - gradient @ weights))

        # The intensity is the mass of all radii together.
        mass = tangent(*radii.log_mass(weights), activity.is_factor)
        found = {
            self.names[0]: mass._replace(coefficients=mass.coefficients + activity.coefficients)
        }
        own = radii.reported(weights) if isinstance(radii, NamedLaw) else {}
        return found | {name: tangent(*each) for name, each in own.items()}


def _weight(parameter: Parameter) -> float:
    if isinstance(parameter.value, LogLinear):
        return 0.0
    return parameter.sign * (math.log(parameter.value) if parameter.is_factor else parameter.value)


def _value(parameter: Parameter, weight: float) -> float:
    if parameter.is_factor and not abs(weight) < _LARGEST_LOG:
        raise FitError(f"{parameter.name} would be exp({weight:.4g}), which is no float")
    weight *= parameter.sign
    return (math.exp(weight) if parameter.is_factor else weight) + 0.0


def listed(names: list[str], chosen: Booleans) -> str:
    """Some of a family's names or statistics, each once."""
    return ", ".join(dict.fromkeys(np.array(names)[chosen]))
