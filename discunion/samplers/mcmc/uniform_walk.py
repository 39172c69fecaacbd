"""Metropolis–Hastings proposals that are drawn from the whole of the reference process."""

import math

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records, entry, inlined, kernel
from discunion.errors import named
from discunion.models.base.model import Model
from discunion.models.compiled.state import write_statistics
from discunion.models.reference.items import copy_location, copy_marks
from discunion.samplers.core.population import (
    Population,
    add_item,
    last_removed,
    n_alive,
    n_free,
    propose_birth,
    propose_death,
    remove_item,
    settle_birth,
    settle_death,
)
from discunion.samplers.core.proposals import newcomer, random_rank
from discunion.samplers.core.variates import Variates, has_left, take_exponential, take_uniform
from discunion.samplers.core.walk import Steps, Walk, note

KINDS = ("birth", "death", "move", "mark_change")
BIRTH, DEATH, MOVE, MARK_CHANGE = range(len(KINDS))
_CROWDED = 0.02  # a share of moves accepted


class UniformWalk(Walk):
    """`shares` are those of the `KINDS` of proposal."""

    births_follow_trend = True

    def __init__(
        self, model: Model, items: Records, rng: np.random.Generator, shares: Floats
    ) -> None:
        kinds = [kind if share else "" for kind, share in zip(KINDS, shares, strict=True)]
        super().__init__(model, items, rng, kinds)
        self._ends = ends_of(shares)

    def run(self, variates: Variates, steps: Steps) -> int:
        """Make the proposals."""
        is_whole = self.model.reference.marks_follow_places
        return _run(self.population, variates, self._ends, is_whole, self.tally, steps)

    def n_places_proposed(self) -> int:
        """Those of births and of moves."""
        return int(self.tally["proposed"][[BIRTH, MOVE]].sum())

    def remedy(self) -> str | None:
        """Local moves, if uniform ones find no room."""
        if self._ends[DEATH] == 0 and self.acceptance()["move"] < _CROWDED:
            return f"Make the moves local, with {named('step_size')} set to auto"
        return None


def ends_of(shares: Floats) -> Floats:
    """Where each share ends, if they are laid end to end from 0 to 1."""
    return np.cumsum(shares) / np.cumsum(shares)[-1]


@entry
def _run(
    population: Population,
    variates: Variates,
    ends: Floats,
    is_whole: bool,
    tally: Records,
    steps: Steps,
) -> int:
    """`ends` holds the cumulative shares of the kinds of proposal. See `try_change`."""
    row = steps.start // steps.thin
    for step in range(steps.start, steps.stop):
        if n_free(population) == 0 or not has_left(variates, n_items=1, n_uniforms=2):
            return step
        choice = take_uniform(variates)
        if choice < ends[BIRTH]:
            note(tally, BIRTH, try_birth(population, variates))
        elif choice < ends[DEATH]:
            note(tally, DEATH, try_death(population, variates))
        else:
            kind = MOVE if choice < ends[MOVE] else MARK_CHANGE
            note(tally, kind, try_change(population, variates, kind, is_whole))
        if step + 1 == (row + 1) * steps.thin:
            write_statistics(population.state, steps.trace[row])
            row += 1
    return steps.stop


@inlined
def try_birth(population: Population, variates: Variates) -> bool:
    """Propose the next item."""
    # The ratio is λ·|W|/(n + 1). Formula (34) of Møller and Helisová has a stray ρ(z) in it.
    item, n = newcomer(population, variates), n_alive(population)
    needed = (1 - take_uniform(variates)) * (n + 1) / population.birth_rates[n]
    return settle_birth(population, item, _reaches(propose_birth(population, item), needed))


@inlined
def try_death(population: Population, variates: Variates) -> bool:
    """Propose to remove a random item."""
    n = n_alive(population)
    if n == 0:
        return False
    rank = random_rank(population, variates)
    needed = (1 - take_uniform(variates)) * population.birth_rates[n - 1] / n
    return settle_death(population, rank, _reaches(-propose_death(population, rank), needed))


@inlined
def _reaches(log_ratio: float, x: float) -> bool:
    """Whether `log_ratio` ≥ log x. As 1 − 1/x ≤ log x ≤ x − 1, that seldom takes a logarithm."""
    if log_ratio >= x - 1:
        return True
    return log_ratio * x >= x - 1 and log_ratio >= math.log(x)


@kernel
def try_change(population: Population, variates: Variates, kind: int, is_whole: bool) -> bool:
    """Put a new item in the place of an old one, whose marks or whose location it keeps.

    If the law of the marks depends on the location, neither can be kept and the change `is_whole`.
    """
    n = n_alive(population)
    if n == 0:
        return False
    needed = remove_item(population, random_rank(population, variates)) - take_exponential(variates)
    old, new = last_removed(population), newcomer(population, variates)
    if kind == MOVE and not is_whole:
        copy_marks(old, new)
    elif not is_whole:
        copy_location(old, new)
    if settle_birth(population, new, propose_birth(population, new) >= needed):
        return True
    add_item(population, old)
    return False
