"""Each site's neighbours in the committed dual complex, side by side in memory.

A search could read them off the mesh, but would wait for a dozen scattered records at each site.
A site with more neighbours than fit is *crowded*, and only the mesh knows them all.
"""

import numpy as np

from discunion._jit import NONE, Record, Records, inlined, kernel, record_type
from discunion.geometry.topology.dual_complex import DualComplex, has_edge
from discunion.geometry.triangulation.mesh import (
    Mesh,
    half_edge,
    origin,
    target,
    triangle_of,
    turned,
    twin,
)

ROOM = 11
CROWDED = -1
NEIGHBORS = record_type(n=np.int32, sites=(np.int32, ROOM))  # n may be CROWDED


@kernel(negative_indices=False)
def list_afresh(lists: Records, dual: DualComplex, mesh: Mesh, site: int) -> None:
    """Read the neighbours of `site` off the mesh."""
    degree, edge = dual.nodes[site].links // 2, mesh.sites[site].edge
    lists[site].n = 0 if degree <= ROOM else CROWDED
    while 0 <= lists[site].n < degree:
        if has_edge(dual, mesh.triangles, edge):
            _append(lists[site], target(mesh.triangles, edge))
        edge = turned(mesh.triangles, edge)


@inlined(negative_indices=False)
def commit(lists: Records, dual: DualComplex, mesh: Mesh) -> None:
    """Follow the staged change. The complex and the mesh commit afterwards."""
    counts, triangles = mesh.counts[0], mesh.triangles
    for i in range(counts.n_destroyed):
        for k in range(3):
            _update_old_edge(lists, dual, triangles, half_edge(mesh.destroyed[i], k))
    for slot in range(counts.n_committed, counts.n_used):
        for k in range(3):
            edge = half_edge(mesh.slots[slot], k)
            if _is_new_edge(dual, mesh, edge):
                _link(lists, triangles, edge)
    for i in range(dual.ledger[0].n_touched):
        if lists[dual.touched[i]].n == CROWDED:
            list_afresh(lists, dual, mesh, dual.touched[i])


@inlined(negative_indices=False)
def _is_new_edge(dual: DualComplex, mesh: Mesh, edge: int) -> bool:
    """Whether this is the first half of an edge of the complex between two staged triangles."""
    other = twin(mesh.triangles, edge)
    return other != NONE and (
        (edge < other)
        & has_edge(dual, mesh.triangles, edge)
        & (mesh.triangles[triangle_of(other)].slot >= mesh.counts[0].n_committed)
    )


@inlined(negative_indices=False)
def _update_old_edge(lists: Records, dual: DualComplex, triangles: Records, edge: int) -> None:
    """An edge of a destroyed triangle goes with it or, on the rim, may enter or leave."""
    other = twin(triangles, edge)
    if other == NONE:
        return
    on_rim = not triangles[triangle_of(other)].destroyed
    before = has_edge(dual, triangles, edge) & (on_rim | (edge < other))
    after = has_edge(dual, triangles, other) & on_rim
    if before > after:
        a, b = origin(triangles, edge), target(triangles, edge)
        _drop(lists[a], b)
        _drop(lists[b], a)
    elif after > before:
        _link(lists, triangles, edge)


@inlined(negative_indices=False)
def _link(lists: Records, triangles: Records, edge: int) -> None:
    a, b = origin(triangles, edge), target(triangles, edge)
    _append(lists[a], b)
    _append(lists[b], a)


@inlined(negative_indices=False)
def _append(neighbors: Record, site: int) -> None:
    if 0 <= neighbors.n < ROOM:
        neighbors.sites[neighbors.n] = site
        neighbors.n += 1
    else:
        neighbors.n = CROWDED


@inlined(negative_indices=False)
def _drop(neighbors: Record, site: int) -> None:
    if neighbors.n != CROWDED:
        neighbors.n -= 1
        last = neighbors.sites[neighbors.n]
        for i in range(ROOM):
            neighbors.sites[i] = last if neighbors.sites[i] == site else neighbors.sites[i]
