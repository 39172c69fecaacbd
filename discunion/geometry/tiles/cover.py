"""The union inside a window, or inside each of many plots, by tiles."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion.geometry.clipping.box_search import boxes_on_segments
from discunion.geometry.clipping.inside_outline import measure_in_period, measure_inside
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.overlay.areas import areas_in_plots, within
from discunion.geometry.overlay.borders import Borders
from discunion.geometry.overlay.box_tree import box_tree, leaves_meeting
from discunion.geometry.overlay.inside_circle import measure_in_circle
from discunion.geometry.overlay.stack import union_stack
from discunion.geometry.tiles.tile import TILE_SIZE, Box, Tile, bounds_of
from discunion.geometry.topology.build import build_union, measure
from discunion.geometry.triangulation.spatial_sort import hilbert_order
from discunion.patterns.discs import Discs
from discunion.windows import Circle, Window

_DISCS_PER_EDGE = 8  # every term that is clipped looks at all the edges
_CANCELLED = 1e-12  # of the perimeters of the terms
_ROUNDING = 1e-9
_OUTSIDE, _ACROSS, _INSIDE = range(3)


class Cover(NamedTuple):
    """A share of the measures in a window. `gross` adds up the perimeters without their signs."""

    area: float = 0.0
    perimeter: float = 0.0
    gross: float = 0.0
    euler: int = 0


class WindowCover:
    """The gauge of the union in a window, which may stand for the period of a torus."""

    def __init__(self, window: Window, is_period: bool = False) -> None:
        self._window, self._is_period = window, is_period
        self._edge = window if isinstance(window, Circle) else Outline(window)
        n_edges = 0 if isinstance(self._edge, Circle) else len(self._edge.length)
        self.tile_size: float = max(2 * TILE_SIZE, _DISCS_PER_EDGE * n_edges)

    def share(self, tile: Tile) -> Cover:
        """What one tile adds. Only one on the window's edge needs clipping."""
        if (support := tile.support()) is None or self._place(support) == _OUTSIDE:
            return Cover()
        is_inside = self._place(bounds_of(tile.rows).widened()) == _INSIDE
        terms = []
        for sign, discs in tile.terms():
            area, perimeter, euler = _unclipped(discs) if is_inside else self.clipped(discs)
            terms.append(Cover(sign * area, sign * perimeter, perimeter, sign * euler))
        return self.combined(terms, tile.box)

    def combined(self, shares: list[Cover], box: Box) -> Cover:
        """The share of a `box`, from those of its tiles."""
        *lengths, euler = zip(*shares, strict=True)
        area, perimeter, gross = map(math.fsum, lengths)
        return Cover(area, perimeter, gross, sum(euler))

    def result(self, whole: Cover) -> tuple[float, float, int]:
        """Area, perimeter and Euler characteristic, from the share of the plane."""
        area, perimeter = within(whole.area, self._window.area), _net(whole.perimeter, whole.gross)
        return float(area), float(perimeter), whole.euler

    def clipped(self, discs: Discs) -> tuple[float, float, int]:
        """The same for some discs, with no tiles."""
        if isinstance(self._edge, Circle):
            return measure_in_circle(discs, self._edge)
        if self._is_period:
            return measure_in_period(discs, self._edge)
        return measure_inside(discs, self._edge)[:3]

    def _place(self, box: Box) -> int:
        """Where the box is, or `_ACROSS` if in doubt."""
        (low, high), edge = np.reshape(box, (2, 2, 1)), self._edge
        if isinstance(edge, Circle):
            center = np.array([[edge.x], [edge.y]])
            if np.hypot(*np.maximum(high - center, center - low)) < (1 - _ROUNDING) * edge.radius:
                return _INSIDE
            is_far = np.hypot(*(center.clip(low, high) - center)) > (1 + _ROUNDING) * edge.radius
            return _OUTSIDE if is_far else _ACROSS
        if next(boxes_on_segments(low, high, edge.start, edge.end), None):
            return _ACROSS
        return _INSIDE if edge.window._contains(*low)[0] else _OUTSIDE


class PlotShares(NamedTuple):
    """Some plots, with a share of the fields of `Cover` for each."""

    plots: Integers
    area: Floats
    perimeter: Floats
    gross: Floats


class PlotCover:
    """The gauge of the union in each of many plots."""

    def __init__(self, borders: Borders) -> None:
        low, high = borders.bounds[:, :2], borders.bounds[:, 2:]
        self._borders, self._order = borders, hilbert_order((low + high) / 2)
        self._tree = box_tree(low[self._order].T, high[self._order].T)
        self.tile_size: float = 2 * TILE_SIZE

    def share(self, tile: Tile) -> PlotShares:
        """What one tile adds to the plots near it."""
        terms = [PlotShares(self._order[:0], *np.empty((3, 0)))]
        if (support := tile.support()) and len(plots := self._plots_meeting(support)):
            for sign, discs in tile.terms():
                stack, arcs = union_stack(build_union(discs))
                areas, lengths = areas_in_plots(stack, arcs, self._borders, plots)
                terms.append(PlotShares(plots, sign * areas[:, 1], sign * lengths, lengths))
        return self.combined(terms, tile.box)

    def combined(self, shares: list[PlotShares], box: Box) -> PlotShares:
        """The share of a `box`, from those of its tiles."""
        plots, *columns = map(np.concatenate, zip(*shares, strict=True))
        plots, rows = np.unique(plots, return_inverse=True)
        return PlotShares._make([plots, *(np.bincount(rows, column) for column in columns)])

    def result(self, whole: PlotShares) -> tuple[Floats, Floats]:
        """The area and perimeter in every plot, from the share of the plane."""
        areas, perimeters = np.zeros((2, len(self._order)))
        areas[whole.plots], perimeters[whole.plots] = whole.area, _net(whole.perimeter, whole.gross)
        return within(areas, self._borders.areas), perimeters

    def _plots_meeting(self, box: Box) -> Integers:
        return self._order[leaves_meeting(self._tree, len(self._order), box)]


def _unclipped(discs: Discs) -> tuple[float, float, int]:
    found = measure(build_union(discs))
    return found.area, found.perimeter, found.euler


def _net(perimeter: Floats | float, gross: Floats | float) -> Floats:
    """The perimeter, and exactly 0 where the terms cancel but for rounding."""
    return np.where(perimeter > _CANCELLED * gross, perimeter, 0.0)
