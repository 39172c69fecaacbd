"""The hard-core process."""

import math
from functools import cached_property
from typing import Any, Self

from discunion.models.base import declare
from discunion.models.base.declare import Kind
from discunion.models.base.exponential_family import Family
from discunion.models.base.model import Model
from discunion.models.potentials.hard_cores import AUTO, checked, estimated, unsettled
from discunion.models.potentials.local_potential import LocalPotential
from discunion.models.strauss import StraussRule
from discunion.windows import WindowLike


@declare.model("points", "that keep a least distance")
class HardCore(Model):
    """A Poisson process, given that no two points are `distance` apart or closer.

    It is `Strauss` with γ = 0.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
    beta : float, callable or LogLinear
        The activity per unit area: a number, or a function of x and y.
    distance : float or "auto"
        With "auto", a fit takes n/(n + 1) times the least distance between the data's n points.
    beta_bound : float, optional
        The largest value of `beta` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.HardCore(du.Rectangle(0, 0, 10, 10), beta=1, distance="auto")
    >>> du.fit_pseudolikelihood(model, [(2, 2), (2, 4), (7, 5)], uncertainty="none").model.distance
    1.5
    """

    window: WindowLike = declare.parameter(Kind.WINDOW)
    beta: declare.Activity = declare.activity()
    distance: Any = declare.parameter(
        Kind.HARD_CORE, "The hard core; with auto, a fit estimates it.", check=checked
    )
    beta_bound: float | None = declare.bound()

    @property
    def hard_core(self) -> Any:
        """The `distance`, under the name that `Strauss` has for it."""
        return self.distance

    @cached_property
    def potential(self) -> LocalPotential:
        is_open = self.distance == AUTO
        return LocalPotential(
            self.reference.window,
            unsettled("distance") if is_open else lambda _: StraussRule(-math.inf),
            statistics={"n_points": int, "n_close_pairs": int},
            theta={"n_close_pairs": -math.inf},
            reach=0.0 if is_open else self.distance,
        )

    def family(self) -> Family:
        return super().family()._replace(settled=self._settled if self.distance == AUTO else None)

    def _settled(self, data: Any) -> Self:
        return self._replaced(distance=estimated(self.reference.window, data.locations))
