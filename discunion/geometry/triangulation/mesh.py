r"""Storage for a triangulation of disc centres, with changes that can be taken back.

Half-edge k of triangle t is numbered 4t + k and runs anticlockwise from corner k::

       c
      / \       The half-edge e = a → b belongs to the triangle abc, on its left.
     / e \
    a --> b     origin(e) = a     following(e) = b → c     twin(e)   = b → a, in adb
     \   /      target(e) = b     preceding(e) = c → a     turned(e) = a → c
      \ /
       d

The first three sites are the corners of a frame around the whole supported range. They have radius
0 and lie outside every disc, so they own no point of the union, and the hull needs no special case.

A change is *staged*: its new triangles are linked in, while those it destroys stay intact, so that
`commit_mesh` or `rollback_mesh` can drop either set. `slots` lists the triangles in three runs::

    | committed, destroyed ones included | created by this change | free |
    0                               n_committed                n_used
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import LARGEST_LENGTH, Integers
from discunion._jit import NONE, Record, Records, inlined, kernel, record_type
from discunion.geometry.arithmetic.expansions import new_scratch

N_FRAME = 3
# Askew, so that no side is parallel to the rows of gridded data.
_FRAME = LARGEST_LENGTH * np.array([(-9.13, -4.71), (10.37, -6.29), (1.93, 11.41)])

SITE = record_type(
    x=np.float64,
    y=np.float64,
    r=np.float64,
    edge=np.int32,  # a half-edge that leaves the site; NONE unless it is a vertex
    holder=np.int32,  # for a hidden site, the triangle that lists it
    previous_hidden=np.int32,
    next_hidden=np.int32,
)
_TRIANGLE = record_type(
    corner=(np.int32, 3),
    twin=(np.int32, 3),
    slot=np.int32,
    first_hidden=np.int32,
    destroyed=np.bool_,
)
# An edge around a cavity, with the cavity on its left and the half-edge `outer` beyond.
_RIM_EDGE = record_type(start=np.int32, end=np.int32, outer=np.int32)
# A vertex around a removed site, in a linked ring.
_RING_VERTEX = record_type(
    site=np.int32, outer=np.int32, before=np.int32, after=np.int32, shuffled=np.int32
)
_COUNTS = record_type(n_committed=np.int64, n_used=np.int64, n_destroyed=np.int64)


class Mesh(NamedTuple):
    """A triangulation, and the work space for changing it."""

    sites: Records
    triangles: Records
    slots: Integers
    destroyed: Integers
    rim: Records
    ring: Records
    scratch: Records
    counts: Records


def new_mesh(n_sites: int) -> Mesh:
    """The frame alone, as a staged triangle, with room for `n_sites` sites in all."""
    # There are two triangles to a site, and a staged change may hold every one twice.
    n_triangles = 4 * n_sites
    mesh = Mesh(
        sites=np.zeros(n_sites, SITE),
        triangles=np.zeros(n_triangles, _TRIANGLE),
        slots=np.arange(n_triangles, dtype=np.int32),
        destroyed=np.empty(2 * n_sites, np.int32),
        rim=np.empty(n_triangles, _RIM_EDGE),
        ring=np.empty(n_sites, _RING_VERTEX),
        scratch=new_scratch(),
        counts=np.zeros(1, _COUNTS),
    )
    mesh.sites["edge"] = mesh.sites["holder"] = NONE
    corners, frame = mesh.sites[:N_FRAME], mesh.triangles[:1]
    corners["x"], corners["y"] = _FRAME.T
    frame["corner"] = corners["edge"] = np.arange(N_FRAME)  # half-edge k leaves corner k
    frame["twin"] = frame["first_hidden"] = NONE
    mesh.counts["n_used"] = 1
    return mesh


@inlined
def half_edge(triangle: int, k: int) -> int:
    """The half-edge that leaves corner k."""
    return 4 * triangle + k


@inlined
def triangle_of(edge: int) -> int:
    """The triangle on the left of `edge`."""
    return edge >> 2


@inlined
def index_of(edge: int) -> int:
    """Which of its triangle's three half-edges `edge` is."""
    return edge & 3


@inlined
def following(edge: int) -> int:
    """The next half-edge of the same triangle. It serves for a bare corner index too."""
    return edge - 2 if index_of(edge) == 2 else edge + 1


@inlined
def preceding(edge: int) -> int:
    """The previous half-edge of the same triangle. It serves for a bare corner index too."""
    return edge + 2 if index_of(edge) == 0 else edge - 1


@inlined(negative_indices=False)
def origin(triangles: Records, edge: int) -> int:
    """The site that `edge` leaves."""
    return triangles[triangle_of(edge)].corner[index_of(edge)]


@inlined
def target(triangles: Records, edge: int) -> int:
    """The site that `edge` reaches."""
    return origin(triangles, following(edge))


@inlined(negative_indices=False)
def twin(triangles: Records, edge: int) -> int:
    """The same edge in the opposite direction; NONE on the frame."""
    return triangles[triangle_of(edge)].twin[index_of(edge)]


@inlined
def turned(triangles: Records, edge: int) -> int:
    """The next half-edge anticlockwise around the origin of `edge`."""
    return twin(triangles, preceding(edge))


@inlined(negative_indices=False)
def join(triangles: Records, edge: int, other: int) -> None:
    """Make two half-edges twins. `other` may be NONE."""
    triangles[triangle_of(edge)].twin[index_of(edge)] = other
    if other != NONE:
        triangles[triangle_of(other)].twin[index_of(other)] = edge


@inlined
def gap(a: Record, b: Record) -> float:
    """A rough distance between two sites, to steer a walk by."""
    return abs(a.x - b.x) + abs(a.y - b.y)


@inlined
def place(site: Record, x: float, y: float, r: float) -> None:
    """Give a free site its disc. It is not in the triangulation yet."""
    site.x, site.y, site.r = x, y, r
    site.edge = site.holder = NONE


@inlined(negative_indices=False)
def create(mesh: Mesh, a: int, b: int, c: int) -> int:
    """Stage a triangle with these corners and no neighbours."""
    counts = mesh.counts[0]
    index = mesh.slots[counts.n_used]
    triangle = mesh.triangles[index]
    triangle.corner[0], triangle.corner[1], triangle.corner[2] = a, b, c
    triangle.twin[0] = triangle.twin[1] = triangle.twin[2] = triangle.first_hidden = NONE
    triangle.slot = counts.n_used
    triangle.destroyed = False
    counts.n_used += 1
    return index


@inlined(negative_indices=False)
def destroy(mesh: Mesh, index: int) -> None:
    """Stage the end of a triangle. It can be read until the next `create`."""
    counts, triangle = mesh.counts[0], mesh.triangles[index]
    triangle.destroyed = True
    for k in range(3):
        mesh.sites[triangle.corner[k]].edge = NONE
    if triangle.slot >= counts.n_committed:
        _release(mesh, index)
    else:
        mesh.destroyed[counts.n_destroyed] = index
        counts.n_destroyed += 1


@kernel(negative_indices=False)
def commit_mesh(mesh: Mesh) -> None:
    """Keep the staged change."""
    counts = mesh.counts[0]
    for i in range(counts.n_destroyed):
        _release(mesh, mesh.destroyed[i])
    counts.n_committed, counts.n_destroyed = counts.n_used, 0


@inlined(negative_indices=False)
def rollback_mesh(mesh: Mesh) -> None:
    """Take the staged change back."""
    counts = mesh.counts[0]
    for slot in range(counts.n_committed, counts.n_used):
        for k in range(3):
            mesh.sites[mesh.triangles[mesh.slots[slot]].corner[k]].edge = NONE
    for i in range(counts.n_destroyed):
        index = mesh.destroyed[i]
        triangle = mesh.triangles[index]
        triangle.destroyed = False
        for k in range(3):
            join(mesh.triangles, half_edge(index, k), triangle.twin[k])
            mesh.sites[triangle.corner[k]].edge = half_edge(index, k)
    counts.n_used, counts.n_destroyed = counts.n_committed, 0


@inlined(negative_indices=False)
def _release(mesh: Mesh, index: int) -> None:
    counts, slot = mesh.counts[0], mesh.triangles[index].slot
    counts.n_used -= 1
    last = mesh.slots[counts.n_used]
    mesh.slots[slot], mesh.slots[counts.n_used] = last, index
    mesh.triangles[last].slot = slot
