"""Questions about two, three or four discs, answered with exact signs.

Discs are records with fields x, y and r. Each polynomial is first evaluated in floats, on
differences of the input. If every monomial passes through at most k roundings, the error is at
most (k + 1)·2⁻⁵³ times the *magnitude*: the same expression on absolute values. Here k ≤ 19.
Only a result smaller than that bound goes on to exact arithmetic.
"""

from discunion._jit import Record, Records, inlined, kernel
from discunion.geometry.arithmetic import exact_predicates

_ERROR = 2.0**-48
# The square root of a clearance gives an angle, so it needs most of its bits and not just a sign.
_CANCELLATION = 2.0**-10


@inlined
def orientation(scratch: Records, a: Record, b: Record, c: Record) -> float:
    """Positive if the centres turn anticlockwise, 0 if they are collinear."""
    value, magnitude = _cross(a.x - c.x, a.y - c.y, b.x - c.x, b.y - c.y)
    if abs(value) >= _ERROR * magnitude:
        return value
    return exact_predicates.orientation(scratch, a, b, c)


@inlined
def conflict(scratch: Records, a: Record, b: Record, c: Record, d: Record) -> float:
    """Positive if d has less power than the anticlockwise a, b, c have at their orthocentre.

    At a tie, the sign is the one it takes when all radii grow by the same infinitesimal.
    """
    ax, ay, bx, by, cx, cy = a.x - d.x, a.y - d.y, b.x - d.x, b.y - d.y, c.x - d.x, c.y - d.y
    lift_a, size_a = _lift(a, d)
    lift_b, size_b = _lift(b, d)
    lift_c, size_c = _lift(c, d)
    minor_a, span_a = _cross(bx, by, cx, cy)
    minor_b, span_b = _cross(cx, cy, ax, ay)
    minor_c, span_c = _cross(ax, ay, bx, by)
    value = lift_a * minor_a + lift_b * minor_b + lift_c * minor_c
    if abs(value) > _ERROR * (size_a * span_a + size_b * span_b + size_c * span_c):
        return value
    return _doubtful_conflict(scratch, a, b, c, d)


@inlined
def outer_clearance(scratch: Records, a: Record, b: Record) -> float:
    """d² − (a.r + b.r)², to twelve digits: positive if the discs are apart, 0 if they touch."""
    return _distance_excess(scratch, a, b, sign=1.0)


@inlined
def inner_clearance(scratch: Records, a: Record, b: Record) -> float:
    """d² − (a.r − b.r)², to twelve digits: negative if one disc is strictly inside the other."""
    return _distance_excess(scratch, a, b, sign=-1.0)


@inlined
def covers(scratch: Records, disc: Record, point: Record) -> bool:
    """Whether the closed disc holds the centre of `point`."""
    return _distance_excess(scratch, disc, point, sign=0.0) <= 0


@inlined
def has_less_power(scratch: Records, a: Record, b: Record, point: Record) -> bool:
    """Whether a has less power than b at the centre of `point`."""
    to_a = (a.x - point.x) ** 2 + (a.y - point.y) ** 2
    to_b = (b.x - point.x) ** 2 + (b.y - point.y) ** 2
    weight = (a.r - b.r) * (a.r + b.r)
    value = to_a - to_b - weight
    if abs(value) <= _ERROR * (to_a + to_b + abs(weight)):
        value = exact_predicates.power_difference(scratch, a, b, point)
    return value < 0


@kernel
def orthocenter_power(scratch: Records, a: Record, b: Record, c: Record) -> float:
    """Negative if the point of equal power lies inside the three discs, 0 if on their circles."""
    bx, by, cx, cy = b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y
    lift_b, size_b = _lift(b, a)
    lift_c, size_c = _lift(c, a)
    turn, span = _cross(bx, by, cx, cy)
    x, size_x = lift_b * cy - lift_c * by, size_b * abs(cy) + size_c * abs(by)
    y, size_y = lift_c * bx - lift_b * cx, size_c * abs(bx) + size_b * abs(cx)
    radius, size_radius = 2 * a.r * turn, 2 * a.r * span
    value = x * x + y * y - radius * radius
    if abs(value) > _ERROR * (size_x * size_x + size_y * size_y + size_radius * size_radius):
        return value
    return exact_predicates.orthocenter_power(scratch, a, b, c)


@inlined
def orthocenter_side(scratch: Records, a: Record, b: Record, c: Record) -> float:
    """Positive if the point of equal power lies on the same side of the line ab as c."""
    bx, by, cx, cy = b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y
    lift_b, size_b = _lift(b, a)
    lift_c, size_c = _lift(c, a)
    base = bx * bx + by * by
    value = lift_c * base - lift_b * (bx * cx + by * cy)
    if abs(value) > _ERROR * (size_c * base + size_b * (abs(bx * cx) + abs(by * cy))):
        return value
    return exact_predicates.orthocenter_side(scratch, a, b, c)


@kernel
def _doubtful_conflict(scratch: Records, a: Record, b: Record, c: Record, d: Record) -> float:
    """Centres in a line put a minor in doubt, and that alone is much quicker to find exactly."""
    value = magnitude = 0.0
    for _ in range(3):
        minor, span = _cross(b.x - d.x, b.y - d.y, c.x - d.x, c.y - d.y)
        if abs(minor) < _CANCELLATION * span:
            minor = exact_predicates.orientation(scratch, b, c, d)  # rounded no worse than a float
            span = abs(minor)
        lift, size = _lift(a, d)
        value, magnitude = value + lift * minor, magnitude + size * span
        a, b, c = b, c, a
    if abs(value) > _ERROR * magnitude:
        return value
    return exact_predicates.conflict(scratch, a, b, c, d)


@inlined
def _distance_excess(scratch: Records, a: Record, b: Record, sign: float) -> float:
    dx, dy, reach = a.x - b.x, a.y - b.y, a.r + sign * b.r
    distance_squared = dx * dx + dy * dy
    value = distance_squared - reach * reach
    if abs(value) > _CANCELLATION * distance_squared:
        return value
    return exact_predicates.distance_excess(scratch, a, b, sign)


@inlined
def _cross(ux: float, uy: float, vx: float, vy: float) -> tuple[float, float]:
    """The cross product, and its magnitude."""
    left, right = ux * vy, uy * vx
    return left - right, abs(left) + abs(right)


@inlined
def _lift(a: Record, origin: Record) -> tuple[float, float]:
    """The height of `a` on the paraboloid that is centred on `origin`, and its magnitude."""
    dx, dy = a.x - origin.x, a.y - origin.y
    distance_squared, weight = dx * dx + dy * dy, (a.r - origin.r) * (a.r + origin.r)
    return distance_squared - weight, distance_squared + abs(weight)
