"""The birth–death Metropolis–Hastings chain (Geyer and Møller 1994)."""

import math
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records, entry, inlined, record_type
from discunion.models.model import Model
from discunion.models.state import (
    State,
    commit,
    rollback,
    stage_birth,
    stage_death,
    write_statistics,
)
from discunion.samplers import population as slots
from discunion.samplers.chain import Chain, Process, run_chain, starting_items
from discunion.samplers.population import Population
from discunion.samplers.supply import Supplier, Supply, has, take_item, take_uniform

_KINDS = ("birth", "death")
_BIRTH, _DEATH = range(len(_KINDS))
_TALLY = record_type(proposed=np.int64, accepted=np.int64)


def metropolis_hastings(
    model: Model,
    steps: int,
    *,
    thin: int = 100,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Run a Metropolis–Hastings chain of births and deaths.

    Parameters
    ----------
    model : a model
    steps : int
        The number of proposals.
    thin : int
        The trace has an entry after every `thin` steps.
    burn_in : int, optional
        How many of the steps the means leave out. By default, the first tenth.
    start : "empty", "poisson" or a pattern
        "poisson" is a draw of the model's reference process.
    rng : seed or numpy.random.Generator, optional
        The same seed gives the same chain.
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    Chain

    Examples
    --------
    >>> import discunion as du
    >>> model = du.TInteraction(du.Rectangle(0, 0, 3, 3), 1, 0.5, {"area": 0.5})
    >>> chain = du.metropolis_hastings(model, steps=10**6, rng=1)
    >>> round(chain.means["n_discs"].mean)
    11
    """
    generator = _checks.generator(rng)
    process = _Metropolis(model, starting_items(model, start, generator), generator)
    return run_chain(process, steps, thin, burn_in, progress)


class _Metropolis(Process):
    def __init__(self, model: Model, items: Records, rng: np.random.Generator) -> None:
        _checks.within_size_limit(model._mass, "expected points")
        self.model = model
        self._supplier = Supplier(model, rng)
        self._tally = np.zeros(len(_KINDS), _TALLY)
        self._settle(items)

    def advance(self, start: int, stop: int, thin: int, trace: Floats) -> None:
        while start < stop:
            if slots.is_full(self._population):
                self._settle(self.items())
            supply, mass = self._supplier.restocked(), self.model._mass
            start = _advance(
                self._state, self._population, supply, mass, self._tally, start, stop, thin, trace
            )

    def items(self) -> Records:
        return slots.living(self._population)

    def acceptance(self) -> dict[str, float]:
        return {
            kind: accepted / proposed if proposed else math.nan
            for kind, (proposed, accepted) in zip(_KINDS, self._tally.tolist(), strict=True)
        }

    def _settle(self, items: Records) -> None:
        self._population = slots.new_population(items)
        self._state = self.model._new_state(items, len(self._population.items))


@entry
def _advance(
    state: State,
    population: Population,
    supply: Supply,
    mass: float,
    tally: Records,
    start: int,
    stop: int,
    thin: int,
    trace: Floats,
) -> int:
    """Step until `stop`, or until the supply or the room runs out. Returns the step reached."""
    row = start // thin
    for step in range(start, stop):
        if slots.is_full(population) or not has(supply, 1, 3):
            return step
        if take_uniform(supply) < 0.5:
            kind, accepted = _BIRTH, _try_birth(state, population, supply, mass)
        else:
            kind, accepted = _DEATH, _try_death(state, population, supply, mass)
        tally[kind].proposed += 1
        tally[kind].accepted += accepted
        if step + 1 == (row + 1) * thin:
            write_statistics(state, trace[row])
            row += 1
    return stop


@inlined
def _try_birth(state: State, population: Population, supply: Supply, mass: float) -> bool:
    # The ratio is λ·mass/(n + 1). Formula (34) of Møller and Helisová has a stray ρ(z) in it.
    item = take_item(supply)
    needed = math.log((1 - take_uniform(supply)) * (population.size[0] + 1) / mass)
    accepted = stage_birth(state, slots.free_slot(population), item) + item.log_thinning >= needed
    if accepted:
        commit(state)
        slots.add(population, item)
    else:
        rollback(state)
    return accepted


@inlined
def _try_death(state: State, population: Population, supply: Supply, mass: float) -> bool:
    n = population.size[0]
    if n == 0:
        return False
    rank = int(take_uniform(supply) * n)
    slot = population.order[rank]
    allowed = math.log(n / (mass * (1 - take_uniform(supply))))
    accepted = stage_death(state, slot) + population.items[slot].log_thinning <= allowed
    if accepted:
        commit(state)
        slots.remove(population, rank)
    else:
        rollback(state)
    return accepted
