"""Asking for the records that a change will read, so that the waits for memory overlap.

A walk through the mesh learns each address from the record before it. In a mesh too large for the
cache, it would spend most of its time waiting for one record after another.
"""

from discunion._jit import Records, inlined, kernel, prefetch
from discunion.geometry.topology.connectivity import Connectivity
from discunion.geometry.topology.dual_complex import DualComplex
from discunion.geometry.triangulation.mesh import (
    Mesh,
    following,
    half_edge,
    origin,
    preceding,
    triangle_of,
    twin,
)

_SITES_IN_CACHE = 5000
_N_RINGS = 3


@inlined(negative_indices=False)
def around_site(mesh: Mesh, site: int, depth: int) -> bool:
    """Ask for `site`, then its triangle, then ring upon ring. Returns whether more depths follow.

    Each depth reads what the one before it asked for. Any site will do, even NONE.
    """
    site = max(site, 0)
    if depth == 0:
        prefetch(mesh.sites, site)
    elif depth == 1:
        prefetch(mesh.triangles, triangle_of(mesh.sites[site].edge))
    else:
        _ring(mesh.sites, mesh.triangles, triangle_of(max(mesh.sites[site].edge, 0)), depth - 2)
    return depth - 1 < _N_RINGS


@inlined
def around_triangle(mesh: Mesh, triangle: int) -> None:
    """Ask for all the rings around `triangle`."""
    if len(mesh.sites) > _SITES_IN_CACHE:
        for ring in range(_N_RINGS):
            _ring(mesh.sites, mesh.triangles, triangle, ring)


@inlined(negative_indices=False)
def for_staged_change(mesh: Mesh, dual: DualComplex, parts: Connectivity) -> None:
    """Ask for what the complex and the components keep on the destroyed triangles."""
    if len(mesh.sites) > _SITES_IN_CACHE:
        for i in range(mesh.counts[0].n_destroyed):
            triangle = mesh.triangles[mesh.destroyed[i]]
            prefetch(dual.terms, mesh.destroyed[i])
            prefetch(mesh.slots, triangle.slot)
            for k in range(3):
                prefetch(dual.terms, triangle_of(triangle.twin[k]))
                prefetch(dual.nodes, triangle.corner[k])
                prefetch(parts.lockstep.members, triangle.corner[k])
                prefetch(parts.neighbors, triangle.corner[k])


@kernel
def _ring(sites: Records, triangles: Records, triangle: int, ring: int) -> None:
    """Ask for the corners and neighbours of the triangles that are `ring` steps from this one."""
    for k in range(3):
        edge = half_edge(triangle, k)
        if ring == 0:
            prefetch(sites, origin(triangles, edge))
            prefetch(triangles, triangle_of(twin(triangles, edge)))
        elif ring == 1:
            _across(sites, triangles, edge)
        else:
            edge = max(twin(triangles, edge), 0)
            _across(sites, triangles, following(edge))
            _across(sites, triangles, preceding(edge))


@inlined
def _across(sites: Records, triangles: Records, edge: int) -> None:
    """Ask for the far corner and the neighbours of the triangle across `edge`."""
    edge = max(twin(triangles, edge), 0)  # beyond the frame, any triangle will do
    prefetch(sites, origin(triangles, preceding(edge)))
    prefetch(triangles, triangle_of(twin(triangles, following(edge))))
    prefetch(triangles, triangle_of(twin(triangles, preceding(edge))))
