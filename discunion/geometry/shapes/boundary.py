"""The boundary of the union, as closed curves of circular arcs with the union on their left.

The curves follow the outside of the dual complex. Where two discs touch they cross over from one
circle to the other, as they would if the discs overlapped a little.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import NONE, Records, entry
from discunion.geometry.shapes.power_cells import Table
from discunion.geometry.topology.build import Union
from discunion.geometry.triangulation.mesh import N_FRAME, index_of, triangle_of


class Boundary(NamedTuple):
    """Arcs in order along their curves; curves by component, the outer one first."""

    arcs: Table
    curves: Table


def trace_boundary(union: Union, edges: Records, component_of_disc: Integers) -> Boundary:
    """Join the exposed dual edges into curves, and measure those."""
    disc = union.order[edges["site"] - N_FRAME]
    exposed = np.flatnonzero(edges["exposed"])
    successor = edges["opposite"][edges["following"]]
    rows, cycle = cycles(successor, exposed[np.argsort(disc[exposed], kind="stable")])

    leaders = rows[_run_starts(cycle[rows])]
    is_hole = sums(cycle[rows], edges["turn"][rows], len(leaders)) < 0
    component = component_of_disc[disc[leaders]]
    order = np.lexsort((is_hole, component))
    leaders, is_hole, component = leaders[order], is_hole[order], component[order]

    rows = rows[edges["has_arc"][rows]]
    curve = np.argsort(order)[cycle[rows]]
    rows, curve = rows[np.argsort(curve, kind="stable")], np.sort(curve)
    chosen = edges[rows]
    circles = union.mesh.sites[chosen["site"]]
    arcs = {
        "curve": curve,
        "disc": disc[rows],
        "x": circles["x"].copy(),
        "y": circles["y"].copy(),
        "radius": circles["r"].copy(),
        "start": np.arctan2(chosen["dy"], chosen["dx"]),
        "sweep": chosen["sweep"].copy(),
    }
    area = signed_areas(arcs, chosen["dx"], chosen["dy"])
    curves = {
        "component": component,
        "is_hole": is_hole,
        "hole": _holes_alongside(union, edges["half_edge"][leaders], is_hole),
        "area": np.where(is_hole, np.minimum(area, 0.0), area),
        "length": sums(curve, arcs["radius"] * arcs["sweep"], len(leaders)),
    }
    return Boundary(arcs, curves)


def cycles(successor: Integers, starts: Integers) -> tuple[Integers, Integers]:
    """The rows on the cycles through `starts`, in order; and the cycle of every row, or NONE."""
    rows, cycle = np.empty(len(successor), np.int64), np.full(len(successor), NONE)
    _follow(successor.astype(np.int32), starts.astype(np.int64), rows, cycle)
    return rows[: np.count_nonzero(cycle != NONE)], cycle


def sums(group: Integers, values: Floats, n_groups: int) -> Floats:
    """The sum of `values` in each group. Those of the group NONE are left out."""
    return np.bincount(group + 1, values, n_groups + 1)[1:].astype(float)


def subdivide(arcs: Table, n_pieces: Integers) -> tuple[Integers, Floats]:
    """Cut arcs evenly. Returns for each piece its arc, and the angle from that arc's start."""
    arc = np.repeat(np.arange(len(n_pieces)), n_pieces)
    piece = np.arange(len(arc)) - (np.cumsum(n_pieces) - n_pieces)[arc]
    return arc, piece * (arcs["sweep"] / n_pieces)[arc]


def quarters(arcs: Table) -> Integers:
    """Into how many pieces to cut each arc, so that none is more than a quarter of its circle."""
    return np.maximum(1, np.ceil(abs(arcs["sweep"]) / (math.pi / 2))).astype(np.int64)


@entry(negative_indices=False)
def _follow(successor: Integers, starts: Integers, rows: Integers, cycle: Integers) -> None:
    n_rows = n_cycles = 0
    for row in starts:
        if cycle[row] == NONE:
            while cycle[row] == NONE:
                rows[n_rows], cycle[row] = row, n_cycles
                row, n_rows = successor[row], n_rows + 1
            n_cycles += 1


def _run_starts(values: Integers) -> Integers:
    return np.flatnonzero(np.diff(values, prepend=NONE))


def signed_areas(arcs: Table, dx: Floats, dy: Floats) -> Floats:
    """For each curve, the polygon of its corners plus a circular segment for each arc."""
    curve = arcs["curve"]
    starts = _run_starts(curve)
    first = starts[curve]
    x = (arcs["x"] - arcs["x"][first]) + (dx - dx[first])
    y = (arcs["y"] - arcs["y"][first]) + (dy - dy[first])
    # Every curve starts at (0, 0), so the next curve's first corner closes this one.
    triangles = x * np.roll(y, -1) - y * np.roll(x, -1)
    segments = arcs["radius"] ** 2 * (arcs["sweep"] - np.sin(arcs["sweep"]))
    return sums(curve, (triangles + segments) / 2, len(starts))


def _holes_alongside(union: Union, halves: Any, is_hole: Any) -> Integers:
    """For the curves along the half-edges `halves`, the hole on their right, or NONE.

    Triangles that can reach each other without crossing the complex lie around the same hole.
    """
    from scipy.sparse import coo_array  # slow to import, and the totals do without it
    from scipy.sparse.csgraph import connected_components

    if not is_hole.any():
        return np.full(len(halves), NONE)
    mesh, link = union.mesh, union.dual.terms["link"]
    live = mesh.slots[: mesh.counts["n_used"][0]]
    twins: Any = mesh.triangles["twin"][live]
    passable = twins != NONE
    across = twins[passable]
    passable[passable] = link[live][passable] + link[triangle_of(across), index_of(across)] == 0
    pairs = live[np.nonzero(passable)[0]], triangle_of(twins[passable])
    graph = coo_array((np.ones(passable.sum(), np.int8), pairs), shape=2 * (live.max() + 1,))
    n_faces, face = connected_components(graph, directed=False)
    hole_of_face = np.full(n_faces, NONE)
    hole_of_face[face[triangle_of(halves[is_hole])]] = np.arange(is_hole.sum())
    return hole_of_face[face[triangle_of(halves)]]
