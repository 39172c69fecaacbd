"""The uncovered pieces of a window."""

import numpy as np

from discunion._checks import Array, Booleans, Columns, Floats, Integers
from discunion._jit import NONE, Records
from discunion.errors import InputError
from discunion.geometry.clipping.inside_outline import near_box
from discunion.geometry.overlay.shores import ASKEW, longest, trace_shores
from discunion.geometry.reprojection import as_given, window_for
from discunion.geometry.shapes.boundary import sums
from discunion.geometry.topology.build import build_union
from discunion.patterns.discs import Discs
from discunion.windows import Torus, WindowLike


class Gaps:
    """The gaps that closed discs leave in a window, the largest first."""

    def __init__(self, discs: Discs, window: WindowLike) -> None:
        window, self._crs = window_for(discs, window), discs.crs
        if isinstance(window, Torus):
            raise InputError("gaps are found in a Rectangle, a Circle or a polygon, not on a Torus")
        self._pieces = pieces = trace_shores(build_union(near_box(discs, window.bounds)), window)
        curve = pieces["curve"]
        n_curves = int(curve.max(initial=NONE)) + 1
        areas, lengths, steps = _measures(pieces)
        areas = sums(curve, areas, n_curves)
        self._is_outer = _are_outer(pieces, areas)
        gap = _outer_curves(pieces, areas, self._is_outer, lengths, steps)

        n, is_edge = int(self._is_outer.sum()), pieces["ring_area"] != 0
        area = sums(gap, areas, n).clip(0, window.area)
        order = np.argsort(-area, kind="stable")
        self._gap = np.argsort(order)[gap]
        self._table = {
            "area": area[order],
            "perimeter": sums(self._gap[curve], lengths, n),
            "edge_length": sums(self._gap[curve], lengths * is_edge, n),
            "touches_edge": sums(self._gap[curve], is_edge, n) > 0,
        }

    def table(self) -> Columns:
        """A row for each gap: area, perimeter, edge_length and touches_edge.

        The area leaves out the islands in the gap. The perimeter includes their shores, and the
        `edge_length` along which the gap meets the window's edge.
        """
        return {name: column.copy() for name, column in self._table.items()}

    def to_shapely(self, tolerance: float | None = None) -> Array:
        """A polygon for each row of the table, within `tolerance` of the gap."""
        from discunion.geometry.shapes.polygons import gap_polygons

        pieces = self._pieces[~self._pieces["is_point"]]
        columns = {name: pieces[name] for name in ("curve", "x", "y", "radius", "start", "sweep")}
        return as_given(gap_polygons(columns, self._gap, self._is_outer, tolerance), self._crs)


def _measures(pieces: Records) -> tuple[Floats, Floats, Floats]:
    """For each piece: its term in the area on the right, its length, and the way to its end."""
    starts = np.flatnonzero(np.diff(pieces["curve"], prepend=NONE))
    first, radius, sweep = starts[pieces["curve"]], pieces["radius"], pieces["sweep"]
    x, y = (
        (pieces[name] - pieces[name][first]) + (pieces[f"d{name}"] - pieces[f"d{name}"][first])
        for name in "xy"
    )
    # Every curve starts at (0, 0), so the next curve's first corner closes this one.
    dx, dy = np.roll(x, -1) - x, np.roll(y, -1) - y
    areas = (y * dx - x * dy - radius**2 * (sweep - np.sin(sweep))) / 2
    return areas, np.where(radius > 0, radius * abs(sweep), np.hypot(dx, dy)), np.array([dx, dy])


def _are_outer(pieces: Records, areas: Floats) -> Booleans:
    """Whether each curve goes around its gap. The sign of a tiny area would not tell."""
    curve, on_edge = pieces["curve"], pieces["ring_area"] != 0
    ring_area = np.full(len(areas), -np.inf)
    np.maximum.at(ring_area, curve[on_edge], pieces["ring_area"][on_edge])
    is_hole = sums(curve, pieces["turn"], len(areas)) < 0
    # An island's shore that runs along a hole in the window goes around all of that hole.
    return np.where(np.isinf(ring_area), is_hole, (ring_area > 0) | (areas > ring_area / 2))


def _outer_curves(
    pieces: Records, areas: Floats, is_outer: Booleans, lengths: Floats, steps: Floats
) -> Integers:
    """For each curve, the number among the outer curves of itself or the least one around it."""
    gap, areas = np.cumsum(is_outer) - 1, areas[is_outer]
    if is_outer.all():
        return gap
    # An island too small for floats to place has no area to speak of, and stays in the largest.
    gap[~is_outer] = areas.argmax()
    if len(areas) > 1:
        import shapely

        rows = longest(pieces["curve"], lengths)[~is_outer]
        points = _at(pieces[rows], np.array([ASKEW]))[:, 0]
        points += np.where(pieces["radius"][rows] > 0, 0, ASKEW * steps[:, rows]).T
        around = _rough_polygons(pieces[is_outer[pieces["curve"]]])
        outer, inner = shapely.STRtree(shapely.points(points)).query(around, "contains")
        least = longest(inner, -areas[outer])
        gap[np.flatnonzero(~is_outer)[inner[least]]] = outer[least]
    return gap


def _rough_polygons(pieces: Records) -> Array:
    """Polygons that differ from the curves only inside the discs and outside the window."""
    import shapely

    pushed = pieces.copy()
    pushed["radius"][pieces["ring_area"] != 0] *= 2  # chords of a round edge would cut the gap
    points = np.hstack([_at(pieces, np.zeros(1)), _at(pushed, np.linspace(0, 1, 5))])
    ring = np.unique(pieces["curve"], return_inverse=True)[1].repeat(points.shape[1])
    return shapely.polygons(shapely.linearrings(points.reshape(-1, 2), indices=ring))


def _at(pieces: Records, shares: Floats) -> Floats:
    """Points at these shares of the way along each arc. A straight piece gives its start."""
    x, y, radius, start, sweep = (
        pieces[n][:, None] for n in ("x", "y", "radius", "start", "sweep")
    )
    angle = start + shares * sweep
    return np.stack([x + radius * np.cos(angle), y + radius * np.sin(angle)], axis=-1)
