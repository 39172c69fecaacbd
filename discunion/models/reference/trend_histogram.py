"""A law of places that roughly follows a trend, from which a chain proposes its births.

It has an even density in each cell of a grid on the window's box. A chain corrects for that
density, so a poor histogram costs time but never changes the law.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from discunion._checks import Floats, Integers
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.trends.pixels import pixel_edges
from discunion.models.reference.trends.survey import along_edge
from discunion.patterns.raster import Raster
from discunion.windows import Window
from discunion.windows.cell_shares import cell_of

_N_TRIALS = 1024
_FLAT = 1 / 8  # a mean thinning at which uniform places, which cost less, find every peak soon
_CELL_SHARE = 1e-3  # of the points, that a cell may hold if the intensity is at its bound there
_FEWEST_CELLS, _MOST_CELLS = 2**12, 2**20
_FEWEST_PIXELS, _PIXELS_PER_CELL = 2**18, 4  # up to which every pixel is looked at
# The shares that a cell may hold before a peak is feared between the places that were tried.
_FEARED_SHARE, _FEARED_SHARE_IF_BOUND_IS_MET = 0.005, 0.1


@dataclass(frozen=True, eq=False)
class TrendHistogram:
    """The edges of the cells, and the probability of each, in a row for each interval of y."""

    x_edges: Floats
    y_edges: Floats
    shares: Floats
    may_miss_peak: bool  # whether a peak as high as the bound could hold points, yet lie unseen

    def draw(self, rng: np.random.Generator, n: int) -> tuple[Floats, Floats]:
        """`n` places. Those in a cell on the window's edge may lie outside it."""
        levels = np.sort(rng.random(n)) * self._ends[-1]  # sorted, they are found much faster
        cells = rng.permutation(np.searchsorted(self._ends, levels, "right"))
        rows, columns = np.divmod(cells, self.shares.shape[1])
        return _within(self.x_edges, columns, rng), _within(self.y_edges, rows, rng)

    def density(self, x: Floats, y: Floats) -> Floats:
        """The probability per unit area at places in the window."""
        return self._densities[cell_of(self.y_edges, y), cell_of(self.x_edges, x)]

    @cached_property
    def _densities(self) -> Floats:
        return self.shares / np.outer(np.diff(self.y_edges), np.diff(self.x_edges))

    @cached_property
    def _ends(self) -> Floats:
        return np.cumsum(self.shares)


def histogram_if_peaked(intensity: Intensity, window: Window) -> TrendHistogram | None:
    """None if the intensity is seldom far below its bound. It depends on no chain's seed."""
    if not intensity.covariates:
        return None
    rng = np.random.default_rng(0)
    mean = np.exp(intensity.log_thinning(*window._uniform(rng, _N_TRIALS))).mean()
    if mean >= _FLAT:
        return None
    n_cells = max(1 / max(_CELL_SHARE * mean, 1 / _MOST_CELLS), _FEWEST_CELLS)
    x_edges, y_edges, is_exact = _edges(intensity, window, n_cells)
    heights = _heights(intensity, window, x_edges, y_edges, rng)
    areas = np.outer(np.diff(y_edges), np.diff(x_edges))
    total = (heights * areas).sum()
    feared = _FEARED_SHARE_IF_BOUND_IS_MET if heights.max() > 0.5 else _FEARED_SHARE
    may_miss_peak = not is_exact and bool(areas.max() > feared * total)
    if not is_exact:
        heights = _spread_to_neighbours(heights)
    masses = heights * areas if total > 0 else areas
    return TrendHistogram(x_edges, y_edges, masses / masses.sum(), may_miss_peak)


def _edges(intensity: Intensity, window: Window, n_cells: float) -> tuple[Floats, Floats, bool]:
    """The edges of the cells, and whether the intensity is constant on each.

    They are those of the rasters' pixels, unless these are too many. Functions need `n_cells`.
    """
    rasters = [each for each in intensity.covariates if isinstance(each, Raster)]
    x, y = pixel_edges(rasters, window)
    if len(x) * len(y) > max(_PIXELS_PER_CELL * n_cells, _FEWEST_PIXELS):
        x, y = x[[0, -1]], y[[0, -1]]
    elif len(rasters) == len(intensity.covariates):
        return x, y, True
    n_edges = math.ceil(math.sqrt(n_cells)) + 1
    x, y = (np.union1d(edges, np.linspace(edges[0], edges[-1], n_edges)) for edges in (x, y))
    return x, y, False


def _heights(
    intensity: Intensity, window: Window, x_edges: Floats, y_edges: Floats, rng: np.random.Generator
) -> Floats:
    """The thinning at a random place in each cell, or the highest along the window's edge in it."""
    heights = np.zeros((len(y_edges) - 1, len(x_edges) - 1))
    rows, columns = np.indices(heights.shape).reshape(2, -1)
    x, y = _within(x_edges, columns, rng), _within(y_edges, rows, rng)
    inside = window._contains(x, y)
    heights.ravel()[inside] = np.exp(intensity.log_thinning(x[inside], y[inside]))
    edge = along_edge(window, 4 * max(heights.shape))
    x, y = edge[window._contains(*edge.T)].T
    cells = cell_of(y_edges, y), cell_of(x_edges, x)
    np.maximum.at(heights, cells, np.exp(intensity.log_thinning(x, y)))
    return heights


def _spread_to_neighbours(heights: Floats) -> Floats:
    """Raise each cell to its highest neighbour, since a cliff or a ridge may run through it."""
    from scipy.ndimage import maximum_filter

    return maximum_filter(heights, 3, mode="nearest")


def _within(edges: Floats, intervals: Integers, rng: np.random.Generator) -> Floats:
    return edges[intervals] + np.diff(edges)[intervals] * rng.random(len(intervals))
