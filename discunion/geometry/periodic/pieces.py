"""What one disc does to the components of a union on a torus, and to their winding.

The graph has a node for each home site, with that site's edges in the dual complex. Without the
staged disc, its neighbours lie in some *pieces*, which a lock-step search counts. The search also
keeps the lap at which it sees each site, from where the disc is. While all laps agree, any path
through the disc can go round it instead, so the disc does nothing to the winding. Once two
disagree, the searches run to their ends, and tell which pieces wind by themselves.
"""

from typing import NamedTuple

import numpy as np

from discunion._jit import NONE, Records, inlined, kernel, record_type
from discunion.geometry.arithmetic import predicates
from discunion.geometry.periodic import winding
from discunion.geometry.topology import lockstep_search
from discunion.geometry.topology.adjacency import CROWDED
from discunion.geometry.topology.dual_complex import ABSENT, has_edge
from discunion.geometry.topology.engine import Engine
from discunion.geometry.topology.lockstep_search import search_of
from discunion.geometry.triangulation.concentric import IN_HEAP
from discunion.geometry.triangulation.mesh import half_edge, origin, target, turned

# `next` is the disc's next copy, or the next free site.
COPY = record_type(lap=np.int64, home=np.int32, next=np.int32)
_SIGHTING = record_type(lap=np.int64, start=np.int32)  # the search that first led to the site


class Trail(NamedTuple):
    """How each home site was seen, and how the searches have met."""

    sightings: Records
    forest: Records


def new_trail(n_sites: int) -> Trail:
    """Room to search `n_sites` sites."""
    return Trail(np.empty(n_sites, _SIGHTING), np.empty(n_sites, winding.MEMBER))


@kernel
def count_pieces(plane: Engine, copies: Records, trail: Trail) -> tuple[int, int]:
    """What the staged disc adds to the number of components, and to that of those that wind."""
    lockstep = plane.parts.lockstep
    at = lockstep.progress[0]
    _start_searches(plane, copies, trail)
    if lockstep_search.is_open(lockstep):
        _cross_the_cavity(plane, copies, trail)
    twisted = False
    while at.n_running > (0 if twisted else 1):
        twisted |= _take_turn(plane, copies, trail)
    n_winding = int(twisted)
    for i in range(at.n_started):
        n_winding -= trail.forest[i].parent == i and trail.forest[i].winds
    return 1 - lockstep_search.finish(lockstep), n_winding


@inlined
def node_of(plane: Engine, copies: Records, site: int) -> int:
    """The home site that stands for `site`. Of identical discs, each lap may show another."""
    home, sites = copies[site].home, plane.mesh.sites
    if home != site:
        while sites[home].holder == IN_HEAP and sites[home].edge == NONE:
            home = plane.heaps[home].parent
    return home


@inlined
def _start_searches(plane: Engine, copies: Records, trail: Trail) -> None:
    lockstep, dual, mesh, state = plane.parts.lockstep, plane.dual, plane.mesh, plane.state[0]
    lockstep_search.clear(lockstep)
    for i in range(dual.ledger[0].n_touched):
        site = dual.touched[i]
        status = dual.nodes[site].old_status if state.step > 0 else dual.nodes[site].status
        if status == ABSENT:
            continue
        if predicates.outer_clearance(mesh.scratch, mesh.sites[state.site], mesh.sites[site]) <= 0:
            node, start = node_of(plane, copies, site), lockstep.progress[0].n_started
            trail.sightings[node].lap, trail.sightings[node].start = copies[site].lap, start
            winding.set_apart(trail.forest, start)
            lockstep_search.start(lockstep, node)


@inlined
def _cross_the_cavity(plane: Engine, copies: Records, trail: Trail) -> None:
    """Follow the edges that are there only without the disc. A search starts at both their ends."""
    mesh, lockstep, adding = plane.mesh, plane.parts.lockstep, plane.state[0].step > 0
    counts = mesh.counts[0]
    for i in range(counts.n_destroyed if adding else counts.n_used - counts.n_committed):
        triangle = mesh.destroyed[i] if adding else mesh.slots[counts.n_committed + i]
        for k in range(3):
            edge = half_edge(triangle, k)
            if has_edge(plane.dual, mesh.triangles, edge):
                a, b = origin(mesh.triangles, edge), target(mesh.triangles, edge)
                if _is_start(plane, copies, trail, a) and _is_start(plane, copies, trail, b):
                    node = node_of(plane, copies, a)
                    _follow(plane, copies, trail, node, b, 0, search_of(lockstep, node))
                    if not lockstep_search.is_open(lockstep):
                        return


@inlined
def _is_start(plane: Engine, copies: Records, trail: Trail, site: int) -> bool:
    node = node_of(plane, copies, site)
    return plane.parts.lockstep.members[node].seen and trail.sightings[node].lap == copies[site].lap


@inlined
def _take_turn(plane: Engine, copies: Records, trail: Trail) -> bool:
    """Follow the edges of the next site. Returns whether two laps disagreed."""
    lockstep, triangles = plane.parts.lockstep, plane.mesh.triangles
    node, _, search = lockstep_search.begin_turn(lockstep)
    neighbors, lap, twisted = plane.parts.neighbors[node], trail.sightings[node].lap, False
    for i in range(neighbors.n):
        twisted |= _follow(plane, copies, trail, node, neighbors.sites[i], lap, search)
    edge = plane.mesh.sites[node].edge if neighbors.n == CROWDED else NONE
    while edge != NONE:
        if has_edge(plane.dual, triangles, edge):
            twisted |= _follow(plane, copies, trail, node, target(triangles, edge), lap, search)
        edge = turned(triangles, edge)
        edge = NONE if edge == plane.mesh.sites[node].edge else edge
    lockstep_search.end_turn(lockstep, search)
    return twisted


@inlined
def _follow(
    plane: Engine, copies: Records, trail: Trail, node: int, site: int, lap: int, search: int
) -> bool:
    """Go from `node` to `site`, shifted by `lap`. Returns whether it was seen at another lap."""
    other = node_of(plane, copies, site)
    if other == plane.state[0].site:
        return False
    start, seen, lap = trail.sightings[node].start, trail.sightings[other], lap + copies[site].lap
    if lockstep_search.reach(plane.parts.lockstep, other, search):
        seen.lap, seen.start = lap, start
    elif seen.lap != lap or seen.start != start:
        winding.join(trail.forest, start, seen.start, lap - seen.lap)
    return seen.lap != lap
