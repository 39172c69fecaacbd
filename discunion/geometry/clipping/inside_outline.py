"""Area, perimeter and Euler characteristic of a union inside an outline.

The area is Green's integral along the arcs in the window and the covered parts of its edges.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion.geometry.clipping import incidence, simplices
from discunion.geometry.clipping.arcs import Arcs, Crossings, length_and_area
from discunion.geometry.clipping.box_search import boxes_on_segments
from discunion.geometry.clipping.contacts import Contacts, common_length, find_contacts
from discunion.geometry.clipping.filtered import value
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.clipping.shrinking import shrunken
from discunion.geometry.shapes.dual_edges import measure_dual_edges
from discunion.geometry.topology.build import Union, build_union
from discunion.geometry.topology.union_find import find_all
from discunion.patterns.discs import Discs


class Clipped(NamedTuple):
    """The measures of a union inside a window, and of its parts on each edge of the window."""

    area: float
    perimeter: float
    euler: int
    n_pieces: Integers  # on each edge
    start_covered: Integers  # 1 or 0 for each edge


def measure_inside(pattern: Discs, outline: Outline) -> Clipped:
    """Measure the part of the union that is in the closed window."""
    window = outline.window
    union = build_union(near_box(pattern, window.bounds))
    dual_edges = measure_dual_edges(union.mesh, union.dual)
    if (smaller := shrunken(union, dual_edges, outline)) is not None:
        union = build_union(smaller)
        dual_edges = measure_dual_edges(union.mesh, union.dual)
    discs = np.array([union.mesh.sites[name] for name in "xyr"])
    groups = list(simplices.all_simplices(union, dual_edges["site"], dual_edges["other"]))
    crossings = Crossings(_boundary_arcs(dual_edges), discs.shape[1])
    sums = _EdgeSums(outline, discs, _component_origins(union, discs, window.bounds))

    (sites,) = groups[0].sites
    centers, radii = discs[:2].take(sites, axis=1), discs[2, sites]
    inside, borderline = np.zeros((2, discs.shape[1]), bool)
    # Rounded outwards, so that no contact is missed.
    low, high = np.nextafter(centers - radii, -np.inf), np.nextafter(centers + radii, np.inf)
    for edge, box in boxes_on_segments(low, high, outline.start, outline.end):
        contacts, near_edge = find_contacts(outline, discs, edge, sites[box])
        borderline[near_edge] = True
        crossings.add(contacts)
        for group in groups:
            sums.add(contacts, group)
    inside[sites] = window._contains(*centers)
    inside[borderline] = outline.contains(discs[:2, borderline])

    arcs = crossings.arcs_inside(inside)
    perimeter, area = length_and_area(arcs, discs, sums.origins)
    area = min(max(area + sums.area, 0.0), window.area)
    if len(arcs.site) == 0 and np.all(sums.share > 0.5):
        area = window.area  # with no boundary and every edge covered, only rounding is missing
    euler = sums.euler + sum(group.sign * int(group.count[inside].sum()) for group in groups)
    return Clipped(area, max(perimeter, 0.0), euler, sums.n_pieces, sums.start_covered)


def measure_in_period(copies: Discs, period: Outline) -> tuple[float, float, int]:
    """Area, perimeter and Euler characteristic on the torus, of the copies in one period."""
    inside = measure_inside(copies, period)
    # The torus is the closed rectangle without its first two edges, which share a corner.
    euler = inside.euler - inside.n_pieces[:2].sum() + inside.start_covered[1]
    return inside.area, inside.perimeter, int(euler)


class _EdgeSums:
    """The alternating sums over the simplices that meet the window's edges."""

    def __init__(self, outline: Outline, discs: Floats, origins: Floats) -> None:
        self.outline, self.discs, self.origins = outline, discs, origins
        self.area, self.euler = 0.0, 0
        self.share = np.zeros(len(outline.length))  # of each edge that is covered
        self.n_pieces, self.start_covered = np.zeros((2, len(outline.length)), np.int64)

    def add(self, contacts: Contacts, group: simplices.Simplices) -> None:
        first, sites = group.starting_at(contacts)
        if len(first) == 0:
            return
        discs = [self.discs[:, row] for row in sites]
        self.euler += group.sign * simplices.crossings_to_witness(contacts, first, discs)
        members = simplices.meeting_together(contacts, group.members(contacts, first, sites))
        self.euler += group.sign * simplices.entering_pieces(self.outline, contacts, members)

        first = members[0]
        edge, origin = contacts.edge[first], self.origins[:, contacts.site[first]]
        np.add.at(self.n_pieces, edge, group.sign)
        np.add.at(self.start_covered, edge[contacts.covers_start[members].all(axis=0)], group.sign)
        fan = value(incidence.cross, contacts.start[:, first], contacts.end[:, first], origin) / 2
        share = common_length(contacts, members) / contacts.length[first]
        np.add.at(self.share, edge, group.sign * share)
        self.area += group.sign * float((fan * share).sum())


def near_box(discs: Discs, bounds: tuple[float, ...]) -> Discs:
    """The discs that may reach the box."""
    (x, y), radii, (xmin, ymin, xmax, ymax) = discs.centers.T, discs.radii, bounds
    near = (x + radii >= xmin) & (x - radii <= xmax) & (y + radii >= ymin) & (y - radii <= ymax)
    return discs if near.all() else Discs(discs.centers[near], radii[near])


def _boundary_arcs(edges: np.ndarray) -> Arcs:
    rows = np.flatnonzero(edges["has_arc"])
    angle = np.arctan2(edges["dy"][rows], edges["dx"][rows])
    return Arcs(edges["site"][rows], angle, edges["sweep"][rows], np.ones(len(rows), np.int64))


def _component_origins(union: Union, discs: Floats, bounds: tuple[float, ...]) -> Floats:
    """For each site, a point near both its component and the window, so that little cancels."""
    root = find_all(union.parts.labels["parent"][: discs.shape[1]])
    low, high = np.reshape(bounds, (2, 2, 1))
    return discs[:2].take(root, axis=1).clip(low, high)
