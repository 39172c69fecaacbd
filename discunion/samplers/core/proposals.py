"""The next item to be born and the next to die, fetched from memory ahead of time.

In a large pattern a step mostly waits for memory, for one read after another. The choices are
drawn ahead, so the reads of a batch of them can be started together. That changes no result.
"""

from discunion._jit import NONE, Record, inlined, kernel
from discunion.models.compiled.state import foresee
from discunion.samplers.core.population import Population, n_alive
from discunion.samplers.core.variates import Variates, take_item, take_pick

_BATCH = 16
_FITS_IN_CACHE = 4096  # items
_RANK_BLOCK = 2**10


@inlined
def is_large(population: Population) -> bool:
    """Whether prefetching pays."""
    return n_alive(population) > _FITS_IN_CACHE


@inlined
def newcomer(population: Population, variates: Variates) -> Record:
    """The next proposed item. The caller may change it."""
    first = variates.cursor[0].next_item
    if is_large(population) and first % _BATCH == 0:
        _foresee_batch(population, variates, first, min(first + _BATCH, len(variates.items)), False)
    return take_item(variates)


@inlined
def random_rank(population: Population, variates: Variates) -> int:
    """The rank of an item that is there, each as likely as any other."""
    first, n = variates.cursor[0].next_pick, n_alive(population)
    if is_large(population) and first % _BATCH == 0:
        _foresee_batch(population, variates, first, min(first + _BATCH, len(variates.picks)), True)
    return _rank(take_pick(variates), n)


@inlined
def _rank(pick: float, n: int) -> int:
    """Uniform on 0 to n − 1 and, unlike int(pick·n), seldom changed by a small change in n."""
    if n <= _FITS_IN_CACHE:
        return int(pick * n)
    ceiling = (n // _RANK_BLOCK + 1) * _RANK_BLOCK
    place = pick * ceiling
    return int(place) if place < n else min(int((place - n) / (ceiling - n) * n), n - 1)


@kernel
def _foresee_batch(
    population: Population, variates: Variates, first: int, stop: int, deaths: bool
) -> None:
    n, depth, goes_deeper = n_alive(population), 0, True
    while goes_deeper:
        for i in range(first, stop):
            slot = population.order[_rank(variates.picks[i], n)] if deaths else NONE
            item = population.items[slot] if deaths else variates.items[i]
            goes_deeper = foresee(population.state, slot, item, depth)
        depth += 1
