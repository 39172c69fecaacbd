"""The continuum random-cluster model (Häggström, van Lieshout and Møller 1999)."""

import math
from functools import cached_property
from typing import Any

from discunion.errors import named
from discunion.models.base import declare, disc_model
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.mixture import Mixture, Source, View
from discunion.models.base.protocols import NotOffered
from discunion.models.potentials.union_potential import UnionPotential
from discunion.windows import WindowLike


@declare.model("discs", "weighted by the number of components")
class RandomCluster(DiscModel):
    """A disc process in which each component of the union costs a factor γ.

    The density is proportional to βⁿ·γ^(−c), where c counts the components.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
        On a torus the union wraps, and radii must stay below a quarter of the shorter side.
    beta : float, LogLinear or callable
        The activity per unit area: a number, a trend, or a function of x and y.
    gamma : float
        Below 1 the discs keep apart; above 1 they cluster.
    radius : float or frozen scipy distribution
    beta_bound : float, optional
        The largest value of `beta` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.RandomCluster(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, radius=0.03)
    >>> model.conditional_intensity([(0.5, 0.5, 0.03)], [(0.52, 0.5, 0.03), (0.9, 0.9, 0.03)])
    array([100., 200.])
    """

    window: WindowLike = declare.parameter(declare.Kind.WINDOW)
    beta: declare.Activity = declare.activity()
    gamma: float = declare.factor("The divisor for each component.", "n_components", sign=-1)
    radius: Any = disc_model.radii()
    beta_bound: float | None = declare.bound()

    @cached_property
    def potential(self) -> UnionPotential:
        theta = {"n_components": -math.log(self.gamma)}
        return UnionPotential(self.reference, theta, torus=self._torus)

    def mixture(self) -> Mixture:
        # A share γ of the components has type 0, and the rest type 1.
        if self.gamma > 1:
            raise NotOffered(
                f"{named('gamma')} is {self.gamma:g}, and above 1 no mixture lies behind the model"
            )
        discs, lack = self.reference, None
        if self.gamma != 0.5 or discs.has_marks:
            lack = f"RandomCluster must have {named('gamma')} = 0.5 and a fixed radius"
        sources = [Source(discs.window, discs.intensity, discs.marks)] * 2
        return Mixture(sources, View.SUPERPOSITION, self.gamma, lack_of_poisson_types=lack)
