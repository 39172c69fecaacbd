"""The area at each depth, in the plane or in each of many plots.

It is Green's integral. An arc adds its term to the depth inside it and takes it from the depth
outside, and a stretch of a plot's border adds its term to the depth at which it lies. So no area is
the difference of two others, and one that does not occur is exactly 0.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import NONE, Record, Records, entry, inlined, kernel
from discunion.geometry.arithmetic.predicates import covers
from discunion.geometry.overlay.borders import Borders
from discunion.geometry.overlay.box_tree import along, around, in_box, next_hit
from discunion.geometry.overlay.stack import FIRST_LOOK, WORK_PER_CALL, Stack, bury_circle
from discunion.geometry.overlay.steps import (
    SECOND,
    STEP,
    cover_circle,
    half_chord,
    is_buried,
    put,
    sort_steps,
)

_NOT_BEGUN = -(2**62)  # see `_measure`
_ROUNDING = 1e-13  # of a plot's area


class _Tally(NamedTuple):
    """The areas in one plot, and the point from which Green's integral is taken."""

    areas: Floats
    x: float
    y: float


def areas_in_plane(stack: Stack, arcs: Records, roots: Integers) -> Floats:
    """The area at each `column`. Arcs are seen from a disc that they are joined to."""
    areas = np.zeros(column(stack.cap, stack.cap) + 1)
    _add_whole_arcs(stack, arcs, roots, areas)
    return areas.clip(min=0)


def areas_in_plots(
    stack: Stack, arcs: Records, borders: Borders, plots: Integers | None = None
) -> tuple[Floats, Floats]:
    """For these plots or all, the area at each `column`, and the length of the arcs in each."""
    plots = np.arange(len(borders.areas)) if plots is None else plots
    n, root = len(plots), stack.tree[1].item()
    areas, lengths = np.zeros((n, column(stack.cap, stack.cap) + 1)), np.zeros(n)
    if len(stack.discs) == 0:
        return areas, lengths
    # Near both the plot and the discs, so that little cancels.
    origins = borders.bounds[plots].reshape(-1, 2, 2).clip(root[:2], root[2:]).mean(axis=1)
    firsts = np.bincount(arcs["disc"] + 1, minlength=len(stack.discs) + 1).cumsum()
    steps = np.empty(2 * max(len(stack.discs), len(borders.starts)) + 4, STEP)
    row, item = 0, _NOT_BEGUN
    while row < n:
        rest = plots[row:], origins[row:], areas[row:], lengths[row:]
        n_done, item = _measure(stack, arcs, firsts, borders, steps, item, WORK_PER_CALL, *rest)
        row += n_done
    return within(areas, borders.areas[plots, None]), lengths.clip(min=0)


def within(areas: Any, whole: Any) -> Floats:
    """Areas from 0 to the whole, and exactly the whole if only rounding is missing."""
    return np.where(areas >= (1 - _ROUNDING) * whole, whole, np.maximum(areas, 0.0))


@kernel
def column(depth: int, cap: int) -> int:
    """The capped depth of one layer. For two with a cap of 1: neither, first, second, or both."""
    return min(depth % SECOND, cap % SECOND) + 2 * (depth >= SECOND)


@entry
def _add_whole_arcs(stack: Stack, arcs: Records, roots: Integers, areas: Floats) -> None:
    for arc in arcs:
        disc, origin = stack.discs[arc.disc], stack.discs[roots[arc.disc]]
        term = _swept_area(disc.x - origin.x, disc.y - origin.y, disc.r, arc.start, arc.sweep)
        _share_out(areas, stack, arc, term)


@entry
def _measure(
    stack: Stack,
    arcs: Records,
    firsts: Integers,
    borders: Borders,
    steps: Records,
    item: int,
    budget: int,
    plots: Integers,
    origins: Floats,
    areas: Floats,
    lengths: Floats,
) -> tuple[int, int]:
    """Go on from an `item` of the first plot. Returns the plot and item to go on from next time.

    A plot's items are its edges, which count up to −1, and then the discs.
    """
    stack.work[0] = 0
    for row in range(len(plots)):
        plot, tally = plots[row], _Tally(areas[row], origins[row, 0], origins[row, 1])
        if stack.work[0] >= budget:
            return row, item
        if item == _NOT_BEGUN:
            item = borders.firsts[plot] - borders.firsts[plot + 1]
            if borders.circles[plot].r > 0:
                _add_rim(tally, stack, borders.circles[plot], steps)
        while item < 0:
            if stack.work[0] >= budget:
                return row, item
            edge, item = borders.firsts[plot + 1] + item, item + 1
            _add_edge(tally, stack, borders.starts[edge], borders.ends[edge], steps)
            stack.work[0] += 1
        probe, stop = in_box(borders.bounds[plot]), len(stack.discs)
        i = next_hit(stack.tree, probe, item, stop)
        while i < stop:
            if stack.work[0] >= budget:
                return row, i
            stack.work[0] += 1 + firsts[i + 1] - firsts[i]
            if firsts[i] < firsts[i + 1]:
                n = _inside_plot(steps, stack, stack.discs[i], borders, plot)
                if n > 1 or steps[0].jump:
                    for k in range(firsts[i], firsts[i + 1]):
                        lengths[row] += _add_arc(tally, stack, arcs[k], steps, n)
            i = next_hit(stack.tree, probe, i + 1, stop)
        item = _NOT_BEGUN
    return len(plots), item


@inlined
def _add_rim(tally: _Tally, stack: Stack, circle: Record, steps: Records) -> None:
    n, depth = bury_circle(stack, circle, NONE, stack.cap, steps, stack.weights[:0]), 0
    put(steps, n, math.pi, 0)
    for k in range(n):
        depth += steps[k].jump
        start, sweep = steps[k].at, steps[k + 1].at - steps[k].at
        if sweep > 0:
            term = _swept_area(circle.x - tally.x, circle.y - tally.y, circle.r, start, sweep)
            tally.areas[column(depth, stack.cap)] += term


@inlined
def _add_edge(tally: _Tally, stack: Stack, a: Record, b: Record, steps: Records) -> None:
    ux, uy = _direction(a, b)
    start = (a.x - tally.x) * ux + (a.y - tally.y) * uy
    end = (b.x - tally.x) * ux + (b.y - tally.y) * uy
    probe, n, stop, look = along(a, b), put(steps, 0, start, 0), len(stack.discs), FIRST_LOOK
    i = next_hit(stack.tree, probe, 0, stop)
    while i < stop:
        disc = stack.discs[i]
        stack.work[0] += 1
        middle = (disc.x - tally.x) * ux + (disc.y - tally.y) * uy
        half = half_chord(stack.scratch, a, b, disc)
        low, high = max(middle - half, start), min(middle + half, end)
        if low < high:
            n = put(steps, put(steps, n, low, stack.weights[i]), high, -stack.weights[i])
        if n > 2 * look:
            if is_buried(steps, n, end, stack.cap):
                break
            look *= 2
        i = next_hit(stack.tree, probe, i + 1, stop)
    sort_steps(steps, n)
    height, depth = (a.x - tally.x) * uy - (a.y - tally.y) * ux, 0
    for k in range(1, n - 1):
        depth += steps[k].jump
        if steps[k].at < steps[k + 1].at:
            tally.areas[column(depth, stack.cap)] += height * (steps[k + 1].at - steps[k].at) / 2


@inlined
def _inside_plot(steps: Records, stack: Stack, disc: Record, borders: Borders, plot: int) -> int:
    """Fill in where a disc's circle is in the plot. Each `jump` becomes the level after it."""
    n, circle = put(steps, 0, -math.pi, 0), borders.circles[plot]
    if circle.r > 0 and (disc.x, disc.y, disc.r) != (circle.x, circle.y, circle.r):
        n = cover_circle(steps, n, stack.scratch, disc, circle, 1)
    probe, stop = around(disc, -math.inf), borders.firsts[plot + 1]
    edge = next_hit(borders.tree, probe, borders.firsts[plot], stop)
    while edge < stop:
        n = _cross(steps, n, stack.scratch, disc, borders.starts[edge], borders.ends[edge])
        stack.work[0] += 1
        edge = next_hit(borders.tree, probe, edge + 1, stop)
    sort_steps(steps, n)
    for k in range(1, n):
        steps[k].jump += steps[k - 1].jump
    put(steps, n, math.pi, 0)
    return n


@inlined
def _cross(steps: Records, n: int, scratch: Records, disc: Record, a: Record, b: Record) -> int:
    """Add the steps at which an edge crosses the circle.

    The level at the angle π is counted on a ray from there to the left. The same rounded points
    serve for that and for the angles, so the two cannot disagree.
    """
    ax, ay, bx, by = a.x - disc.x, a.y - disc.y, b.x - disc.x, b.y - disc.y
    has_a, has_b = covers(scratch, disc, a), covers(scratch, disc, b)
    half, (ux, uy) = half_chord(scratch, a, b, disc), _direction(a, b)
    if not (has_a or has_b or (half > 0 and ax * ux + ay * uy < 0 < bx * ux + by * uy)):
        steps[0].jump += _over_ray(ax, ay, bx, by)
        return n
    height = ax * uy - ay * ux if ax * ax + ay * ay < bx * bx + by * by else bx * uy - by * ux
    for jump in range(-1, 2, 2):
        is_covered, vx, vy = (has_a, ax, ay) if jump < 0 else (has_b, bx, by)
        if not is_covered:
            x, y = height * uy + jump * half * ux, jump * half * uy - height * ux + 0.0  # not −0
            steps[0].jump += jump * _over_ray(x, y, vx, vy)
            n = put(steps, n, math.atan2(y, x), jump)
    return n


@inlined
def _over_ray(ax: float, ay: float, bx: float, by: float) -> int:
    """1 if the way from a to b goes down across the negative x axis, and −1 if up."""
    if (ay < 0) == (by < 0) or (ax * by - ay * bx > 0) != (by < 0):
        return 0
    return 1 if by < 0 else -1


@inlined
def _add_arc(tally: _Tally, stack: Stack, arc: Record, steps: Records, n: int) -> float:
    """Add the parts of an arc that are in the plot, and return their length."""
    disc, k, above = stack.discs[arc.disc], 0, n
    while above - k > 1:
        middle = (k + above) // 2
        k, above = (middle, above) if steps[middle].at <= arc.start else (k, middle)
    start, left, area, angle = arc.start, arc.sweep, 0.0, 0.0
    while left > 0:
        sweep = left if n == 1 else min(left, steps[k + 1].at - start)
        if steps[k].jump and sweep > 0:
            term = _swept_area(disc.x - tally.x, disc.y - tally.y, disc.r, start, sweep)
            area, angle = area + steps[k].jump * term, angle + steps[k].jump * sweep
        k = k + 1 if k + 1 < n else 0
        start, left = steps[k].at, left - sweep
    _share_out(tally.areas, stack, arc, area)
    return disc.r * angle


@inlined
def _share_out(areas: Floats, stack: Stack, arc: Record, term: float) -> None:
    areas[column(arc.depth + stack.weights[arc.disc], stack.cap)] += term
    areas[column(arc.depth, stack.cap)] -= term


@kernel
def _swept_area(x: float, y: float, radius: float, start: float, sweep: float) -> float:
    """Green's integral along an arc around (x, y): a triangle with the origin, and a segment."""
    middle, sine, cosine = start + sweep / 2, math.sin(sweep / 2), math.cos(sweep / 2)
    height = x * math.cos(middle) + y * math.sin(middle) + radius * cosine
    return radius * (sine * height + radius * (sweep / 2 - sine * cosine))


@inlined
def _direction(a: Record, b: Record) -> tuple[float, float]:
    dx, dy = b.x - a.x, b.y - a.y
    length = math.sqrt(dx * dx + dy * dy)
    return dx / length, dy / length
