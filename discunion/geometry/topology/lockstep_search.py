"""The pieces into which a component falls when a disc is removed.

A search runs outwards from each disc that it overlapped, all in lock step. Searches that meet
become one, and the work stops when only one is still running, so the largest piece is never walked.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Records, inlined, kernel, prefetch, record_type
from discunion.geometry.topology.adjacency import CROWDED, NEIGHBORS, ROOM
from discunion.geometry.topology.dual_complex import DualComplex, has_edge
from discunion.geometry.topology.union_find import root
from discunion.geometry.triangulation.mesh import Mesh, half_edge, origin, target, turned

_SEARCH = record_type(
    parent=np.int32,  # towards the search that it has become part of
    n_waiting=np.int32,  # its sites in the queue
    label=np.int32,
)
_TURN = record_type(site=np.int32, edge=np.int32)  # a crowded site goes on from `edge`
_PROGRESS = record_type(
    n_seen=np.int64, n_searches=np.int64, n_merged=np.int64, n_running=np.int64, n_queued=np.int64
)


class Pieces(NamedTuple):
    """The neighbours of each site, and the work space of the searches."""

    neighbors: Records
    searches: Records
    seen: Integers
    queue: Records  # a ring, whose length is a power of two
    progress: Records


def new_pieces(n_sites: int) -> Pieces:
    """Room for `n_sites` sites, with no neighbours listed."""
    return Pieces(
        neighbors=np.zeros(n_sites, NEIGHBORS),
        searches=np.empty(n_sites, _SEARCH),
        seen=np.empty(n_sites, np.int32),
        queue=np.empty(1 << n_sites.bit_length(), _TURN),
        progress=np.zeros(1, _PROGRESS),
    )


@inlined
def clear(pieces: Pieces) -> None:
    """Forget the last searches."""
    at = pieces.progress[0]
    at.n_seen = at.n_searches = at.n_merged = at.n_running = at.n_queued = 0


@inlined
def start_search(pieces: Pieces, members: Records, site: int) -> None:
    """Add a search from `site`."""
    at = pieces.progress[0]
    search = pieces.searches[at.n_searches]
    search.parent, search.n_waiting = at.n_searches, 0
    _see(pieces, members, site, at.n_searches)
    at.n_searches += 1
    at.n_running += 1


@inlined
def count(pieces: Pieces, members: Records, dual: DualComplex, mesh: Mesh, removed: int) -> int:
    """Run the searches, and count the pieces. A finished search has no sites waiting."""
    at, head = pieces.progress[0], 0
    if at.n_running > 1:
        _cross_the_hole(pieces, members, dual, mesh)
    while at.n_running > 1:
        turn = pieces.queue[head & (len(pieces.queue) - 1)]
        head += 1
        search = root(pieces.searches, members[turn.site].search)
        neighbors = pieces.neighbors[turn.site]
        if neighbors.n == CROWDED:
            _take_crowded_turn(pieces, members, dual, mesh, turn.site, turn.edge, search)
        for i in range(neighbors.n):
            if neighbors.sites[i] != removed:
                _reach(pieces, members, neighbors.sites[i], search)
        pieces.searches[search].n_waiting -= 1
        at.n_running -= pieces.searches[search].n_waiting == 0
    for i in range(at.n_seen):
        members[pieces.seen[i]].seen = False
    return at.n_searches - at.n_merged


@inlined
def _cross_the_hole(pieces: Pieces, members: Records, dual: DualComplex, mesh: Mesh) -> None:
    """Follow the edges that the removal brings, which are in no list yet.

    Their power edges lie in the removed disc, so a search starts at both their ends.
    """
    counts, triangles = mesh.counts[0], mesh.triangles
    for slot in range(counts.n_committed, counts.n_used):
        for k in range(3):
            edge = half_edge(mesh.slots[slot], k)
            a, b = members[origin(triangles, edge)], members[target(triangles, edge)]
            if a.seen & b.seen & has_edge(dual, triangles, edge):
                _merge(pieces, root(pieces.searches, a.search), b.search)


@kernel
def _take_crowded_turn(
    pieces: Pieces,
    members: Records,
    dual: DualComplex,
    mesh: Mesh,
    site: int,
    edge: int,
    search: int,
) -> None:
    """Try a few of the site's edges, so that a giant disc cannot hold up the other searches."""
    first = mesh.sites[site].edge
    edge = first if edge == NONE else edge
    for _ in range(2 * ROOM):
        if has_edge(dual, mesh.triangles, edge):
            _reach(pieces, members, target(mesh.triangles, edge), search)
        edge = turned(mesh.triangles, edge)
        if edge == first:
            return
    _enqueue(pieces, site, edge, search)


@inlined
def _reach(pieces: Pieces, members: Records, site: int, search: int) -> None:
    if members[site].seen:
        _merge(pieces, search, members[site].search)
    else:
        _see(pieces, members, site, search)


@inlined
def _see(pieces: Pieces, members: Records, site: int, search: int) -> None:
    at = pieces.progress[0]
    members[site].seen, members[site].search = True, search
    pieces.seen[at.n_seen] = site
    at.n_seen += 1
    _enqueue(pieces, site, NONE, search)
    neighbors = pieces.neighbors[site]
    for i in range(neighbors.n):
        prefetch(members, neighbors.sites[i])
        prefetch(pieces.neighbors, neighbors.sites[i])


@inlined
def _enqueue(pieces: Pieces, site: int, edge: int, search: int) -> None:
    at = pieces.progress[0]
    turn = pieces.queue[at.n_queued & (len(pieces.queue) - 1)]
    turn.site, turn.edge = site, edge
    at.n_queued += 1
    pieces.searches[search].n_waiting += 1


@inlined
def _merge(pieces: Pieces, search: int, other: int) -> None:
    searches, at = pieces.searches, pieces.progress[0]
    other = root(searches, other)
    if other != search:
        searches[other].parent = search
        searches[search].n_waiting += searches[other].n_waiting
        at.n_merged += 1
        at.n_running -= 1
