"""Sets of arcs on one circle, held as disjoint spans of pseudo-angle in no particular order.

The pseudo-angle of a direction is where it meets the diamond |x| + |y| = 1, counted from 0 to 4
anticlockwise. It orders directions as the angle does, for one division. Each circle counts from an
*axis* of its own, so that the seam between 4 and 0 can be put where it splits no arc.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._jit import Record, Records, inlined, record_type

CIRCLE = record_type(**dict.fromkeys(["axis_x", "axis_y", "x", "y", "r"], np.float64))
SPAN = record_type(start=np.float64, end=np.float64)
_TURN = 4.0


class Arc(NamedTuple):
    """An anticlockwise arc from (x0, y0) to (x1, y1), and the angle it spans."""

    x0: float
    y0: float
    x1: float
    y1: float
    angle: float


@inlined
def whole(spans: Records) -> int:
    """Make `spans` the whole circle. Like the functions that change them, returns their number."""
    spans[0].start, spans[0].end = 0.0, _TURN
    return 1


@inlined(negative_indices=False)
def remove_cap(
    circle: Record, spans: Records, n: int, dx: float, dy: float, along: float, across: float
) -> int:
    """Remove from `n` spans the directions within atan2(across, along) of (dx, dy).

    `across` is positive. The spans grow by one at most.
    """
    x, y = dx * circle.axis_x + dy * circle.axis_y, dy * circle.axis_x - dx * circle.axis_y
    start = _pseudo_angle(along * x + across * y, along * y - across * x)
    end = _pseudo_angle(along * x - across * y, along * y + across * x)
    # Rounding can swap the ends of a cap that is next to nothing, or next to everything.
    if ((end - start) * along <= 0) & (abs(end - start) < _TURN / 4):
        return n if along > 0 else 0
    low, high = (end, _TURN) if end < start else (0.0, end)
    kept, spare = 0, spans[n]
    for i in range(n):
        first, last = spans[i].start, spans[i].end
        before, after = (max(first, low), min(last, start)), (max(first, high), last)
        has_before, has_after = before[0] < before[1], after[0] < after[1]
        spans[kept].start, spans[kept].end = before if has_before else after
        kept += has_before | has_after
        if has_before & has_after:
            # The cap is inside this span, so the others stay as they are.
            spare.start, spare.end = after
            return n + 1
    return kept


@inlined
def arc_of(circle: Record, span: Record) -> Arc:
    """The ends and the angle of a span."""
    (ux, uy), (vx, vy) = _radius_at(circle, span.start), _radius_at(circle, span.end)
    angle = math.atan2(ux * vy - uy * vx, ux * vx + uy * vy)
    roughly = (span.end - span.start) * (math.tau / _TURN)
    angle += math.tau * (angle < roughly - math.pi)
    return Arc(circle.x + ux, circle.y + uy, circle.x + vx, circle.y + vy, angle)


@inlined
def swept_area(circle: Record, arc: Arc) -> float:
    """The signed area that a ray from the origin sweeps along an arc: its term in Green's sum."""
    moment = circle.x * (arc.y1 - arc.y0) - circle.y * (arc.x1 - arc.x0)
    return (circle.r * circle.r * arc.angle + moment) / 2


@inlined
def _pseudo_angle(x: float, y: float) -> float:
    return 2 - math.copysign(1 + x / (abs(x) + abs(y)), y)


@inlined
def _radius_at(circle: Record, pseudo_angle: float) -> tuple[float, float]:
    x = abs(2 - pseudo_angle) - 1
    y = math.copysign(1 - abs(x), 2 - pseudo_angle)
    x, y = x * circle.axis_x - y * circle.axis_y, x * circle.axis_y + y * circle.axis_x
    scale = circle.r / math.sqrt(x * x + y * y)
    return scale * x, scale * y
