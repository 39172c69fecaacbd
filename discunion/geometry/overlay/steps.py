"""How deep a circle or an edge lies under discs, as a step function along it.

A depth counts the discs of two layers in one integer: those of the second each weigh `SECOND`.
Whether two curves meet is decided exactly, and where they do is good to twelve digits even if they
nearly touch. So steps that rounding puts in the wrong order cost only a sliver.
"""

import math

import numpy as np

from discunion._jit import Record, Records, inlined, kernel, record_type
from discunion.geometry.arithmetic import expansions, predicates
from discunion.geometry.topology.simplex_terms import chord_angles

SECOND = 2**32
STEP = record_type(at=np.float64, jump=np.int64)
_CANCELLATION = 2.0**-10


@inlined
def put(steps: Records, n: int, at: float, jump: int) -> int:
    """Add a step to the first n, and return their new number."""
    steps[n].at, steps[n].jump = at, jump
    return n + 1


@kernel
def sort_steps(steps: Records, n: int) -> None:
    """Shell's sort, which needs no memory. It leaves step 0, the level at the start, in place."""
    gap = 1
    while 9 * gap < n:
        gap = 3 * gap + 1
    while gap:
        for i in range(1 + gap, n):
            at, jump, j = steps[i].at, steps[i].jump, i
            while j > gap and steps[j - gap].at > at:
                put(steps, j, steps[j - gap].at, steps[j - gap].jump)
                j -= gap
            put(steps, j, at, jump)
        gap //= 3


@inlined
def reaches(depth: int, cap: int) -> bool:
    """Whether each layer is at least as deep as in `cap`."""
    return depth % SECOND >= cap % SECOND and depth // SECOND >= cap // SECOND


@inlined
def is_buried(steps: Records, n: int, end: float, cap: int) -> bool:
    """Whether the depth reaches `cap` all the way to `end`."""
    sort_steps(steps, n)
    put(steps, n, end, 0)
    depth = 0
    for k in range(n):
        depth += steps[k].jump
        if steps[k].at < steps[k + 1].at and not reaches(depth, cap):
            return False
    return True


@kernel
def cover_circle(
    steps: Records, n: int, scratch: Records, circle: Record, disc: Record, weight: int
) -> int:
    """Add the angles, from −π to π, at which the closed disc covers the circle."""
    outer = predicates.outer_clearance(scratch, circle, disc)
    if outer >= 0:
        return n
    inner = predicates.inner_clearance(scratch, circle, disc)
    if inner <= 0:
        steps[0].jump += weight * (disc.r >= circle.r)
        return n
    middle = math.atan2(disc.y - circle.y, disc.x - circle.x)
    half = chord_angles(circle, disc, outer, inner)[1]
    start, end = middle - half, middle + half
    if start < -math.pi:
        start, steps[0].jump = start + math.tau, steps[0].jump + weight
    if end > math.pi:
        end, steps[0].jump = end - math.tau, steps[0].jump + weight
    return put(steps, put(steps, n, start, weight), end, -weight)


@kernel
def half_chord(scratch: Records, a: Record, b: Record, disc: Record) -> float:
    """Half of what the disc covers of the line ab."""
    dx, dy = b.x - a.x, b.y - a.y
    left, right = dx * (disc.y - a.y), dy * (disc.x - a.x)
    squared, span = dx * dx + dy * dy, abs(left) + abs(right)
    reach, cross = disc.r * disc.r * squared, abs(left - right)
    excess = reach - cross * cross
    if abs(excess) <= _CANCELLATION * (reach + span * (cross + 2.0**-40 * span)):
        excess = _exact_excess(scratch, a, b, disc)
    return math.sqrt(max(excess, 0.0) / squared)


@inlined
def _exact_excess(scratch: Records, a: Record, b: Record, disc: Record) -> float:
    expansions.reset(scratch)
    dx, dy = expansions.difference(scratch, b.x, a.x), expansions.difference(scratch, b.y, a.y)
    x, y = expansions.difference(scratch, disc.x, a.x), expansions.difference(scratch, disc.y, a.y)
    radius, reach = expansions.difference(scratch, disc.r, 0.0), expansions.zero(scratch)
    expansions.add_product(scratch, reach, radius, radius, factor=1.0)
    cross = expansions.two_products(scratch, dx, y, dy, x, sign=-1.0)
    squared = expansions.two_products(scratch, dx, dx, dy, dy, sign=1.0)
    excess = expansions.two_products(scratch, reach, squared, cross, cross, sign=-1.0)
    return expansions.rounded(scratch, excess)
