"""Valid shapely polygons within a tolerance of the union, its holes and its cells.

Arcs become chords. An arc lies in its disc's power cell, which is convex, so chords of different
discs cannot cross, and the polygons have the union's components and holes at any tolerance. Only
rounding can spoil that. A margin of a few units in the last place guards against it, and a polygon
that is invalid all the same is repaired.
"""

from typing import Any, TypeAlias

import numpy as np
import shapely

from discunion import _checks
from discunion._checks import Array, Booleans, Floats, Integers
from discunion._jit import NONE
from discunion.errors import InputError, named
from discunion.geometry.shapes.boundary import Boundary, quarters, subdivide
from discunion.geometry.shapes.power_cells import Table

Geometries: TypeAlias = Array

MAX_VERTICES = 50_000_000
_MARGIN_IN_ULPS = 4
_DEFAULT_TOLERANCE = 1e-3  # of each disc's radius


def component_polygons(boundary: Boundary, tolerance: float | None) -> Geometries:
    """A polygon for each component."""
    rings = _rings(boundary.arcs, tolerance)
    return _repaired(_grouped(shapely.polygons, rings, boundary.curves["component"]))


def hole_polygons(boundary: Boundary, tolerance: float | None) -> Geometries:
    """A polygon for each hole, with its islands cut out."""
    hole, is_hole = boundary.curves["hole"], boundary.curves["is_hole"]
    order = np.lexsort((~is_hole, hole))
    order = order[hole[order] != NONE]
    rings = shapely.reverse(_rings(boundary.arcs, tolerance)[order])
    return _repaired(_grouped(shapely.polygons, rings, hole[order]))


def gap_polygons(
    pieces: Table, gap: Integers, is_outer: Booleans, tolerance: float | None
) -> Geometries:
    """A polygon for each gap, given that of each curve. Pieces of radius 0 are straight."""
    curved, straight = np.flatnonzero(pieces["radius"]), np.flatnonzero(pieces["radius"] == 0)
    arc, points = _vertices({name: column[curved] for name, column in pieces.items()}, tolerance)
    points = np.concatenate([points, np.column_stack([pieces["x"], pieces["y"]])[straight]])
    piece = np.concatenate([curved[arc], straight])
    order = np.argsort(piece, kind="stable")
    rings = _grouped(shapely.linearrings, points[order], pieces["curve"][piece[order]])
    order = np.lexsort((~is_outer, gap))
    return _repaired(_grouped(shapely.polygons, shapely.reverse(rings[order]), gap[order]))


def cell_polygons(arcs: Table, edges: Table, n_discs: int, tolerance: float | None) -> Geometries:
    """For each disc its cell within the union, which is convex, or an empty polygon."""
    arc, points = _vertices(arcs, tolerance)
    ends = [np.column_stack([edges[f"x{end}"], edges[f"y{end}"]]) for end in "01"]
    points = np.concatenate([points, *ends, *ends])
    disc = np.concatenate([arcs["disc"][arc], *2 * [edges["disc"]], *2 * [edges["other"]]])
    order = np.argsort(disc, kind="stable")
    owners, index = np.unique(disc[order], return_inverse=True)
    hulls = shapely.convex_hull(_grouped(shapely.linestrings, points[order], index))
    has_area = shapely.get_dimensions(hulls) == 2
    cells = np.full(n_discs, shapely.Polygon())
    cells[owners[has_area]] = shapely.orient_polygons(hulls[has_area])
    return _repaired(cells)


def merged(polygons: Geometries) -> shapely.MultiPolygon:
    """One valid geometry of polygons that are valid, and apart but for rounding."""
    whole = _multipolygon(polygons)
    return whole if whole.is_valid else _multipolygon(shapely.union_all(polygons))


def _multipolygon(geometries: Any) -> shapely.MultiPolygon:
    parts = shapely.get_parts(geometries)
    parts = shapely.orient_polygons(parts[~shapely.is_empty(parts)])
    return shapely.multipolygons(parts) if len(parts) else shapely.MultiPolygon()


def _grouped(constructor: Any, items: Array, group: Integers) -> Geometries:
    return constructor(items, indices=group) if len(group) else np.empty(0, object)


def _repaired(polygons: Geometries) -> Geometries:
    invalid = ~shapely.is_valid(polygons)
    mended = shapely.make_valid(polygons[invalid], method="structure", keep_collapsed=False)
    # GEOS can fail to mend a gap that is as thin as a hair.
    failed = ~shapely.is_valid(mended)
    mended[failed] = shapely.buffer(mended[failed], 0)
    polygons[invalid] = shapely.orient_polygons(mended)
    return polygons


def _rings(arcs: Table, tolerance: float | None) -> Geometries:
    arc, points = _vertices(arcs, tolerance)
    return _grouped(shapely.linearrings, points, arcs["curve"][arc])


def _vertices(arcs: Table, tolerance: float | None) -> tuple[Integers, Floats]:
    """The start of each chord, and the arc that it belongs to."""
    radius = arcs["radius"]
    margin = _MARGIN_IN_ULPS * np.spacing(np.maximum(abs(arcs["x"]), abs(arcs["y"])) + radius)
    arc, angle = subdivide(arcs, _chord_counts(arcs, tolerance, margin))
    # A corner moves along its arc, which gives a neck to discs that touch. The other vertices move
    # inwards, which keeps apart discs that nearly do.
    is_corner = (angle == 0) & (np.bincount(arcs["curve"]) > 1)[arcs["curve"][arc]]
    angle[is_corner] = (arcs["sweep"] / 16).clip(-margin / radius, margin / radius)[arc[is_corner]]
    reach = radius[arc] - np.where(is_corner, 0.0, np.minimum(margin, radius / 16)[arc])
    angle += arcs["start"][arc]
    x, y = arcs["x"][arc] + reach * np.cos(angle), arcs["y"][arc] + reach * np.sin(angle)
    return arc, np.column_stack([x, y])


def _chord_counts(arcs: Table, tolerance: float | None, margin: Floats) -> Integers:
    sagitta = _DEFAULT_TOLERANCE * arcs["radius"]
    if tolerance is not None:
        tolerance = _checks.positive("tolerance", tolerance)
        finest = 4 * margin.max(initial=0.0)
        if tolerance < finest:
            raise InputError(
                f"a {named('tolerance')} of {tolerance:g} is finer than floats can hold at these "
                f"coordinates; it must be above {finest:.3g}"
            )
        sagitta = np.minimum(tolerance - 2 * margin, arcs["radius"])
    step = 4 * np.arcsin(np.sqrt(sagitta / (2 * arcs["radius"])))
    # A single chord could lie along a power edge, on top of the neighbour's.
    counts = np.maximum(np.ceil(abs(arcs["sweep"]) / step), np.maximum(quarters(arcs), 2))
    if counts.sum() > MAX_VERTICES:
        raise InputError(
            f"the polygons would have {counts.sum():,.0f} vertices, more than the limit of "
            f"{MAX_VERTICES:,}; give a larger {named('tolerance')}"
        )
    return counts.astype(np.int64)
