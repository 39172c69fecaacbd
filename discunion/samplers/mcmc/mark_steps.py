"""Small changes of a radius or length, for any law of them that can be drawn from.

The chain carries a sorted *pool* of independent draws of the law. An item ranks its mark among
them, and offers to exchange it for one a few ranks away. The exchange is its own reverse, and
leaves the reference law of mark and pool together as it was, so only the interaction decides.
Neither a density nor a quantile is needed, and gaps in the law are stepped over.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records, inlined, kernel
from discunion.models.reference.items import ITEM
from discunion.samplers.core.population import Population, try_replacement
from discunion.samplers.core.proposals import random_rank
from discunion.samplers.core.variates import Variates, take_exponential, take_uniform

POOL_SIZE = 2**11


class Pool(NamedTuple):
    """Sorted marks, room for a proposal, and the sum of the accepted shifts' squared shares."""

    marks: Floats
    proposal: Records
    travel: Floats
    has_angles: bool


def new_pool(has_angles: bool) -> Pool:
    """A pool whose `marks` are yet to be drawn."""
    return Pool(np.zeros(POOL_SIZE), np.zeros(1, ITEM), np.zeros(1), has_angles)


@inlined
def try_mark_step(population: Population, variates: Variates, pool: Pool, share: float) -> bool:
    """Propose to shift a mark by up to this `share` of its law. Uses four uniforms."""
    slot = population.order[random_rank(population, variates)]
    pool.proposal[0], marks = population.items[slot], pool.marks
    new, mark = pool.proposal[0], population.items[slot].mark
    rank = _rank_among(marks, mark, take_uniform(variates))
    shift = share * (2 * take_uniform(variates) - 1)
    other = _reflected(rank + round(shift * len(marks)), len(marks))
    if other != rank:
        new.mark = marks[other - 1 if other > rank else other]
    if pool.has_angles:
        turned = (new.angle + share * math.pi * (2 * take_uniform(variates) - 1)) % math.pi
        new.angle = turned if turned < math.pi else 0.0
    if not try_replacement(population, slot, new, -take_exponential(variates)):
        return False
    _exchange(marks, mark, rank, other)
    pool.travel[0] += shift * shift
    return True


@inlined
def _rank_among(marks: Floats, mark: float, uniform: float) -> int:
    """How many marks come before this one, if it takes a random place among its equals."""
    first, last = _n_before(marks, mark, False), _n_before(marks, mark, True)
    return first + int(uniform * (last - first + 1))


@kernel
def _n_before(marks: Floats, mark: float, with_equals: bool) -> int:
    low, high = 0, len(marks)
    while low < high:
        middle = (low + high) // 2
        if marks[middle] < mark or (with_equals and marks[middle] == mark):
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _reflected(rank: int, last: int) -> int:
    return -1 - rank if rank < 0 else min(rank, 2 * last + 1 - rank)


@inlined
def _exchange(marks: Floats, mark: float, rank: int, other: int) -> None:
    """Let `mark` in at its `rank`, and drop the one that has rank `other` beside it."""
    for i in range(other - 1, rank, -1):
        marks[i] = marks[i - 1]
    for i in range(other, rank - 1):
        marks[i] = marks[i + 1]
    if other != rank:
        marks[rank if other > rank else rank - 1] = mark
