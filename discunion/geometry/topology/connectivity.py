"""Connected components of the dual complex, under staged changes.

Each site in the complex has a label, and labels of one component share a root in a union–find
forest. An addition merges roots. A removal gives new labels to all its `pieces` but one.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import Records, inlined, kernel, record_type
from discunion.geometry.arithmetic import predicates
from discunion.geometry.topology import lockstep_search
from discunion.geometry.topology.dual_complex import ABSENT, DualComplex, has_edge
from discunion.geometry.topology.lockstep_search import Pieces, new_pieces
from discunion.geometry.topology.union_find import root
from discunion.geometry.triangulation.mesh import Mesh, half_edge, origin, target

_MEMBER = record_type(label=np.int32, search=np.int32, seen=np.bool_)  # `search` is what saw it
_LABEL = record_type(parent=np.int32, counted=np.bool_)
_TALLY = record_type(n_components=np.int64, change=np.int64, n_labels=np.int64, n_joined=np.int64)


class Connectivity(NamedTuple):
    """Labels by site, the forest of labels, and the work space of a search."""

    members: Records
    labels: Records
    joined: Integers  # the roots that a staged addition joins
    pieces: Pieces
    tally: Records


def new_connectivity(n_sites: int) -> Connectivity:
    """Room for the labels of `n_sites` sites, to be filled by `label_all`."""
    return Connectivity(
        members=np.zeros(n_sites, _MEMBER),
        labels=np.zeros(2 * n_sites, _LABEL),
        joined=np.empty(n_sites, np.int32),
        pieces=new_pieces(n_sites),
        tally=np.zeros(1, _TALLY),
    )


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
    """Count the components that the new `site` joins, and list their roots in `joined`."""
    tally = parts.tally[0]
    tally.n_joined = 0
    for i in range(dual.ledger[0].n_touched):
        other = dual.touched[i]
        if dual.nodes[other].old_status != ABSENT and _overlap(mesh, site, other):
            label = parts.members[other].label = root(parts.labels, parts.members[other].label)
            if not parts.labels[label].counted:
                parts.labels[label].counted = True
                parts.joined[tally.n_joined] = label
                tally.n_joined += 1
    for i in range(tally.n_joined):
        parts.labels[parts.joined[i]].counted = False
    tally.change = 1 - tally.n_joined


@inlined
def commit_addition(parts: Connectivity, dual: DualComplex) -> None:
    """Merge the components that the staged addition joins."""
    tally = parts.tally[0]
    merged = parts.joined[0] if tally.n_joined else _new_label(parts)
    for i in range(tally.n_joined):
        parts.labels[parts.joined[i]].parent = merged
    _label_newcomers(parts, dual, merged)


@kernel
def stage_removal(parts: Connectivity, dual: DualComplex, mesh: Mesh, site: int) -> None:
    """Count the pieces into which the component of the removed `site` falls."""
    lockstep_search.clear(parts.pieces)
    for i in range(dual.ledger[0].n_touched):
        other = dual.touched[i]
        if dual.nodes[other].status != ABSENT and _overlap(mesh, site, other):
            lockstep_search.start_search(parts.pieces, parts.members, other)
    parts.tally[0].change = lockstep_search.count(parts.pieces, parts.members, dual, mesh, site) - 1


@inlined
def commit_removal(parts: Connectivity, dual: DualComplex, site: int) -> None:
    """Give a new label to each piece that a search walked to its end."""
    members, searches, at = parts.members, parts.pieces.searches, parts.pieces.progress[0]
    label = members[site].label
    _label_newcomers(parts, dual, label)
    if parts.tally[0].change <= 0:
        return
    for i in range(at.n_searches):
        finished = searches[i].parent == i and searches[i].n_waiting == 0
        searches[i].label = _new_label(parts) if finished else label
    for i in range(at.n_seen):
        member = members[parts.pieces.seen[i]]
        member.label = searches[root(searches, member.search)].label


@inlined
def has_spare_labels(parts: Connectivity) -> bool:
    """Whether the staged change can be committed without `label_all`, which recycles labels."""
    tally = parts.tally[0]
    return tally.n_labels + tally.change <= len(parts.labels)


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
