"""What an exact sampler may ask of a model: bounds over all patterns between two nested ones.

A *sandwich* is a named tuple that holds an upper pattern in numbered slots, knows which of its
items make up the lower one, and has the methods declared here.
"""

# mypy: disable-error-code="empty-body"

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Record, Records, entry, inlined, kernel, method
from discunion.models.compiled import grid
from discunion.models.compiled.grid import NEIGHBOUR, Grid
from discunion.models.compiled.local_state import Rule, log_interaction

Sandwich: TypeAlias = Any


@method
def log_bounds(sandwich: Sandwich, slot: int, item: Record) -> tuple[float, float]:
    """The least and the most that the log of the interaction of `item` can be. `slot` is free.

    The bounds never widen as the two patterns draw together, and meet when those are equal.
    """


@method
def enter(sandwich: Sandwich, slot: int, item: Record, in_lower: bool) -> None:
    """Add `item` to the upper pattern, and perhaps to the lower one too."""


@method
def leave(sandwich: Sandwich, slot: int) -> None:
    """Take an item of the upper pattern out of both."""


@method
def local_bounds(
    bounds: Any, node: Record, neighbours: Records, n_lower: int
) -> tuple[float, float]:
    """`log_bounds` from the upper `neighbours` of a node; the first `n_lower` are lower too."""


class Monotone(NamedTuple):
    """The bounds of a rule that is attractive or repulsive: its values at the two ends."""

    rule: Rule
    contribution: Floats

    @inlined
    def local_bounds(self, node: Record, neighbours: Records, n_lower: int) -> tuple[float, float]:
        """The rule on the lower and on the upper neighbours, the smaller first."""
        upper = _evaluate(self, node, neighbours, len(neighbours))
        lower = upper if n_lower == len(neighbours) else _evaluate(self, node, neighbours, n_lower)
        return min(lower, upper), max(lower, upper)


class LocalSandwich(NamedTuple):
    """The upper pattern in a grid, and something with the method `local_bounds`."""

    bounds: Any
    cells: Grid
    in_lower: Booleans
    sorted: Records

    @inlined
    def log_bounds(self, slot: int, item: Record) -> tuple[float, float]:
        """The bounds from the item's neighbours."""
        node = grid.load(self.cells, slot, item)
        n_upper, n_lower = sort_neighbours(self, slot)
        return local_bounds(self.bounds, node, self.sorted[:n_upper], n_lower)

    @inlined
    def enter(self, slot: int, item: Record, in_lower: bool) -> None:
        """Put `item` in the grid."""
        grid.load(self.cells, slot, item)
        grid.link(self.cells, slot)
        self.in_lower[slot] = in_lower

    @inlined
    def leave(self, slot: int) -> None:
        """Take an item out of the grid."""
        grid.unlink(self.cells, slot)


def new_local_sandwich(bounds: Any, cells: Grid) -> LocalSandwich:
    """An empty sandwich on an empty grid."""
    capacity = len(cells.nodes)
    return LocalSandwich(bounds, cells, np.zeros(capacity, np.bool_), np.empty(capacity, NEIGHBOUR))


@entry
def enter_both(sandwich: LocalSandwich, items: Records, first_slot: int) -> None:
    """Put `items` in both patterns, in successive slots."""
    for i in range(len(items)):
        enter(sandwich, first_slot + i, items[i], True)


@inlined
def sort_neighbours(sandwich: LocalSandwich, slot: int) -> tuple[int, int]:
    """List in `sorted` the neighbours of a loaded slot, the lower first. Counts all, and those."""
    n_upper, n_lower = grid.find_neighbours(sandwich.cells, slot), 0
    for i in range(n_upper):
        found = sandwich.cells.found[i]
        in_lower = sandwich.in_lower[found.slot]
        sandwich.sorted[n_lower if in_lower else n_upper - 1 - (i - n_lower)] = found
        n_lower += in_lower
    return n_upper, n_lower


@kernel
def _evaluate(bounds: Monotone, node: Record, neighbours: Records, n: int) -> float:
    return log_interaction(bounds.rule, node, neighbours[:n], bounds.contribution)
