"""The components inside a window, given those that cross its edge."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from discunion._jit import Records
from discunion.geometry.split import distance_to_discs, split_components
from discunion.models.base import declare
from discunion.models.base.conditional import Conditional
from discunion.models.base.protocols import Potential
from discunion.models.reference.items import locations_of
from discunion.patterns.discs import Discs
from discunion.windows.clearance import clearance

_ROUNDING = 1e-15  # relative, of a distance between centres


@declare.model()
class ConditionalOnComponents(Conditional):
    """The law of the components that lie wholly inside a window, given those that cross its edge.

    This is density (30) of Møller and Helisová (2008). It needs nothing that cannot be seen
    through the window. Its statistics are those of the inner components alone.

    Parameters
    ----------
    model : TInteraction, Quermass, RandomCluster or Boolean
    window : Rectangle, Circle or shapely polygon
        The window of observation.
    observed : Discs or array_like, shape (n, 3)
        At least all discs that meet the window. See `split_components`.

    Attributes
    ----------
    inner, given : Discs
        The observed discs whose components lie inside the window, and cross its edge.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.TInteraction(du.Rectangle(-5, -5, 15, 15), 0.2, 1, {"n_holes": 1})
    >>> seen = [(5, 5, 1), (8, 2, 1), (9.5, 2, 1)]
    >>> conditional = du.ConditionalOnComponents(model, du.Rectangle(0, 0, 10, 10), seen)
    >>> conditional.conditional_intensity(conditional.inner, [(2, 2, 1), (7, 2, 1), (0.5, 5, 1)])
    array([0.2, 0. , 0. ])
    """

    @cached_property
    def potential(self) -> Potential:
        xmin, ymin, xmax, ymax = self.reference.window.bounds
        return replace(self._free_potential, largest_radius=min(xmax - xmin, ymax - ymin) / 2)

    @cached_property
    def _split(self) -> tuple[Discs, Discs]:
        inside, crossing, _ = split_components(self.observed, self.reference.window)
        return inside, crossing

    def _confine(self, items: Records) -> None:
        to_edge = clearance(self.reference.window, items["x"], items["y"])
        # The split is exact, so rounding here must not forbid a disc that it put inside.
        gap = distance_to_discs(self.given, locations_of(items)).clip(min=0)
        gap += _ROUNDING * (gap + self.given.radii.max(initial=0))
        items["local_radius"] = np.minimum(to_edge, gap)
