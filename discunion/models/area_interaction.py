"""The area-interaction process of Baddeley and van Lieshout (1995)."""

import math
from functools import cached_property
from typing import Any, Self

import numpy as np

from discunion import _checks
from discunion.errors import InputError, named
from discunion.geometry.local.density import Density, new_density
from discunion.geometry.local.neighbourhood import new_neighbourhood
from discunion.geometry.periodic.period import check_radius
from discunion.models.base import declare
from discunion.models.base.declare import Alternative, Declaration, Kind
from discunion.models.base.exponential_family import FACTOR, Family
from discunion.models.base.mixture import Mixture, Source, View, are_equal, halved
from discunion.models.base.model import Model
from discunion.models.base.protocols import NotOffered, Stability
from discunion.models.compiled.area_rules import AreaRule, MeasureRule, new_measure_rule
from discunion.models.potentials.local_potential import LocalPotential
from discunion.models.reference.intensity import Intensity, Scaled
from discunion.models.reference.trends.log_linear import LogLinear
from discunion.windows import Rectangle, Torus, WindowLike

_Scaled = Scaled  # the name under which older pickles have it
_ETA = "Area interaction as in spatstat, whose beta --beta then is. Above 1 it clusters."


def _fixed_radius(name: str, radius: Any) -> float:
    if hasattr(radius, "support"):
        raise InputError(
            f"{named(name)} must be one number; for random radii use {named('TInteraction')} "
            'with theta={"area": -log_gamma}'
        )
    if callable(radius):
        raise InputError("radius must be one number; GeneralAreaInteraction takes a function")
    return _checks.distance(name, radius)


def _switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {value!r}")
    return bool(value)


@declare.model(
    "points",
    "weighted by the area within a radius of them",
    eta=Alternative("log_gamma", Declaration(Kind.NUMBER, _ETA), lambda kind: kind.from_eta),
)
class AreaInteraction(Model):
    """A point process weighted by the area of the union of discs about its points.

    The density is proportional to βⁿ·γ^(−area). Chains trace `n_points` and `area`.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
        With `clip` it cannot be a Circle.
        On a torus the union wraps, and radii must stay below a quarter of the shorter side.
    beta : float, LogLinear or callable
        The activity per unit area: a number, a trend, or a function of x and y.
    log_gamma : float
        Positive for clustered patterns, negative for regular ones, 0 for no interaction.
    radius : float
        Of the discs, so points interact up to twice as far. For random radii see `TInteraction`.
    clip : bool
        Count only the area inside the window. On a torus all of it is.
    beta_bound : float, optional
        The largest value of `beta` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.AreaInteraction(du.Rectangle(0, 0, 1, 1), beta=100, log_gamma=80, radius=0.05)
    >>> round(model.eta, 3), round(model.spatstat_beta, 2)
    (1.874, 53.35)
    """

    window: WindowLike = declare.parameter(Kind.WINDOW)
    beta: declare.Activity = declare.activity()
    log_gamma: float = declare.parameter(
        Kind.NUMBER,
        "The cost of a unit of area: positive clusters the points.",
        check=_checks.number,
        start=0.0,
        statistic="area",
        sign=-1,
        is_factor=False,
    )
    radius: float = declare.distance("The radius about each point.", check=_fixed_radius)
    clip: bool = declare.parameter(
        Kind.SWITCH, "Count only the area inside the window.", default=False, check=_switch
    )
    beta_bound: float | None = declare.bound()

    @classmethod
    def from_eta(
        cls,
        window: WindowLike,
        beta: declare.Activity,
        eta: float,
        radius: float,
        clip: bool = False,
        *,
        beta_bound: float | None = None,
    ) -> Self:
        """The model in spatstat's form.

        There `beta` is the conditional intensity of a point whose disc meets no other, and
        `eta` is the factor by which it is larger for a point whose disc is covered.

        Examples
        --------
        >>> import discunion as du
        >>> model = du.AreaInteraction.from_eta(du.Rectangle(0, 0, 1, 1), 100, eta=2, radius=0.05)
        >>> model.beta, round(model.log_gamma, 2)
        (200.0, 88.25)
        """
        if _checks.number("eta", eta) == 0:
            raise InputError(
                f"{named('eta')} = 0 is a hard core: use {named('Strauss')} with "
                f"{named('gamma=0')} and twice the radius as {named('distance')}"
            )
        eta, radius = _checks.positive("eta", eta), _fixed_radius("radius", radius)
        log_gamma = math.log(eta) / (math.pi * radius**2)
        if isinstance(beta, LogLinear):
            given = None if beta_bound is None else _checks.positive("beta_bound", beta_bound) * eta
            return cls(
                window, beta._times(math.log(eta)), log_gamma, radius, clip, beta_bound=given
            )
        bound = _checks.positive(
            f"{named('beta')} times {named('eta')}", Intensity(beta, beta_bound, "beta").bound * eta
        )
        if callable(beta):
            return cls(window, Scaled(beta, eta), log_gamma, radius, clip, beta_bound=bound)
        return cls(window, bound, log_gamma, radius, clip)

    @property
    def log_eta(self) -> float:
        """The log of spatstat's η, which is log γ times the area of a disc."""
        return self.log_gamma * math.pi * self.radius**2

    @property
    def eta(self) -> float:
        """The η of spatstat's form; infinite if it is too large for a float."""
        return _exp(self.log_eta)

    @property
    def spatstat_beta(self) -> declare.Activity:
        """The β of spatstat's form, which is `beta` over η."""
        if isinstance(self.beta, LogLinear):
            return self.beta._times(-self.log_eta)
        if callable(self.beta):
            return Scaled(self.beta, _exp(-self.log_eta))
        return _exp(math.log(self.beta) - self.log_eta)

    @cached_property
    def potential(self) -> LocalPotential:
        _checks.number(f"{named('log_gamma')} times the area of a disc", self.log_eta)
        window = self.reference.window
        if isinstance(window, Torus):
            check_radius(window, self.radius, named("radius"))
        largest_area = min(math.pi * self.radius**2, window.area if self.clip else math.inf)
        return LocalPotential(
            window,
            self._new_rule,
            statistics={"n_points": int, "area": float},
            theta={"area": -self.log_gamma},
            reach=2 * self.radius,
            stability=Stability(max(-self.log_gamma, 0.0) * largest_area),
        )

    def family(self) -> Family:
        disc, beta = math.pi * self.radius**2, "spatstat_beta" + FACTOR * callable(self.beta)
        beta = "spatstat_intercept" if isinstance(self.beta, LogLinear) else beta
        derived = {beta: {"n_points": 1, "area": disc}, "eta": {"area": -disc}}
        return super().family()._replace(derived=derived)

    def mixture(self) -> Mixture:
        # Auxiliary points of activity |log γ| lie wherever area counts.
        window, radii, lack = self.reference.window, halved(self.radius), None
        xmin, ymin, xmax, ymax = np.add(window.bounds, np.repeat([-self.radius, self.radius], 2))
        counted = window if self.clip or self._wraps else Rectangle(xmin, ymin, xmax, ymax)
        activity = Intensity(abs(self.log_gamma), None) if self.log_gamma else None
        shown = Source(window, self.reference.intensity, radii)
        sources = [Source(counted, activity, radii), shown]
        if self.log_gamma < 0:
            lack = "repulsive area interaction is no marginal of a mixture"
            return Mixture(sources, View.MARGINAL, 0.5, lack, lack, is_inhibitory=True)
        if not (self.clip or self._wraps):
            raise NotOffered(
                "a mixture's marginal counts only the area inside the window, "
                f"as {named('clip=True')} does"
            )
        if callable(self.beta) or not are_equal(self.beta, self.log_gamma):
            both = f"{named('beta')} and {named('log_gamma')}"
            lack = f"the activities of its mixture, {both}, must be equal numbers"
        return Mixture(sources, View.MARGINAL, 0.5, lack)

    @property
    def _wraps(self) -> bool:
        return isinstance(self.reference.window, Torus)

    def _new_rule(self, capacity: int) -> AreaRule | MeasureRule:
        if self.clip and not self._wraps:
            return new_measure_rule([(1.0, self.log_gamma)], self.radius, self._density, capacity)
        return AreaRule(self.log_gamma, self.radius, new_neighbourhood(capacity))

    @cached_property
    def _density(self) -> Density:
        return new_density([(self.reference.window, 1.0)], self.reference.window, self.radius)


def _exp(exponent: float) -> float:
    with np.errstate(over="ignore", under="ignore"):
        return float(np.exp(exponent))
