"""Connected components of the dual complex, under staged changes.

Each site in the complex has a label, and labels of one component share a root in a union–find
forest. An addition merges roots. A removal gives new labels to all the pieces that it leaves but
one, and finds them by a lock-step search from the discs that the removed one overlapped.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Records, inlined, kernel, prefetch, record_type
from discunion.geometry.arithmetic import predicates
from discunion.geometry.topology import lockstep_search
from discunion.geometry.topology.adjacency import CROWDED, NEIGHBORS, ROOM
from discunion.geometry.topology.dual_complex import ABSENT, DualComplex, has_edge
from discunion.geometry.topology.lockstep_search import Lockstep, new_lockstep, reach, search_of
from discunion.geometry.topology.union_find import find, unite
from discunion.geometry.triangulation.mesh import Mesh, half_edge, origin, target, turned

_LABEL = record_type(parent=np.int32, counted=np.bool_)
_TALLY = record_type(n_components=np.int64, change=np.int64, n_labels=np.int64, n_joined=np.int64)


class Connectivity(NamedTuple):
    """The forest of labels, each site's neighbours, and the search, whose members hold labels."""

    labels: Records
    joined: Integers  # the roots that a staged addition joins
    neighbors: Records
    lockstep: Lockstep
    tally: Records


def new_connectivity(n_sites: int) -> Connectivity:
    """Room for the labels of `n_sites` sites, to be filled by `label_all`."""
    return Connectivity(
        labels=np.zeros(2 * n_sites, _LABEL),
        joined=np.empty(n_sites, np.int32),
        neighbors=np.zeros(n_sites, NEIGHBORS),
        lockstep=new_lockstep(n_sites),
        tally=np.zeros(1, _TALLY),
    )


@kernel(negative_indices=False)
def label_all(parts: Connectivity, dual: DualComplex, mesh: Mesh) -> None:
    """Label the committed complex from scratch, and count its components."""
    tally, members, triangles = parts.tally[0], parts.lockstep.members, mesh.triangles
    tally.n_components, tally.n_labels = 0, len(members)
    for site in range(len(members)):
        members[site].label = parts.labels[site].parent = site
        tally.n_components += dual.nodes[site].status != ABSENT
    for slot in range(mesh.counts[0].n_used):
        for k in range(3):
            edge = half_edge(mesh.slots[slot], k)
            a, b = origin(triangles, edge), target(triangles, edge)
            if a < b and has_edge(dual, triangles, edge):
                tally.n_components -= unite(parts.labels["parent"], a, b)


@inlined(negative_indices=False)
def stage_addition(parts: Connectivity, dual: DualComplex, mesh: Mesh, site: int) -> None:
    """Count the components that the new `site` joins, and list their roots in `joined`."""
    tally, members = parts.tally[0], parts.lockstep.members
    tally.n_joined = 0
    for i in range(dual.ledger[0].n_touched):
        other = dual.touched[i]
        if dual.nodes[other].old_status != ABSENT and overlap(mesh, site, other):
            label = members[other].label = find(parts.labels["parent"], members[other].label)
            if not parts.labels[label].counted:
                parts.labels[label].counted = True
                parts.joined[tally.n_joined] = label
                tally.n_joined += 1
    for i in range(tally.n_joined):
        parts.labels[parts.joined[i]].counted = False
    tally.change = 1 - tally.n_joined


@inlined(negative_indices=False)
def commit_addition(parts: Connectivity, dual: DualComplex) -> None:
    """Merge the components that the staged addition joins."""
    tally = parts.tally[0]
    merged = parts.joined[0] if tally.n_joined else _new_label(parts)
    for i in range(tally.n_joined):
        parts.labels[parts.joined[i]].parent = merged
    _label_newcomers(parts, dual, merged)


@kernel(negative_indices=False)
def stage_removal(parts: Connectivity, dual: DualComplex, mesh: Mesh, removed: int) -> None:
    """Count the pieces into which the component of the `removed` site falls."""
    lockstep = parts.lockstep
    lockstep_search.clear(lockstep)
    for i in range(dual.ledger[0].n_touched):
        site = dual.touched[i]
        if dual.nodes[site].status != ABSENT and overlap(mesh, removed, site):
            lockstep_search.start(lockstep, site)
            _prefetch_neighbors(parts, site)
    if lockstep_search.is_open(lockstep):
        _cross_the_cavity(lockstep, dual, mesh)
    while lockstep_search.is_open(lockstep):
        site, edge, search = lockstep_search.begin_turn(lockstep)
        neighbors = parts.neighbors[site]
        if neighbors.n == CROWDED:
            _take_crowded_turn(lockstep, dual, mesh, site, edge, search)
        for i in range(neighbors.n):
            if neighbors.sites[i] != removed and reach(lockstep, neighbors.sites[i], search):
                _prefetch_neighbors(parts, neighbors.sites[i])
        lockstep_search.end_turn(lockstep, search)
    parts.tally[0].change = lockstep_search.finish(lockstep) - 1


@inlined(negative_indices=False)
def commit_removal(parts: Connectivity, dual: DualComplex, site: int) -> None:
    """Give a new label to each piece that a search walked to its end."""
    lockstep = parts.lockstep
    members, searches, at = lockstep.members, lockstep.searches, lockstep.progress[0]
    label = members[site].label
    _label_newcomers(parts, dual, label)
    if parts.tally[0].change <= 0:
        return
    for i in range(at.n_started):
        finished = searches[i].parent == i and searches[i].n_waiting == 0
        searches[i].label = _new_label(parts) if finished else label
    for i in range(at.n_seen):
        members[lockstep.seen[i]].label = searches[search_of(lockstep, lockstep.seen[i])].label


@inlined
def has_spare_labels(parts: Connectivity) -> bool:
    """Whether the staged change can be committed without `label_all`, which recycles labels."""
    tally = parts.tally[0]
    return tally.n_labels + tally.change <= len(parts.labels)


@inlined(negative_indices=False)
def _cross_the_cavity(lockstep: Lockstep, dual: DualComplex, mesh: Mesh) -> None:
    """Follow the edges that the removal brings, which are in no list yet.

    Their power edges lie in the removed disc, so a search starts at both their ends.
    """
    counts, triangles, members = mesh.counts[0], mesh.triangles, lockstep.members
    for slot in range(counts.n_committed, counts.n_used):
        for k in range(3):
            edge = half_edge(mesh.slots[slot], k)
            a, b = origin(triangles, edge), target(triangles, edge)
            if members[a].seen & members[b].seen & has_edge(dual, triangles, edge):
                reach(lockstep, b, search_of(lockstep, a))


@kernel(negative_indices=False)
def _take_crowded_turn(
    lockstep: Lockstep, dual: DualComplex, mesh: Mesh, site: int, edge: int, search: int
) -> None:
    """Try a few of the site's edges, so that a giant disc cannot hold up the other searches."""
    first = mesh.sites[site].edge
    edge = first if edge == NONE else edge
    for _ in range(2 * ROOM):
        if has_edge(dual, mesh.triangles, edge):
            reach(lockstep, target(mesh.triangles, edge), search)
        edge = turned(mesh.triangles, edge)
        if edge == first:
            return
    lockstep_search.enqueue(lockstep, site, edge, search)


@inlined(negative_indices=False)
def _prefetch_neighbors(parts: Connectivity, site: int) -> None:
    neighbors = parts.neighbors[site]
    for i in range(neighbors.n):
        prefetch(parts.lockstep.members, neighbors.sites[i])
        prefetch(parts.neighbors, neighbors.sites[i])


@inlined(negative_indices=False)
def overlap(mesh: Mesh, a: int, b: int) -> bool:
    """Whether the discs in two sites meet."""
    return predicates.outer_clearance(mesh.scratch, mesh.sites[a], mesh.sites[b]) <= 0


@inlined(negative_indices=False)
def _new_label(parts: Connectivity) -> int:
    label = parts.tally[0].n_labels
    parts.tally[0].n_labels += 1
    parts.labels[label].parent = label
    return label


@inlined(negative_indices=False)
def _label_newcomers(parts: Connectivity, dual: DualComplex, label: int) -> None:
    for i in range(dual.ledger[0].n_touched):
        if dual.nodes[dual.touched[i]].old_status == ABSENT:
            parts.lockstep.members[dual.touched[i]].label = label
