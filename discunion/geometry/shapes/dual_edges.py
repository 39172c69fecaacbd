"""The directed edges of the dual complex, measured, and listed anticlockwise around each disc.

A dual edge runs from a centre to a neighbour's, across the power edge between their cells. Unless
the triangle on its left is filled, it is *exposed*: that end of the power edge is on the boundary
of the union, and an arc runs from there to the power edge of the next dual edge.
"""

import math
from typing import Any

import numpy as np

from discunion._checks import Integers
from discunion._jit import Record, Records, entry, inlined, record_type
from discunion.geometry.arithmetic import exact_predicates, predicates
from discunion.geometry.arithmetic.expansions import new_scratch
from discunion.geometry.topology.dual_complex import ISOLATED, DualComplex, has_edge
from discunion.geometry.topology.simplex_terms import chord_angles
from discunion.geometry.triangulation.mesh import (
    Mesh,
    index_of,
    origin,
    preceding,
    target,
    triangle_of,
    turned,
)

# Below this ratio of area to squared size, floats would misplace a triangle's orthocentre.
_THIN = 2.0**-8
_SITES_PER_CALL = 2**18

_DUAL_EDGE = record_type(
    site=np.int32,
    other=np.int32,  # a disc without neighbours has one edge, which leads to itself
    half_edge=np.int32,  # in the mesh
    following=np.int32,  # the next edge anticlockwise
    opposite=np.int32,
    exposed=np.bool_,
    has_arc=np.bool_,  # it is exposed, and the arc is more than a point
    along=np.float64,  # the signed distance from the centre to the power edge
    across=np.float64,  # how far left of this edge the power edge ends, within the union
    dx=np.float64,  # that end, seen from the centre
    dy=np.float64,
    half_angle=np.float64,  # of the common chord, at the centre
    turn=np.float64,  # the angle to the next edge less π: a boundary curve sums to ±2π
    sweep=np.float64,
)


def measure_dual_edges(mesh: Mesh, dual: DualComplex, only: Integers | None = None) -> Records:
    """The directed edges of the complex, in order of site.

    Those that leave `only` some sites have no `opposite`.
    """
    counts = dual.nodes["links"] // 2 + (dual.nodes["status"] == ISOLATED)
    if only is not None:
        counts = counts * np.bincount(only, minlength=len(counts))
    sites, firsts = np.flatnonzero(counts), np.cumsum(counts) - counts
    edges, scratch = np.zeros(counts.sum(), _DUAL_EDGE), new_scratch()
    for start in range(0, len(sites), _SITES_PER_CALL):
        _measure(mesh, dual, scratch, edges, sites[start : start + _SITES_PER_CALL], firsts)
    if only is not None:
        return edges

    rows = np.arange(len(edges))
    halves: Any = edges["half_edge"]  # the mesh's arithmetic serves for arrays too
    row_of_half = np.zeros(4 * len(mesh.triangles), np.int32)
    row_of_half[halves] = rows
    twins = mesh.triangles["twin"][triangle_of(halves), index_of(halves)]
    edges["opposite"] = np.where(edges["site"] == edges["other"], rows, row_of_half[twins])
    return edges


@entry(negative_indices=False)
def _measure(
    mesh: Mesh, dual: DualComplex, scratch: Records, edges: Records, sites: Integers, rows: Integers
) -> None:
    """Fill in the edges of `sites`. Those of each site start at its entry in `rows`."""
    for site in sites:
        first = row = rows[site]
        if dual.nodes[site].status == ISOLATED:
            _whole_circle(edges[row], row, site, mesh.sites[site])
            continue
        half = mesh.sites[site].edge
        while row < first + dual.nodes[site].links // 2:
            if has_edge(dual, mesh.triangles, half):
                _power_edge(edges[row], mesh, dual, scratch, half)
                edges[row].following = row + 1
                row += 1
            half = turned(mesh.triangles, half)
        edges[row - 1].following = first
        for i in range(first, row):
            if edges[i].exposed:
                _arc(edges[i], edges[edges[i].following], mesh.sites, scratch)


@inlined
def _whole_circle(edge: Record, row: int, site: int, disc: Record) -> None:
    edge.site = edge.other = site
    edge.half_edge, edge.following, edge.dx = disc.edge, row, disc.r
    edge.exposed = edge.has_arc = True
    edge.turn = edge.sweep = math.tau


@inlined(negative_indices=False)
def _power_edge(edge: Record, mesh: Mesh, dual: DualComplex, scratch: Records, half: int) -> None:
    triangles, sites = mesh.triangles, mesh.sites
    edge.half_edge, edge.site, edge.other = half, origin(triangles, half), target(triangles, half)
    edge.exposed = not dual.terms[triangle_of(half)].filled
    a, b = sites[edge.site], sites[edge.other]
    ux, uy = b.x - a.x, b.y - a.y
    distance = math.sqrt(ux * ux + uy * uy)
    inner = predicates.inner_clearance(scratch, a, b)
    height, angle, _ = chord_angles(a, b, predicates.outer_clearance(scratch, a, b), inner)
    along, across = (inner + 2 * a.r * (a.r - b.r)) / (2 * distance), height / (2 * distance)
    if not edge.exposed:
        c = sites[origin(triangles, preceding(half))]
        across = max(-across, min(across, _orthocenter_height(scratch, a, b, c) / distance))
    edge.along, edge.across, edge.half_angle = along, across, angle
    edge.dx = (along * ux - across * uy) / distance
    edge.dy = (along * uy + across * ux) / distance


@inlined
def _orthocenter_height(scratch: Records, a: Record, b: Record, c: Record) -> float:
    """The distance of the orthocentre to the left of ab, times the length of ab."""
    ux, uy, vx, vy = b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y
    turn = ux * vy - uy * vx
    if turn > _THIN * (ux * ux + uy * uy + vx * vx + vy * vy):
        return predicates.orthocenter_side(scratch, a, b, c) / (2 * turn)
    return exact_predicates.orthocenter_side(scratch, a, b, c) / (
        2 * exact_predicates.orientation(scratch, a, b, c)
    )


@inlined(negative_indices=False)
def _arc(edge: Record, following: Record, sites: Records, scratch: Records) -> None:
    center, a, b = sites[edge.site], sites[edge.other], sites[following.other]
    gap, edge.has_arc = math.tau, True
    if edge.other != following.other:
        cross = predicates.orientation(scratch, a, b, center)
        dot = (a.x - center.x) * (b.x - center.x) + (a.y - center.y) * (b.y - center.y)
        gap = math.atan2(abs(cross), dot)
        if cross < 0:
            gap = math.tau - gap
        # Three circles through one point, which is left of this edge and right of the next.
        edge.has_arc = not (
            predicates.orthocenter_power(scratch, center, a, b) == 0
            and cross * predicates.orthocenter_side(scratch, center, a, b) >= 0
            and cross * predicates.orthocenter_side(scratch, center, b, a) >= 0
        )
    edge.turn = gap - math.pi
    if edge.has_arc:
        edge.sweep = max(0.0, gap - edge.half_angle - following.half_angle)
