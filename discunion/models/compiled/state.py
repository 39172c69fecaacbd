"""What a sampler may ask of a model in compiled code.

A *state* is a named tuple of arrays that holds a pattern, each item in a numbered slot, and has the
methods declared here. Each `stage_birth` or `stage_death` is followed by `commit` or `rollback`.
The *interaction* of an item is its conditional intensity over that of the reference process.
"""

# mypy: disable-error-code="empty-body"

from typing import Any, TypeAlias

from discunion._checks import Floats, Integers
from discunion._jit import Record, Records, entry, method

State: TypeAlias = Any


@method
def stage_birth(state: State, slot: int, item: Record) -> float:
    """Stage `item` in a free slot. Returns the log of its interaction with the pattern."""


@method
def stage_death(state: State, slot: int) -> float:
    """Stage the removal of an item. Returns the log of its interaction with the others."""


@method
def commit(state: State) -> None:
    """Keep the staged change."""


@method
def rollback(state: State) -> None:
    """Take the staged change back."""


@method
def write_statistics(state: State, row: Floats) -> None:
    """Write the model's statistics into `row`."""


@method
def write_contribution(state: State, row: Floats) -> None:
    """Write into `row` the statistics with the staged item, less those without it."""


@method
def foresee(state: State, slot: int, item: Record, depth: int) -> bool:
    """Prefetch what the death of `item` in `slot` would read, or with NONE its birth.

    A call may read what those of lesser `depth` fetched. Returns whether a greater depth follows.
    """


@entry
def probe(
    state: State, items: Records, slot: int, present: bool, logs: Floats, contributions: Floats
) -> None:
    """Find each item's log interaction and its contribution to the statistics. Nothing changes.

    The items are tried in the free `slot`, or if `present` they are those from `slot` onwards.
    """
    for i in range(len(items)):
        logs[i] = stage_death(state, slot + i) if present else stage_birth(state, slot, items[i])
        write_contribution(state, contributions[i])
        rollback(state)


@entry
def probe_pairs(state: State, items: Records, pairs: Integers, contributions: Floats) -> None:
    """Find the contribution of the second slot of each pair when the first is gone.

    `items` is by slot. Pairs with the same first slot should be together.
    """
    for i in range(len(pairs)):
        gone = pairs[i, 0]
        if i == 0 or pairs[i - 1, 0] != gone:
            stage_death(state, gone)
            commit(state)
        stage_death(state, pairs[i, 1])
        write_contribution(state, contributions[i])
        rollback(state)
        if i == len(pairs) - 1 or pairs[i + 1, 0] != gone:
            stage_birth(state, gone, items[gone])
            commit(state)
