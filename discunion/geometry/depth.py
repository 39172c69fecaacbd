"""How often places are covered: by the discs of one layer, or by each of two."""

from typing import NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Columns, Floats
from discunion.errors import InputError
from discunion.geometry.clipping.inside_outline import near_box
from discunion.geometry.overlay.areas import areas_in_plane, areas_in_plots, within
from discunion.geometry.overlay.borders import window_borders
from discunion.geometry.overlay.stack import shallow_arcs, stacked
from discunion.geometry.periodic.period import in_one_period
from discunion.geometry.reprojection import discs_for, window_for
from discunion.patterns.discs import Discs, DiscsLike, as_discs
from discunion.patterns.tabular import framed_by_table, one_row
from discunion.windows import Torus, Window, WindowLike


@framed_by_table
class Overlap(NamedTuple):
    """The areas that two layers of discs cover, together and apart.

    Attributes
    ----------
    intersection : float
        Covered by both.
    union : float
        Covered by either. It is the sum of the other three.
    only_a, only_b : float
        Covered by one and not by the other.

    Examples
    --------
    >>> import discunion as du
    >>> du.overlap([(0, 0, 9)], [], du.Rectangle(0, 0, 3, 2))
    Overlap(intersection=0.0, union=6.0, only_a=6.0, only_b=0.0)
    """

    intersection: float
    union: float
    only_a: float
    only_b: float

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: one row, with a column for each field."""
        return one_row(self)


def coverage_by_depth(discs: DiscsLike, window: WindowLike = None, max_depth: int = 4) -> Floats:
    """Measure the area that is covered at least once, twice, and so on, exactly.

    Identical discs each count. The time grows with the number of pairs of discs that meet, but a
    circle is dropped as soon as it is seen to lie `max_depth` deep all round.

    Parameters
    ----------
    discs : Discs or array_like, shape (n, 3)
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon, optional
        Only the area in it counts. On a torus, no disc may be wider than the torus.
    max_depth : int, optional

    Returns
    -------
    numpy.ndarray
        The area under at least 1, 2, ... `max_depth` discs. The first is that of the union.

    Examples
    --------
    >>> import discunion as du
    >>> du.coverage_by_depth([(0, 0, 1), (1, 0, 1)], max_depth=3).round(4)
    array([5.0548, 1.2284, 0.    ])
    """
    discs, max_depth = as_discs(discs), _checks.count("max_depth", max_depth, minimum=1)
    _checks.within_size_limit(max_depth, "depths")
    window = None if window is None else window_for(discs, window)
    if isinstance(window, Torus):
        side = min(window.xmax - window.xmin, window.ymax - window.ymin)
        if 2 * discs.radii.max(initial=0) > side:
            raise InputError(
                f"a disc of radius {discs.radii.max():g} overlaps itself on this torus, so its "
                f"depth is not defined; radii may be up to {side / 2:g}"
            )
    exactly = _areas([discs], window, min(max_depth, max(len(discs), 1)))
    areas = np.pad(np.cumsum(exactly[:0:-1])[::-1], (0, max_depth + 1 - len(exactly)))
    return areas if window is None else within(areas, window.area)


def overlap(a: DiscsLike, b: DiscsLike, window: WindowLike = None) -> Overlap:
    """Measure what two layers of discs cover together and apart, exactly.

    For two surveys of a canopy, `only_a` is the cover that was lost and `only_b` what was gained.

    Parameters
    ----------
    a, b : Discs or array_like, shape (n, 3)
        Layers in two different projected coordinate systems are refused.
    window : Rectangle, Circle, Torus, or shapely polygon or multipolygon, optional
        Only the area in it counts.

    Returns
    -------
    Overlap

    Examples
    --------
    >>> import discunion as du
    >>> change = du.overlap([(0, 0, 1)], [(0, 0, 2)])
    >>> change.only_a, round(change.only_b, 4)
    (0.0, 9.4248)
    """
    a = as_discs(a)
    b = discs_for(a, as_discs(b))
    window = None if window is None else window_for(b if a.crs is None else a, window)
    _, only_a, only_b, both = _areas([a, b], window, 1).tolist()
    union = only_a + only_b + both
    union = union if window is None else float(within(union, window.area))
    return Overlap(both, union, only_a, only_b)


def _areas(layers: list[Discs], window: Window | None, max_depth: int) -> Floats:
    if isinstance(window, Torus):
        copies, periods = zip(*(in_one_period(layer, window) for layer in layers), strict=True)
        layers, window = [each.discs for each in copies], periods[0]
    if window is None:
        stack = stacked(layers, max_depth)
        return areas_in_plane(stack, *shallow_arcs(stack))
    stack = stacked([near_box(layer, window.bounds) for layer in layers], max_depth)
    return areas_in_plots(stack, shallow_arcs(stack)[0], window_borders(window))[0][0]
