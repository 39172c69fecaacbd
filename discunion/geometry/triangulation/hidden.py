"""Sites with an empty power cell.

Each is listed in the triangle that holds its centre, or lies in the stack of a site with the same
centre. Only a site that is a corner of that triangle, or first in its list, is tried for a stack.
"""

from discunion._jit import NONE, Records, inlined, kernel
from discunion.geometry.triangulation.concentric import (
    heir_of,
    outranks,
    pop,
    push,
    same_centre,
    take_out,
)
from discunion.geometry.triangulation.mesh import Mesh
from discunion.geometry.triangulation.updates import insert, locate

STACKED = -2  # the holder of a site that lies beneath another


@kernel
def hide(mesh: Mesh, stacks: Records, site: int, near: int) -> int:
    """Put `site` away in its triangle, which is sought from the triangle `near`; return that."""
    sites = mesh.sites
    holder = locate(sites, mesh.triangles, mesh.scratch, site, near)
    hidden, triangle = sites[site], mesh.triangles[holder]
    for k in range(3):
        if same_centre(sites[triangle.corner[k]], hidden):
            _stack(sites, stacks, triangle.corner[k], site)
            return holder
    first = triangle.first_hidden
    if first != NONE and same_centre(sites[first], hidden):
        if outranks(sites, first, site):
            _stack(sites, stacks, first, site)
            return holder
        _unlist(mesh, first)
        _stack(sites, stacks, site, first)
    hidden.holder, hidden.previous_hidden, hidden.next_hidden = holder, NONE, triangle.first_hidden
    if triangle.first_hidden != NONE:
        sites[triangle.first_hidden].previous_hidden = site
    triangle.first_hidden = site
    return holder


@inlined
def forget(mesh: Mesh, stacks: Records, site: int) -> None:
    """Take the hidden `site` off its list, or out of its stack."""
    holder = mesh.sites[site].holder
    if holder == STACKED:
        take_out(stacks, mesh.sites, site)
        mesh.sites[site].holder = NONE
    else:
        _unlist(mesh, site)
        _hand_over(mesh, stacks, site, holder)


@inlined
def reveal(mesh: Mesh, stacks: Records, removed: int) -> None:
    """After a staged removal, stage as vertices the hidden sites that it frees."""
    counts, heir = mesh.counts[0], heir_of(stacks, removed)
    near = mesh.slots[counts.n_used - 1]
    if heir != NONE:
        near = _offer(mesh, heir, near)
    for i in range(counts.n_destroyed):
        site = mesh.triangles[mesh.destroyed[i]].first_hidden
        while site != NONE:
            near = _offer(mesh, site, near)
            site = mesh.sites[site].next_hidden


@inlined
def rehouse(mesh: Mesh, stacks: Records, removed: int) -> None:
    """Before a commit, list anew the sites that the destroyed triangles leave without a place."""
    counts = mesh.counts[0]
    near = mesh.slots[counts.n_used - 1]
    _hand_over(mesh, stacks, removed, near)
    for i in range(counts.n_destroyed):
        triangle = mesh.triangles[mesh.destroyed[i]]
        site = triangle.first_hidden
        while site != NONE:
            next_site = mesh.sites[site].next_hidden
            mesh.sites[site].holder = NONE
            if mesh.sites[site].edge == NONE:
                near = hide(mesh, stacks, site, near)
            site = next_site
        for k in range(3):
            site = triangle.corner[k]
            if mesh.sites[site].edge == mesh.sites[site].holder == NONE and site != removed:
                near = hide(mesh, stacks, site, near)


@inlined
def _offer(mesh: Mesh, site: int, near: int) -> int:
    """Stage `site` as a vertex if it has a cell. Returns a triangle near it."""
    near = locate(mesh.sites, mesh.triangles, mesh.scratch, site, near)
    return mesh.slots[mesh.counts[0].n_used - 1] if insert(mesh, site, near) else near


@inlined
def _hand_over(mesh: Mesh, stacks: Records, removed: int, near: int) -> None:
    """Let the heir of `removed`, if it has one, take its place on top of the stack."""
    heir = heir_of(stacks, removed)
    if heir != NONE:
        pop(stacks, mesh.sites, removed)
        mesh.sites[heir].holder = NONE
        if mesh.sites[heir].edge == NONE:
            hide(mesh, stacks, heir, near)


@inlined
def _stack(sites: Records, stacks: Records, top: int, site: int) -> None:
    push(stacks, sites, top, site)
    sites[site].holder = STACKED


@inlined
def _unlist(mesh: Mesh, site: int) -> None:
    hidden = mesh.sites[site]
    if hidden.previous_hidden == NONE:
        mesh.triangles[hidden.holder].first_hidden = hidden.next_hidden
    else:
        mesh.sites[hidden.previous_hidden].next_hidden = hidden.next_hidden
    if hidden.next_hidden != NONE:
        mesh.sites[hidden.next_hidden].previous_hidden = hidden.previous_hidden
    hidden.holder = NONE
