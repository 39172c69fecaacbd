"""Components of a union on a torus, and which of them wind, under staged changes.

This is `topology.connectivity` with laps. The graph has a node for each home site, with that
site's edges in the dual complex. A site keeps its lap from its label, so an addition sees whether
it closes a cycle that winds. A removal searches from the loose ends, and notes the lap at which it
sees each site. While all laps agree, any path through the disc can go round it instead, and the
winding stays as it was. Once two disagree, the searches run to their ends, and tell which pieces
wind by themselves.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Records, inlined, kernel, prefetch, record_type
from discunion.geometry.periodic import winding
from discunion.geometry.periodic.unrolled import label_on_torus
from discunion.geometry.topology import connectivity, lockstep_search
from discunion.geometry.topology.adjacency import CROWDED
from discunion.geometry.topology.connectivity import overlap
from discunion.geometry.topology.dual_complex import ABSENT, has_edge
from discunion.geometry.topology.engine import Engine
from discunion.geometry.topology.lockstep_search import search_of
from discunion.geometry.triangulation.mesh import half_edge, origin, target, turned

# A home site's lap from its label; and its lap from the removed disc, by the search that saw it.
_NODE = record_type(lap=np.int64, seen_lap=np.int64, start=np.int32)
_MET = record_type(root=np.int64, lap=np.int64)  # a component, and the new disc's lap from its root
_TALLY = record_type(
    n_labels=np.int64,
    n_met=np.int64,
    change=np.int64,
    winding_change=np.int64,
    twisted=np.bool_,  # two laps have disagreed
)


class Components(NamedTuple):
    """Each site's home and lap, the forest of labels, and work space."""

    home: Integers
    laps: Integers
    labels: Records
    nodes: Records
    met: Records
    meetings: Records  # a forest of the searches
    tally: Records


def new_components(home: Integers, laps: Integers, labels: Records, n_homes: int) -> Components:
    """For the `labels` of `label_on_torus`. The home sites are the first `n_homes`."""
    tally = np.zeros(1, _TALLY)
    tally["n_labels"] = len(home)
    work = np.empty(n_homes, _MET), np.empty(n_homes, winding.MEMBER)
    return Components(home, laps, labels, np.zeros(n_homes, _NODE), *work, tally)


@kernel
def relabel(parts: Components, plane: Engine) -> None:
    """Label the committed complex from scratch, which recycles the labels."""
    connectivity.label_all(plane.parts, plane.dual, plane.mesh)
    label_on_torus(plane.parts.labels, plane.dual.nodes, parts.home, parts.laps, parts.labels)
    parts.tally[0].n_labels = len(parts.home)
    for site in range(len(parts.nodes)):
        parts.nodes[site].lap = 0


@inlined
def stage_addition(parts: Components, plane: Engine, site: int) -> None:
    """List the components that the new `site` joins, and see whether the whole then winds."""
    tally, dual, is_counted = parts.tally[0], plane.dual, plane.parts.labels["counted"]
    tally.n_met, tally.twisted, n_winding = 0, False, 0
    for i in range(dual.ledger[0].n_touched):
        other = dual.touched[i]
        if dual.nodes[other].old_status == ABSENT or not overlap(plane.mesh, site, other):
            continue
        node, shift = _home_and_lap(parts, other)
        root, lap = winding.root_and_lap(parts.labels, plane.parts.lockstep.members[node].label)
        lap += parts.nodes[node].lap - shift
        if is_counted[root]:
            k = tally.n_met - 1
            while parts.met[k].root != root:
                k -= 1
            tally.twisted |= parts.met[k].lap != lap
        else:
            is_counted[root] = True
            parts.met[tally.n_met].root, parts.met[tally.n_met].lap = root, lap
            tally.n_met += 1
            n_winding += parts.labels[root].winds
    for k in range(tally.n_met):
        is_counted[parts.met[k].root] = False
    tally.change = 1 - tally.n_met
    tally.winding_change = int(tally.twisted or n_winding > 0) - n_winding


@inlined
def commit_addition(parts: Components, plane: Engine) -> None:
    """Merge the components that the staged addition joins."""
    tally, first = parts.tally[0], parts.met[0]
    if tally.n_met == 0:
        first.root, first.lap = _new_label(parts), 0
    parts.labels[first.root].winds |= tally.twisted
    for k in range(1, tally.n_met):
        winding.join(parts.labels, first.root, parts.met[k].root, first.lap - parts.met[k].lap)
    for i in range(plane.dual.ledger[0].n_touched):
        status = plane.dual.nodes[plane.dual.touched[i]]
        if status.old_status == ABSENT and status.status != ABSENT:  # at a tie, not the disc alone
            node, shift = _home_and_lap(parts, plane.dual.touched[i])
            plane.parts.lockstep.members[node].label = first.root
            parts.nodes[node].lap = first.lap + shift


@kernel
def stage_removal(parts: Components, plane: Engine, removed: int) -> None:
    """Count the pieces that the `removed` site leaves of its component, and those that wind."""
    tally, lockstep, dual = parts.tally[0], plane.parts.lockstep, plane.dual
    at, tally.twisted = lockstep.progress[0], False
    lockstep_search.clear(lockstep)
    for i in range(dual.ledger[0].n_touched):
        site = dual.touched[i]
        if dual.nodes[site].status != ABSENT and overlap(plane.mesh, removed, site):
            node, lap = _home_and_lap(parts, site)
            parts.nodes[node].seen_lap, parts.nodes[node].start = lap, at.n_started
            winding.set_apart(parts.meetings, at.n_started)
            lockstep_search.start(lockstep, node)
            _prefetch_neighbors(parts, plane, node)
    if lockstep_search.is_open(lockstep):
        _cross_the_cavity(parts, plane)
    while at.n_running > (0 if tally.twisted else 1):
        _take_turn(parts, plane, removed)
    tally.change, tally.winding_change = lockstep_search.finish(lockstep) - 1, -int(tally.twisted)
    for i in range(at.n_started):
        tally.winding_change += parts.meetings[i].parent == i and parts.meetings[i].winds


@inlined
def commit_removal(parts: Components, plane: Engine, removed: int) -> None:
    """Label the discs that come out of hiding, and each piece that a search walked to its end."""
    lockstep, dual, tally = plane.parts.lockstep, plane.dual, parts.tally[0]
    members, searches, at = lockstep.members, lockstep.searches, lockstep.progress[0]
    for i in range(at.n_started):
        node = lockstep.seen[i]
        if dual.nodes[node].old_status == ABSENT:
            members[node].label = members[removed].label
            parts.nodes[node].lap = parts.nodes[removed].lap + parts.nodes[node].seen_lap
    if tally.change <= 0 and not tally.twisted:
        return
    for i in range(at.n_started):
        finished = searches[i].parent == i and searches[i].n_waiting == 0
        searches[i].label = _new_label(parts) if finished else NONE
    for i in range(at.n_seen):
        node = lockstep.seen[i]
        label = searches[search_of(lockstep, node)].label
        if label != NONE:
            root, lap = winding.root_and_lap(parts.meetings, parts.nodes[node].start)
            members[node].label, parts.nodes[node].lap = label, parts.nodes[node].seen_lap + lap
            parts.labels[label].winds = parts.meetings[root].winds


@inlined
def has_spare_labels(parts: Components) -> bool:
    """Whether the staged change can be committed without `relabel`."""
    return parts.tally[0].n_labels + max(parts.tally[0].change, 0) < len(parts.labels)


@inlined
def _home_and_lap(parts: Components, site: int) -> tuple[int, int]:
    if site < len(parts.nodes):  # which spares most sites two reads from memory
        return site, 0
    return parts.home[site], parts.laps[site]


@inlined
def _cross_the_cavity(parts: Components, plane: Engine) -> None:
    """Follow the edges that the removal brings. A search starts at both their ends."""
    mesh, lockstep = plane.mesh, plane.parts.lockstep
    for slot in range(mesh.counts[0].n_committed, mesh.counts[0].n_used):
        for k in range(3):
            edge = half_edge(mesh.slots[slot], k)
            a, b = origin(mesh.triangles, edge), target(mesh.triangles, edge)
            are_starts = _is_start(parts, plane, a) & _is_start(parts, plane, b)
            if are_starts & has_edge(plane.dual, mesh.triangles, edge):
                node = _home_and_lap(parts, a)[0]
                _follow(parts, plane, node, b, 0, search_of(lockstep, node))


@inlined
def _is_start(parts: Components, plane: Engine, site: int) -> bool:
    node, lap = _home_and_lap(parts, site)
    return plane.parts.lockstep.members[node].seen & (parts.nodes[node].seen_lap == lap)


@inlined
def _take_turn(parts: Components, plane: Engine, removed: int) -> None:
    lockstep, triangles = plane.parts.lockstep, plane.mesh.triangles
    node, _, search = lockstep_search.begin_turn(lockstep)
    neighbors, lap = plane.parts.neighbors[node], parts.nodes[node].seen_lap
    for i in range(neighbors.n):
        if _home_and_lap(parts, neighbors.sites[i])[0] != removed:
            _follow(parts, plane, node, neighbors.sites[i], lap, search)
    edge = plane.mesh.sites[node].edge if neighbors.n == CROWDED else NONE
    while edge != NONE:
        site = target(triangles, edge)
        if has_edge(plane.dual, triangles, edge) and parts.home[site] != removed:
            _follow(parts, plane, node, site, lap, search)
        edge = turned(triangles, edge)
        edge = NONE if edge == plane.mesh.sites[node].edge else edge
    lockstep_search.end_turn(lockstep, search)


@inlined
def _follow(parts: Components, plane: Engine, node: int, site: int, lap: int, search: int) -> None:
    """Go from the home site `node` to `site`, which is shifted by `lap` more."""
    lockstep, tally = plane.parts.lockstep, parts.tally[0]
    other, shift = _home_and_lap(parts, site)
    seen, start, n_apart = parts.nodes[other], parts.nodes[node].start, lockstep.progress[0].n_apart
    if lockstep_search.reach(lockstep, other, search):
        seen.seen_lap, seen.start = lap + shift, start
        _prefetch_neighbors(parts, plane, other)
        return
    tally.twisted |= seen.seen_lap != lap + shift
    if tally.twisted | (lockstep.progress[0].n_apart < n_apart):
        winding.join(parts.meetings, start, seen.start, lap + shift - seen.seen_lap)


@inlined
def _prefetch_neighbors(parts: Components, plane: Engine, node: int) -> None:
    neighbors = plane.parts.neighbors[node]
    for i in range(neighbors.n):
        prefetch(plane.parts.lockstep.members, neighbors.sites[i])
        prefetch(plane.parts.neighbors, neighbors.sites[i])
        prefetch(parts.nodes, neighbors.sites[i])


@inlined
def _new_label(parts: Components) -> int:
    label = parts.tally[0].n_labels
    parts.tally[0].n_labels += 1
    winding.set_apart(parts.labels, label)
    return label
