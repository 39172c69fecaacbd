"""The items of a changing pattern, in slots that stay put while others come and go."""

from typing import NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Integers
from discunion._jit import Record, Records, inlined
from discunion.models.state import ITEM

_SPARE = 64


class Population(NamedTuple):
    """Items by slot. `order` lists the slots: the `size[0]` taken ones, then the free ones."""

    items: Records
    order: Integers
    size: Integers


def new_population(items: Records) -> Population:
    """`items` in the first slots, with room for as many again."""
    _checks.within_size_limit(len(items) + 1, "points")
    capacity = min(2 * len(items) + _SPARE, _checks.MAX_DISCS)
    slots = np.zeros(capacity, ITEM)
    slots[: len(items)] = items
    return Population(slots, np.arange(capacity), np.array([len(items)]))


def living(population: Population) -> Records:
    """A copy of the items that are there."""
    return population.items[population.order[: population.size[0]]]


@inlined
def is_full(population: Population) -> bool:
    """Whether no slot is free."""
    return population.size[0] == len(population.order)


@inlined
def free_slot(population: Population) -> int:
    """The slot that the next `add` fills."""
    return population.order[population.size[0]]


@inlined
def add(population: Population, item: Record) -> None:
    """Put `item` in the `free_slot`."""
    population.items[free_slot(population)] = item
    population.size[0] += 1


@inlined
def remove(population: Population, rank: int) -> None:
    """Free the slot `order[rank]`. It becomes the `free_slot`."""
    population.size[0] -= 1
    order, last = population.order, population.size[0]
    order[rank], order[last] = order[last], order[rank]
