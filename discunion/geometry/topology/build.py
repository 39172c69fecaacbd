"""The triangulation and dual complex of many discs at once."""

from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import entry, inlined
from discunion.geometry.arithmetic.accumulator import total
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.topology import dual_complex
from discunion.geometry.topology.connectivity import Connectivity, label_all, new_connectivity
from discunion.geometry.topology.dual_complex import DualComplex
from discunion.geometry.triangulation.mesh import N_FRAME, Mesh, commit_mesh, new_mesh
from discunion.geometry.triangulation.spatial_sort import hilbert_order, insertion_order
from discunion.geometry.triangulation.updates import locate_and_insert
from discunion.patterns.discs import Discs

_INSERTIONS_PER_CALL = 2**17  # compiled code does not notice Ctrl-C


class Union(NamedTuple):
    """A labelled dual complex. The i-th place, `N_FRAME + i` by default, has disc `order[i]`."""

    mesh: Mesh
    dual: DualComplex
    parts: Connectivity
    order: Integers


def measure(union: Union) -> Characteristics:
    """The characteristics of a union that is already built."""
    return Characteristics(*totals(union.dual, union.parts, len(union.order)))


def build_union(discs: Discs, spare: int = 0) -> Union:
    """Triangulate `discs`, leaving room for `spare` more. Hidden discs are not yet listed."""
    first_free, order = N_FRAME + len(discs), hilbert_order(discs.centers)
    return build_at(np.arange(N_FRAME, first_free), discs, order, first_free + spare)


def build_at(places: Integers, discs: Discs, order: Integers, n_sites: int) -> Union:
    """`build_union` with the discs, in their Hilbert `order`, at any `places` among `n_sites`."""
    mesh, radii = new_mesh(n_sites), discs.radii[order]
    mesh.sites["x"][places], mesh.sites["y"][places] = discs.centers.take(order, axis=0).T
    mesh.sites["r"][places] = radii

    sequence = insertion_order(len(discs))
    sequence = places[sequence[radii[sequence] > 0]]
    for start in range(0, len(sequence), _INSERTIONS_PER_CALL):
        _insert_all(mesh, sequence[start : start + _INSERTIONS_PER_CALL])

    dual = dual_complex.new_complex(mesh)
    parts = new_connectivity(len(mesh.sites))
    _complete(mesh, dual, parts)
    return Union(mesh, dual, parts, order)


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


@entry(negative_indices=False)
def _insert_all(mesh: Mesh, sequence: Integers) -> None:
    near = mesh.slots[mesh.counts[0].n_used - 1]
    for site in sequence:
        near = locate_and_insert(mesh, site, near)


@entry
def _complete(mesh: Mesh, dual: DualComplex, parts: Connectivity) -> None:
    dual_complex.stage(dual, mesh)
    dual_complex.commit(dual, mesh)
    commit_mesh(mesh)
    label_all(parts, dual, mesh)


@entry
def totals(dual: DualComplex, parts: Connectivity, n_discs: int) -> tuple[Any, ...]:
    """`read_totals` for Python, to which a plain tuple is quicker to return."""
    return read_totals(dual, parts, n_discs)[:]
