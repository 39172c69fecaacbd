"""The compiled state of a process whose log density is linear in the union's characteristics."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import NONE, Record, Records, inlined, kernel, record_type
from discunion.geometry.characteristics import Characteristics
from discunion.geometry.topology import engine
from discunion.geometry.topology.engine import Diagram
from discunion.geometry.triangulation.mesh import N_FRAME

TRACED: Mapping[str, type] = dict(Characteristics.__annotations__)
STATISTICS = tuple(name for name in TRACED if name != "n_discs")
_THETA = record_type(**dict.fromkeys(STATISTICS, np.float64), needs_components=np.bool_)


class UnionState(NamedTuple):
    """A power diagram, the site that each slot has in it, and the weights θ."""

    diagram: Diagram
    sites: Integers
    theta: Records
    n_fixed: int  # discs in the diagram that have no slot

    @kernel
    def stage_birth(self, slot: int, item: Record) -> float:
        """θ times the change in the characteristics, if the disc is allowed at all."""
        engine.stage_addition(self.diagram, self.sites[slot], item.x, item.y, item.mark)
        return _weighted_change(self) if item.mark <= item.local_radius else -math.inf

    @kernel
    def stage_death(self, slot: int) -> float:
        """θ times what the disc adds to the characteristics."""
        engine.stage_removal(self.diagram, self.sites[slot])
        return -_weighted_change(self)

    @inlined
    def commit(self) -> None:
        """Keep the staged change."""
        engine.commit(self.diagram)

    @kernel
    def rollback(self) -> None:
        """Take the staged change back."""
        engine.rollback(self.diagram)

    @kernel
    def write_statistics(self, row: Floats) -> None:
        """All the characteristics, in their usual order."""
        _write(engine.totals(self.diagram), row, sign=1)
        row[0] -= self.n_fixed

    @kernel
    def write_contribution(self, row: Floats) -> None:
        """What the staged disc adds to all the characteristics."""
        change = engine.staged_change(self.diagram, True)
        _write(change, row, sign=change.n_discs)

    @inlined
    def foresee(self, slot: int, item: Record, depth: int) -> bool:
        """The mesh around a disc that is there, or around where a new one's walk will start."""
        site = NONE if slot == NONE else self.sites[slot]
        return engine.foresee(self.diagram, site, item, depth)


def new_union_state(
    diagram: Diagram,
    taken: Integers,
    n_fixed: int,
    capacity: int,
    theta: Mapping[str, float],
    needs_components: bool,
) -> UnionState:
    """A state with all but the first `n_fixed` discs of `diagram` in the first of `capacity` slots.

    The discs have the sites `taken`. The weighted change may be found without a search, unless it
    `needs_components`.
    """
    sites = np.concatenate([taken[n_fixed:], N_FRAME + np.arange(len(taken), n_fixed + capacity)])
    weights = (*(theta.get(name, 0.0) for name in STATISTICS), needs_components)
    return UnionState(diagram, sites, np.array([weights], _THETA), n_fixed)


@inlined
def _write(of: Characteristics, row: Floats, sign: int) -> None:
    counts = (of.euler, of.n_components, of.n_holes, of.n_isolated, of.n_boundary_vertices)
    row[0], row[1], row[2] = sign * of.n_discs, sign * of.area, sign * of.perimeter
    for i, count in enumerate(counts):
        row[3 + i] = sign * count


@inlined
def _weighted_change(state: UnionState) -> float:
    theta = state.theta[0]
    change = engine.staged_change(state.diagram, theta.needs_components)
    return (
        theta.area * change.area
        + theta.perimeter * change.perimeter
        + theta.euler * change.euler
        + theta.n_components * change.n_components
        + theta.n_holes * change.n_holes
        + theta.n_isolated * change.n_isolated
        + theta.n_boundary_vertices * change.n_boundary_vertices
    )
