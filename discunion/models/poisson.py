"""The Poisson point process."""

from functools import cached_property
from typing import NamedTuple

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined
from discunion.models.base import declare, disc_model
from discunion.models.base.model import Model
from discunion.models.potentials.local_potential import LocalPotential
from discunion.windows import WindowLike


class PoissonRule(NamedTuple):
    """Neighbours do not matter."""

    log_factor: float = 0.0  # numba has no empty named tuple

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """Nothing."""
        return self.log_factor


@declare.model("points", "that do not interact")
class Poisson(Model):
    """Points that do not interact. `sample_exact` draws them directly.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
    intensity : float, LogLinear or callable
        Per unit area: a number, a trend, or a function of x and y.
    intensity_bound : float, optional
        The largest value of `intensity` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Poisson(du.Rectangle(0, 0, 1, 1), lambda x, y: 200 * x, intensity_bound=200)
    >>> model.conditional_intensity([], [(0.25, 0.5)])
    array([50.])
    """

    window: WindowLike = declare.parameter(declare.Kind.WINDOW)
    intensity: declare.Activity = declare.activity(disc_model.INTENSITY)
    intensity_bound: float | None = declare.bound()

    @cached_property
    def potential(self) -> LocalPotential:
        window = self.reference.window
        return LocalPotential(window, lambda _: PoissonRule(), {"n_points": int}, {}, reach=0.0)
