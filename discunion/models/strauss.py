"""The Strauss process, and the hard-core process as its limit."""

from functools import cached_property
from typing import Any, NamedTuple

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined
from discunion.models.base import declare
from discunion.models.base.declare import NEEDED, Kind
from discunion.models.base.model import Model
from discunion.models.potentials.local_potential import LocalPotential, log_of
from discunion.windows import WindowLike


class StraussRule(NamedTuple):
    """Each neighbour costs the same."""

    log_gamma: float

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """The log of γ for each close pair."""
        contribution[0] = len(neighbours)
        return len(neighbours) * self.log_gamma if len(neighbours) else 0.0


@declare.model("points", "whose close pairs cost")
class Strauss(Model):
    """A point process in which each close pair costs a factor γ.

    The density is proportional to βⁿ·γˢ, where s counts the pairs at most `distance` apart.

    Parameters
    ----------
    window : Rectangle, Torus or shapely polygon
    beta : float, callable or None
        The activity per unit area: a number, or a function of x and y.
    gamma : float
        From 0, the hard-core process, to 1, no interaction.
    distance : float
    beta_bound : float, optional
        The largest value of `beta` in the window, if that is a function.
    counts : frozen discrete scipy distribution, optional
        In place of `beta`: the law that the number of points has when γ is 1.

    Examples
    --------
    >>> import discunion as du
    >>> from scipy import stats
    >>> window = du.Rectangle(0, 0, 1, 1)
    >>> du.Strauss(window, beta=100, gamma=0.5, distance=0.05).is_locally_stable
    True
    >>> geometric = stats.geom(1 / 101, loc=-1)
    >>> du.Strauss(window, gamma=0.5, distance=0.05, counts=geometric).is_locally_stable
    False
    """

    window: WindowLike = declare.parameter(Kind.WINDOW)
    beta: declare.Activity | None = declare.activity(default=None)
    gamma: float = declare.cost("The factor for a close pair.", "n_close_pairs", default=NEEDED)
    distance: float = declare.distance(default=NEEDED)
    beta_bound: float | None = declare.bound()
    counts: Any = declare.counts()

    @cached_property
    def potential(self) -> LocalPotential:
        return LocalPotential(
            self.reference.window,
            lambda _: StraussRule(log_of(self.gamma)),
            statistics={"n_points": int, "n_close_pairs": int},
            theta={"n_close_pairs": log_of(self.gamma)},
            reach=self.distance,
        )
