"""The continuum random-cluster model (Häggström, van Lieshout and Møller 1999)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from discunion import _checks
from discunion.models.base.disc_model import UnionModel
from discunion.models.base.exponential_family import Parameter, activity
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.radii import Radii
from discunion.windows import WindowLike


@dataclass(frozen=True)
class RandomCluster(UnionModel):
    """A disc process in which each component of the union costs a factor γ.

    The density is proportional to βⁿ·γ^(−c), where c counts the components.

    Parameters
    ----------
    window : Rectangle or shapely polygon
    beta : float or callable
        The activity per unit area: a number, or a function of x and y.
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

    window: WindowLike
    beta: float | Callable[..., Any]
    gamma: float
    radius: Any
    _: KW_ONLY
    beta_bound: float | None = None

    def __post_init__(self) -> None:
        self._set_planar_window(self.window)
        self._set(
            gamma=_checks.positive("gamma", self.gamma),
            _intensity=Intensity(self.beta, self.beta_bound, "beta"),
            _radii=Radii(self.radius),
        )

    @property
    def _parameters(self) -> list[Parameter]:
        gamma = Parameter("gamma", "n_components", self.gamma, sign=-1)
        return [*activity("beta", "n_discs", self.beta), gamma]

    @property
    def _theta(self) -> Mapping[str, float]:
        return {"n_components": -math.log(self.gamma)}
