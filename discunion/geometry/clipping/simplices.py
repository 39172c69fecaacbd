"""The Euler characteristic inside a window, as a sum over the dual complex.

Let b be the common part of the discs of a simplex. The union's indicator is the sum of those of
all b, with signs alternating by dimension (Edelsbrunner 1995), so χ and lengths follow that sum.
Each b is convex. Seen from a point of it, the *witness*, b ∩ W has the χ of the points at which
rays enter it: the witness itself if it is in W, and the pieces in b of the edges that face it.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from discunion._checks import Floats, Integers
from discunion.geometry.clipping import incidence
from discunion.geometry.clipping.contacts import Contacts
from discunion.geometry.clipping.outline import Outline
from discunion.geometry.topology.build import Union


class Simplices:
    """The simplices of one dimension. `sites` has a column for each, in order of the first row."""

    def __init__(self, sites: Integers, n_sites: int) -> None:
        self.sign = 1 if len(sites) % 2 else -1
        self.sites = sites
        self.count = np.bincount(sites[0], minlength=n_sites)  # by first site
        self._offset = np.cumsum(self.count) - self.count

    def starting_at(self, contacts: Contacts) -> tuple[Integers, Integers]:
        """Each contact with each simplex whose first disc it has: the contact, and the sites."""
        count = self.count[contacts.site]
        first = np.arange(len(count)).repeat(count)
        rank = np.arange(len(first)) - (np.cumsum(count) - count)[first]
        return first, self.sites[:, self._offset[contacts.site[first]] + rank]

    def members(self, contacts: Contacts, first: Integers, sites: Integers) -> Integers:
        """For those of them whose discs all meet the edge, a column of these contacts."""
        edge_key = contacts.edge * len(self.count)
        keys, wanted = edge_key + contacts.site, edge_key[first] + sites
        members = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        return members[:, (keys[members] == wanted).all(axis=0)]


def all_simplices(union: Union, site: Integers, other: Integers) -> Iterator[Simplices]:
    """The vertices, edges and anticlockwise triangles, given the two sites of each dual edge."""
    mesh, n_sites = union.mesh, len(union.mesh.sites)
    yield Simplices(np.flatnonzero(np.bincount(site))[None], n_sites)
    yield Simplices(np.array([site[site < other], other[site < other]]), n_sites)
    live = mesh.slots[: mesh.counts["n_used"][0]]
    corners = mesh.triangles["corner"][live[union.dual.terms["filled"][live]]]
    yield Simplices(corners[np.argsort(corners[:, 0])].T, n_sites)


def crossings_to_witness(contacts: Contacts, first: Integers, discs: list[Floats]) -> int:
    """How often the way from the first centre to the witness enters the window, less leaves it."""
    if len(discs) == 1:
        return 0
    shapes = [contacts.start[:, first], contacts.end[:, first], *discs]
    step = incidence.is_left(*shapes).astype(int) - contacts.center_is_left[first]
    crossed = incidence.separates(*(shape[:, step != 0] for shape in shapes))
    return int(step[step != 0][crossed].sum())


def meeting_together(contacts: Contacts, members: Integers) -> Integers:
    """The columns whose discs share a point of the edge. On a line, pairs settle that (Helly)."""
    for pair in combinations(range(len(members)), 2):
        ends = contacts.start[:, members[0]], contacts.end[:, members[0]]
        overlap = incidence.chords_overlap(*ends, *_discs(contacts, members[list(pair)]))
        members = members[:, overlap]
    return members


def entering_pieces(outline: Outline, contacts: Contacts, members: Integers) -> int:
    """χ of the pieces of facing edges, less what is counted twice at their starts."""
    edge, discs = contacts.edge[members[0]], _discs(contacts, members)
    start = outline.start[:, edge]
    faces = ~incidence.is_left(start, outline.end[:, edge], *discs)
    previous_faces = ~incidence.is_left(outline.start[:, outline.previous[edge]], start, *discs)
    # A ray that grazes a reflex vertex is in the window already.
    excess = np.where(outline.convex[edge], faces & previous_faces, faces | previous_faces)
    at_start = contacts.covers_start[members].all(axis=0)
    return int(faces.sum() - (excess + outline.surplus[edge])[at_start].sum())


def _discs(contacts: Contacts, members: Integers) -> list[Floats]:
    return [contacts.disc[:, member] for member in members]
