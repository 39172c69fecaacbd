"""What one triangle adds to the characteristics of the union.

The union is tiled by the filled triangles of the dual complex, a triangle (two centres and a
boundary vertex) on each exposed side of its edges, and the sectors of the exposed arcs. So area
and perimeter are those of the complex's discs, corrected for each filled triangle and each
exposed side. This is formulae (19) and (21) of Møller and Helisová (2008), regrouped.

Whether a side is exposed seems to depend on both triangles at the edge. But the power edge runs
along the radical line between their orthocentres, so it holds an end of the common chord exactly
if one orthocentre is past that end and the other is not::

    ──────────────┼═══════════════┼──────────────▶  towards this triangle
      short of it    on the chord     beyond it
          −1              0              +1         exposed sides

Every term is thus a signed sum over triangles, each of which needs only its own three discs.
"""

import math

import numpy as np

from discunion._jit import Record, Records, inlined, kernel, record_type
from discunion.geometry.arithmetic import predicates
from discunion.geometry.arithmetic.angles import upper_angle
from discunion.geometry.triangulation.mesh import following, preceding

TERMS = record_type(
    area=np.float64,
    perimeter=np.float64,
    link=(np.int8, 3),  # with its twin's: 2 for an edge of the dual complex, 0 for any other
    attaches=(np.int8, 3),  # 1 if the half-edge's origin has its centre on the target's side
    filled=np.bool_,  # the triangle is in the dual complex
    arcs=np.int8,
)


@kernel(negative_indices=False)
def compute_terms(terms: Record, triangle: Record, sites: Records, scratch: Records) -> None:
    """Fill in `terms` for `triangle`."""
    terms.area = terms.perimeter = 0.0
    terms.arcs = 0
    # Offsets from the smallest disc lose the least, and a fixed start gives fixed rounding.
    k = _smallest_corner(triangle, sites)
    a = sites[triangle.corner[k]]
    b = sites[triangle.corner[following(k)]]
    c = sites[triangle.corner[preceding(k)]]
    clearances = (
        _clearances(scratch, a, b),
        _clearances(scratch, b, c),
        _clearances(scratch, c, a),
    )
    power = 1.0
    if _meet(clearances[0]) and _meet(clearances[1]) and _meet(clearances[2]):
        power = predicates.orthocenter_power(scratch, a, b, c)
    terms.filled = power <= 0
    if terms.filled:
        _add_filled_triangle(terms, a, b, c)

    surrounded = True
    for outer, inner in clearances:
        terms.attaches[k] = outer < 0 and predicates.has_less_power(scratch, b, a, point=a)
        terms.link[k] = 0
        if power < 0:
            terms.link[k] = 1
        elif _meet((outer, inner)):
            beyond = predicates.orthocenter_side(scratch, a, b, c) > 0
            surrounded = surrounded and beyond
            _add_side(terms, k, a, b, outer, inner, beyond)
        a, b, c, k = b, c, a, following(k)
    # Three circles through one point: a corner of the boundary, unless they close around it.
    if power == 0 and not surrounded:
        terms.arcs += 1


@inlined(negative_indices=False)
def _add_side(
    terms: Record, k: int, a: Record, b: Record, outer: float, inner: float, beyond: bool
) -> None:
    """Add the side ab, whose circles meet, if the orthocentre is not strictly on its chord."""
    if inner == 0:
        # Touching from inside adds nothing. Such an edge is kept only as a filled triangle's face.
        exposed = 1 if terms.filled else 0
        terms.link[k] = 2 * exposed
    elif terms.filled:
        exposed = 0
        terms.link[k] = 1
        terms.arcs -= 0 if beyond else 1
    else:
        exposed = 1 if beyond else -1
        terms.link[k] = exposed
        terms.arcs += exposed
    if exposed != 0:
        height, angle_a, angle_b = chord_angles(a, b, outer, inner)
        arc_a, arc_b = angle_a * a.r, angle_b * b.r
        terms.area += exposed * (height / 4 - (arc_a * a.r + arc_b * b.r) / 2)
        terms.perimeter -= exposed * (arc_a + arc_b)


@inlined
def chord_angles(a: Record, b: Record, outer: float, inner: float) -> tuple[float, float, float]:
    """For two circles that meet: the chord times the distance, and its half-angles at a and b."""
    height = math.sqrt(abs(outer) * inner)
    angle_a = upper_angle(height, inner + 2 * a.r * (a.r - b.r))
    if a.r == b.r:
        return height, angle_a, angle_a
    return height, angle_a, upper_angle(height, inner + 2 * b.r * (b.r - a.r))


@inlined
def _add_filled_triangle(terms: Record, a: Record, b: Record, c: Record) -> None:
    ux, uy, vx, vy, wx, wy = b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y, c.x - b.x, c.y - b.y
    turn = abs(ux * vy - uy * vx)  # twice the area of the triangle of centres
    at_b = upper_angle(turn, -(ux * wx + uy * wy))
    at_c = upper_angle(turn, vx * wx + vy * wy)
    arc_a, arc_b, arc_c = (math.pi - at_b - at_c) * a.r, at_b * b.r, at_c * c.r
    terms.area += (turn - (arc_a * a.r + arc_b * b.r + arc_c * c.r)) / 2
    terms.perimeter -= arc_a + arc_b + arc_c


@inlined
def _clearances(scratch: Records, a: Record, b: Record) -> tuple[float, float]:
    outer = predicates.outer_clearance(scratch, a, b)
    return outer, predicates.inner_clearance(scratch, a, b) if outer <= 0 else outer


@inlined
def _meet(clearances: tuple[float, float]) -> bool:
    """Whether two circles have a point in common."""
    outer, inner = clearances
    return outer <= 0 <= inner


@inlined(negative_indices=False)
def _smallest_corner(triangle: Record, sites: Records) -> int:
    smallest = 0
    for k in range(1, 3):
        a, b = sites[triangle.corner[k]], sites[triangle.corner[smallest]]
        if a.r < b.r or (a.r == b.r and (a.x < b.x or (a.x == b.x and a.y < b.y))):
            smallest = k
    return smallest
