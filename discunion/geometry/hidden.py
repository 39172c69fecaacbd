"""Sites with an empty power cell. Each is listed in the triangle that holds its centre."""

from discunion._jit import NONE, inlined, kernel
from discunion.geometry.mesh import Mesh
from discunion.geometry.triangulation import insert, locate


@kernel
def hide(mesh: Mesh, site: int, near: int) -> int:
    """List `site` in its triangle, which is sought from the triangle `near`, and return that."""
    holder = locate(mesh.sites, mesh.triangles, mesh.scratch, site, near)
    hidden, triangle = mesh.sites[site], mesh.triangles[holder]
    hidden.holder, hidden.previous_hidden, hidden.next_hidden = holder, NONE, triangle.first_hidden
    if triangle.first_hidden != NONE:
        mesh.sites[triangle.first_hidden].previous_hidden = site
    triangle.first_hidden = site
    return holder


@inlined
def unlist(mesh: Mesh, site: int) -> None:
    """Take the hidden `site` off its list."""
    hidden = mesh.sites[site]
    if hidden.previous_hidden == NONE:
        mesh.triangles[hidden.holder].first_hidden = hidden.next_hidden
    else:
        mesh.sites[hidden.previous_hidden].next_hidden = hidden.next_hidden
    if hidden.next_hidden != NONE:
        mesh.sites[hidden.next_hidden].previous_hidden = hidden.previous_hidden
    hidden.holder = NONE


@inlined
def reveal(mesh: Mesh) -> None:
    """After a staged removal, stage as vertices the hidden sites that it frees."""
    counts = mesh.counts[0]
    near = mesh.slots[counts.n_used - 1]
    for i in range(counts.n_destroyed):
        site = mesh.triangles[mesh.destroyed[i]].first_hidden
        while site != NONE:
            near = locate(mesh.sites, mesh.triangles, mesh.scratch, site, near)
            if insert(mesh, site, near):
                near = mesh.slots[counts.n_used - 1]
            site = mesh.sites[site].next_hidden


@inlined
def rehouse(mesh: Mesh, removed: int) -> None:
    """Before a commit, list anew the sites that the destroyed triangles leave without a place."""
    counts = mesh.counts[0]
    near = mesh.slots[counts.n_used - 1]
    for i in range(counts.n_destroyed):
        triangle = mesh.triangles[mesh.destroyed[i]]
        site = triangle.first_hidden
        while site != NONE:
            next_site = mesh.sites[site].next_hidden
            mesh.sites[site].holder = NONE
            if mesh.sites[site].edge == NONE:
                near = hide(mesh, site, near)
            site = next_site
        for k in range(3):
            site = triangle.corner[k]
            if mesh.sites[site].edge == mesh.sites[site].holder == NONE and site != removed:
                near = hide(mesh, site, near)
