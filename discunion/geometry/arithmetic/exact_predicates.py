"""The polynomials of `predicates`, evaluated without rounding for when floats cannot tell."""

from discunion._jit import Record, Records, inlined, kernel
from discunion.geometry.arithmetic.expansions import (
    add_product,
    difference,
    reset,
    rounded,
    two_products,
    zero,
)

Vector = tuple[int, int]  # the expansions of its two components


@kernel
def orientation(scratch: Records, a: Record, b: Record, c: Record) -> float:
    """Twice the signed area of the triangle of centres."""
    reset(scratch)
    return rounded(scratch, _cross(scratch, _offset(scratch, a, c), _offset(scratch, b, c)))


@kernel
def conflict(scratch: Records, a: Record, b: Record, c: Record, d: Record) -> float:
    """The power determinant or, where that is 0, its derivative as all radii grow together."""
    reset(scratch)
    u, v, w = _offset(scratch, a, d), _offset(scratch, b, d), _offset(scratch, c, d)
    minor_a, minor_b, minor_c = _cross(scratch, v, w), _cross(scratch, w, u), _cross(scratch, u, v)
    total = zero(scratch)
    add_product(scratch, total, _lift(scratch, u, a, d), minor_a, factor=1.0)
    add_product(scratch, total, _lift(scratch, v, b, d), minor_b, factor=1.0)
    add_product(scratch, total, _lift(scratch, w, c, d), minor_c, factor=1.0)
    if rounded(scratch, total) == 0:
        add_product(scratch, total, difference(scratch, d.r, a.r), minor_a, factor=1.0)
        add_product(scratch, total, difference(scratch, d.r, b.r), minor_b, factor=1.0)
        add_product(scratch, total, difference(scratch, d.r, c.r), minor_c, factor=1.0)
    return rounded(scratch, total)


@kernel
def distance_excess(scratch: Records, a: Record, b: Record, sign: float) -> float:
    """The squared distance between the centres, less (a.r + sign·b.r)²."""
    reset(scratch)
    offset = _offset(scratch, a, b)
    total = _dot(scratch, offset, offset)
    reach = difference(scratch, a.r, -sign * b.r)
    add_product(scratch, total, reach, reach, factor=-1.0)
    return rounded(scratch, total)


@kernel
def power_difference(scratch: Records, a: Record, b: Record, point: Record) -> float:
    """The power of the centre of `point` with respect to a, less that with respect to b."""
    reset(scratch)
    total = _lift(scratch, _offset(scratch, a, point), a, b)
    for component in _offset(scratch, b, point):
        add_product(scratch, total, component, component, factor=-1.0)
    return rounded(scratch, total)


@kernel
def orthocenter_power(scratch: Records, a: Record, b: Record, c: Record) -> float:
    """A positive multiple of the power at the point where it is the same for all three."""
    reset(scratch)
    u, v = _offset(scratch, b, a), _offset(scratch, c, a)
    (ux, uy), (vx, vy) = u, v
    lift_b, lift_c = _lift(scratch, u, b, a), _lift(scratch, v, c, a)
    center = (
        two_products(scratch, lift_b, vy, lift_c, uy, sign=-1.0),
        two_products(scratch, lift_c, ux, lift_b, vx, sign=-1.0),
    )
    radius = zero(scratch)
    add_product(scratch, radius, _cross(scratch, u, v), difference(scratch, a.r, 0.0), factor=2.0)
    total = _dot(scratch, center, center)
    add_product(scratch, total, radius, radius, factor=-1.0)
    return rounded(scratch, total)


@kernel
def orthocenter_side(scratch: Records, a: Record, b: Record, c: Record) -> float:
    """A positive multiple of the orthocentre's distance from the line ab, towards c."""
    reset(scratch)
    u, v = _offset(scratch, b, a), _offset(scratch, c, a)
    lift_b, lift_c = _lift(scratch, u, b, a), _lift(scratch, v, c, a)
    uu, uv = _dot(scratch, u, u), _dot(scratch, u, v)
    return rounded(scratch, two_products(scratch, lift_c, uu, lift_b, uv, sign=-1.0))


@inlined
def _offset(scratch: Records, a: Record, origin: Record) -> Vector:
    return difference(scratch, a.x, origin.x), difference(scratch, a.y, origin.y)


@inlined
def _dot(scratch: Records, u: Vector, v: Vector) -> int:
    (ux, uy), (vx, vy) = u, v
    return two_products(scratch, ux, vx, uy, vy, sign=1.0)


@inlined
def _cross(scratch: Records, u: Vector, v: Vector) -> int:
    (ux, uy), (vx, vy) = u, v
    return two_products(scratch, ux, vy, uy, vx, sign=-1.0)


@kernel
def _lift(scratch: Records, offset: Vector, a: Record, origin: Record) -> int:
    """|offset|² − (a.r² − origin.r²)."""
    total = _dot(scratch, offset, offset)
    if a.r != origin.r:
        gap, reach = difference(scratch, a.r, origin.r), difference(scratch, a.r, -origin.r)
        add_product(scratch, total, gap, reach, factor=-1.0)
    return total
