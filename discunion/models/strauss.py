"""The Strauss process, and the hard-core process as its limit."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any, NamedTuple

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Record, Records, inlined
from discunion.models.base.exponential_family import Parameter, activity, cost
from discunion.models.potentials.local_potential import LocalModel
from discunion.windows import WindowLike, as_window


class StraussRule(NamedTuple):
    """Each neighbour costs the same."""

    log_gamma: float

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """The log of γ for each close pair."""
        contribution[0] = len(neighbours)
        return len(neighbours) * self.log_gamma if len(neighbours) else 0.0


@dataclass(frozen=True)
class Strauss(LocalModel):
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

    window: WindowLike
    beta: float | Callable[..., Any] | None = None
    gamma: float = _checks.REQUIRED
    distance: float = _checks.REQUIRED
    _: KW_ONLY
    beta_bound: float | None = None
    counts: Any = None

    def __post_init__(self) -> None:
        self._set(
            _window=as_window(self.window),
            gamma=_checks.share("gamma", self.gamma),
            distance=_checks.distance("distance", self.distance),
        )
        self._set_beta_or_counts(self.beta, self.beta_bound, self.counts)

    @property
    def _traced(self) -> Mapping[str, type]:
        return {"n_points": int, "n_close_pairs": int}

    @property
    def _parameters(self) -> list[Parameter]:
        beta = activity("beta", "n_points", self.beta)
        return beta + cost("gamma", "n_close_pairs", self.gamma)

    @property
    def _theta(self) -> Mapping[str, float]:
        return {"n_close_pairs": math.log(self.gamma) if self.gamma else -math.inf}

    @property
    def _log_interaction_bound(self) -> float:
        return 0.0

    @property
    def _reach(self) -> float:
        return self.distance

    @property
    def _is_monotone(self) -> bool:
        return True

    def _new_rule(self, capacity: int) -> StraussRule:
        return StraussRule(self._theta["n_close_pairs"])
