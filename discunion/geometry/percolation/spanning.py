"""Whether a union percolates, and how far it is from doing so."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from discunion._checks import LARGEST_LENGTH, SMALLEST_LENGTH, Columns
from discunion.errors import InputError, named
from discunion.geometry.percolation.graph import Graph, least_growth
from discunion.geometry.percolation.in_rectangle import graph_in_rectangle
from discunion.geometry.percolation.on_torus import graph_on_torus
from discunion.geometry.reprojection import window_for
from discunion.geometry.shapes.covering_disc import covering_sites
from discunion.patterns.discs import Discs, DiscsLike, as_discs
from discunion.patterns.tabular import framed_by_table, one_row
from discunion.windows import Rectangle, Torus, WindowLike, as_window

_AMPLE_FILLING = 1.6  # the discs' summed area over the window's, at which most patterns percolate
_RESOLUTION = 2.0**-44  # of a growth, against the size of the window and its own


@framed_by_table
class Percolation(NamedTuple):
    """Whether a union of discs winds round a torus, or crosses a rectangle.

    Attributes
    ----------
    horizontal, vertical : bool
        On a torus, whether some loop in the union goes round in that direction; a slanting one
        does so in both. In a rectangle, whether a path in the union joins the left side to the
        right, or the bottom to the top, without leaving the rectangle.
    largest_share : float
        The greatest share of the discs that one component holds, or 0 if there are none. Discs
        of radius 0 do not count, nor do those that miss a rectangle.
    horizontal_growth, vertical_growth : float
        The least length that, added to every radius, makes the union percolate in that direction.
        If it already does, this is 0 or negative. Without any disc it is infinite.

    Examples
    --------
    >>> import discunion as du
    >>> du.percolation([], du.Torus(0, 0, 4, 4)).table()["horizontal_growth"]
    array([inf])
    """

    horizontal: bool
    vertical: bool
    largest_share: float
    horizontal_growth: float
    vertical_growth: float

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: one row, with a column for each field."""
        return one_row(self)


def percolation(discs: DiscsLike, window: WindowLike) -> Percolation:
    """Find whether a union of discs winds round a torus, or crosses a rectangle.

    Discs that touch are connected, and that is decided exactly. The growths have about twelve
    digits, against the size of the window or of the largest disc.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
        Of any radii, and with their centres anywhere.
    window : Torus or Rectangle

    Returns
    -------
    Percolation

    Examples
    --------
    >>> import discunion as du
    >>> du.percolation([(1, 2, 1), (3, 2, 1)], du.Torus(0, 0, 4, 5))
    Percolation(horizontal=True, vertical=False, largest_share=1.0, horizontal_growth=0.0,
                vertical_growth=1.5)
    """
    discs, given = as_discs(discs), as_window(window)
    if not isinstance(given, Rectangle | Torus):
        raise InputError(
            f"{named('window')} must be a Rectangle or a Torus; no other has opposite sides to join"
        )
    if not isinstance(box := window_for(discs, given), Rectangle | Torus):
        raise InputError(
            f"{named('window')} is no rectangle once it is projected as the discs were; give it in "
            "their projected coordinates"
        )
    if len(discs) == 0:
        return Percolation(False, False, 0.0, math.inf, math.inf)

    @lru_cache(maxsize=1)
    def graph_at(growth: float) -> Graph:
        radii = np.minimum(discs.radii + growth, LARGEST_LENGTH)
        grown = Discs(discs.centers, np.where(radii < SMALLEST_LENGTH, 0.0, radii))
        return (
            graph_on_torus(grown, box) if isinstance(box, Torus) else graph_in_rectangle(grown, box)
        )

    def bound(axis: int, growth: float) -> float:
        graph = graph_at(growth)
        return growth + least_growth(graph.directions[axis], len(graph.labels))

    share, bounds = _largest_share(graph_at(0.0)), [bound(0, 0.0), bound(1, 0.0)]
    across, up = (_growth(discs, box, bound, axis, bounds[axis]) for axis in range(2))
    return Percolation(bounds[0] < math.inf, bounds[1] < math.inf, share, across, up)


def _largest_share(graph: Graph) -> float:
    if len(graph.places) == 0:
        return 0.0
    labels = graph.labels[covering_sites(graph.union, graph.places)]
    return float(np.bincount(labels).max() / len(labels))


def _growth(
    discs: Discs,
    box: Rectangle | Torus,
    bound: Callable[[int, float], float],
    axis: int,
    least: float,
) -> float:
    """Improve on `least`, which is the `bound` for the discs as they are.

    The graph at any growth gives an upper bound, which is finite if the union percolates there.
    """
    percolates, size = least < math.inf, max(box.xmax - box.xmin, box.ymax - box.ymin)
    ample = math.sqrt(_AMPLE_FILLING * box.area / (math.pi * len(discs)))
    trial = max(ample - float(discs.radii.mean()), ample / 4)
    while least == math.inf:
        if trial > 8 * LARGEST_LENGTH:
            return math.inf
        least, trial = bound(axis, trial), 2 * trial
    # Equal discs keep their triangulation as they grow. Others may have links that it lacks.
    resolution, rounding = _RESOLUTION, 4 * math.ulp(discs.radii.max())
    while np.ptp(discs.radii) > 0:
        slack = resolution * (size + abs(least))
        if not (lower := bound(axis, least - slack)) < least - slack / 2:
            break
        # A huge radius rounds a small step away, and the bound then creeps down by just that step.
        least, resolution = lower, resolution * (1 if least - lower > 2 * slack + rounding else 4)
    return min(least, 0.0) if percolates else max(least, SMALLEST_LENGTH)
