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
    for start in range(0, len(points), _POINTS_PER_CALL):
        rows = order[start : start + _POINTS_PER_CALL]
        queries, answers = np.zeros(len(rows), SITE), np.empty(len(rows), np.int64)
        queries["x"], queries["y"] = points[rows].T
        near = _test_points(union.mesh, union.dual.nodes, scratch, queries, near, answers)
        found[rows] = answers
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
    for start in range(0, len(sites), _POINTS_PER_CALL):
        batch = ascending[start : start + _POINTS_PER_CALL]
        _find_roots(union.mesh, union.dual.nodes, union.parts.labels, scratch, batch, roots)
    return roots[sites]


@entry
def _test_points(
    mesh: Mesh, nodes: Records, scratch: Records, points: Records, site: int, answers: Integers
) -> int:
    for i in range(len(points)):
        site, is_covered = _walk(mesh, nodes, scratch, site, points[i])
        answers[i] = site if is_covered else NONE
    return site


@entry
def _find_roots(
    mesh: Mesh, nodes: Records, labels: Records, scratch: Records, sites: Integers, roots: Integers
) -> None:
    """A site outside the complex has the root of one in it that covers its centre."""
    near = mesh.slots[0]
    for site in sites:
        stand_in = site
        if nodes[site].status == ABSENT:
            near = locate(mesh.sites, mesh.triangles, scratch, site, near)
            corner = _best_corner(mesh, scratch, near, mesh.sites[site])
            stand_in, _ = _walk(mesh, nodes, scratch, corner, mesh.sites[site])
        roots[site] = find(labels["parent"], stand_in)


@inlined
def _best_corner(mesh: Mesh, scratch: Records, triangle: int, point: Record) -> int:
    """The corner of least power. It covers a hidden centre, so a walk seldom takes a step."""
    corners, best = mesh.triangles[triangle].corner, 0
    for k in range(1, 3):
        if has_less_power(scratch, mesh.sites[corners[k]], mesh.sites[corners[best]], point):
            best = k
    return corners[best]


@kernel
def _walk(
    mesh: Mesh, nodes: Records, scratch: Records, site: int, point: Record
) -> tuple[int, bool]:
    """Where the walk from `site` ends, and whether that disc covers the centre of `point`.

    The site is in the complex if the point is inside the union and not on its boundary.
    """
    while True:
        is_inside = covers(scratch, mesh.sites[site], point)
        if is_inside and nodes[site].status != ABSENT:
            return site, True
        better = _best_neighbor(mesh, scratch, site, point)
        if better == site:
            return site, is_inside
        site = better


@inlined
def _best_neighbor(mesh: Mesh, scratch: Records, site: int, point: Record) -> int:
    """Among `site` and its neighbours, the one with the least power at `point`.

    The frame is left out: its cells lie outside the supported range, which holds every point.
    """
    best, edge = site, mesh.sites[site].edge
    while True:
        other = target(mesh.triangles, edge)
        if other >= N_FRAME and has_less_power(scratch, mesh.sites[other], mesh.sites[best], point):
            best = other
        edge = turned(mesh.triangles, edge)
        if edge == mesh.sites[site].edge:
            return best
