"""Discs that are ready to be searched, and the arcs across which their depth changes."""

import math
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import NONE, Record, Records, entry, inlined, kernel, record_type
from discunion.geometry.arithmetic.expansions import new_scratch
from discunion.geometry.overlay.box_tree import around, box_tree, next_hit
from discunion.geometry.overlay.steps import (
    SECOND,
    STEP,
    cover_circle,
    is_buried,
    put,
    reaches,
    sort_steps,
)
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.topology.build import Union
from discunion.geometry.topology.dual_complex import ABSENT
from discunion.geometry.topology.union_find import find_all, unite
from discunion.geometry.triangulation.mesh import SITE
from discunion.geometry.triangulation.spatial_sort import hilbert_order
from discunion.patterns.discs import Discs

FIRST_LOOK = 16  # after so many discs, and each time they double, see whether a curve is buried
_NEARBY = 32  # the search for neighbours starts so many discs back, since near ones bury soonest
WORK_PER_CALL = 2**18  # compiled code does not notice Ctrl-C
# It runs anticlockwise, and `depth` is that just outside it.
_ARC = record_type(disc=np.int64, start=np.float64, sweep=np.float64, depth=np.int64)


class Stack(NamedTuple):
    """Distinct discs in Hilbert order. Depths are told apart up to `cap`."""

    discs: Records
    weights: Integers
    tree: Records
    cap: int
    scratch: Records
    work: Integers  # one number: the discs, edges and arcs that the present call has looked at


def as_sites(x: Floats, y: Floats, radii: Floats | float = 0.0) -> Records:
    """Discs or points, as the predicates take them."""
    sites = np.zeros(len(x), SITE)
    sites["x"], sites["y"], sites["r"] = x, y, radii
    return sites


def stacked(layers: list[Discs], max_depth: int) -> Stack:
    """One or two layers of discs. Identical discs become one, with the sum of their weights."""
    units = [1, SECOND][: len(layers)]
    rows, weights = _distinct(np.concatenate(layers), np.repeat(units, list(map(len, layers))))
    order = hilbert_order(rows[:, :2])
    order = order[rows[order, 2] > 0]
    return _stack(as_sites(*rows.take(order, axis=0).T), weights[order], max_depth * sum(units))


def union_stack(union: Union) -> tuple[Stack, Records]:
    """The discs that have cells in a union, and its boundary."""
    edges = measure_dual_edges(union.mesh, union.dual)
    present, rows = union.dual.nodes["status"] != ABSENT, np.flatnonzero(edges["has_arc"])
    arcs = np.zeros(len(rows), _ARC)
    arcs["disc"], arcs["sweep"] = np.cumsum(present)[edges["site"][rows]] - 1, edges["sweep"][rows]
    arcs["start"] = np.arctan2(edges["dy"][rows], edges["dx"][rows])
    discs = as_sites(*(union.mesh.sites[name][present] for name in "xyr"))
    return _stack(discs, np.ones(len(discs), np.int64), 1), arcs


def shallow_arcs(stack: Stack) -> tuple[Records, Integers]:
    """The arcs less deep than the cap, by disc; and the root of the circles that each crosses."""
    n, done, n_arcs = len(stack.discs), 0, 0
    steps, parents = np.empty(2 * n + 2, STEP), np.arange(n)
    arcs = np.empty(6 * len(steps), _ARC)  # what is never written takes no memory
    while done < n:
        if n_arcs + len(steps) > len(arcs):
            arcs = np.concatenate([arcs, np.empty_like(arcs)], dtype=_ARC)
        done, n_new = _find_arcs(stack, done, WORK_PER_CALL, steps, parents, arcs[n_arcs:])
        n_arcs += n_new
    return arcs[:n_arcs], find_all(parents)


@kernel
def bury_circle(
    stack: Stack, circle: Record, own: int, cap: int, steps: Records, parents: Integers
) -> int:
    """Fill in the depth around a circle, and return the number of steps.

    The circle is that of the disc `own`, which is then joined to those that cross it, or of NONE.
    """
    probe, n, n_hits, look = around(circle, circle.x - circle.r), put(steps, 0, -math.pi, 0), 0, 0
    pivot = max(own - _NEARBY, 0)
    for lap in range(2):
        first, stop = (0, pivot) if lap else (pivot, len(stack.discs))
        i = next_hit(stack.tree, probe, first, stop)
        while i < stop:
            n_hits, before = n_hits + 1, n
            stack.work[0] += 1
            if i != own:
                n = cover_circle(steps, n, stack.scratch, circle, stack.discs[i], stack.weights[i])
            if n > before and own != NONE:
                unite(parents, own, i)
            if n_hits == FIRST_LOOK << look:
                if is_buried(steps, n, math.pi, cap):
                    return put(steps, 0, -math.pi, cap)
                look += 1
            i = next_hit(stack.tree, probe, i + 1, stop)
    sort_steps(steps, n)
    return n


def _distinct(rows: Floats, weights: Integers) -> tuple[Floats, Any]:
    x, y, radii = rows.T
    if np.diff(np.sort(x + math.pi * y + math.e * radii)).all():  # far quicker than to sort rows
        return rows, weights
    order = np.lexsort(rows.T)
    firsts = np.flatnonzero(np.diff(rows[order], axis=0, prepend=np.nan).any(axis=1))
    return rows[order[firsts]], np.add.reduceat(weights[order], firsts)


def _stack(discs: Records, weights: Integers, cap: int) -> Stack:
    centers = np.array([discs["x"], discs["y"]])
    tree = box_tree(centers - discs["r"], centers + discs["r"])
    return Stack(discs, weights.astype(np.int64), tree, cap, new_scratch(), np.zeros(1, np.int64))


@entry
def _find_arcs(
    stack: Stack, first: int, budget: int, steps: Records, parents: Integers, arcs: Records
) -> tuple[int, int]:
    """Returns the disc to go on from, and the number of arcs."""
    n_arcs, stack.work[0] = 0, 0
    for i in range(first, len(stack.discs)):
        if n_arcs + len(steps) > len(arcs) or stack.work[0] >= budget:
            return i, n_arcs
        cap, depth = _own_cap(stack.cap, stack.weights[i]), 0
        n = bury_circle(stack, stack.discs[i], i, cap, steps, parents)
        put(steps, n, math.pi, 0)
        for k in range(n):
            depth += steps[k].jump
            if steps[k].at < steps[k + 1].at and not reaches(depth, cap):
                arc, n_arcs = arcs[n_arcs], n_arcs + 1
                arc.disc, arc.depth = i, depth
                arc.start, arc.sweep = steps[k].at, steps[k + 1].at - steps[k].at
    return len(stack.discs), n_arcs


@inlined
def _own_cap(cap: int, weight: int) -> int:
    """The cap in the layers that a disc is in. Its circle changes the depth of no other."""
    first = cap % SECOND
    return first * (weight % SECOND > 0) + (cap - first) * (weight >= SECOND)
