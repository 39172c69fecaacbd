"""The birth–death process in which births ignore the interaction and deaths make up for it."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import NONE, Records, entry, inlined, prefetch
from discunion._parallel.progress import pieces
from discunion.errors import InputError, named
from discunion.models.compiled import grid
from discunion.models.compiled.grid import Grid
from discunion.models.compiled.state import foresee, probe, rollback
from discunion.samplers.core.population import (
    Population,
    n_alive,
    n_free,
    propose_birth,
    propose_death_in,
    settle_birth,
    settle_death,
)
from discunion.samplers.core.proposals import is_large, newcomer
from discunion.samplers.core.variates import Variates, has_left, take_exponential, take_uniform
from discunion.samplers.core.walk import Steps, note
from discunion.samplers.jump import sum_tree
from discunion.samplers.jump.clock import SLOWEST_RATE, Clock, TimedWalk, end_step, hold

# Death rates stop at the exponential of this. A birth that would die faster is thinned by the same
# factor, so detailed balance is exact, nothing overflows, and a forbidden point is never born.
_LOG_FASTEST = 500.0
_REACH_MARGIN = 1 + 1e-9  # for discs that just touch, whose distance is rounded


class Deaths(NamedTuple):
    """By slot: the death rates in a sum tree, the items in a grid, and their ranks."""

    rates: Floats
    cells: Grid
    ranks: Integers


class ConstantBirth(TimedWalk):
    """Each item dies at the inverse of its interaction."""

    births_follow_trend = True

    def settle(self, items: Records) -> None:
        """Make the population, and find every death rate."""
        super().settle(items)
        model, state, capacity = self.model, self.population.state, len(self.population.order)
        reach, width = model.potential.reach * _REACH_MARGIN, len(model.potential.statistics)
        cells = grid.new_grid(model.reference.window, reach, capacity)
        self.deaths = Deaths(sum_tree.new_sum_tree(capacity), cells, np.arange(capacity))
        for start, stop in pieces(0, len(items), "point", progress=False):
            part, logs = self.population.items[start:stop], np.empty(stop - start)
            probe(state, part, start, True, logs, np.empty((len(part), width)))
            _enrol(self.deaths, part, start, logs + part["log_thinning"])

    def run(self, variates: Variates, steps: Steps) -> int:
        """Run until the variates or the room run out."""
        if _total_rate(self.population, self.deaths) < SLOWEST_RATE:
            raise InputError(
                f"the process has stopped: {named('counts')} allows no more points, and the "
                f"interaction is too strong for any to die; use {named('metropolis_hastings')}"
            )
        return _run(self.population, variates, self.clock, self.deaths, self.tally, steps)


@entry
def _enrol(deaths: Deaths, items: Records, first_slot: int, log_ratios: Floats) -> None:
    for i in range(len(items)):
        grid.load(deaths.cells, first_slot + i, items[i])
        grid.link(deaths.cells, first_slot + i)
        _set_rate(deaths, first_slot + i, log_ratios[i])


@entry
def _run(
    population: Population,
    variates: Variates,
    clock: Clock,
    deaths: Deaths,
    tally: Records,
    steps: Steps,
) -> int:
    for step in range(steps.start, steps.stop):
        total = _total_rate(population, deaths)
        must_pause = total < SLOWEST_RATE or n_free(population) == 0
        if must_pause or not has_left(variates, n_items=1, n_uniforms=3):
            return step
        hold(clock, population.state, take_exponential(variates) / total)
        choice = take_uniform(variates) * total
        if choice < sum_tree.total(deaths.rates):
            slot = sum_tree.find(deaths.rates, choice)
            _kill(population, deaths, slot)
            changed = True
        else:
            slot = population.order[n_alive(population)]
            changed = _try_birth(population, variates, deaths, slot)
            note(tally, 0, changed)
        if changed:
            _refresh_neighbours(population, deaths, slot)
        end_step(clock, population.state, step, steps)
    return steps.stop


@inlined
def _total_rate(population: Population, deaths: Deaths) -> float:
    return population.birth_rates[n_alive(population)] + sum_tree.total(deaths.rates)


@inlined
def _set_rate(deaths: Deaths, slot: int, log_ratio: float) -> None:
    sum_tree.assign(deaths.rates, slot, math.exp(min(-log_ratio, _LOG_FASTEST)))


@inlined
def _try_birth(population: Population, variates: Variates, deaths: Deaths, slot: int) -> bool:
    if is_large(population):
        _foresee_births(variates, deaths)
    item = newcomer(population, variates)
    log_ratio = propose_birth(population, item)
    born = log_ratio > -_LOG_FASTEST or log_ratio > -_LOG_FASTEST - take_exponential(variates)
    if settle_birth(population, item, born):
        deaths.ranks[slot] = n_alive(population) - 1
        grid.load(deaths.cells, slot, item)
        grid.link(deaths.cells, slot)
        _set_rate(deaths, slot, log_ratio)
    return born


@inlined
def _kill(population: Population, deaths: Deaths, slot: int) -> None:
    if is_large(population):
        _foresee_death(population, deaths, slot)
    rank = deaths.ranks[slot]
    propose_death_in(population, slot)
    settle_death(population, rank, True)
    deaths.ranks[population.order[rank]] = rank
    grid.unlink(deaths.cells, slot)
    sum_tree.assign(deaths.rates, slot, 0.0)


@inlined
def _refresh_neighbours(population: Population, deaths: Deaths, slot: int) -> None:
    neighbours = deaths.cells.found[: grid.find_neighbours(deaths.cells, slot)]
    for other in neighbours:
        prefetch(population.items, other.slot)
        sum_tree.foresee(deaths.rates, other.slot)
    for other in neighbours:
        _set_rate(deaths, other.slot, propose_death_in(population, other.slot))
        rollback(population.state)


@inlined
def _foresee_births(variates: Variates, deaths: Deaths) -> None:
    """Each of the next items is fetched one depth further, as its turn comes nearer."""
    for depth in range(grid.DEPTHS):
        ahead = min(variates.cursor[0].next_item + grid.DEPTHS - depth, len(variates.items) - 1)
        grid.foresee(deaths.cells, NONE, variates.items[ahead], depth)


@inlined
def _foresee_death(population: Population, deaths: Deaths, slot: int) -> None:
    """Who dies is not known ahead, but the waits for the state and for the grid can overlap."""
    prefetch(deaths.ranks, slot)
    prefetch(deaths.cells.nodes, slot)
    for depth in range(grid.DEPTHS):
        foresee(population.state, slot, population.items[slot], depth)
        grid.foresee(deaths.cells, slot, population.items[slot], depth)
    prefetch(population.order, deaths.ranks[slot])
