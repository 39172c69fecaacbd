"""An exponential family that a user defines by its statistics."""

import math
import uuid
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.models.base import declare
from discunion.models.base.declare import Kind
from discunion.models.base.exponential_family import FACTOR, Family, Parameter
from discunion.models.base.probing import probe_items
from discunion.models.base.protocols import Stability
from discunion.models.compiled.custom_rule import MAX_STATISTICS, family_function, new_family_rule
from discunion.models.custom import ROUNDING, UserDefined, checked_reach
from discunion.models.potentials.local_potential import LocalPotential
from discunion.windows import WindowLike

_DIRECTIONS = {"increasing": 1, "decreasing": -1, "constant": 0}
_TAKEN = ("beta", "beta" + FACTOR, "intercept", "n_points", "log_interaction")
_UNBOUNDED = (-math.inf, math.inf)
_PILES = 50, 100, 200  # points on one spot, to see if they attract without limit
_PILE_WIDTH = 1e-4  # in reaches


def _theta(name: str, theta: Any) -> dict[str, float]:
    if not isinstance(theta, Mapping) or not 0 < len(theta) <= MAX_STATISTICS:
        fault = f"must be a dict with the weights of 1 to {MAX_STATISTICS} statistics"
        raise _checks.refusal(name, f"{fault}, such as {{'pairs': 0}}")
    for key in theta:
        if not isinstance(key, str) or not key or key in _TAKEN:
            raise _checks.refusal(name, f"cannot have {key!r} as the name of a statistic")
    return {key: _limit(f"{name}[{key!r}]", weight, -math.inf) for key, weight in theta.items()}


def _limit(name: str, value: Any, infinity: float) -> float:
    is_infinite = isinstance(value, float) and value == infinity
    return infinity if is_infinite else _checks.number(name, value)


def _bounds(name: str, ends: Any) -> tuple[float, float]:
    if not isinstance(ends, list | tuple) or len(ends) != 2:
        raise _checks.refusal(name, "must be a pair: the least and the most that a point adds")
    low, high = _limit(name, ends[0], -math.inf), _limit(name, ends[1], math.inf)
    if low > high:
        raise _checks.refusal(name, f"must have its lower end first, not {ends!r}")
    return low, high


def _behavior(name: str, word: Any) -> str:
    if not isinstance(word, str) or word not in _DIRECTIONS:
        raise _checks.refusal(name, f"must be one of {', '.join(_DIRECTIONS)}, not {word!r}")
    return word


@dataclass(frozen=True, init=False, repr=False)
class CustomFamily(UserDefined):
    """A point process with density βⁿ·exp(θ·T), where T are statistics of your own.

    It can be simulated, and every estimator fits β and θ.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
    beta : float, callable, LogLinear or None
        The activity per unit area: a number, or a function of x and y.
    reach : float
        The neighbours of a point are the others at most this far away. It is a fit's border.
    statistics : function
        It takes `point` and `neighbours`, as for `CustomModel`, and returns a tuple of what the
        point adds to each statistic, in the order of `theta`. numba must be able to compile it.
        The model keeps it as `contributions`.
    theta : dict of str to float
        The name and the weight of each statistic. A weight of −inf forbids any point that adds
        to its statistic, and a fit holds it.
    bounds : dict of str to (float, float), optional
        The least and the most that one point adds to a statistic; either may be infinite. Every
        call is held to them. They give exact draws their bound, and a fit keeps a weight on the
        side of 0 where that bound is finite.
    behavior : dict of str to str, optional
        A promise that what a point adds is "increasing", "decreasing" or "constant" as it gets
        more neighbours. The quickest exact draws need that.
    marks, counts, beta_bound
        As for `CustomModel`.
    check : bool
        Whether to try on small random patterns that the function comes from statistics of the
        whole pattern and has the declared `behavior`.

    Examples
    --------
    >>> import discunion as du
    >>> def two_ranges(point, neighbours):
    ...     near = (neighbours.distance <= 0.05).sum()
    ...     return near, len(neighbours) - near
    >>> theta = {"near": -1.0, "far": -0.2}
    >>> model = du.CustomFamily(du.Rectangle(0, 0, 1, 1), 100, 0.1, two_ranges, theta)
    >>> model.statistics([(0.5, 0.5), (0.54, 0.5), (0.58, 0.5)])
    {'n_points': 3, 'near': 2.0, 'far': 1.0}
    """

    window: WindowLike
    beta: declare.Activity | None = declare.activity()
    reach: float = declare.parameter(Kind.CODE, check=checked_reach)
    contributions: Callable[..., Any] = declare.parameter(Kind.CODE)
    theta: Mapping[str, float] = declare.parameter(Kind.CODE, check=_theta)
    bounds: Mapping[str, tuple[float, float]] | None = declare.parameter(Kind.CODE)
    behavior: Mapping[str, str] | None = declare.parameter(Kind.CODE)
    marks: Any = declare.parameter(Kind.CODE)
    counts: Any = declare.counts()
    beta_bound: float | None = declare.bound()
    _token: uuid.UUID = declare.token()

    def __init__(
        self,
        window: WindowLike,
        beta: declare.Activity | None = None,
        reach: float = _checks.REQUIRED,
        statistics: Callable[..., Any] = _checks.REQUIRED,
        theta: Mapping[str, float] = _checks.REQUIRED,
        *,
        bounds: Mapping[str, tuple[float, float]] | None = None,
        behavior: Mapping[str, str] | None = None,
        marks: Any = None,
        counts: Any = None,
        beta_bound: float | None = None,
        check: bool = True,
    ) -> None:
        vars(self).update(window=window, beta=beta, reach=reach, contributions=statistics)
        vars(self).update(theta=_theta("theta", theta), marks=marks, counts=counts)
        vars(self).update(bounds=self._by_statistic("bounds", bounds, _bounds))
        vars(self).update(behavior=self._by_statistic("behavior", behavior, _behavior))
        vars(self).update(beta_bound=beta_bound, _token=uuid.uuid4())
        self.__post_init__()
        for items in self._trial_patterns() if check else ():
            self._check_order(items, "statistics does not give a pattern one value of {}")
            self._check_behavior(items)

    @cached_property
    def potential(self) -> LocalPotential:
        function = partial(family_function, self.contributions, self._limits, self._token)
        weights, promised = list(self.theta.values()), self.behavior or {}
        terms = {name: weight for name, weight in self.theta.items() if weight}
        most = {
            name: self._most_from(weight, *self._limits[name]) for name, weight in terms.items()
        }
        unbounded = ", ".join(name for name in most if most[name] == math.inf)
        slopes = {
            math.copysign(1, weight) * _DIRECTIONS[promised[name]]
            for name, weight in terms.items()
            if name in promised
        }
        return LocalPotential(
            self.reference.window,
            lambda capacity: new_family_rule(function(), weights, capacity),
            statistics={"n_points": int, **dict.fromkeys(self.theta, float)},
            theta=self.theta,
            reach=self.reach,
            stability=Stability(sum(most.values()), f"its bounds set no limit for {unbounded}"),
            is_monotone=set(terms) <= set(promised) and not {1, -1} <= slopes,
        )

    def family(self) -> Family:
        parts = []
        for name, weight in self.theta.items():
            has_low, has_high = map(math.isfinite, self._limits[name])
            sign, largest = (
                (-1.0 if has_high > has_low else 1.0),
                (0, math.inf)[has_low == has_high],
            )
            if weight > -math.inf:
                parts.append(Parameter(name, name, weight, sign, False, float(largest)))

        def join(values: list[float]) -> dict[str, float]:
            return {**self.theta, **{p.name: v for p, v in zip(parts, values, strict=True)}}

        return super().family().with_parts("theta", parts, join)

    @cached_property
    def _explosion(self) -> str | None:
        """Why no such process exists: points on one spot each gain as much again as the last."""
        if self.counts is not None or self.potential.stability.log_bound < math.inf:
            return None
        pile = self.reference.draw_items(np.random.default_rng(0), 1).repeat(_PILES[-1] + 1)
        for axis, shifts in zip("xy", np.random.default_rng(0).random((2, len(pile))), strict=True):
            pile[axis] += _PILE_WIDTH * min(self.reach, self.reference.window.area**0.5) * shifts
        probe = partial(probe_items, self.reference, self.potential)
        try:
            low, middle, high = (float(probe(pile[:n], pile[-1:])[0][0]) for n in _PILES)
        except InputError:  # the function need not bear such a pattern
            return None
        if not (middle - low > ROUNDING and high - middle > 1.99 * (middle - low)):
            return None
        return (
            "no process has these weights: the more points lie together, the more they attract "
            f"others, without limit. Give {named('bounds')}, which a fit keeps to, or let the "
            "statistic saturate as in Geyer's model"
        )

    @cached_property
    def _limits(self) -> dict[str, tuple[float, float]]:
        return {name: (self.bounds or {}).get(name, _UNBOUNDED) for name in self.theta}

    @staticmethod
    def _most_from(weight: float, low: float, high: float) -> float:
        """The most that one point gets from a term."""
        return 0.0 if weight == -math.inf else max(weight * low, weight * high)

    def _by_statistic(self, name: str, given: Any, check: Callable[[str, Any], Any]) -> Any:
        if given is None:
            return None
        if not isinstance(given, Mapping) or not set(given) <= set(self.theta):
            raise InputError(f"{named(name)} must be a dict whose keys are in {named('theta')}")
        return {key: check(f"{name}[{key!r}]", value) for key, value in given.items()}

    def _check_behavior(self, items: Records) -> None:
        if not self.behavior or len(items) < 2:
            return
        steps = dict(zip(self.theta, np.diff(self._with_more_neighbours(items).T), strict=True))
        for name, word in self.behavior.items():
            slope = _DIRECTIONS[word]
            if (np.abs(steps[name]) - slope * steps[name] > ROUNDING).any():
                raise InputError(
                    f"behavior says that {name} is {word}, but it is not for a point at "
                    f"({items['x'][0]:g}, {items['y'][0]:g}) as it gets more neighbours"
                )
