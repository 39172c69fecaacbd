"""The compiled state of a model whose items interact only with those nearby.

Such a model needs only a *rule*: a named tuple of its parameters with the method declared here.
"""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Record, Records, entry, inlined, method, record_type
from discunion.models.compiled import grid
from discunion.models.compiled.grid import Grid
from discunion.models.compiled.state import commit, stage_birth

Rule: TypeAlias = Any

_STAGED = record_type(slot=np.int64, sign=np.int64)
_ITEMS_PER_CALL = 2**12  # compiled code does not notice Ctrl-C


@method
def log_interaction(  # type: ignore[empty-body]
    rule: Rule, node: Record, neighbours: Records, contribution: Floats
) -> float:
    """The log of the interaction of a grid's `node` with its `neighbours`.

    It also fills in what the node adds to each of the model's statistics after the count.
    """


class LocalState(NamedTuple):
    """A rule, the items in a grid, and the running statistics, of which the count is the first."""

    rule: Rule
    cells: Grid
    totals: Floats
    contribution: Floats
    staged: Records

    @inlined
    def stage_birth(self, slot: int, item: Record) -> float:
        """The rule's answer for a new item."""
        grid.load(self.cells, slot, item)
        return _stage(self, slot, 1)

    @inlined
    def stage_death(self, slot: int) -> float:
        """The rule's answer for an item that is there."""
        return _stage(self, slot, -1)

    @inlined
    def commit(self) -> None:
        """Keep the staged change."""
        staged = self.staged[0]
        if staged.sign > 0:
            grid.link(self.cells, staged.slot)
        else:
            grid.unlink(self.cells, staged.slot)
        for i in range(len(self.totals)):
            self.totals[i] += staged.sign * self.contribution[i]
        if self.totals[0] == 0:
            for i in range(len(self.totals)):
                self.totals[i] = 0  # and not what rounding has left

    @inlined
    def rollback(self) -> None:
        """Nothing has changed."""

    @inlined
    def write_statistics(self, row: Floats) -> None:
        """The running totals."""
        for i in range(len(self.totals)):
            row[i] = self.totals[i]

    @inlined
    def write_contribution(self, row: Floats) -> None:
        """What the rule filled in."""
        for i in range(len(self.totals)):
            row[i] = self.contribution[i]

    @inlined
    def foresee(self, slot: int, item: Record, depth: int) -> bool:
        """The cells about the item, and then the nodes in them."""
        return grid.foresee(self.cells, slot, item, depth)


def new_local_state(rule: Rule, cells: Grid, n_statistics: int) -> LocalState:
    """An empty state."""
    contribution = np.zeros(n_statistics)
    contribution[0] = 1
    return LocalState(rule, cells, np.zeros(n_statistics), contribution, np.zeros(1, _STAGED))


def fill(
    state: LocalState, items: Records, *, first_slot: int = 0, only_allowed: bool = False
) -> Booleans:
    """Put `items` in successive slots, in turn. Returns which had a positive interaction."""
    allowed = np.empty(len(items), np.bool_)
    for start in range(0, len(items), _ITEMS_PER_CALL):
        part = slice(start, start + _ITEMS_PER_CALL)
        some = np.ascontiguousarray(items[part])
        _fill(state, some, first_slot + start, only_allowed, allowed[part])
    return allowed


@entry
def _fill(
    state: LocalState, items: Records, first_slot: int, only_allowed: bool, allowed: Booleans
) -> None:
    for i in range(len(items)):
        allowed[i] = stage_birth(state, first_slot + i, items[i]) > -math.inf
        if allowed[i] or not only_allowed:
            commit(state)


@inlined
def _stage(state: LocalState, slot: int, sign: int) -> float:
    staged, cells = state.staged[0], state.cells
    staged.slot, staged.sign = slot, sign
    near = cells.found[: grid.find_neighbours(cells, slot)]
    return log_interaction(state.rule, cells.nodes[slot], near, state.contribution[1:])
