"""The graph of the part of a union that is inside a closed rectangle.

One more node stands for two opposite sides. Discs at the far side meet it a lap away, so a path
from side to side is a cycle that winds.
"""

import numpy as np

from discunion._checks import Booleans, Floats
from discunion.geometry.clipping import incidence
from discunion.geometry.percolation.graph import (
    Graph,
    Links,
    component_labels,
    dual_pairs,
    growth_to_meet,
)
from discunion.geometry.topology.build import build_union
from discunion.geometry.topology.dual_complex import ABSENT
from discunion.patterns.discs import Discs
from discunion.windows import Rectangle

_SIDES = 0  # a corner of the mesh's frame, which no disc meets
_BISECTIONS = 60


def graph_in_rectangle(discs: Discs, window: Rectangle) -> Graph:
    """Links are pairs of discs that meet inside the window, and discs that meet its sides."""
    box = np.reshape(window.bounds, (2, 2, 1))
    given = np.array(discs).T
    places = given[:2].clip(*box)
    counts = (given[2] > 0) & incidence.covers(given, places)
    union = build_union(Discs(discs.centers[counts], discs.radii[counts]))
    columns = np.array([union.mesh.sites[name] for name in "xyr"])
    pairs = dual_pairs(union)
    a, b = pairs[:, pairs[0] < pairs[1]]
    growth = growth_to_meet(columns[:, a], columns[:, b])
    # Between two centres in the window, the way is straight. Others may meet only outside it.
    is_inside = window._contains(*columns[:2])
    if len(astray := np.flatnonzero(~(is_inside[a] & is_inside[b]))):
        first, second = columns[:, a[astray]], columns[:, b[astray]]
        growth[astray] = _growth_to_meet_in(box, first, second)
        apart = astray[~_meet_in(box, first, second)]
        a, b, growth = (np.delete(row, apart) for row in (a, b, growth))

    sites = np.flatnonzero(union.dual.nodes["status"] != ABSENT)
    directions = []
    for axis in range(2):
        parts = [Links(a, b, np.zeros(len(a), np.int64), growth)]
        for lap in range(2):
            meet, gaps = _to_side(_side(box, axis, lap), columns[:, sites])
            n = meet.sum()
            parts.append(Links(sites[meet], np.full(n, _SIDES), np.full(n, lap), gaps[meet]))
        directions.append(Links._make(map(np.concatenate, zip(*parts, strict=True))))
    labels = component_labels(a, b, columns.shape[1])
    return Graph(union, (directions[0], directions[1]), labels, places[:, counts].T)


def _side(box: Floats, axis: int, end: int) -> Floats:
    """The flat box where this coordinate is least (0) or greatest (1)."""
    side = box.copy()
    side[:, axis] = box[end, axis]
    return side


def _to_side(side: Floats, discs: Floats) -> tuple[Booleans, Floats]:
    """Whether each disc meets the side, exactly, and by how much it must grow to."""
    nearest = discs[:2].clip(*side)
    return incidence.covers(discs, nearest), _gap(discs, nearest)


def _gap(discs: Floats, points: Floats) -> Floats:
    return np.hypot(*(discs[:2] - points)) - discs[2]


def _meet_in(box: Floats, a: Floats, b: Floats) -> Booleans:
    """Exactly. Their common part is convex, so it meets a side, or else is all in or all out."""
    on_side, within = np.zeros(a.shape[1], bool), np.ones(a.shape[1], bool)
    for axis, end in np.ndindex(2, 2):
        side = _side(box, axis, end)
        ends = np.broadcast_to(side if axis != end else side[::-1], (2, 2, a.shape[1]))
        within &= incidence.is_left(*ends, a, b)
        both = _to_side(side, a)[0] & _to_side(side, b)[0]
        on_side[both] |= incidence.chords_overlap(*(each[:, both] for each in (*ends, a, b)))
    return on_side | within


def _growth_to_meet_in(box: Floats, a: Floats, b: Floats) -> Floats:
    """The least, over the box, of a point's greater gap to the two discs. That is convex."""
    distance = np.hypot(*(b[:2] - a[:2]))
    share = ((distance + a[2] - b[2]) / (2 * distance)).clip(0, 1)
    free = a[:2] + share * (b[:2] - a[:2])
    least = np.where((free == free.clip(*box)).all(axis=0), growth_to_meet(a, b), np.inf)
    for axis, end in np.ndindex(2, 2):
        low, high = _side(box, axis, end)
        for _ in range(_BISECTIONS):
            middle = np.broadcast_to((low + high) / 2, free.shape)
            to_a, to_b = _gap(a, middle), _gap(b, middle)
            goes_on = np.where(to_a > to_b, a[1 - axis], b[1 - axis]) > middle[1 - axis]
            low, high = np.where(goes_on, middle, low), np.where(goes_on, high, middle)
        least = np.minimum(least, np.maximum(to_a, to_b))
    return least
