"""A changing pattern: its items in slots that stay put, and the model's state of them."""

from typing import NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats, Integers
from discunion._jit import Record, Records, inlined, kernel
from discunion.models.base.model import Model
from discunion.models.compiled.state import State, commit, rollback, stage_birth, stage_death
from discunion.models.reference.items import ITEM

_SPARE = 64


class Population(NamedTuple):
    """Items by slot. `order` lists the slots: the `n_items[0]` taken ones, then the free ones.

    An item's *rank* is its place in `order`. `birth_rates` is by the number of items.
    """

    state: State
    items: Records
    order: Integers
    n_items: Integers
    birth_rates: Floats


def new_population(model: Model, items: Records, spare: int = 0) -> Population:
    """`items` in the first slots, with room for as many again and `spare` more."""
    _checks.within_size_limit(len(items) + spare + 1, "points")
    capacity = min(2 * len(items) + spare + _SPARE, _checks.MAX_DISCS)
    slots = np.zeros(capacity, ITEM)
    slots[: len(items)] = items
    state = model.potential.new_state(items, capacity)
    rates = model.reference.birth_rates(capacity + 1)
    return Population(state, slots, np.arange(capacity), np.array([len(items)]), rates)


def living(population: Population) -> Records:
    """A copy of the items that are there."""
    return population.items[population.order[: n_alive(population)]]


@inlined
def n_alive(population: Population) -> int:
    """How many items there are."""
    return population.n_items[0]


@inlined
def n_free(population: Population) -> int:
    """How many slots are free."""
    return len(population.order) - n_alive(population)


@inlined
def propose_birth(population: Population, item: Record) -> float:
    """Stage `item`. Returns the log of its conditional intensity over the proposals' own."""
    slot = population.order[n_alive(population)]
    return stage_birth(population.state, slot, item) + item.log_thinning


@inlined
def propose_death(population: Population, rank: int) -> float:
    """Stage a removal. Returns what `propose_birth` would for that item beside the others."""
    return propose_death_in(population, population.order[rank])


@inlined
def propose_death_in(population: Population, slot: int) -> float:
    """`propose_death` for a caller that knows the slot."""
    return stage_death(population.state, slot) + population.items[slot].log_thinning


@inlined
def settle_birth(population: Population, item: Record, accepted: bool) -> bool:
    """Keep the proposed `item`, at the last rank, or not. Returns `accepted`."""
    if accepted:
        commit(population.state)
        population.items[population.order[n_alive(population)]] = item
        population.n_items[0] += 1
    else:
        rollback(population.state)
    return accepted


@inlined
def settle_death(population: Population, rank: int, accepted: bool) -> bool:
    """Let the proposed death happen, or not. The last item then takes its rank."""
    if accepted:
        commit(population.state)
        population.n_items[0] -= 1
        order, last = population.order, n_alive(population)
        order[rank], order[last] = order[last], order[rank]
    else:
        rollback(population.state)
    return accepted


@inlined
def add_item(population: Population, item: Record) -> None:
    """Add `item`, whatever its conditional intensity."""
    propose_birth(population, item)
    settle_birth(population, item, True)


@inlined
def remove_item(population: Population, rank: int) -> float:
    """Remove an item, and return what `propose_death` does."""
    log_ratio = propose_death(population, rank)
    settle_death(population, rank, True)
    return log_ratio


@kernel
def try_replacement(population: Population, slot: int, item: Record, needed: float) -> bool:
    """Put `item` in a taken slot, if the log of the interaction gains at least `needed`."""
    state = population.state
    needed += stage_death(state, slot)
    commit(state)
    accepted = stage_birth(state, slot, item) >= needed
    if accepted:
        population.items[slot] = item
    else:
        rollback(state)
        stage_birth(state, slot, population.items[slot])
    commit(state)
    return accepted


@inlined
def last_removed(population: Population) -> Record:
    """The item that died last. It can be read, and added again, until the next birth is kept."""
    return population.items[population.order[n_alive(population)]]
