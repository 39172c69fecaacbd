"""The dual complex: the simplices of the triangulation whose power cells meet in the union.

It has the homotopy type of the union (Edelsbrunner 1995), and sums over it give every
characteristic except the number of components. It follows the mesh's staged changes.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Record, Records, inlined, kernel, record_type
from discunion.geometry.arithmetic.accumulator import N_DIGITS, accumulate
from discunion.geometry.topology.simplex_terms import TERMS, compute_terms
from discunion.geometry.triangulation.mesh import Mesh, following, index_of, triangle_of, twin

# A site is outside the complex, in it with edges, or in it as a component of its own.
ABSENT, JOINED, ISOLATED = range(3)

_NODE = record_type(
    links=np.int32,  # twice its degree in the complex
    attached=np.int32,  # how many neighbours have less power at its centre, and so attach it
    old_links=np.int32,
    old_attached=np.int32,
    status=np.int8,
    old_status=np.int8,
    touched=np.bool_,  # by the staged change, which leaves the old fields as they were committed
)
_LEDGER = record_type(
    n_touched=np.int64,
    area=(np.int64, N_DIGITS),
    perimeter=(np.int64, N_DIGITS),
    euler=np.int64,
    n_isolated=np.int64,
    n_arcs=np.int64,
    area_change=np.float64,
    perimeter_change=np.float64,
    euler_change=np.int64,
    n_isolated_change=np.int64,
    n_arcs_change=np.int64,
)


class DualComplex(NamedTuple):
    """Terms by triangle, counters by site, and their sums."""

    terms: Records
    nodes: Records
    touched: Integers
    ledger: Records


def new_complex(mesh: Mesh) -> DualComplex:
    """The empty complex, with as much room as `mesh`."""
    return DualComplex(
        terms=np.zeros(len(mesh.triangles), TERMS),
        nodes=np.zeros(len(mesh.sites), _NODE),
        touched=np.empty(len(mesh.sites) + 1, np.int32),
        ledger=np.zeros(1, _LEDGER),
    )


@inlined(negative_indices=False)
def has_edge(dual: DualComplex, triangles: Records, edge: int) -> bool:
    """Whether the edge is in the complex."""
    other = twin(triangles, edge)
    if other == NONE:
        return False
    link = dual.terms[triangle_of(edge)].link[index_of(edge)]
    return link + dual.terms[triangle_of(other)].link[index_of(other)] > 0


@kernel(negative_indices=False)
def stage(dual: DualComplex, mesh: Mesh) -> None:
    """Follow the mesh's staged change, and enter its effect in the ledger."""
    counts, ledger = mesh.counts[0], dual.ledger[0]
    ledger.area_change = ledger.perimeter_change = 0.0
    ledger.euler_change = ledger.n_isolated_change = ledger.n_arcs_change = 0
    twice_euler = 0
    for slot in range(counts.n_committed, counts.n_used):
        index = mesh.slots[slot]
        compute_terms(dual.terms[index], mesh.triangles[index], mesh.sites, mesh.scratch)
        twice_euler += _count_triangle(dual, mesh, index, sign=1)
    for i in range(counts.n_destroyed):
        twice_euler += _count_triangle(dual, mesh, mesh.destroyed[i], sign=-1)
    ledger.euler_change = twice_euler // 2

    for i in range(ledger.n_touched):
        node, site = dual.nodes[dual.touched[i]], mesh.sites[dual.touched[i]]
        node.status = _status(node, site)
        area, perimeter = _disc_terms(node, site)
        ledger.area_change += area
        ledger.perimeter_change += perimeter
        ledger.euler_change += _entered(node)
        ledger.n_isolated_change += int(node.status == ISOLATED) - int(node.old_status == ISOLATED)


@kernel(negative_indices=False)
def commit(dual: DualComplex, mesh: Mesh) -> None:
    """Keep the staged change. The mesh commits afterwards."""
    counts, ledger = mesh.counts[0], dual.ledger[0]
    for i in range(counts.n_destroyed):
        terms = dual.terms[mesh.destroyed[i]]
        _book(ledger, -terms.area, -terms.perimeter)
    for slot in range(counts.n_committed, counts.n_used):
        terms = dual.terms[mesh.slots[slot]]
        _book(ledger, terms.area, terms.perimeter)
    for i in range(ledger.n_touched):
        node = dual.nodes[dual.touched[i]]
        if _entered(node):
            area, perimeter = _disc_terms(node, mesh.sites[dual.touched[i]])
            _book(ledger, area, perimeter)
        node.old_links, node.old_attached, node.old_status = node.links, node.attached, node.status
        node.touched = False
    ledger.euler += ledger.euler_change
    ledger.n_isolated += ledger.n_isolated_change
    ledger.n_arcs += ledger.n_arcs_change
    ledger.n_touched = 0


@inlined(negative_indices=False)
def rollback(dual: DualComplex) -> None:
    """Take the staged change back."""
    ledger = dual.ledger[0]
    for i in range(ledger.n_touched):
        node = dual.nodes[dual.touched[i]]
        node.links, node.attached, node.status = node.old_links, node.old_attached, node.old_status
        node.touched = False
    ledger.n_touched = 0


@inlined(negative_indices=False)
def _count_triangle(dual: DualComplex, mesh: Mesh, index: int, sign: int) -> int:
    """Add or take away a triangle's terms. Returns twice its effect on edges and faces in χ."""
    terms, corner, ledger = dual.terms[index], mesh.triangles[index].corner, dual.ledger[0]
    ledger.area_change += sign * terms.area
    ledger.perimeter_change += sign * terms.perimeter
    ledger.n_arcs_change += sign * terms.arcs
    twice_euler = 2 * int(terms.filled)
    for k in range(3):
        node = _touch(dual, corner[following(k)])
        node.links += sign * (terms.link[k] + terms.link[following(k)])
        node.attached += sign * terms.attaches[following(k)]
        twice_euler -= int(terms.link[k])  # or plain Python would sum in eight bits
    return sign * twice_euler


@inlined(negative_indices=False)
def _touch(dual: DualComplex, site: int) -> Record:
    node, ledger = dual.nodes[site], dual.ledger[0]
    # A test of `touched` would be mispredicted, and cost more than writing the entry each time.
    dual.touched[ledger.n_touched] = site
    ledger.n_touched += not node.touched
    node.touched = True
    return node


@inlined
def _status(node: Record, site: Record) -> int:
    if node.links > 0:
        return JOINED
    # No side of its cell crosses the disc, so the disc is wholly inside the cell or outside it.
    return ISOLATED if site.edge != NONE and site.r > 0 and node.attached == 0 else ABSENT


@inlined
def _entered(node: Record) -> int:
    """1 if the staged change brings the node into the complex, −1 if it takes it out."""
    return int(node.status != ABSENT) - int(node.old_status != ABSENT)


@inlined
def _disc_terms(node: Record, site: Record) -> tuple[float, float]:
    half_circle = _entered(node) * math.pi * site.r
    return half_circle * site.r, 2 * half_circle


@kernel
def _book(ledger: Record, area: float, perimeter: float) -> None:
    accumulate(ledger.area, area)
    accumulate(ledger.perimeter, perimeter)
