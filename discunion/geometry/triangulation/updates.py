r"""Insertion into and removal from the regular triangulation, whose weights are the squared radii.

No edge is ever flipped. An insertion destroys the triangles in conflict with the new site s, and
joins s to the *rim* of the *cavity* that they leave (Bowyer and Watson)::

    d-------c       d-------c       d-------c
    |     / |       |       |       | \   / |
    |   /   |   →   |   s   |   →   |   s   |
    | /     |       |       |       | /   \ |
    a-------b       a-------b       a-------b

A removal fills the cavity of s from three of its neighbours, and inserts the others from outside.
Here d destroys abc if they are in conflict, which has the effect of a flip of ac::

    d-------c       d       c       d-------c        d-------c
    | \   / |             / |       |     / |        | \     |
    |   s   |   →       /   |   →   |   /   |   or   |   \   |
    | /   \ |         /     |       | /     |        |     \ |
    a-------b       a-------b       a-------b        a-------b

Ties are broken as if all radii were larger by an infinitesimal, and then by a still smaller bonus
in order of position. So the triangulation depends on the set of discs alone. Within the union,
moreover, no vertex has a cell without area, which `simplex_terms` relies on to count arcs.
"""

from discunion._jit import NONE, Records, inlined, kernel
from discunion.geometry.arithmetic import predicates
from discunion.geometry.triangulation.mesh import (
    N_FRAME,
    Mesh,
    create,
    destroy,
    following,
    gap,
    half_edge,
    join,
    origin,
    preceding,
    target,
    triangle_of,
    turned,
    twin,
)


@kernel(negative_indices=False)
def locate(sites: Records, triangles: Records, scratch: Records, site: int, start: int) -> int:
    """A triangle that contains the centre of `site`, by a walk from the triangle `start`."""
    edge, untested, clockwise = half_edge(start, k=1), 3, False
    while untested:
        a, b = sites[origin(triangles, edge)], sites[target(triangles, edge)]
        if predicates.orientation(scratch, a, b, sites[site]) < 0:
            edge, untested = twin(triangles, edge), 3
            # Try the side at the nearer end first, or the walk may circle a long fan of slivers.
            clockwise = gap(b, sites[site]) < gap(a, sites[site])
        edge, untested = preceding(edge) if clockwise else following(edge), untested - 1
    return triangle_of(edge)


@kernel
def insert(mesh: Mesh, site: int, container: int) -> bool:
    """Stage `site` as a vertex, given the triangle that contains it. False if it is hidden."""
    if not _in_conflict(mesh, container, site):
        return False
    destroy(mesh, container)
    for k in range(3):
        _copy_to_rim(mesh, k, half_edge(container, k))
    _dig_and_fill(mesh, site, n_rim=3, open_end=NONE)
    return True


@inlined(negative_indices=False)
def locate_and_insert(mesh: Mesh, site: int, near: int) -> int:
    """`insert`, after a walk from the triangle `near`. Returns a triangle near the site."""
    near = locate(mesh.sites, mesh.triangles, mesh.scratch, site, near)
    return mesh.slots[mesh.counts[0].n_used - 1] if insert(mesh, site, near) else near


@kernel(negative_indices=False)
def remove(mesh: Mesh, site: int) -> None:
    """Stage the removal of the vertex `site`. Hidden sites stay hidden.

    Seen from the lifted site, its neighbours are in convex position. So Chew's method fills the
    cavity in expected linear time: take them out of their ring at random, then put them back.
    """
    ring = mesh.ring
    degree = _open_ring(mesh, site)
    for i in range(degree - 1, 2, -1):
        vertex = ring[ring[i].shuffled]
        ring[vertex.before].after, ring[vertex.after].before = vertex.after, vertex.before

    first = ring[ring[0].shuffled]
    triangle = create(mesh, first.site, ring[first.after].site, ring[first.before].site)
    for k in range(3):
        mesh.sites[mesh.triangles[triangle].corner[k]].edge = half_edge(triangle, k)

    for i in range(3, degree):
        vertex = ring[ring[i].shuffled]
        before, after = ring[vertex.before].site, ring[vertex.after].site
        seed = mesh.rim[0]
        seed.start, seed.end, seed.outer = after, before, _open_edge(mesh, before)
        _dig_and_fill(mesh, vertex.site, n_rim=1, open_end=before)

    for i in range(degree):
        mesh.sites[ring[i].site].edge = _open_edge(mesh, ring[i].site)
    for i in range(degree):
        join(mesh.triangles, mesh.sites[ring[i].site].edge, ring[i].outer)


@inlined(negative_indices=False)
def _open_ring(mesh: Mesh, site: int) -> int:
    """Destroy the triangles around `site`, list its neighbours in `ring`, and count them."""
    ring, triangles = mesh.ring, mesh.triangles
    edge = first = mesh.sites[site].edge
    degree = 0
    while degree == 0 or edge != first:
        vertex = ring[degree]
        vertex.site, vertex.outer = target(triangles, edge), twin(triangles, following(edge))
        vertex.before, vertex.after = degree - 1, degree + 1
        # An inside-out shuffle. It decides the running time only, so a cheap hash will do.
        other = (((degree * degree + degree) * 0x9E3779B1 & 0xFFFFFFFF) * (degree + 1)) >> 32
        vertex.shuffled = ring[other].shuffled
        ring[other].shuffled = degree
        destroy(mesh, triangle_of(edge))
        edge, degree = turned(triangles, edge), degree + 1
    ring[0].before, ring[degree - 1].after = degree - 1, 0
    return degree


@inlined(negative_indices=False)
def _open_edge(mesh: Mesh, site: int) -> int:
    """The half-edge that leaves `site` along the outside of a patch not yet joined to the mesh."""
    edge = mesh.sites[site].edge
    while twin(mesh.triangles, edge) != NONE:
        edge = following(twin(mesh.triangles, edge))
    return edge


@kernel(negative_indices=False)
def _dig_and_fill(mesh: Mesh, site: int, n_rim: int, open_end: int) -> None:
    """Widen the cavity inside `rim` by the triangles in conflict with `site`, then fan it out.

    The rim is closed, or a path that stops at the site `open_end`.
    """
    rim, triangles, sites = mesh.rim, mesh.triangles, mesh.sites
    i = 0
    while i < n_rim:
        outer = rim[i].outer
        if outer == NONE:
            i += 1
        elif triangles[triangle_of(outer)].destroyed:  # the cavity has closed around a vertex
            n_rim -= 1
            rim[i] = rim[n_rim]
        elif _in_conflict(mesh, triangle_of(outer), site):
            destroy(mesh, triangle_of(outer))
            _copy_to_rim(mesh, i, following(outer))
            _copy_to_rim(mesh, n_rim, preceding(outer))
            n_rim += 1
        else:
            i += 1

    for i in range(n_rim):
        base = half_edge(create(mesh, rim[i].start, rim[i].end, site), k=0)
        join(triangles, base, rim[i].outer)
        sites[rim[i].start].edge = base
    for i in range(n_rim):
        base = sites[rim[i].start].edge
        if rim[i].end == open_end:
            sites[open_end].edge = following(base)
        else:
            join(triangles, following(base), preceding(sites[rim[i].end].edge))
    sites[site].edge = preceding(base)


@inlined(negative_indices=False)
def _copy_to_rim(mesh: Mesh, i: int, edge: int) -> None:
    side, triangles = mesh.rim[i], mesh.triangles
    side.start, side.end = origin(triangles, edge), target(triangles, edge)
    side.outer = twin(triangles, edge)


@inlined(negative_indices=False)
def _in_conflict(mesh: Mesh, triangle: int, d: int) -> bool:
    """Whether the triangle cannot stay once site d is there."""
    sites, corner = mesh.sites, mesh.triangles[triangle].corner
    a, b, c = corner[0], corner[1], corner[2]
    if d < N_FRAME:
        # Offsets from a far corner would lose every digit. Two swaps keep the sign.
        if a >= N_FRAME:
            a, b, c, d = d, c, b, a
        elif b >= N_FRAME:
            a, b, c, d = c, d, a, b
        else:
            a, b, c, d = b, a, d, c
    value = predicates.conflict(mesh.scratch, sites[a], sites[b], sites[c], sites[d])
    if value == 0:
        value = _break_tie(sites, mesh.scratch, a, b, c, d)
    return value > 0


@kernel(negative_indices=False)
def _break_tie(sites: Records, scratch: Records, a: int, b: int, c: int, d: int) -> float:
    """The effect on the power determinant of more weight at the foremost site that has any."""
    foremost, effect = NONE, 0.0
    sign = 1.0
    for _ in range(4):
        if foremost == NONE or _comes_before(sites, d, foremost):
            minor = predicates.orientation(scratch, sites[a], sites[b], sites[c])
            if minor != 0:
                foremost, effect = d, sign * minor
        a, b, c, d, sign = d, a, b, c, -sign
    return effect


@inlined(negative_indices=False)
def _comes_before(sites: Records, a: int, b: int) -> bool:
    return (sites[a].x, sites[a].y, a) < (sites[b].x, sites[b].y, b)
