"""The closed curves around the gaps in a window, each with its gap on the right.

They are made of pieces: arcs of the union's boundary, which run anticlockwise, and stretches of the
window's edge, which runs clockwise. A piece starts at each dual edge, at each of the window's
vertices and at each crossing, where a curve turns from the one kind to the other.
"""

import math
from itertools import groupby, pairwise

import numpy as np

from discunion._checks import Booleans, Floats, Integers
from discunion._jit import NONE, Records, record_type
from discunion.geometry.overlay.crossings import Crosser, Crossing
from discunion.geometry.shapes.boundary import cycles
from discunion.geometry.shapes.covering_disc import covered
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.topology.build import Union
from discunion.windows import Circle, Window

ASKEW = (3 - math.sqrt(5)) / 2  # the share along a piece of a point that no symmetry singles out

# It starts at (x + dx, y + dy). If it has a radius, it goes on from the angle `start`.
_PIECE = record_type(
    **dict.fromkeys(["x", "y", "dx", "dy", "radius", "start", "sweep"], np.float64),
    turn=np.float64,  # as for a dual edge
    ring_area=np.float64,  # on the window's edge that of its ring, negative for a hole; else 0
    is_point=np.bool_,
    following=np.int64,
    curve=np.int64,
)


def trace_shores(union: Union, window: Window) -> Records:
    """The pieces, in order along their curves."""
    sites, edges = union.mesh.sites, measure_dual_edges(union.mesh, union.dual)
    rim, firsts = _rim(window)
    vertices = np.column_stack([rim["x"], rim["y"]])
    crosser = Crosser(sites, edges, np.append(vertices, rim["radius"]))
    if isinstance(window, Circle):
        crossings = crosser.with_circle(window)
        is_covered = np.array([crosser.covers_start(window)])
    else:
        crossings = crosser.with_edges(vertices, vertices[rim["following"]])
        is_covered = covered(union, vertices[firsts])

    arcs = _arcs(sites, edges)
    pieces = np.concatenate([arcs, rim, np.zeros(len(crossings), _PIECE)], dtype=_PIECE)
    pieces["following"][len(arcs) :] += len(arcs)
    numbered = list(enumerate(crossings, len(arcs) + len(rim)))
    _cut_arcs(pieces, numbered, edges)
    _cut_rim(pieces, numbered, len(arcs), window)

    leaving = [i for i, crossing in numbered if not crossing.enters]
    whole = _whole_curves_inside(arcs, edges, crossings, window, crosser)
    starts = np.concatenate([np.array(leaving, int), len(arcs) + firsts[~is_covered], whole])
    rows, curve = cycles(pieces["following"], starts)
    pieces["curve"] = curve
    return pieces[rows]


def _arcs(sites: Records, edges: Records) -> Records:
    arcs, discs = np.zeros(len(edges), _PIECE), sites[edges["site"]]
    arcs["x"], arcs["y"], arcs["radius"] = discs["x"], discs["y"], discs["r"]
    for name in "dx", "dy", "sweep", "turn":
        arcs[name] = edges[name]
    arcs["start"], arcs["is_point"] = np.arctan2(edges["dy"], edges["dx"]), ~edges["has_arc"]
    arcs["following"] = edges["opposite"][edges["following"]]
    return arcs


def _rim(window: Window) -> tuple[Records, Integers]:
    """The window's edge, and the first piece of each ring."""
    if isinstance(window, Circle):
        rim = np.zeros(1, _PIECE)
        rim["x"], rim["y"], rim["sweep"] = window.x, window.y, -math.tau
        rim["radius"], rim["dx"], rim["ring_area"] = window.radius, window.radius, window.area
        return rim, np.zeros(1, int)
    rings = [ring[::-1] for ring in window._rings()]
    sizes = np.array(list(map(len, rings)))
    rim, firsts = np.zeros(sizes.sum(), _PIECE), np.cumsum(sizes) - sizes
    rim["x"], rim["y"] = np.concatenate(rings).T
    rim["following"] = np.arange(len(rim)) + 1
    rim["following"][firsts + sizes - 1] = firsts
    x, y = (rim[name] - rim[name][firsts].repeat(sizes) for name in "xy")
    twice = np.add.reduceat(y * x[rim["following"]] - x * y[rim["following"]], firsts)
    rim["ring_area"] = twice.repeat(sizes) / 2
    return rim, firsts


def _cut_arcs(pieces: Records, numbered: list[tuple[int, Crossing]], edges: Records) -> None:
    """Where the edge enters the union, a curve goes on along the arc."""
    numbered = sorted(numbered, key=lambda pair: (pair[1].row, pair[1].along_arc))
    for row, group in groupby(numbered, lambda pair: pair[1].row):
        arc, skipped = pieces[row].copy(), edges["half_angle"][row]
        cuts = [(i, min(max(c.angle - skipped, 0.0), arc["sweep"]), c) for i, c in group]
        stops = [(row, 0.0, None), *cuts, (arc["following"], arc["sweep"], None)]
        for (i, angle, crossing), (following, end, _) in pairwise(stops):
            if crossing is None or crossing.enters:
                _cut(pieces, i, arc, crossing, following)
                pieces["start"][i], pieces["sweep"][i] = arc["start"] + angle, end - angle


def _cut_rim(
    pieces: Records, numbered: list[tuple[int, Crossing]], first: int, window: Window
) -> None:
    """Where the edge leaves the union, a curve goes on along it."""

    def angle_of(crossing: Crossing) -> float:
        if not isinstance(window, Circle):
            return 0.0
        x, y = crossing.x - window.x + crossing.dx, crossing.y - window.y + crossing.dy
        turned = abs(math.atan2(y, x))
        return -turned if crossing.along_edge < 2 else turned - math.tau

    numbered = sorted(numbered, key=lambda pair: (pair[1].edge, pair[1].along_edge))
    for row, group in groupby(numbered, lambda pair: first + pair[1].edge):
        edge, cuts = pieces[row].copy(), [(i, angle_of(c), c) for i, c in group]
        stops = [(row, 0.0, None), *cuts, (edge["following"], edge["sweep"], None)]
        for (i, angle, crossing), (following, end, _) in pairwise(stops):
            if crossing is None or not crossing.enters:
                _cut(pieces, i, edge, crossing, following)
                pieces["start"][i], pieces["sweep"][i] = angle, end - angle


def _cut(pieces: Records, i: int, whole: Records, start: Crossing | None, following: int) -> None:
    pieces[i] = whole
    piece = pieces[i]
    piece["following"], piece["is_point"] = following, False
    if start is not None:
        if whole["radius"] == 0:
            piece["x"], piece["y"] = start.x, start.y
        piece["dx"], piece["dy"] = start.x - piece["x"] + start.dx, start.y - piece["y"] + start.dy


def _whole_curves_inside(
    arcs: Records, edges: Records, crossings: list[Crossing], window: Window, crosser: Crosser
) -> Integers:
    """An arc of each curve of the boundary that is in the window and never crosses its edge."""
    rows, curve = cycles(arcs["following"], np.flatnonzero(edges["exposed"]))
    rows = rows[~np.isin(curve[rows], curve[[crossing.row for crossing in crossings]])]
    rows = rows[longest(curve[rows], (arcs["radius"] * arcs["sweep"])[rows])]
    angle, chosen = arcs["start"][rows] + ASKEW * arcs["sweep"][rows], arcs[rows]
    x, y = chosen["radius"] * np.cos(angle), chosen["radius"] * np.sin(angle)
    if not isinstance(window, Circle):
        return rows[window._contains(chosen["x"] + x, chosen["y"] + y)]
    # A disc may hug a round edge all along, too closely for floats to tell the side.
    beyond = np.hypot(chosen["x"] - window.x + x, chosen["y"] - window.y + y) - window.radius
    inside: Booleans = beyond < 0
    for i in np.flatnonzero(abs(beyond) <= 1e-12 * (window.radius + chosen["radius"])):
        inside[i] = crosser.is_in(window, int(edges["site"][rows[i]]), angle[i])
    return rows[inside]


def longest(curve: Integers, lengths: Floats) -> Integers:
    """The longest piece of each curve."""
    order = np.lexsort((-lengths, curve))
    return order[np.diff(curve[order], prepend=NONE) > 0]
