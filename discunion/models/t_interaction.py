"""The T-interaction process of Møller and Helisová (2008)."""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property, partial
from typing import Any

from discunion import _checks
from discunion.errors import InputError, named
from discunion.models.base import declare, disc_model
from discunion.models.base.declare import Kind
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.exponential_family import Family, Parameter
from discunion.models.compiled.union_state import STATISTICS
from discunion.models.potentials.union_potential import UnionPotential
from discunion.models.reference.frozen import FrozenMapping
from discunion.windows import WindowLike


def terms(known: Sequence[str], start: Sequence[str] = ()) -> Any:
    """The declaration of `theta`. Unless told which, the command fits the terms in `start`."""
    about = f"A positive weight favours more {', '.join(known[:-1])} or {known[-1]}."
    check = partial(_checked_theta, known=known)
    return declare.parameter(
        Kind.TERMS, about, default=dict, check=check, choices=known, start=start
    )


def _checked_theta(name: str, theta: Any, known: Sequence[str]) -> FrozenMapping:
    if not isinstance(theta, Mapping):
        raise InputError(f"{named(name)} must be a dict such as {{'area': 0.1}}, not {theta!r}")
    for key in theta:
        if key not in known:
            raise InputError(
                f"{named(name)} has the unknown statistic {key!r}; use {', '.join(known)}"
            )
    return FrozenMapping({key: _checks.number(f"{name}[{key!r}]", theta[key]) for key in theta})


@declare.model("discs", "weighted by any statistics of the union")
class TInteraction(DiscModel):
    """A disc process whose density depends on the geometry of the union.

    The density is proportional to exp(θ·T) against a Poisson process of discs, where T holds
    characteristics of the whole union. Centres lie in the window; discs may reach outside it.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
        On a torus the union wraps, and radii must stay below a quarter of the shorter side.
    intensity : float, LogLinear or callable
        Of the reference process, per unit area: a number, a trend, or a function of x and y.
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

    window: WindowLike = declare.parameter(Kind.WINDOW)
    intensity: declare.Activity = declare.activity(disc_model.INTENSITY)
    radius: Any = disc_model.radii()
    theta: Mapping[str, float] = terms(STATISTICS)
    intensity_bound: float | None = declare.bound()

    @cached_property
    def potential(self) -> UnionPotential:
        area, perimeter = self.theta.get("area", 0), self.theta.get("perimeter", 0)
        # Condition (5) of the paper. A negative area term outweighs any perimeter term.
        if math.isinf(self.reference.marks.high) and (area > 0 or (area == 0 and perimeter > 0)):
            raise InputError(
                f"with a positive {'area' if area > 0 else 'perimeter'} term and unbounded radii "
                f"the density need not be integrable; truncate the distribution of "
                f"{named('radius')}, for instance by {named('scipy.stats.truncate')}"
            )
        return UnionPotential(self.reference, self.theta, torus=self._torus)

    def family(self) -> Family:
        # Unbounded radii allow no positive weight on what grows fastest with them.
        fastest = "area" if "area" in self.theta else "perimeter"
        largest = {fastest: 0.0} if math.isinf(self.reference.marks.high) else {}
        parts = [
            Parameter(key, key, weight, is_factor=False, largest_weight=largest.get(key, math.inf))
            for key, weight in self.theta.items()
        ]
        join = partial(zip, self.theta, strict=True)
        return super().family().with_parts("theta", parts, lambda weights: dict(join(weights)))
