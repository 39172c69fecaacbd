r"""Hidden sites, whose power cells are empty. They are no vertices, but a removal may free them.

Each is listed in the triangle t that holds its centre::

        c
       / \        t.first_hidden → p ⇄ q     by `next_hidden` and `previous_hidden`
      / p \
     /   q \      p.holder = q.holder = t
    a-------b

A site with the centre of a corner, or of p, shares a heap with that instead: see `concentric`.
"""

from discunion._jit import NONE, Records, inlined, kernel
from discunion.geometry.triangulation import concentric
from discunion.geometry.triangulation.concentric import IN_HEAP, heir_of, outranks, same_centre
from discunion.geometry.triangulation.mesh import Mesh
from discunion.geometry.triangulation.updates import locate, locate_and_insert


@kernel(negative_indices=False)
def hide(mesh: Mesh, heaps: Records, site: int, near: int) -> int:
    """Put `site` away in its triangle, which is sought from the triangle `near`; return that."""
    sites = mesh.sites
    holder = locate(sites, mesh.triangles, mesh.scratch, site, near)
    hidden, triangle = sites[site], mesh.triangles[holder]
    for k in range(3):
        if same_centre(sites[triangle.corner[k]], hidden):
            concentric.push(heaps, sites, triangle.corner[k], site)
            return holder
    first = triangle.first_hidden
    if first != NONE and same_centre(sites[first], hidden):
        if outranks(sites, first, site):
            concentric.push(heaps, sites, first, site)
            return holder
        _unlist(mesh, first)
        concentric.push(heaps, sites, site, first)
    hidden.holder, hidden.previous_hidden, hidden.next_hidden = holder, NONE, triangle.first_hidden
    if triangle.first_hidden != NONE:
        sites[triangle.first_hidden].previous_hidden = site
    triangle.first_hidden = site
    return holder


@inlined(negative_indices=False)
def forget(mesh: Mesh, heaps: Records, site: int) -> None:
    """Take the hidden `site` off its list, or out of its heap."""
    holder = mesh.sites[site].holder
    if holder == IN_HEAP:
        concentric.delete(heaps, mesh.sites, site)
    else:
        _unlist(mesh, site)
        _hand_over(mesh, heaps, site, holder)


@inlined(negative_indices=False)
def reveal(mesh: Mesh, heaps: Records, removed: int) -> None:
    """After a staged removal, stage as vertices the hidden sites that it frees."""
    counts, heir = mesh.counts[0], heir_of(heaps, removed)
    near = mesh.slots[counts.n_used - 1]
    if heir != NONE:
        near = locate_and_insert(mesh, heir, near)
    for i in range(counts.n_destroyed):
        site = mesh.triangles[mesh.destroyed[i]].first_hidden
        while site != NONE:
            near = locate_and_insert(mesh, site, near)
            site = mesh.sites[site].next_hidden


@inlined(negative_indices=False)
def rehouse(mesh: Mesh, heaps: Records, removed: int) -> None:
    """Before a commit, list anew the sites that the destroyed triangles leave without a place."""
    counts = mesh.counts[0]
    near = mesh.slots[counts.n_used - 1]
    _hand_over(mesh, heaps, removed, near)
    for i in range(counts.n_destroyed):
        triangle = mesh.triangles[mesh.destroyed[i]]
        site = triangle.first_hidden
        while site != NONE:
            next_site = mesh.sites[site].next_hidden
            mesh.sites[site].holder = NONE
            if mesh.sites[site].edge == NONE:
                near = hide(mesh, heaps, site, near)
            site = next_site
        for k in range(3):
            site = triangle.corner[k]
            if mesh.sites[site].edge == mesh.sites[site].holder == NONE and site != removed:
                near = hide(mesh, heaps, site, near)


@inlined(negative_indices=False)
def _hand_over(mesh: Mesh, heaps: Records, removed: int, near: int) -> None:
    """Let the heir of `removed`, if it has one, take its place on top of the heap."""
    heir = heir_of(heaps, removed)
    if heir != NONE:
        concentric.pop(heaps, mesh.sites, removed)
        if mesh.sites[heir].edge == NONE:
            hide(mesh, heaps, heir, near)


@inlined(negative_indices=False)
def _unlist(mesh: Mesh, site: int) -> None:
    hidden = mesh.sites[site]
    if hidden.previous_hidden == NONE:
        mesh.triangles[hidden.holder].first_hidden = hidden.next_hidden
    else:
        mesh.sites[hidden.previous_hidden].next_hidden = hidden.next_hidden
    if hidden.next_hidden != NONE:
        mesh.sites[hidden.next_hidden].previous_hidden = hidden.previous_hidden
    hidden.holder = NONE
