"""The area-interaction process of Baddeley and van Lieshout (1995)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from discunion import _checks
from discunion.errors import InputError
from discunion.geometry.local.density import Density, new_density
from discunion.geometry.local.neighbourhood import new_neighbourhood
from discunion.models.base.exponential_family import FACTOR, Derived, Parameter, activity
from discunion.models.compiled.area_rules import AreaRule, MeasureRule, new_measure_rule
from discunion.models.potentials.local_potential import LocalModel
from discunion.models.reference.intensity import Intensity, Scaled
from discunion.windows import WindowLike

_Scaled = Scaled  # the name under which older pickles have it


@dataclass(frozen=True)
class AreaInteraction(LocalModel):
    """A point process weighted by the area of the union of discs about its points.

    The density is proportional to βⁿ·γ^(−area). Chains trace `n_points` and `area`.

    Parameters
    ----------
    window : Rectangle or shapely polygon
    beta : float or callable
        The activity per unit area: a number, or a function of x and y.
    log_gamma : float
        Positive for clustered patterns, negative for regular ones, 0 for no interaction.
    radius : float
        Of the discs, so points interact up to twice as far. For random radii see `TInteraction`.
    clip : bool
        Count only the area inside the window.
    beta_bound : float, optional
        The largest value of `beta` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.AreaInteraction(du.Rectangle(0, 0, 1, 1), beta=100, log_gamma=80, radius=0.05)
    >>> round(model.eta, 3), round(model.spatstat_beta, 2)
    (1.874, 53.35)
    """

    window: WindowLike
    beta: float | Callable[..., Any]
    log_gamma: float
    radius: float
    clip: bool = False
    _: KW_ONLY
    beta_bound: float | None = None

    def __post_init__(self) -> None:
        self._set_planar_window(self.window)
        if not isinstance(self.clip, bool | np.bool_):
            raise InputError(f"clip must be True or False, not {self.clip!r}")
        self._set(
            _intensity=Intensity(self.beta, self.beta_bound, "beta"),
            log_gamma=_checks.number("log_gamma", self.log_gamma),
            radius=_fixed_radius(self.radius),
            clip=bool(self.clip),
        )
        _checks.number("log_gamma times the area of a disc", self.log_eta)

    @classmethod
    def from_eta(
        cls,
        window: WindowLike,
        beta: float | Callable[..., Any],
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
            raise InputError("eta = 0 is a hard core: use Strauss with gamma=0, distance=2*radius")
        eta, radius = _checks.positive("eta", eta), _fixed_radius(radius)
        bound = _checks.positive("beta times eta", Intensity(beta, beta_bound, "beta").bound * eta)
        log_gamma = math.log(eta) / (math.pi * radius**2)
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
    def spatstat_beta(self) -> float | Callable[..., Any]:
        """The β of spatstat's form, which is `beta` over η."""
        if callable(self.beta):
            return Scaled(self.beta, _exp(-self.log_eta))
        return _exp(math.log(self.beta) - self.log_eta)

    @property
    def _traced(self) -> Mapping[str, type]:
        return {"n_points": int, "area": float}

    @property
    def _parameters(self) -> list[Parameter]:
        log_gamma = Parameter("log_gamma", "area", self.log_gamma, sign=-1, is_factor=False)
        return [*activity("beta", "n_points", self.beta), log_gamma]

    @property
    def _derived(self) -> Derived:
        disc = math.pi * self.radius**2
        beta = "spatstat_beta" + FACTOR * callable(self.beta)
        return {beta: {"n_points": 1, "area": disc}, "eta": {"area": -disc}}

    @property
    def _theta(self) -> Mapping[str, float]:
        return {"area": -self.log_gamma}

    @property
    def _log_interaction_bound(self) -> float:
        largest_area = min(math.pi * self.radius**2, self._window.area if self.clip else math.inf)
        return max(-self.log_gamma, 0.0) * largest_area

    @property
    def _reach(self) -> float:
        return 2 * self.radius

    @property
    def _is_monotone(self) -> bool:
        return True

    def _new_rule(self, capacity: int) -> AreaRule | MeasureRule:
        if self.clip:
            return new_measure_rule([(1.0, self.log_gamma)], self.radius, self._density, capacity)
        return AreaRule(self.log_gamma, self.radius, new_neighbourhood(capacity))

    @cached_property
    def _density(self) -> Density:
        return new_density([(self._window, 1.0)], self._window, self.radius)


def _fixed_radius(radius: Any) -> float:
    if hasattr(radius, "support"):
        raise InputError(
            "radius must be one number; for random radii use TInteraction "
            'with theta={"area": -log_gamma}'
        )
    if callable(radius):
        raise InputError("radius must be one number; GeneralAreaInteraction takes a function")
    return _checks.distance("radius", radius)


def _exp(exponent: float) -> float:
    with np.errstate(over="ignore", under="ignore"):
        return float(np.exp(exponent))
