"""The components inside a window, given those that cross its edge."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from discunion._jit import Records
from discunion.geometry.split import distance_to_discs, split_components
from discunion.models.base.conditional import Conditional
from discunion.models.potentials.union_stability import Stability, stability
from discunion.models.reference.items import locations_of
from discunion.windows.clearance import clearance

_ROUNDING = 1e-15  # relative, of a distance between centres


@dataclass(frozen=True)
class ConditionalOnComponents(Conditional):
    """The law of the components that lie wholly inside a window, given those that cross its edge.

    This is density (30) of Møller and Helisová (2008). It needs nothing that cannot be seen
    through the window. Its statistics are those of the inner components alone.

    Parameters
    ----------
    model : TInteraction, Quermass, RandomCluster or Boolean
    window : Rectangle or shapely polygon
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

    def __post_init__(self) -> None:
        super().__post_init__()
        inside, crossing, _ = split_components(self.observed, self._window)
        self._set(_inner=inside, _given=crossing)

    @property
    def _stability(self) -> Stability:
        xmin, ymin, xmax, ymax = self._window.bounds
        largest = min(self._radii.high, (xmax - xmin) / 2, (ymax - ymin) / 2)
        return stability(self._theta, self._radii.low, max(largest, self._radii.low))

    def _located(self, items: Records) -> Records:
        items = super()._located(items)
        to_edge = clearance(self._window, items["x"], items["y"])
        # The split is exact, so rounding here must not forbid a disc that it put inside.
        gap = distance_to_discs(self.given, locations_of(items)).clip(min=0)
        gap += _ROUNDING * (gap + self.given.radii.max(initial=0))
        items["local_radius"] = np.minimum(to_edge, gap)
        return items
