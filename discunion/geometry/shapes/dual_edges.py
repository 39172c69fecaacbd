"""The half-edges of the dual complex, measured, and listed anticlockwise around each disc.

A spoke runs from a centre to a neighbour's, across the power edge between their cells. Unless the
triangle on its left is filled, the spoke is *exposed*: that end of the power edge is on the
boundary of the union, and an arc runs from there to the power edge of the next spoke.
"""

import math
from typing import Any

import numpy as np

from discunion._jit import Record, Records, entry, inlined, record_type
from discunion.geometry.arithmetic import exact_predicates, predicates
from discunion.geometry.arithmetic.expansions import new_scratch
from discunion.geometry.topology.build import Union
from discunion.geometry.topology.dual_complex import ISOLATED, JOINED, DualComplex, has_edge
from discunion.geometry.topology.simplex_terms import chord_angles
from discunion.geometry.triangulation.mesh import (
    N_FRAME,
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

_SPOKE = record_type(
    site=np.int32,
    other=np.int32,  # a disc without neighbours has one spoke, which leads to itself
    edge=np.int32,
    following=np.int32,  # the next spoke anticlockwise
    opposite=np.int32,
    exposed=np.bool_,
    has_arc=np.bool_,  # it is exposed, and the arc is more than a point
    along=np.float64,  # the signed distance from the centre to the power edge
    across=np.float64,  # how far left of the spoke the power edge ends, within the union
    dx=np.float64,  # that end, seen from the centre
    dy=np.float64,
    half_angle=np.float64,  # of the common chord, at the centre
    turn=np.float64,  # the angle to the next spoke less π: a boundary curve sums to ±2π
    sweep=np.float64,
)


def measure_spokes(union: Union) -> Records:
    """The spokes of the complex, in order of site."""
    nodes, triangles = union.dual.nodes, union.mesh.triangles
    ends = np.cumsum(nodes["links"] // 2 + (nodes["status"] == ISOLATED))
    spokes, scratch = np.zeros(ends[-1], _SPOKE), new_scratch()
    for first in range(N_FRAME, len(nodes), _SITES_PER_CALL):
        stop = min(first + _SITES_PER_CALL, len(nodes))
        _measure(union.mesh, union.dual, scratch, spokes, first, stop, ends[first - 1])

    rows = np.arange(len(spokes))
    edges: Any = spokes["edge"]  # the mesh's arithmetic serves for arrays too
    row_of_edge = np.zeros(4 * len(triangles), np.int32)
    row_of_edge[edges] = rows
    twins = triangles["twin"][triangle_of(edges), index_of(edges)]
    spokes["opposite"] = np.where(spokes["site"] == spokes["other"], rows, row_of_edge[twins])
    return spokes


@entry
def _measure(
    mesh: Mesh,
    dual: DualComplex,
    scratch: Records,
    spokes: Records,
    first_site: int,
    stop: int,
    row: int,
) -> None:
    for site in range(first_site, stop):
        if dual.nodes[site].status == ISOLATED:
            _whole_circle(spokes[row], row, site, mesh.sites[site])
            row += 1
        elif dual.nodes[site].status == JOINED:
            first, edge = row, mesh.sites[site].edge
            while row < first + dual.nodes[site].links // 2:
                if has_edge(dual, mesh.triangles, edge):
                    _power_edge(spokes[row], mesh, dual, scratch, edge)
                    spokes[row].following = row + 1
                    row += 1
                edge = turned(mesh.triangles, edge)
            spokes[row - 1].following = first
            for i in range(first, row):
                if spokes[i].exposed:
                    _arc(spokes[i], spokes[spokes[i].following], mesh.sites, scratch)


@inlined
def _whole_circle(spoke: Record, row: int, site: int, disc: Record) -> None:
    spoke.site = spoke.other = site
    spoke.edge, spoke.following, spoke.dx = disc.edge, row, disc.r
    spoke.exposed = spoke.has_arc = True
    spoke.turn = spoke.sweep = math.tau


@inlined
def _power_edge(spoke: Record, mesh: Mesh, dual: DualComplex, scratch: Records, edge: int) -> None:
    triangles, sites = mesh.triangles, mesh.sites
    spoke.edge, spoke.site, spoke.other = edge, origin(triangles, edge), target(triangles, edge)
    spoke.exposed = not dual.terms[triangle_of(edge)].filled
    a, b = sites[spoke.site], sites[spoke.other]
    ux, uy = b.x - a.x, b.y - a.y
    distance = math.sqrt(ux * ux + uy * uy)
    inner = predicates.inner_clearance(scratch, a, b)
    height, angle, _ = chord_angles(a, b, predicates.outer_clearance(scratch, a, b), inner)
    along, across = (inner + 2 * a.r * (a.r - b.r)) / (2 * distance), height / (2 * distance)
    if not spoke.exposed:
        c = sites[origin(triangles, preceding(edge))]
        across = max(-across, min(across, _orthocenter_height(scratch, a, b, c) / distance))
    spoke.along, spoke.across, spoke.half_angle = along, across, angle
    spoke.dx = (along * ux - across * uy) / distance
    spoke.dy = (along * uy + across * ux) / distance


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


@inlined
def _arc(spoke: Record, following: Record, sites: Records, scratch: Records) -> None:
    center, a, b = sites[spoke.site], sites[spoke.other], sites[following.other]
    gap, spoke.has_arc = math.tau, True
    if spoke.other != following.other:
        cross = predicates.orientation(scratch, a, b, center)
        dot = (a.x - center.x) * (b.x - center.x) + (a.y - center.y) * (b.y - center.y)
        gap = math.atan2(abs(cross), dot)
        if cross < 0:
            gap = math.tau - gap
        # Three circles through one point, which is left of this spoke and right of the next.
        spoke.has_arc = not (
            predicates.orthocenter_power(scratch, center, a, b) == 0
            and cross * predicates.orthocenter_side(scratch, center, a, b) >= 0
            and cross * predicates.orthocenter_side(scratch, center, b, a) >= 0
        )
    spoke.turn = gap - math.pi
    if spoke.has_arc:
        spoke.sweep = max(0.0, gap - spoke.half_angle - following.half_angle)
