"""The dominating birth-and-death process, generated backwards from its equilibrium at time 0.

It is reversible, so its past is simulated just as its future would be. The past is made in blocks
whose sizes depend on the model alone, so it is the same however far back a sampler looks.
Births and deaths are named as they appear going forwards. Jump 0 is the latest.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats, Integers
from discunion._jit import Record, Records, entry, inlined, record_type
from discunion.models.base.model import Model
from discunion.models.reference.items import joined
from discunion.samplers.exact.method import Budget, instability

UNBORN = 2**31 - 1  # the birth of a particle that is older than all jumps so far

_LIFE = record_type(
    threshold=np.float64,  # the log of the interaction that it needs; see `needed`
    birth=np.int32,  # the number of that jump
    slot=np.int32,  # which no other particle has while it lives
    n_older=np.int32,  # how many others live at its birth
)
_LARGEST_BLOCK = 2**22
_LIFETIMES_PER_LOG, _LIFETIMES_TO_SETTLE = 1.3, 3


class Path(NamedTuple):
    """Items and lives by particle, from the latest death back; those alive at time 0 come first.

    `jumps` has the particle for a birth, and its complement `~particle` for a death. `ages` says
    how long ago each jump was.
    """

    items: Records
    lives: Records
    jumps: Integers
    ages: Floats


class _Frontier(NamedTuple):
    """The particles alive before the earliest jump, and the slots: theirs, then the free ones."""

    particles: Integers
    slots: Integers


def lack_of_domination(model: Model) -> str | None:
    """Why `model` cannot be thinned from such a process."""
    if model.reference.counts is None:
        return instability(model)
    if model.potential.stability.log_bound > 0:
        return "with counts, a new point must never raise the density"
    return model.reference.counts.coupling_obstacle(0.0) or None


class Past:
    """A `path` that reaches back as far as has been asked. At time 0 it has `n_final` particles."""

    def __init__(self, model: Model, rng: np.random.Generator, budget: Budget) -> None:
        self._model, self._rng, self._budget = model, rng, budget
        counts = model.reference.counts
        self._log_boost = model.potential.stability.log_bound if counts is None else 0.0
        if counts is None:
            log_mean = math.log(model.reference.mass) + self._log_boost
            budget.gap = f"the dominating process has 10^{log_mean / math.log(10):.1f} points"
            budget.check(math.exp(min(log_mean, math.log(_checks.LARGEST_LENGTH))))
            mean = math.exp(log_mean)
            n = rng.poisson(mean)
        else:
            mean, n = counts.mean, counts.draw(rng)
        budget.gap = f"the dominating process has {n:,} points"
        budget.check(n)
        self.n_final = self.n_slots = self._n_alive = n
        # Long enough, as a rule, for all the final particles to be born and a few lifetimes more.
        size = min(max(mean, n), _LARGEST_BLOCK)
        lifetimes = _LIFETIMES_PER_LOG * math.log1p(size) + _LIFETIMES_TO_SETTLE
        self.usual_jumps = math.ceil(2 * (size + 1) * lifetimes)
        lives = np.empty(n, _LIFE)
        lives["birth"], lives["slot"] = UNBORN, np.arange(n)
        self.path = Path(self._draw_items(lives), lives, np.empty(0, np.int32), np.empty(0))
        self._frontier = _Frontier(np.arange(n, dtype=np.int32), np.arange(n, dtype=np.int32))

    def reach(self, n_jumps: int) -> Path:
        """The path, with at least this many jumps."""
        self._budget.check(n_jumps)
        while len(self.path.jumps) < n_jumps:
            self._extend(min(max(self.usual_jumps, len(self.path.jumps) // 2), _LARGEST_BLOCK))
        return self.path

    def reach_further(self) -> Path:
        """The path, with one more block of jumps."""
        return self.reach(len(self.path.jumps) + 1)

    def alive_before(self, n_jumps: int) -> Integers:
        """The particles that are there before the last `n_jumps`."""
        n_particles = self.n_final + np.count_nonzero(self.path.jumps[:n_jumps] < 0)
        return np.flatnonzero(self.path.lives["birth"][:n_particles] >= n_jumps)

    def log_birth_rates(self) -> Floats:
        """The logs of the model's birth rates, by the number of items, for `needed`."""
        with np.errstate(divide="ignore"):
            return np.log(self._model.reference.birth_rates(self.n_slots + 1))

    def age(self, n_jumps: int) -> float:
        """How long ago the earliest of the last `n_jumps` was, in mean lifetimes."""
        return float(self.path.ages[n_jumps - 1]) if n_jumps else 0.0

    def _extend(self, n_jumps: int) -> None:
        items, lives, jumps, ages = self.path
        n_old, n_slots = len(lives), self._n_alive + n_jumps
        lives = _longer(lives, n_old + n_jumps)
        jumps, ages = _longer(jumps, len(jumps) + n_jumps), _longer(ages, len(ages) + n_jumps)
        particles, slots = self._frontier
        more_slots = np.arange(len(slots), n_slots, dtype=np.int32)
        self._frontier = _Frontier(_longer(particles, n_slots), np.concatenate([slots, more_slots]))
        rates = self._model.reference.birth_rates(n_slots + 1) * math.exp(self._log_boost)
        choices, waits = self._rng.random(n_jumps), self._rng.standard_exponential(n_jumps)
        self._n_alive, n_particles, most = _go_back(
            lives, jumps, ages, *self._frontier, self._n_alive, n_old, rates, choices, waits
        )
        self.n_slots, lives = max(self.n_slots, most), lives[:n_particles]
        self.path = Path(joined(items, self._draw_items(lives[n_old:])), lives, jumps, ages)

    def _draw_items(self, lives: Records) -> Records:
        """Give new particles their thresholds, and return their items."""
        items = self._model.reference.draw_items(self._rng, len(lives))
        log_uniforms = -self._rng.standard_exponential(len(lives))
        thresholds = log_uniforms + self._log_boost - items["log_thinning"]
        thresholds[items["mark"] > items["local_radius"]] = np.inf
        lives["threshold"] = thresholds
        return items


@inlined
def needed(life: Record, log_birth_rates: Floats, n: int) -> float:
    """The log of the interaction at which a pattern of `n` items keeps this birth."""
    return life.threshold + (log_birth_rates[life.n_older] - log_birth_rates[n])


def _longer(array: Records, n: int) -> Records:
    longer = np.empty(max(n, len(array)), array.dtype)
    if len(array):  # as bytes, since numpy copies records field by field
        longer.view(np.uint8)[: array.nbytes] = array.view(np.uint8)
    return longer


@entry
def _go_back(
    lives: Records,
    jumps: Integers,
    ages: Floats,
    particles: Integers,
    slots: Integers,
    n_alive: int,
    n_particles: int,
    rates: Floats,
    choices: Floats,
    waits: Floats,
) -> tuple[int, int, int]:
    """Fill in the last jumps. Returns how many then live, have lived, and lived at most at once."""
    most, first = n_alive, len(jumps) - len(choices)
    age = ages[first - 1] if first else 0.0
    for i in range(len(choices)):
        jump, total_rate = first + i, n_alive + rates[n_alive]
        ages[jump] = age = age + waits[i] / total_rate
        rank = int(choices[i] * total_rate)
        if rank < n_alive:
            n_alive -= 1
            _swap(particles, rank, n_alive)
            _swap(slots, rank, n_alive)
            jumps[jump] = particles[n_alive]
            life = lives[particles[n_alive]]
            life.birth, life.n_older = jump, n_alive
        else:
            life = lives[n_particles]
            life.birth, life.slot = UNBORN, slots[n_alive]
            particles[n_alive], jumps[jump] = n_particles, ~n_particles
            n_alive, n_particles = n_alive + 1, n_particles + 1
            most = max(most, n_alive)
    return n_alive, n_particles, most


@inlined
def _swap(array: Integers, i: int, j: int) -> None:
    array[i], array[j] = array[j], array[i]
