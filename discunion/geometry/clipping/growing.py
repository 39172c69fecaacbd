"""The area that equal discs cover in a convex window, at many radii from one triangulation.

Equal discs have the same power cells at every radius, so each disc is cut to its cell and to the
window. The measures are continuous in the input, so no exact signs are needed for that.
"""

import math

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import entry, inlined, kernel
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.topology.build import build_union
from discunion.patterns.discs import Discs

_CUTS_PER_CALL = 2**22  # compiled code does not notice Ctrl-C


def areas_and_angles(centers: Floats, radii: Floats, outline: Outline, insets: Floats) -> Floats:
    """At each radius, with the edges moved in by its inset: the area, and the arcs' angle."""
    union = build_union(Discs(centers, radii.max()))
    dual_edges = measure_dual_edges(union.mesh, union.dual)
    places = np.column_stack([union.mesh.sites["x"], union.mesh.sites["y"]])
    links = np.column_stack([dual_edges["site"], dual_edges["other"]]).astype(np.int64)
    firsts = np.flatnonzero(np.diff(links[:, 0], prepend=-1, append=-1))
    dx, dy = (outline.end - outline.start) / outline.length
    edges = np.column_stack([*outline.start, dy, -dx])  # a point, and the outward normal
    polygons = np.empty((3, 4 + len(edges) + np.diff(firsts).max(initial=0), 2))
    steps, sums = np.column_stack([radii, insets]), np.zeros((len(radii), 2))
    size = max(1, _CUTS_PER_CALL // (len(radii) * len(edges)))
    for start in range(0, len(firsts) - 1, size):
        _add_cells(places, links, firsts[start : start + size + 1], edges, steps, polygons, sums)
    return sums.T


@entry
def _add_cells(
    places: Floats,
    links: Integers,
    firsts: Integers,
    edges: Floats,
    steps: Floats,
    polygons: Floats,
    sums: Floats,
) -> None:
    cell, piece, spare = polygons[0], polygons[1], polygons[2]
    largest = 0.0
    for k in range(len(steps)):
        largest = max(largest, steps[k, 0])
    for i in range(len(firsts) - 1):
        # Everything is relative to this centre.
        x, y = places[links[firsts[i], 0], 0], places[links[firsts[i], 0], 1]
        n_corners = _square(cell, 2 * largest)
        for link in range(firsts[i], firsts[i + 1]):
            ux, uy = places[links[link, 1], 0] - x, places[links[link, 1], 1] - y
            n_corners = _cut(cell, n_corners, ux, uy, (ux * ux + uy * uy) / 2, spare)
        for k in range(len(steps)):
            radius, n = steps[k, 0], _copy(cell, n_corners, piece)
            for e in range(len(edges)):
                ux, uy = edges[e, 2], edges[e, 3]
                room = (edges[e, 0] - x) * ux + (edges[e, 1] - y) * uy - steps[k, 1]
                if room < radius:
                    n = _cut(piece, n, ux, uy, room, spare)
            for j in range(n):
                area, angle = _in_disc(piece[j], piece[(j + 1) % n], radius)
                sums[k, 0] += area
                sums[k, 1] += angle


@inlined
def _square(polygon: Floats, half: float) -> int:
    for j in range(4):
        polygon[j, 0], polygon[j, 1] = half if 0 < j < 3 else -half, half if j > 1 else -half
    return 4


@kernel
def _copy(source: Floats, n: int, target: Floats) -> int:
    for j in range(n):
        target[j, 0], target[j, 1] = source[j, 0], source[j, 1]
    return n


@kernel
def _cut(polygon: Floats, n: int, ux: float, uy: float, limit: float, spare: Floats) -> int:
    """Keep the part with x·ux + y·uy ≤ `limit`, and return its number of corners.

    Just one run of corners is removed, so whatever the rounding, at most one corner is gained.
    """
    worst, most, n_kept = 0, 0.0, 0
    for j in range(n):
        excess = polygon[j, 0] * ux + polygon[j, 1] * uy - limit
        n_kept += excess <= 0
        if excess > most:
            worst, most = j, excess
    if n_kept == 0 or n_kept == n:
        return n_kept
    first = _leave_run(polygon, n, worst, ux, uy, limit, spare[1], step=1)
    last = _leave_run(polygon, n, worst, ux, uy, limit, spare[0], step=n - 1)
    n_kept = (last - first + n) % n + 1
    for j in range(n_kept):
        spare[2 + j, 0], spare[2 + j, 1] = polygon[(first + j) % n, 0], polygon[(first + j) % n, 1]
    return _copy(spare, n_kept + 2, polygon)


@kernel
def _leave_run(
    polygon: Floats, n: int, j: int, ux: float, uy: float, limit: float, crossing: Floats, step: int
) -> int:
    """Walk from a corner beyond the line to the first that is not, and note where that crosses."""
    while True:
        a, j = polygon[j], (j + step) % n
        b = polygon[j]
        beyond, within = a[0] * ux + a[1] * uy - limit, b[0] * ux + b[1] * uy - limit
        if within <= 0:
            t = within / (within - beyond)
            crossing[0], crossing[1] = b[0] + t * (a[0] - b[0]), b[1] + t * (a[1] - b[1])
            return j


@inlined
def _in_disc(a: Floats, b: Floats, radius: float) -> tuple[float, float]:
    """The signed area of the disc in the triangle of its centre, a and b; and the arcs' angle."""
    length = math.hypot(b[0] - a[0], b[1] - a[1])
    if length == 0:
        return 0.0, 0.0
    ux, uy = (b[0] - a[0]) / length, (b[1] - a[1]) / length
    height, start = a[0] * uy - a[1] * ux, a[0] * ux + a[1] * uy
    end, half = start + length, math.sqrt(max((radius - height) * (radius + height), 0.0))
    angle = 0.0
    if start < -half:
        angle += _subtended(height, start, min(end, -half))
    if end > half:
        angle += _subtended(height, max(start, half), end)
    chord = max(min(end, half) - max(start, -half), 0.0)
    return (height * chord + radius * radius * angle) / 2, angle


@inlined
def _subtended(height: float, start: float, end: float) -> float:
    return math.atan2(height * (end - start), height * height + start * end)
