"""A binary tree of bounding boxes, over things whose order keeps neighbours together.

Node 1 is the root, node k has the children 2k and 2k + 1, and the second half are the leaves. A
huge box enlarges only its own ancestors, so it adds little to any search.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import Record, Records, entry, inlined, kernel, record_type

_BOX = record_type(**dict.fromkeys(["xmin", "ymin", "xmax", "ymax"], np.float64))
_SLACK = 2.0**-46  # far more than the rounding of a cross product


class Probe(NamedTuple):
    """The part of a box on the line through (x, y) along (dx, dy); all of it if that is 0."""

    xmin: float
    ymin: float
    xmax: float
    ymax: float
    x: float
    y: float
    dx: float
    dy: float


def box_tree(low: Floats, high: Floats) -> Records:
    """The tree of boxes with these corners, each of shape (2, n), rounded outwards."""
    n = low.shape[1]
    n_leaves = 1 << max(n - 1, 0).bit_length()
    tree = np.empty(2 * n_leaves, _BOX)
    sides = [(low, "min", np.minimum, math.inf), (high, "max", np.maximum, -math.inf)]
    for corner, end, outermost, nothing in sides:
        for axis, values in zip("xy", corner, strict=True):
            level = np.full(n_leaves, nothing)
            level[:n] = values - np.copysign(_SLACK * values, nothing)
            while len(level):
                tree[axis + end][len(level) : 2 * len(level)] = level
                level = outermost(level[:-1:2], level[1::2])
    return tree


def leaves_meeting(tree: Records, n: int, bounds: tuple[float, ...]) -> Integers:
    """Those of the `n` leaves whose boxes may meet the box with these bounds."""
    found = np.empty(n, np.int64)
    return found[: _list_hits(tree, np.array(bounds), found)]


@entry
def _list_hits(tree: Records, box: Floats, found: Integers) -> int:
    probe, n = in_box(box), 0
    leaf = next_hit(tree, probe, 0, len(found))
    while leaf < len(found):
        found[n], n = leaf, n + 1
        leaf = next_hit(tree, probe, leaf + 1, len(found))
    return n


@inlined
def in_box(bounds: Floats) -> Probe:
    """The box with these bounds."""
    xmin, ymin, xmax, ymax = bounds[0], bounds[1], bounds[2], bounds[3]
    return Probe(xmin, ymin, xmax, ymax, 0.0, 0.0, 0.0, 0.0)


@inlined
def around(disc: Record, xmin: float) -> Probe:
    """The box of a disc, with its left side at `xmin`."""
    return Probe(xmin, disc.y - disc.r, disc.x + disc.r, disc.y + disc.r, 0.0, 0.0, 0.0, 0.0)


@inlined
def along(a: Record, b: Record) -> Probe:
    """The segment between two points."""
    xmin, ymin, xmax, ymax = min(a.x, b.x), min(a.y, b.y), max(a.x, b.x), max(a.y, b.y)
    return Probe(xmin, ymin, xmax, ymax, a.x, a.y, b.x - a.x, b.y - a.y)


@kernel
def next_hit(tree: Records, probe: Probe, first: int, stop: int) -> int:
    """The first leaf from `first` on whose box may meet the probe, or `stop` if none is before."""
    node, size = len(tree) // 2 + first, 1
    while first < stop:
        while node & 1 == 0 and first + size < stop:
            node, size = node >> 1, size << 1
        while _meets(tree[node], probe):
            if size == 1:
                return first
            node, size = node << 1, size >> 1
        node, first = node + 1, first + size
    return stop


@inlined
def _meets(box: Record, probe: Probe) -> bool:
    is_beside = (box.xmin > probe.xmax) | (box.xmax < probe.xmin)
    if is_beside | (box.ymin > probe.ymax) | (box.ymax < probe.ymin):
        return False
    if probe.dx == 0 or probe.dy == 0:
        return True
    a, b = probe.dy * (box.xmin - probe.x), probe.dy * (box.xmax - probe.x)
    c, d = probe.dx * (box.ymin - probe.y), probe.dx * (box.ymax - probe.y)
    slack = _SLACK * (abs(a) + abs(b) + abs(c) + abs(d))
    return min(a, b) <= max(c, d) + slack and min(c, d) <= max(a, b) + slack
