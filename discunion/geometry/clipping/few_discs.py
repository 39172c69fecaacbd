"""A few discs in a simple window, measured directly along the boundary of what they cover.

Every circle and edge is cut where the others cross it, and a piece is kept if its middle is on that
boundary. Green's formula gives the area, and the boundary's turning the Euler characteristic. That
needs only floats while nothing nearly touches. If something does, there is no answer here.
"""

import math

import numpy as np

from discunion._checks import Floats
from discunion._jit import Record, Records, entry, inlined, kernel, record_type
from discunion.patterns.discs import Discs
from discunion.windows import Circle, Window
from discunion.windows.polygon import PolygonWindow

_MOST_DISCS, _MOST_EDGES = 24, 200
_MARGIN = 1e-4  # of a radius, and of a radian: what comes nearer is nearly a tie
_LEAST_RADIUS = 1e-3  # of any other length, whose rounding then stays far below the margin
_LEAST_GAP = 1e-6  # between two cuts, in radians, and two corners, over their distance from 0
_LEAST_AREA = 2e-3  # of the terms that it is the sum of

# A place along a curve, and how far the boundary turns if it leaves the curve there.
_CUT = record_type(at=np.float64, turn=np.float64)
_SUMS = record_type(**dict.fromkeys(["area", "terms", "length", "turning", "at_edges"], np.float64))
_X, _Y, _R = range(3)
_TINY = 1e-100


def measure_few(
    discs: Discs, window: Window, is_period: bool = False
) -> tuple[float, float, int] | None:
    """Area, perimeter and Euler characteristic in the window, or None if there is no answer.

    If the window `is_period` of a torus, its opposite edges count as joined.
    """
    if not 0 < len(discs) <= _MOST_DISCS or (corners := _corners(window)) is None:
        return None
    origin, circles = discs.centers[0], np.array(discs)
    circles[:, :2] -= origin
    cuts, sums = np.empty(2 * (len(circles) + len(corners)), _CUT), np.zeros(1, _SUMS)
    if not _measure(circles, corners - origin, cuts, sums):
        return None
    area, terms, length, turning, at_edges = sums.item()
    if area < _LEAST_AREA * terms:
        return None
    area = window.area if area and not length else min(area, window.area)
    return area, length, round((turning + (0 if is_period else at_edges)) / math.tau)


def _corners(window: Window) -> Floats | None:
    """Those of a window with one short ring, anticlockwise."""
    if isinstance(window, Circle):
        return None
    if not isinstance(window, PolygonWindow):
        return window._rings()[0]
    import shapely

    ring = shapely.get_coordinates(window.shape)
    # A hole or a second part would come after the first ring has closed.
    is_closing = (ring == ring[0]).all(axis=1)
    if len(ring) > _MOST_EDGES or is_closing.sum() > 2 or not is_closing[-1]:
        return None
    return ring[:-1] if shapely.is_ccw(shapely.linearrings(ring)) else ring[:0:-1]


@entry
def _measure(circles: Floats, corners: Floats, cuts: Records, sums: Records) -> bool:
    for e in range(len(corners)):
        is_speck = _edge(corners, e)[2] <= _LEAST_GAP * (abs(corners[e, _X]) + abs(corners[e, _Y]))
        if is_speck or abs(_turn_after(corners, e)) > math.pi - _MARGIN:
            return False
    for i in range(len(circles)):
        n = _cut_circle(circles, i, corners, cuts)
        if n < 0 or not _add_arcs(circles, i, corners, cuts, n, sums[0]):
            return False
    for e in range(len(corners)):
        _add_edge(circles, corners, e, cuts, sums[0])
    return True


@inlined
def _cut_circle(circles: Floats, i: int, corners: Floats, cuts: Records) -> int:
    """List the crossings of a circle by angle. Returns their number, or −1 near a tie."""
    x, y, r, n = circles[i, _X], circles[i, _Y], circles[i, _R], 0
    if r <= _LEAST_RADIUS * (abs(x) + abs(y)):
        return -1
    for j in range(len(circles)):
        dx, dy, other = circles[j, _X] - x, circles[j, _Y] - y, circles[j, _R]
        apart = math.sqrt(dx * dx + dy * dy)
        outer, inner = r + other - apart, apart - abs(r - other)
        is_tie = j != i and min(abs(outer), abs(inner)) <= _MARGIN * (r + other)
        if is_tie or r <= _LEAST_RADIUS * other:
            return -1
        if outer > 0 and inner > 0:
            across = math.sqrt(outer * inner * (r + other + apart) * (apart + abs(r - other)))
            half = math.atan2(across, apart * apart + (r - other) * (r + other))
            turn = -math.atan2(across, r * r + other * other - apart * apart)
            n = _insert(cuts, n, (math.atan2(dy, dx) - half) % math.tau, turn)
            n = _insert(cuts, n, (math.atan2(dy, dx) + half) % math.tau, 0.0)
    for e in range(len(corners)):
        ux, uy, length = _edge(corners, e)
        along, height = _seen_from(corners, e, ux, uy, x, y)
        to_corner = math.sqrt(along * along + height * height)
        if abs(to_corner - r) <= _MARGIN * r or r <= _LEAST_RADIUS * length:
            return -1
        if abs(abs(height) - r) <= _MARGIN * r and -r < along < length + r:
            return -1
        if abs(height) < r:
            half = math.sqrt((r - height) * (r + height))
            outwards, angle = math.atan2(-ux, uy), math.atan2(half, height)
            if 0 < along - half < length:
                n = _insert(cuts, n, (outwards - angle) % math.tau, angle)
            if 0 < along + half < length:
                n = _insert(cuts, n, (outwards + angle) % math.tau, 0.0)
    return n


@inlined
def _add_arcs(
    circles: Floats, i: int, corners: Floats, cuts: Records, n: int, sums: Record
) -> bool:
    """Add the arcs of a circle that are on the boundary. False if three curves nearly meet."""
    x, y, r = circles[i, _X], circles[i, _Y], circles[i, _R]
    if n == 0:
        n = _insert(cuts, n, 0.0, 0.0)
    for k in range(n):
        start = cuts[k - 1].at if k else cuts[n - 1].at - math.tau
        sweep, middle = cuts[k].at - start, (cuts[k].at + start) / 2
        if sweep < _LEAST_GAP:
            return False
        ux, uy = math.cos(middle), math.sin(middle)
        px, py = x + r * ux, y + r * uy
        if not _is_covered(circles, px, py, i) and _is_inside(corners, px, py):
            chord = 2 * r * math.sin(sweep / 2) if n > 1 else 0.0
            sums.area += (r * r * sweep + chord * (x * ux + y * uy)) / 2
            sums.terms += r * (r + (n > 1) * (abs(x) + abs(y)))
            sums.length += r * sweep
            sums.turning += sweep + min(cuts[k].turn, 0.0)  # right, onto another circle
            sums.at_edges += max(cuts[k].turn, 0.0)
    return True


@inlined
def _add_edge(circles: Floats, corners: Floats, e: int, cuts: Records, sums: Record) -> None:
    """Add the covered pieces of an edge."""
    ux, uy, length = _edge(corners, e)
    n = _insert(cuts, 0, length, _turn_after(corners, e))
    for i in range(len(circles)):
        along, height = _seen_from(corners, e, ux, uy, circles[i, _X], circles[i, _Y])
        if abs(height) < circles[i, _R]:
            half = math.sqrt((circles[i, _R] - height) * (circles[i, _R] + height))
            if 0 < along - half < length:
                n = _insert(cuts, n, along - half, 0.0)
            if 0 < along + half < length:
                n = _insert(cuts, n, along + half, math.atan2(half, height))
    x, y = corners[e, _X], corners[e, _Y]
    turn = 0.0  # at the end of the last piece, if that was covered
    for k in range(n):
        start = cuts[k - 1].at if k else 0.0
        middle = (start + cuts[k].at) / 2
        if _is_covered(circles, x + middle * ux, y + middle * uy, -1):
            sums.area += (cuts[k].at - start) * (x * uy - y * ux) / 2
            sums.terms += length * (abs(x * uy) + abs(y * ux))
            turn = cuts[k].turn
        else:
            sums.at_edges, turn = sums.at_edges + turn, 0.0
    sums.at_edges += turn


@kernel
def _insert(cuts: Records, n: int, at: float, turn: float) -> int:
    k = n
    while k and cuts[k - 1].at > at:
        cuts[k].at, cuts[k].turn = cuts[k - 1].at, cuts[k - 1].turn
        k -= 1
    cuts[k].at, cuts[k].turn = at, turn
    return n + 1


@kernel
def _edge(corners: Floats, e: int) -> tuple[float, float, float]:
    """Its direction and its length."""
    after = (e + 1) % len(corners)
    dx, dy = corners[after, _X] - corners[e, _X], corners[after, _Y] - corners[e, _Y]
    length = math.sqrt(dx * dx + dy * dy)
    return dx / max(length, _TINY), dy / max(length, _TINY), length


@kernel
def _turn_after(corners: Floats, e: int) -> float:
    (ux, uy, _), (vx, vy, _) = _edge(corners, e), _edge(corners, (e + 1) % len(corners))
    return math.atan2(ux * vy - uy * vx, ux * vx + uy * vy)


@inlined
def _seen_from(
    corners: Floats, e: int, ux: float, uy: float, x: float, y: float
) -> tuple[float, float]:
    """How far a point is along an edge, and to its left."""
    dx, dy = x - corners[e, _X], y - corners[e, _Y]
    return dx * ux + dy * uy, dy * ux - dx * uy


@kernel
def _is_covered(circles: Floats, x: float, y: float, own: int) -> bool:
    for j in range(len(circles)):
        dx, dy = x - circles[j, _X], y - circles[j, _Y]
        if j != own and dx * dx + dy * dy < circles[j, _R] * circles[j, _R]:
            return True
    return False


@inlined
def _is_inside(corners: Floats, x: float, y: float) -> bool:
    inside = False
    for e in range(len(corners)):
        after = (e + 1) % len(corners)
        ax, ay = corners[e, _X] - x, corners[e, _Y] - y
        bx, by = corners[after, _X] - x, corners[after, _Y] - y
        if (ay > 0) != (by > 0) and (ax * by > ay * bx) == (by > 0):
            inside = not inside
    return inside
