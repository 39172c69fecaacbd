r"""The uncovered part of a disc, weighted by a density that is constant on polygons.

Along a ray from the disc's centre c, the density changes only at edges. So the measure of a region
is its area times the density at c, plus for each edge the jump there times the region's area in
the edge's shadow:

        \  shadow  /
         a--------b
          \      /
             c

Green's formula about c has nothing from the shadow's two sides. An arc in the shadow sweeps an
area, of which the triangle on c's side of the edge is taken away. The edge is never cut against
the discs, and no term jumps when rounding moves the end of an arc.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._jit import Record, Records, inlined, kernel, record_type
from discunion.geometry.local import spans
from discunion.geometry.local.density import POINT, Density, cell_at, rise, side
from discunion.geometry.local.neighbourhood import (
    OWN,
    Neighbourhood,
    free_arcs,
    is_surely_covered,
    sense,
    uncovered_area,
)

# The points p with (nx, ny)·p ≥ offset, for a unit normal.
_HALF_PLANE = record_type(nx=np.float64, ny=np.float64, offset=np.float64)
# The jump is that of the density on the way out.
_SHADOW = record_type(beyond=_HALF_PLANE, right=_HALF_PLANE, left=_HALF_PLANE, jump=np.float64)


class Workspace(NamedTuple):
    """The disc's centre, the shadows that reach the disc, and the arcs in one."""

    center: Records
    shadows: Records
    shaded: Records


def new_workspace(density: Density, near: Neighbourhood) -> Workspace:
    """Room to measure the discs of `near` with `density`."""
    most_edges = np.max(density.cells["stop"] - density.cells["first"])
    return Workspace(np.empty(1, POINT), np.empty(most_edges, _SHADOW), np.empty_like(near.free))


@kernel(negative_indices=False)
def weighted_area(
    near: Neighbourhood, n: int, x: float, y: float, density: Density, work: Workspace
) -> float:
    """The measure of what the first `n` circles leave of the disc, whose centre is at (x, y)."""
    work.center[0].x, work.center[0].y = x, y
    at_center, n_cast = _cast_shadows(near, density, work)
    if n_cast == 0:
        return max(at_center, 0.0) * uncovered_area(near, n)
    measure = 0.0
    for i in range(n):
        circle, n_free = near.circles[i], free_arcs(near, i, n)
        if i == OWN and n_free == 0 and is_surely_covered(near, n):
            return 0.0
        for k in range(n_free):
            span = near.free[k]
            swept = at_center * spans.swept_area(circle, spans.arc_of(circle, span))
            for shadow in work.shadows[:n_cast]:
                swept += shadow.jump * _swept_in_shadow(circle, span, shadow, work.shaded)
            measure += sense(i) * swept
    return max(measure, 0.0)


@inlined(negative_indices=False)
def _cast_shadows(near: Neighbourhood, density: Density, work: Workspace) -> tuple[float, int]:
    """The density at the centre, and the number of edges that enter the disc."""
    center, radius = work.center[0], near.circles[OWN].r
    cell = cell_at(density, center)
    at_center, n_cast = cell.density, 0
    for k in range(cell.first, cell.stop):
        edge = density.edges[density.listed[k]]
        center_side = side(near.scratch, edge.start, edge.end, center, nudge=1.0)
        at_center += rise(near.scratch, edge, cell.center, center, center_side)
        n_cast += _cast(edge, center, center_side, radius, work.shadows[n_cast])
    return at_center, n_cast


@inlined
def _cast(edge: Record, center: Record, center_side: float, radius: float, shadow: Record) -> bool:
    """Whether the edge enters the disc. If so, `shadow` is filled in."""
    ax, ay = edge.start.x - center.x, edge.start.y - center.y
    bx, by = edge.end.x - center.x, edge.end.y - center.y
    height = abs(ax * edge.uy - ay * edge.ux)
    aside = max(ax * edge.ux + ay * edge.uy, -(bx * edge.ux + by * edge.uy), 0.0)
    if height * height + aside * aside >= radius * radius:
        return False
    shadow.beyond.nx, shadow.beyond.ny = center_side * edge.uy, -center_side * edge.ux
    shadow.beyond.offset, shadow.jump = height, -center_side * edge.jump
    _set_side(shadow.right, ax, ay, center_side)
    _set_side(shadow.left, bx, by, -center_side)
    return True


@inlined
def _set_side(half_plane: Record, x: float, y: float, sign: float) -> None:
    """The half-plane left of the ray to (x, y), or right of it if `sign` is negative."""
    if x == 0 and y == 0:
        x = -1.0  # the corner as seen from (ε, ε²)
    scale = sign / math.sqrt(x * x + y * y)
    half_plane.nx, half_plane.ny, half_plane.offset = -scale * y, scale * x, 0.0


@inlined(negative_indices=False)
def _swept_in_shadow(circle: Record, span: Record, shadow: Record, shaded: Records) -> float:
    shaded[0].start, shaded[0].end = span.start, span.end
    n, area = 1, 0.0
    for half_plane in (shadow.beyond, shadow.right, shadow.left):
        n = _keep_inside(circle, shaded, n, half_plane)
        if n == 0:
            break
    for k in range(n):
        arc = spans.arc_of(circle, shaded[k])
        base = _on_edge(shadow.beyond, arc.x1, arc.y1) - _on_edge(shadow.beyond, arc.x0, arc.y0)
        area += spans.swept_area(circle, arc) - shadow.beyond.offset * base / 2
    return area


@inlined
def _keep_inside(circle: Record, shaded: Records, n: int, half_plane: Record) -> int:
    nx, ny = half_plane.nx, half_plane.ny
    depth = nx * circle.x + ny * circle.y - half_plane.offset
    if abs(depth) >= circle.r:
        return n if depth > 0 else 0
    across = math.sqrt((circle.r - depth) * (circle.r + depth))
    return spans.remove_cap(circle, shaded, n, -nx, -ny, depth, across)


@inlined
def _on_edge(beyond: Record, x: float, y: float) -> float:
    """How far along the edge's line the ray to a point beyond it crosses."""
    height, along = beyond.nx * x + beyond.ny * y, beyond.nx * y - beyond.ny * x
    return along * beyond.offset / height if height > beyond.offset else along
