"""Baddeley and van Lieshout's (1995) general area-interaction process, with discs as grains."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from operator import itemgetter
from typing import Any, Self

import numpy as np

from discunion import _checks
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.geometry.local.density import Density, new_density
from discunion.geometry.periodic.period import check_radius
from discunion.models.base import declare
from discunion.models.base.declare import Alternative, Declaration, Kind
from discunion.models.base.exponential_family import Family, Parameter
from discunion.models.base.model import Model, reference_of
from discunion.models.base.protocols import Stability
from discunion.models.compiled.area_rules import MeasureRule, new_measure_rule
from discunion.models.potentials.area_measure import AreaMeasure
from discunion.models.potentials.local_potential import LocalPotential
from discunion.models.reference.intensity import values_at
from discunion.models.reference.items import refuse
from discunion.models.reference.process import Reference
from discunion.windows import Torus, WindowLike

_STEP_VALUES = (
    "The cost of a unit of the window's area whose nearest point is within each radius, "
    "but beyond the one before."
)


def _frozen(name: str, values: Any, check: Callable[[str, Any], float]) -> Any:
    """One checked number, or a tuple of them."""
    if not isinstance(values, list | tuple) and np.ndim(values) == 0:
        return check(name, values)
    if len(values) == 0:
        raise InputError(f"{name} is empty")
    return tuple(check(f"{name}[{i}]", value) for i, value in enumerate(values))


def _from_step_values(kind: Any) -> Callable[..., Any]:
    return lambda window, beta, radius, step_values: kind.from_steps(
        window, beta, radius, step_values
    )


@declare.model(
    "points",
    "weighted by the areas at several radii",
    step_values=Alternative(
        "log_gamma", Declaration(Kind.NUMBERS, _STEP_VALUES), _from_step_values
    ),
)
class GeneralAreaInteraction(Model):
    """Area interaction with a radius that varies, a measure other than area, or several radii.

    The density is proportional to βⁿ·∏ γⱼ^(−ν(Uⱼ)), where Uⱼ is the union of the discs of term j.
    Chains trace `n_points` and ν(Uⱼ), as `area` for one term or `area_1`, `area_2`, … for several.
    A fit estimates β and `log_gamma`, or `log_gamma_1`, `log_gamma_2`, … for several terms.

    Parameters
    ----------
    window : Rectangle, Torus or shapely polygon
        On a torus the union wraps, and radii must stay below a quarter of the shorter side.
    beta : float or callable
        The activity per unit area: a number, or a function of x and y.
    log_gamma : float or sequence of float
        One for each term. Positive for clustering, negative for regularity.
    radius : float, sequence of float, or callable
        One for each term, increasing, or a function of x and y.
    measure : Rectangle, shapely polygon, or sequence of (polygon, density), optional
        ν: by default area, or the area inside a polygon, or with a density on each polygon.
        Densities add where polygons overlap, and are 0 outside them. On a torus, only their parts
        inside its rectangle count.
    beta_bound, radius_bound : float, optional
        The largest values in the window of `beta` and `radius`, if they are functions.
    scales : sequence of float, optional
        For several terms with a function as `radius`: the increasing factors on it.

    Examples
    --------
    >>> import discunion as du
    >>> window, west = du.Rectangle(0, 0, 1, 1), du.Rectangle(0, 0, 0.5, 1)
    >>> model = du.GeneralAreaInteraction(
    ...     window, 100, log_gamma=[-300, 40], radius=[0.02, 0.06], measure=[(window, 1), (west, 2)]
    ... )
    >>> model.is_locally_stable
    True
    """

    window: WindowLike = declare.parameter(Kind.WINDOW)
    beta: declare.Activity = declare.activity()
    log_gamma: float | Sequence[float] = declare.parameter(
        Kind.NUMBERS,
        "A cost of area for each radius.",
        check=partial(_frozen, check=_checks.number),
        start=0.0,
    )
    radius: float | Sequence[float] | Callable[..., Any] = declare.parameter(
        Kind.NUMBERS, "An increasing radius for each term."
    )
    measure: Any = declare.parameter(
        Kind.MEASURE, default=None, check=lambda _, measure: AreaMeasure.frozen(measure)
    )
    beta_bound: float | None = declare.bound()
    radius_bound: float | None = declare.bound()
    scales: Sequence[float] | None = declare.parameter(Kind.CODE, default=None, kw_only=True)

    @classmethod
    def from_steps(
        cls,
        window: WindowLike,
        beta: declare.Activity,
        radii: Sequence[float],
        values: Sequence[float],
        *,
        beta_bound: float | None = None,
    ) -> Self:
        """The model with density βⁿ·exp(−∫ f(d(u)) du), integrated over the window.

        Here d(u) is the distance to the nearest point. The step function f is `values[0]` up to
        `radii[0]`, then `values[1]` up to `radii[1]`, and so on, and 0 beyond the last radius.

        Examples
        --------
        >>> import discunion as du
        >>> window = du.Rectangle(0, 0, 1, 1)
        >>> du.GeneralAreaInteraction.from_steps(window, 100, [0.02, 0.06], [-260, 40]).log_gamma
        (-300.0, 40.0)
        """
        steps = np.atleast_1d(_frozen("values", values, _checks.number))
        if len(steps) != np.size(_frozen("radii", radii, _checks.distance)):
            raise InputError(f"{named('radii')} and {named('values')} must have the same length")
        log_gamma = (steps - np.append(steps[1:], 0)).tolist()
        measure = None if isinstance(window, Torus) else window
        return cls(window, beta, log_gamma, radii, measure=measure, beta_bound=beta_bound)

    @cached_property
    def reference(self) -> Reference:
        locators = (self._give_radii,) if callable(self.radius) else ()
        return reference_of(self, Reference, locators=locators)

    @cached_property
    def potential(self) -> LocalPotential:
        self._check_radii()
        terms, reach = self._log_gammas, 2 * self._scales[-1] * self._unit_radius
        largest_term = self._measure.most_in(math.pi * (reach / 2) ** 2) * sum(map(abs, terms))
        _checks.number(f"{named('log_gamma')} times the measure of a disc", largest_term)
        names = ["area"] if len(terms) == 1 else [f"area_{j + 1}" for j in range(len(terms))]
        return LocalPotential(
            self.reference.window,
            self._new_rule,
            statistics={"n_points": int, **dict.fromkeys(names, float)},
            theta={name: -term for name, term in zip(names, terms, strict=True)},
            reach=reach,
            stability=Stability(self._log_interaction_bound),
            is_monotone=min(terms) >= 0 or max(terms) <= 0,
        )

    def family(self) -> Family:
        parts = [
            Parameter(area.replace("area", "log_gamma"), area, term, sign=-1.0, is_factor=False)
            for area, term in zip(self.potential.theta, self._log_gammas, strict=True)
        ]
        join = tuple if isinstance(self.log_gamma, tuple) else itemgetter(0)
        return super().family().with_parts("log_gamma", parts, join)

    def _check_radii(self) -> None:
        if callable(self.radius):
            if self.radius_bound is None:
                raise InputError("a function as radius needs radius_bound, its largest value")
            vars(self)["radius_bound"] = _checks.distance("radius_bound", self.radius_bound)
        elif self.radius_bound is not None or self.scales is not None:
            raise InputError("radius_bound and scales go only with a function as radius")
        name = "scales" if callable(self.radius) else "radius"
        if name == "radius" or self.scales is not None:
            vars(self)[name] = _frozen(name, getattr(self, name), _checks.distance)
        if len(self._scales) != len(self._log_gammas):
            raise InputError(
                f"{named('log_gamma')} and {named(name)} need one value for each term, "
                f"but have {len(self._log_gammas)} and {len(self._scales)}"
            )
        if (np.diff(self._scales) <= 0).any():
            raise InputError(f"{named(name)} must increase, not {self._scales}")
        largest = _checks.distance("the largest radius", self._scales[-1] * self._unit_radius)
        if isinstance(self.window, Torus):
            check_radius(self.window, largest, named("radius"))

    @property
    def _log_gammas(self) -> list[float]:
        return np.ravel(self.log_gamma).tolist()

    @property
    def _scales(self) -> list[float]:
        """The largest radius of each term, over `_unit_radius`."""
        return np.ravel((self.scales or 1.0) if callable(self.radius) else self.radius).tolist()

    @property
    def _unit_radius(self) -> float:
        return self.radius_bound or 1.0

    @cached_property
    def _measure(self) -> AreaMeasure:
        return AreaMeasure(self.measure)

    @cached_property
    def _density(self) -> Density:
        measure, radius = self._measure, self.potential.reach / 2
        window = self.reference.window
        pieces = measure.repeated(window) if isinstance(window, Torus) else measure.pieces
        return new_density(pieces, window, radius, measure.background)

    @property
    def _log_interaction_bound(self) -> float:
        # A place in ring j about the new point joins unions j to m − 1, for some m ≥ j.
        steps = np.cumsum([0.0, *self._log_gammas[::-1]])
        gains = (np.maximum.accumulate(steps) - steps)[:0:-1]
        rings = np.diff(np.pi * (np.array([0, *self._scales]) * self._unit_radius) ** 2)
        by_ring = sum(g * self._measure.most_in(ring) for g, ring in zip(gains, rings, strict=True))
        return float(min(by_ring, gains.max() * self._measure.most_in(rings.sum())))

    def _new_rule(self, capacity: int) -> MeasureRule:
        terms = list(zip(self._scales, self._log_gammas, strict=True))
        return new_measure_rule(terms, self._unit_radius, self._density, capacity)

    def _give_radii(self, items: Records) -> None:
        if callable(self.radius) and len(items):
            radii = values_at(self.radius, "radius", items["x"], items["y"])
            faulty = ~((radii >= 0) & (radii <= self._unit_radius))
            limits = f"between 0 and radius_bound = {self.radius_bound!r}"
            refuse(faulty, items, f"the window that were tried have a radius not {limits}")
            items["local_radius"] = np.where(radii < _checks.SMALLEST_LENGTH, 0, radii)
