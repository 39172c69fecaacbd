"""The Strauss process, with or without a hard core."""

import math
from functools import cached_property
from typing import Any, NamedTuple, Self

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined
from discunion.errors import FitError, InputError, named
from discunion.models.base import declare
from discunion.models.base.declare import NEEDED, Kind
from discunion.models.base.exponential_family import Family
from discunion.models.base.model import Model
from discunion.models.potentials.hard_cores import AUTO, checked, estimated, unsettled
from discunion.models.potentials.local_potential import LocalPotential, log_of
from discunion.windows import WindowLike


class StraussRule(NamedTuple):
    """Each neighbour costs the same, but one within a hard core forbids the point."""

    log_gamma: float
    hard_core_squared: float = 0.0  # 0 for none

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """The log of γ for each close pair."""
        contribution[0] = len(neighbours)
        if self.hard_core_squared > 0:
            contribution[1] = 0
            for i in range(len(neighbours)):
                contribution[1] += neighbours[i].distance_squared <= self.hard_core_squared
            if contribution[1] > 0:
                return -math.inf
        # The test of γ comes first, since only its outcome can be predicted.
        if self.log_gamma == -math.inf and len(neighbours) == 0:
            return 0.0
        return len(neighbours) * self.log_gamma


@declare.model("points", "whose close pairs cost")
class Strauss(Model):
    """A point process in which each close pair costs a factor γ.

    The density is proportional to βⁿ·γˢ, where s counts the pairs at most `distance` apart.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
    beta : float, callable, LogLinear or None
        The activity per unit area: a number, or a function of x and y.
    gamma : float
        From 0, the hard-core process, to 1, no interaction.
    distance : float
    hard_core : float or "auto", optional
        No two points are this close, or closer. It is less than `distance`. With "auto", a fit
        takes n/(n + 1) times the least distance between the data's n points.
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
    hard_core: Any = declare.parameter(
        Kind.HARD_CORE,
        "No two points are this close; with auto, a fit estimates it.",
        default=None,
        kw_only=True,
        check=lambda name, value: None if value is None else checked(name, value),
    )
    beta_bound: float | None = declare.bound()
    counts: Any = declare.counts()

    @cached_property
    def potential(self) -> LocalPotential:
        core = 0.0 if self.hard_core in (None, AUTO) else self.hard_core
        if core >= self.distance:
            raise InputError(
                f"{named('hard_core')} must be less than {named('distance')}, {self.distance:g}, "
                f"not {core:g}; for a hard core alone, use {named('HardCore')}"
            )
        rule, theta = (
            StraussRule(log_of(self.gamma), core**2),
            {"n_close_pairs": log_of(self.gamma)},
        )
        if self.hard_core is not None:
            theta["n_hard_core_pairs"] = -math.inf
        return LocalPotential(
            self.reference.window,
            unsettled("hard_core") if self.hard_core == AUTO else lambda _: rule,
            statistics=dict.fromkeys(["n_points", *theta], int),
            theta=theta,
            reach=self.distance,
        )

    def family(self) -> Family:
        return super().family()._replace(settled=self._settled if self.hard_core == AUTO else None)

    def _settled(self, data: Any) -> Self:
        core = estimated(self.reference.window, data.locations)
        if core >= self.distance:
            raise FitError(
                f"the data's hard core, {core:.4g}, reaches past {named('distance')}, "
                f"{self.distance:g}; widen that, or use {named('HardCore')}"
            )
        return self._replaced(hard_core=core)
