"""The T-interaction process of Møller and Helisová (2008)."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, Self

from discunion import _checks
from discunion.errors import InputError
from discunion.models.base.disc_model import UnionModel
from discunion.models.base.exponential_family import Parameter, activity
from discunion.models.compiled.union_state import STATISTICS
from discunion.models.reference.frozen import FrozenMapping
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.radii import Radii
from discunion.windows import WindowLike


@dataclass(frozen=True)
class TInteraction(UnionModel):
    """A disc process whose density depends on the geometry of the union.

    The density is proportional to exp(θ·T) against a Poisson process of discs, where T holds
    characteristics of the whole union. Centres lie in the window; discs may reach outside it.

    Parameters
    ----------
    window : Rectangle or shapely polygon
    intensity : float or callable
        Of the reference process, per unit area: a number, or a function of x and y.
    radius : float or frozen scipy distribution
        The radii of the reference process. They must be bounded if θ rewards large discs.
    theta : mapping of str to float, optional
        Weights for any of "area", "perimeter", "euler", "n_components", "n_holes", "n_isolated"
        and "n_boundary_vertices". A positive weight favours more of that statistic.
    intensity_bound : float, optional
        The largest value of `intensity` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> from scipy import stats
    >>> model = du.TInteraction(
    ...     du.Rectangle(0, 0, 30, 30),
    ...     intensity=0.2,
    ...     radius=stats.uniform(0, 2),
    ...     theta={"area": 0.6, "perimeter": -1, "n_components": 2},
    ... )
    >>> model.theta["area"]
    0.6
    """

    window: WindowLike
    intensity: float | Callable[..., Any]
    radius: Any
    theta: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    intensity_bound: float | None = None

    _STATISTICS: ClassVar[Sequence[str]] = STATISTICS

    def __post_init__(self) -> None:
        self._set_planar_window(self.window)
        self._set(
            theta=_checked_theta(self.theta, self._STATISTICS),
            _intensity=Intensity(self.intensity, self.intensity_bound),
            _radii=Radii(self.radius),
        )
        area, perimeter = self.theta.get("area", 0), self.theta.get("perimeter", 0)
        # Condition (5) of the paper. A negative area term outweighs any perimeter term.
        if math.isinf(self._radii.high) and (area > 0 or (area == 0 and perimeter > 0)):
            raise InputError(
                f"with a positive {'area' if area > 0 else 'perimeter'} term and unbounded radii "
                "the density need not be integrable; truncate the distribution of radius, "
                "as scipy.stats.truncexpon or truncnorm do"
            )

    @property
    def _parameters(self) -> list[Parameter]:
        # Unbounded radii allow no positive weight on what grows fastest with them.
        fastest = "area" if "area" in self.theta else "perimeter"
        largest = {fastest: 0.0} if math.isinf(self._radii.high) else {}
        return activity("intensity", "n_discs", self.intensity) + [
            Parameter(
                name, name, weight, is_factor=False, largest_weight=largest.get(name, math.inf)
            )
            for name, weight in self.theta.items()
        ]

    def _with(self, values: Mapping[str, Any]) -> Self:
        theta = {name: values.get(name, weight) for name, weight in self.theta.items()}
        fields = {name: value for name, value in values.items() if name not in theta}
        return super()._with(fields | {"theta": theta})

    @property
    def _theta(self) -> Mapping[str, float]:
        return self.theta


def _checked_theta(theta: Any, known: Sequence[str]) -> FrozenMapping:
    if not isinstance(theta, Mapping):
        raise InputError(f"theta must be a dict such as {{'area': 0.1}}, not {theta!r}")
    for name in theta:
        if name not in known:
            raise InputError(f"theta has the unknown statistic {name!r}; use {', '.join(known)}")
    return FrozenMapping({name: _checks.number(f"theta[{name!r}]", theta[name]) for name in theta})
