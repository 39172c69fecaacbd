"""What a picture shows: a union, and perhaps a window around it or a torus under it."""

from itertools import product
from typing import TypeAlias

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from discunion._checks import SMALLEST_LENGTH, Integers
from discunion.errors import InputError
from discunion.geometry.disc_union import DiscUnion, as_union
from discunion.geometry.reprojection import window_for
from discunion.patterns.discs import DiscsLike
from discunion.plot import canvas
from discunion.windows import Torus, WindowLike

UnionLike: TypeAlias = DiscUnion | DiscsLike


class Scene:
    """A `union` to draw. On a torus it is that of the discs' nine nearest copies."""

    def __init__(self, discs: UnionLike, window: WindowLike) -> None:
        self.union = as_union(discs)
        self._n_discs = len(self.union.discs)
        self.line_width = canvas.line_width(self._n_discs)
        if self.union.torus is not None:
            if window not in (None, self.union.torus):
                raise InputError("this DiscUnion lies on a torus, so it takes no other window")
            window = self.union.torus
        self._window = None if window is None else window_for(self.union, window)
        if isinstance(self._window, Torus):
            self.union = DiscUnion(_tiled(np.array(self.union.discs), self._window))

    def component_labels(self) -> Integers:
        """A label for each component. Those that are one on the torus share theirs."""
        component = self.union._component
        n = int(component.max(initial=-1)) + 1
        if not isinstance(self._window, Torus) or n == 0:
            return np.arange(n)
        from scipy.sparse import coo_array, csgraph

        copies = component.reshape(-1, self._n_discs)
        copies = copies[:, copies[0] >= 0]
        links = copies[:-1].ravel(), copies[1:].ravel()
        graph = coo_array((np.ones(len(links[0])), links), shape=(n, n))
        return csgraph.connected_components(graph, directed=False)[1]

    def finish(self, ax: Axes, artists: list[Artist]) -> Axes:
        """Add the window, and bring all into view."""
        centers, radii = self.union.discs.centers, self.union.discs.radii[:, None]
        extent = np.vstack([centers - radii, centers + radii])
        return canvas.finish(ax, self._window, artists, extent)


def _tiled(rows: np.ndarray, torus: Torus) -> np.ndarray:
    low, high = np.reshape(torus.bounds, (2, 2))
    rows[:, :2] = canvas.wrapped(rows[:, :2], torus)
    # A disc as wide as this covers the torus already, and a far wider one stalls the renderer.
    rows[:, 2] = np.minimum(rows[:, 2], np.hypot(*(high - low)))
    shifts = np.array(list(product([0, -1, 1], [0, -1, 1], [0]))) * [*(high - low), 0]
    tiled = (rows + shifts[:, None]).reshape(-1, 3)
    return np.where(abs(tiled) < SMALLEST_LENGTH, 0.0, tiled)
