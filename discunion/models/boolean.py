"""The Boolean model of discs."""

from functools import cached_property
from typing import Any

from discunion.models.base import declare, disc_model
from discunion.models.base.disc_model import DiscModel
from discunion.models.potentials.union_potential import UnionPotential
from discunion.windows import WindowLike


@declare.model("discs", "that do not interact")
class Boolean(DiscModel):
    """Discs that do not interact. `sample_exact` draws them directly.

    Parameters
    ----------
    window : Rectangle, Circle, Torus or shapely polygon
        It holds the centres. The statistics are those of the whole union in the plane; for those
        inside the window use `coverage`, and for those on a torus `characteristics`.
    intensity : float, LogLinear or callable
        Per unit area: a number, a trend, or a function of x and y.
    radius : float or frozen scipy distribution
    intensity_bound : float, optional
        The largest value of `intensity` in the window, if that is a function.

    Examples
    --------
    >>> import discunion as du
    >>> du.Boolean(du.Rectangle(0, 0, 30, 30), intensity=0.2, radius=1).is_locally_stable
    True
    """

    window: WindowLike = declare.parameter(declare.Kind.WINDOW)
    intensity: declare.Activity = declare.activity(disc_model.INTENSITY)
    radius: Any = disc_model.radii(is_range=False)
    intensity_bound: float | None = declare.bound()

    @cached_property
    def potential(self) -> UnionPotential:
        return UnionPotential(self.reference, {})
