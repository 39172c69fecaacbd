"""Which disc covers a point, and so which component a disc lies in.

Lifted to the paraboloid, the power at a point is a linear function on a convex surface. So a walk
that keeps moving to a neighbour of less power ends at the least, which is positive only if no disc
covers the point.
"""

import numpy as np

from discunion._checks import Booleans, Floats, Integers
from discunion._jit import NONE, Record, Records, entry, inlined, kernel
from discunion.geometry.arithmetic.expansions import new_scratch
from discunion.geometry.arithmetic.predicates import covers, has_less_power
from discunion.geometry.topology.build import Union, site_of_each_disc
from discunion.geometry.topology.dual_complex import ABSENT
from discunion.geometry.topology.union_find import find
from discunion.geometry.triangulation.mesh import N_FRAME, SITE, Mesh, target, turned
from discunion.geometry.triangulation.spatial_sort import hilbert_order
from discunion.geometry.triangulation.updates import locate

_POINTS_PER_CALL = 2**14
_NEIGHBORS_PER_CALL = 2**22  # one disc may have any number; compiled code does not notice Ctrl-C


def covered(union: Union, points: Floats) -> Booleans:
    """Whether each point lies in the union."""
    return covering_sites(union, points) != NONE


def covering_sites(union: Union, points: Floats) -> Integers:
    """A site that covers each point, or NONE. See `_walk`."""
    found = np.full(len(points), NONE, np.int64)
    vertices = np.flatnonzero(union.dual.nodes["status"] != ABSENT)
    if len(vertices) == 0:
        return found
    order, scratch, near = hilbert_order(points), new_scratch(), int(vertices[0])
    while len(rows := order[:_POINTS_PER_CALL]):
        queries, answers = np.zeros(len(rows), SITE), np.empty(len(rows), np.int64)
        queries["x"], queries["y"] = points[rows].T
        n, near = _test_points(union.mesh, union.dual.nodes, scratch, queries, near, answers)
        found[rows[:n]], order = answers[:n], order[n:]
    return found


def component_of_each_disc(union: Union) -> Integers:
    """Components numbered in order of their first disc. A disc of radius 0 has NONE."""
    sites = site_of_each_disc(union)
    present = union.mesh.sites["r"][sites] > 0
    labels = component_roots(union, sites[present])
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    component = np.full(len(sites), NONE)
    component[present] = np.argsort(np.argsort(first))[inverse]
    return component


def component_roots(union: Union, sites: Integers) -> Integers:
    """For each of these sites, all of positive radius, the one that stands for its component."""
    roots, scratch = np.empty(len(union.mesh.sites), np.int64), new_scratch()
    ascending = np.sort(sites)  # which keeps the walks short
    while len(batch := ascending[:_POINTS_PER_CALL]):
        n = _find_roots(union.mesh, union.dual.nodes, union.parts.labels, scratch, batch, roots)
        ascending = ascending[n:]
    return roots[sites]


@entry(negative_indices=False)
def _test_points(
    mesh: Mesh, nodes: Records, scratch: Records, points: Records, site: int, answers: Integers
) -> tuple[int, int]:
    """Returns how many points were answered, and the site at which the last walk ended."""
    i, work = 0, 0
    while i < len(points) and work < _NEIGHBORS_PER_CALL:
        site, is_covered, n_seen = _walk(mesh, nodes, scratch, site, points[i])
        answers[i] = site if is_covered else NONE
        i, work = i + 1, work + n_seen
    return i, site


@entry(negative_indices=False)
def _find_roots(
    mesh: Mesh, nodes: Records, labels: Records, scratch: Records, sites: Integers, roots: Integers
) -> int:
    """Returns how many were done. A site outside the complex goes by one that covers its centre."""
    near, i, work = mesh.slots[0], 0, 0
    while i < len(sites) and work < _NEIGHBORS_PER_CALL:
        site, stand_in, n_seen = sites[i], sites[i], 0
        if nodes[site].status == ABSENT:
            near = locate(mesh.sites, mesh.triangles, scratch, site, near)
            corner = _best_corner(mesh, scratch, near, mesh.sites[site])
            stand_in, _, n_seen = _walk(mesh, nodes, scratch, corner, mesh.sites[site])
        roots[site] = find(labels["parent"], stand_in)
        i, work = i + 1, work + n_seen
    return i


@inlined(negative_indices=False)
def _best_corner(mesh: Mesh, scratch: Records, triangle: int, point: Record) -> int:
    """The corner of least power. It covers a hidden centre, so a walk seldom takes a step."""
    corners, best = mesh.triangles[triangle].corner, 0
    for k in range(1, 3):
        if has_less_power(scratch, mesh.sites[corners[k]], mesh.sites[corners[best]], point):
            best = k
    return corners[best]


@kernel(negative_indices=False)
def _walk(
    mesh: Mesh, nodes: Records, scratch: Records, site: int, point: Record
) -> tuple[int, bool, int]:
    """Where the walk from `site` ends, whether that disc covers `point`, and the neighbours seen.

    The site is in the complex if the point is inside the union and not on its boundary.
    """
    n_seen = 0
    while True:
        is_inside = covers(scratch, mesh.sites[site], point)
        if is_inside and nodes[site].status != ABSENT:
            return site, True, n_seen
        better, degree = _best_neighbor(mesh, scratch, site, point)
        n_seen += degree
        if better == site:
            return site, is_inside, n_seen
        site = better


@inlined(negative_indices=False)
def _best_neighbor(mesh: Mesh, scratch: Records, site: int, point: Record) -> tuple[int, int]:
    """Among `site` and its neighbours, the one with the least power at `point`; and their number.

    The frame is left out: its cells lie outside the supported range, which holds every point.
    """
    best, edge, degree = site, mesh.sites[site].edge, 0
    while True:
        other = target(mesh.triangles, edge)
        if other >= N_FRAME and has_less_power(scratch, mesh.sites[other], mesh.sites[best], point):
            best = other
        edge, degree = turned(mesh.triangles, edge), degree + 1
        if edge == mesh.sites[site].edge:
            return best, degree
