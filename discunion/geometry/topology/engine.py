"""The compiled power diagram: stage an addition or a removal, read its effect, keep it or not.

Between `stage_addition` or `stage_removal` and the `commit` or `rollback` that must follow, nothing
else may be done to the engine. The caller decides which free site a new disc takes.

A *diagram* is a named tuple with the methods declared here: an `Engine`, or the `TorusEngine` that
is built on one.
"""

# mypy: disable-error-code="empty-body"

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Record, Records, entry, inlined, kernel, method, record_type
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.topology import adjacency, connectivity, dual_complex, lookahead
from discunion.geometry.topology.build import Union, build_union, read_totals, site_of_each_disc
from discunion.geometry.topology.connectivity import Connectivity
from discunion.geometry.topology.dual_complex import DualComplex
from discunion.geometry.triangulation import hidden, location_hints, updates
from discunion.geometry.triangulation.concentric import new_heaps
from discunion.geometry.triangulation.location_hints import Bounds, LocationHints
from discunion.geometry.triangulation.mesh import (
    N_FRAME,
    Mesh,
    commit_mesh,
    place,
    rollback_mesh,
    triangle_of,
)
from discunion.patterns.discs import Discs

Diagram: TypeAlias = Any

_STATE = record_type(
    n_discs=np.int64,
    site=np.int64,  # of the staged change
    step=np.int64,  # its effect on n_discs: 1 or −1
    container=np.int64,  # the triangle that holds a new disc's centre
    counted=np.bool_,  # its effect on the components is known
)


@method
def stage_addition(diagram: Diagram, site: int, x: float, y: float, r: float) -> None:
    """Stage a new disc in the free `site`."""


@method
def stage_removal(diagram: Diagram, site: int) -> None:
    """Stage the removal of the disc in `site`."""


@method
def staged_change(diagram: Diagram, with_components: bool) -> Characteristics:
    """The effect of the staged change. Counting the components may take a search."""


@method
def commit(diagram: Diagram) -> None:
    """Keep the staged change."""


@method
def rollback(diagram: Diagram) -> None:
    """Take the staged change back."""


@method
def totals(diagram: Diagram) -> Characteristics:
    """The characteristics of the union."""


@method
def foresee(diagram: Diagram, site: int, point: Record, depth: int) -> bool:
    """Prefetch for the removal of `site`, or with NONE for an addition at `point`."""


class Engine(NamedTuple):
    """All the state of a power diagram in the plane."""

    mesh: Mesh
    dual: DualComplex
    parts: Connectivity
    hints: LocationHints
    state: Records
    heaps: Records  # of concentric discs

    @inlined(negative_indices=False)
    def stage_addition(self, site: int, x: float, y: float, r: float) -> None:
        """Find the triangle that holds the centre, and insert from there."""
        state, mesh, sites = self.state[0], self.mesh, self.mesh.sites
        state.site, state.step, state.counted = site, 1, False
        place(sites[site], x, y, r)
        if r > 0:
            near = triangle_of(sites[location_hints.nearby_vertex(self.hints, sites, site)].edge)
            state.container = updates.locate(sites, mesh.triangles, mesh.scratch, site, near)
            lookahead.around_triangle(mesh, state.container)
            updates.insert(mesh, site, state.container)
        _stage_complex(self)

    @inlined(negative_indices=False)
    def stage_removal(self, site: int) -> None:
        """Fill the cavity, and bring back the discs that were hidden."""
        state = self.state[0]
        state.site, state.step, state.counted = site, -1, False
        if self.mesh.sites[site].edge != NONE:
            updates.remove(self.mesh, site)
            hidden.reveal(self.mesh, self.heaps, site)
        _stage_complex(self)

    @inlined
    def staged_change(self, with_components: bool) -> Characteristics:
        """Without components, `n_components` is given as 0."""
        counts = with_components and changes_union(self)
        return _change(self, _count_components(self) if counts else 0)

    @kernel
    def commit(self) -> None:
        """Keep the staged change."""
        labelled = not changes_union(self) or _update_labels(self)
        commit_complex(self)
        if not labelled:
            connectivity.label_all(self.parts, self.dual, self.mesh)

    @inlined
    def rollback(self) -> None:
        """Take the staged change back."""
        dual_complex.rollback(self.dual)
        rollback_mesh(self.mesh)

    @inlined
    def totals(self) -> Characteristics:
        """The characteristics of the union."""
        return read_totals(self.dual, self.parts, self.state[0].n_discs)

    @inlined
    def foresee(self, site: int, point: Record, depth: int) -> bool:
        """The mesh around a disc that is there, or around where a new one's walk will start."""
        near = location_hints.own_vertex(self.hints, point) if site == NONE else site
        return lookahead.around_site(self.mesh, near, depth)


def new_engine(discs: Discs, spare: int, bounds: Bounds | None = None) -> tuple[Engine, Integers]:
    """An engine for `discs` with room for `spare` more, and the site of each disc.

    The sites after those are free. `bounds` is where discs are expected: it affects only the speed.
    """
    union = build_union(discs, spare)
    bounds = bounds or _bounds_of(union.mesh.sites[N_FRAME:])
    return engine_of(union, bounds, len(union.mesh.sites)), site_of_each_disc(union)


def engine_of(union: Union, bounds: Bounds, n_expected: int) -> Engine:
    """An engine that takes over `union`, and is quickest with so many discs within `bounds`."""
    mesh, state = union.mesh, np.zeros(1, _STATE)
    state["n_discs"] = len(union.order)
    hints = location_hints.new_hints(bounds, n_expected)
    engine = Engine(mesh, union.dual, union.parts, hints, state, new_heaps(len(mesh.sites)))
    _index_sites(engine)
    return engine


def _bounds_of(sites: Records) -> Bounds:
    vertices = sites[sites["edge"] != NONE]
    x, y = (vertices["x"], vertices["y"]) if len(vertices) else np.zeros((2, 1))
    return x.min(), y.min(), x.max(), y.max()


@entry(negative_indices=False)
def _index_sites(engine: Engine) -> None:
    """Fill in what only updates need: the hints, and the lists of neighbours and hidden sites."""
    mesh, near = engine.mesh, engine.mesh.slots[0]
    for site in range(N_FRAME, len(mesh.sites)):
        location_hints.update(engine.hints, mesh.sites, site)
        adjacency.list_afresh(engine.parts.neighbors, engine.dual, mesh, site)
        if mesh.sites[site].edge != NONE:
            near = triangle_of(mesh.sites[site].edge)
        elif mesh.sites[site].r > 0:
            near = hidden.hide(mesh, engine.heaps, site, near)


@inlined
def local_change(engine: Engine) -> Characteristics:
    """The effect of the staged change, as if it left the number of components alone."""
    return _change(engine, 0)


@kernel(negative_indices=False)
def commit_complex(engine: Engine) -> None:
    """Keep the staged change, and leave the labels of the components as they are."""
    dual, mesh = engine.dual, engine.mesh
    for i in range(dual.ledger[0].n_touched):
        location_hints.update(engine.hints, mesh.sites, dual.touched[i])
    adjacency.commit(engine.parts.neighbors, dual, mesh)
    _update_hidden(engine)
    dual_complex.commit(dual, mesh)
    commit_mesh(mesh)
    engine.state[0].n_discs += engine.state[0].step


@inlined
def _change(engine: Engine, n_components: int) -> Characteristics:
    ledger, step = engine.dual.ledger[0], engine.state[0].step
    if not changes_union(engine):
        return Characteristics(step, 0.0, 0.0, 0, 0, 0, 0, 0)
    return Characteristics(
        step,
        ledger.area_change,
        ledger.perimeter_change,
        ledger.euler_change,
        n_components,
        n_components - ledger.euler_change,
        ledger.n_isolated_change,
        ledger.n_arcs_change,
    )


@kernel
def _stage_complex(engine: Engine) -> None:
    lookahead.for_staged_change(engine.mesh, engine.dual, engine.parts)
    dual_complex.stage(engine.dual, engine.mesh)


@inlined(negative_indices=False)
def changes_union(engine: Engine) -> bool:
    """Whether the staged disc enters or leaves the complex."""
    node = engine.dual.nodes[engine.state[0].site]
    return node.touched and node.status != node.old_status


@kernel
def _count_components(engine: Engine) -> int:
    state, tally = engine.state[0], engine.parts.tally[0]
    if not state.counted:
        state.counted = True
        if state.step > 0:
            connectivity.stage_addition(engine.parts, engine.dual, engine.mesh, state.site)
        else:
            connectivity.stage_removal(engine.parts, engine.dual, engine.mesh, state.site)
    return tally.change


@inlined
def _update_labels(engine: Engine) -> bool:
    """Bring the labels up to date, unless they have run out."""
    state, parts = engine.state[0], engine.parts
    change = _count_components(engine)
    if not connectivity.has_spare_labels(parts):
        return False
    parts.tally[0].n_components += change
    if state.step > 0:
        connectivity.commit_addition(parts, engine.dual)
    else:
        connectivity.commit_removal(parts, engine.dual, state.site)
    return True


@inlined(negative_indices=False)
def _update_hidden(engine: Engine) -> None:
    state = engine.state[0]
    site = engine.mesh.sites[state.site]
    if engine.mesh.counts[0].n_destroyed:
        hidden.rehouse(engine.mesh, engine.heaps, state.site)
    elif site.holder != NONE:
        hidden.forget(engine.mesh, engine.heaps, state.site)
    elif site.r > 0:
        hidden.hide(engine.mesh, engine.heaps, state.site, state.container)
