"""The triangulation and dual complex of many discs at once."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import entry, inlined
from discunion.geometry.arithmetic.accumulator import total
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.topology import dual_complex
from discunion.geometry.topology.connectivity import Connectivity, label_all, new_connectivity
from discunion.geometry.topology.dual_complex import DualComplex
from discunion.geometry.triangulation import mesh
from discunion.geometry.triangulation.mesh import N_FRAME, Mesh
from discunion.geometry.triangulation.spatial_sort import hilbert_order, insertion_order
from discunion.geometry.triangulation.updates import insert, locate
from discunion.patterns.discs import Discs

_INSERTIONS_PER_CALL = 2**17  # compiled code does not notice Ctrl-C


class Union(NamedTuple):
    """A labelled dual complex. Site `N_FRAME + i` is the disc with index `order[i]`."""

    mesh: Mesh
    dual: DualComplex
    parts: Connectivity
    order: Integers


def measure(union: Union) -> Characteristics:
    """The characteristics of a union that is already built."""
    return Characteristics(*_totals(union.dual, union.parts, len(union.order)))


def build_union(discs: Discs, spare: int = 0) -> Union:
    """Triangulate `discs`, leaving room for `spare` more. Hidden discs are not yet listed."""
    n = len(discs)
    order = hilbert_order(discs.centers)
    triangulation = mesh.new_mesh(N_FRAME + n + spare)
    sites = triangulation.sites[N_FRAME:]
    sites["x"][:n], sites["y"][:n] = discs.centers.take(order, axis=0).T
    sites["r"][:n] = discs.radii[order]

    sequence = insertion_order(n)
    sequence = N_FRAME + sequence[sites["r"][sequence] > 0]
    for start in range(0, len(sequence), _INSERTIONS_PER_CALL):
        _insert_all(triangulation, sequence[start : start + _INSERTIONS_PER_CALL])

    dual = dual_complex.new_complex(triangulation)
    parts = new_connectivity(len(triangulation.sites))
    _complete(triangulation, dual, parts)
    return Union(triangulation, dual, parts, order)


def site_of_each_disc(union: Union) -> Integers:
    """The site that each disc has, in the order that the discs were given."""
    sites = np.empty(len(union.order), np.int64)
    sites[union.order] = np.arange(N_FRAME, N_FRAME + len(sites))
    return sites


@inlined
def read_totals(dual: DualComplex, parts: Connectivity, n_discs: int) -> Characteristics:
    """The characteristics of the committed complex."""
    ledger, n_components = dual.ledger[0], parts.tally[0].n_components
    return Characteristics(
        n_discs,
        total(ledger.area),
        total(ledger.perimeter),
        ledger.euler,
        n_components,
        n_components - ledger.euler,
        ledger.n_isolated,
        ledger.n_arcs,
    )


@entry
def _insert_all(triangulation: Mesh, sequence: Integers) -> None:
    counts = triangulation.counts[0]
    near = triangulation.slots[counts.n_used - 1]
    for site in sequence:
        near = locate(
            triangulation.sites, triangulation.triangles, triangulation.scratch, site, near
        )
        if insert(triangulation, site, near):
            near = triangulation.slots[counts.n_used - 1]


@entry
def _complete(triangulation: Mesh, dual: DualComplex, parts: Connectivity) -> None:
    dual_complex.stage(dual, triangulation)
    dual_complex.commit(dual, triangulation)
    mesh.commit(triangulation)
    label_all(parts, dual, triangulation)


@entry
def _totals(dual: DualComplex, parts: Connectivity, n_discs: int) -> Characteristics:
    return read_totals(dual, parts, n_discs)
