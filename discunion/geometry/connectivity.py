"""Connected components of the dual complex, under staged changes.

Each site in the complex has a label, and labels of one component share a root in a union–find
forest. An addition merges roots. A removal searches outwards from the loose ends in lock step and
stops when only one search is still running, so the largest piece is never walked.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Records, inlined, kernel, record_type
from discunion.geometry import predicates
from discunion.geometry.dual_complex import ABSENT, DualComplex, has_edge
from discunion.geometry.mesh import Mesh, half_edge, origin, target, turned

_MEMBER = record_type(
    label=np.int32,
    seen=np.bool_,
    search=np.int32,  # towards the site that stands for its search, once it is seen
    n_active=np.int32,  # for that site: how many of the search's sites have edges left to try
    cursor=np.int32,  # the next half-edge to try
    next_active=np.int32,
)
_LABEL = record_type(parent=np.int32, counted=np.bool_)
_TALLY = record_type(n_components=np.int64, change=np.int64, n_labels=np.int64, n_seen=np.int64)


class Connectivity(NamedTuple):
    """Labels by site, the forest of labels, and the work space of a search."""

    members: Records
    labels: Records
    seen: Integers
    tally: Records


def new_connectivity(n_sites: int) -> Connectivity:
    """Room for the labels of `n_sites` sites, to be filled by `label_all`."""
    return Connectivity(
        members=np.zeros(n_sites, _MEMBER),
        labels=np.zeros(2 * n_sites, _LABEL),
        seen=np.empty(n_sites, np.int32),
        tally=np.zeros(1, _TALLY),
    )


@inlined
def root(labels: Records, label: int) -> int:
    """The label that stands for the whole component."""
    while labels[label].parent != label:
        labels[label].parent = labels[labels[label].parent].parent
        label = labels[label].parent
    return label


@kernel
def label_all(parts: Connectivity, dual: DualComplex, mesh: Mesh) -> None:
    """Label the committed complex from scratch, and count its components."""
    tally, labels, triangles = parts.tally[0], parts.labels, mesh.triangles
    tally.n_components, tally.n_labels = 0, len(parts.members)
    for site in range(len(parts.members)):
        parts.members[site].label = labels[site].parent = site
        tally.n_components += dual.nodes[site].status != ABSENT
    for slot in range(mesh.counts[0].n_used):
        for k in range(3):
            edge = half_edge(mesh.slots[slot], k)
            a, b = origin(triangles, edge), target(triangles, edge)
            if a < b and has_edge(dual, triangles, edge):
                a, b = root(labels, a), root(labels, b)
                labels[max(a, b)].parent = min(a, b)
                tally.n_components -= a != b


@inlined
def stage_addition(parts: Connectivity, dual: DualComplex, mesh: Mesh, site: int) -> None:
    """Count the components that the new `site` joins, and list their roots in `seen`."""
    tally = parts.tally[0]
    for i in range(dual.ledger[0].n_touched):
        other = dual.touched[i]
        if dual.nodes[other].old_status != ABSENT and _overlap(mesh, site, other):
            label = root(parts.labels, parts.members[other].label)
            if not parts.labels[label].counted:
                parts.labels[label].counted = True
                parts.seen[tally.n_seen] = label
                tally.n_seen += 1
    for i in range(tally.n_seen):
        parts.labels[parts.seen[i]].counted = False
    tally.change = 1 - tally.n_seen


@inlined
def commit_addition(parts: Connectivity, dual: DualComplex) -> None:
    """Merge the components that the staged addition joins."""
    tally = parts.tally[0]
    merged = parts.seen[0] if tally.n_seen else _new_label(parts)
    for i in range(tally.n_seen):
        parts.labels[parts.seen[i]].parent = merged
    _label_newcomers(parts, dual, merged)


@kernel
def stage_removal(parts: Connectivity, dual: DualComplex, mesh: Mesh, site: int) -> None:
    """Count the pieces into which the component of the removed `site` falls."""
    tally = parts.tally[0]
    for i in range(dual.ledger[0].n_touched):
        other = dual.touched[i]
        if dual.nodes[other].status != ABSENT and _overlap(mesh, site, other):
            _see(parts, mesh, other, other)
    n_pieces = tally.n_seen
    if n_pieces > 1:
        n_pieces = _search_in_lock_step(parts, dual, mesh)
    for i in range(tally.n_seen):
        parts.members[parts.seen[i]].seen = False
    tally.change = n_pieces - 1


@inlined
def commit_removal(parts: Connectivity, dual: DualComplex, site: int) -> None:
    """Give a new label to each piece that the search walked to its end."""
    members, tally = parts.members, parts.tally[0]
    _label_newcomers(parts, dual, members[site].label)
    if tally.change <= 0:
        return
    for i in range(tally.n_seen):
        member = members[parts.seen[i]]
        if member.search == parts.seen[i] and member.n_active == 0:
            member.label = _new_label(parts)
    for i in range(tally.n_seen):
        leader = members[_search_of(members, parts.seen[i])]
        if leader.n_active == 0:
            members[parts.seen[i]].label = leader.label


@inlined
def has_spare_labels(parts: Connectivity) -> bool:
    """Whether the staged change can be committed without `label_all`, which recycles labels."""
    tally = parts.tally[0]
    return tally.n_labels + tally.change <= len(parts.labels)


@inlined
def _search_in_lock_step(parts: Connectivity, dual: DualComplex, mesh: Mesh) -> int:
    """Let each site seen try one edge in turn, until one search is left. Count the pieces."""
    members, triangles = parts.members, mesh.triangles
    n_pieces = n_running = parts.tally[0].n_seen
    previous = parts.seen[n_pieces - 1]
    for i in range(n_pieces):
        members[previous].next_active = parts.seen[i]
        previous = parts.seen[i]
    while n_running > 1:
        site = members[previous].next_active
        member, search = members[site], _search_of(members, site)
        if has_edge(dual, triangles, member.cursor):
            other = target(triangles, member.cursor)
            if not members[other].seen:
                _see(parts, mesh, other, search)
                members[other].next_active = site
                members[previous].next_active = other
                previous = other
            elif _merge_searches(members, search, _search_of(members, other)):
                n_pieces, n_running = n_pieces - 1, n_running - 1
        member.cursor = turned(triangles, member.cursor)
        if member.cursor != mesh.sites[site].edge:
            previous = site
        else:
            members[previous].next_active = member.next_active
            members[search].n_active -= 1
            n_running -= members[search].n_active == 0
    return n_pieces


@inlined
def _see(parts: Connectivity, mesh: Mesh, site: int, search: int) -> None:
    member, tally = parts.members[site], parts.tally[0]
    member.seen, member.search, member.cursor = True, search, mesh.sites[site].edge
    member.n_active, member.next_active = 0, NONE
    parts.members[search].n_active += 1
    parts.seen[tally.n_seen] = site
    tally.n_seen += 1


@inlined
def _search_of(members: Records, site: int) -> int:
    while members[site].search != site:
        members[site].search = members[members[site].search].search
        site = members[site].search
    return site


@inlined
def _merge_searches(members: Records, search: int, other: int) -> bool:
    if other == search:
        return False
    members[other].search = search
    members[search].n_active += members[other].n_active
    return True


@inlined
def _overlap(mesh: Mesh, a: int, b: int) -> bool:
    return predicates.outer_clearance(mesh.scratch, mesh.sites[a], mesh.sites[b]) <= 0


@inlined
def _new_label(parts: Connectivity) -> int:
    label = parts.tally[0].n_labels
    parts.tally[0].n_labels += 1
    parts.labels[label].parent = label
    return label


@inlined
def _label_newcomers(parts: Connectivity, dual: DualComplex, label: int) -> None:
    for i in range(dual.ledger[0].n_touched):
        if dual.nodes[dual.touched[i]].old_status == ABSENT:
            parts.members[dual.touched[i]].label = label
