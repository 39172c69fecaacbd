"""The saturation process of Geyer (1999)."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Record, Records, inlined
from discunion.models.base import declare
from discunion.models.base.declare import Kind
from discunion.models.base.model import Model
from discunion.models.base.protocols import Stability
from discunion.models.potentials.local_potential import LocalPotential
from discunion.windows import Torus, WindowLike

# A distance is worked out from several points of view, each with its own rounding. This slack
# lets them agree on a pair that is exactly at the range, as on a lattice.
_SLACK = 1 + 1e-12
_SECTORS = 6  # of a disc, in each of which all points are within its radius of each other


class GeyerRule(NamedTuple):
    """The neighbours reach to twice the range, since a point changes its neighbours' counts."""

    log_gamma: float
    range_squared: float
    saturation: float
    width: float  # of a torus; otherwise infinite
    height: float

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """The log of γ times the node's own count, and what it adds to those of others."""
        n_close, added = 0, 0.0
        for i in range(len(neighbours)):
            if neighbours[i].distance_squared <= self.range_squared:
                n_close += 1
                added += min(max(self.saturation - _n_close_to(self, neighbours, i), 0.0), 1.0)
        contribution[0] = min(n_close, self.saturation) + added
        return contribution[0] * self.log_gamma


@inlined
def _n_close_to(rule: GeyerRule, neighbours: Records, i: int) -> int:
    n_close = 0
    for j in range(len(neighbours)):
        dx, dy = abs(neighbours[j].dx - neighbours[i].dx), abs(neighbours[j].dy - neighbours[i].dy)
        dx, dy = min(dx, rule.width - dx), min(dy, rule.height - dy)
        n_close += (dx * dx + dy * dy <= rule.range_squared) & (j != i)
    return n_close


@declare.model("points", "whose close neighbours count up to a limit")
class Geyer(Model):
    """A point process in which each point's close neighbours count, but only up to a limit.

    The density is proportional to βⁿ·γˢ. For s, count each point's neighbours within `distance`,
    cut each count at `saturation`, and add them up. The limit lets γ exceed 1, which clusters.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
    beta : float or callable
        The activity per unit area: a number, or a function of x and y.
    gamma : float
        Above 1 the points cluster, and below 1 they keep apart.
    distance : float
        Points interact up to twice as far.
    saturation : float
    beta_bound : float, optional
        The largest value of `beta` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Geyer(du.Rectangle(0, 0, 1, 1), 50, gamma=1.5, distance=0.1, saturation=1)
    >>> model.statistics([(0.5, 0.5), (0.55, 0.5), (0.5, 0.55), (0.9, 0.9)])
    {'n_points': 4, 'n_saturated_neighbours': 3.0}
    """

    window: WindowLike = declare.parameter(Kind.WINDOW)
    beta: declare.Activity = declare.activity()
    gamma: float = declare.factor("The factor for each neighbour.", "n_saturated_neighbours")
    distance: float = declare.distance()
    saturation: float = declare.parameter(
        Kind.NUMBER, "How many of a point's neighbours count at most.", check=_checks.positive
    )
    beta_bound: float | None = declare.bound()

    @cached_property
    def potential(self) -> LocalPotential:
        window, log_gamma = self.reference.window, math.log(self.gamma)
        sides = np.ptp(np.reshape(window.bounds, (2, 2)), axis=0).tolist()
        periods = sides if isinstance(window, Torus) else [math.inf, math.inf]
        rule = GeyerRule(log_gamma, _SLACK * self.distance**2, self.saturation, *periods)
        # In each sector, a neighbour is short of saturation only if few others are there.
        most_added = self.saturation + _SECTORS * math.ceil(self.saturation)
        return LocalPotential(
            window,
            lambda _: rule,
            statistics={"n_points": int, "n_saturated_neighbours": float},
            theta={"n_saturated_neighbours": log_gamma},
            reach=2 * _SLACK * self.distance,
            stability=Stability(max(log_gamma, 0.0) * most_added),
            is_monotone=False,
        )
