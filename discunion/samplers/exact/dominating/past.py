"""The past of the dominating process, from its equilibrium at time 0 back as far as is asked.

Where Python must draw the items, it does so in blocks whose sizes do not depend on what is asked.
So the past is the same however far back a sampler looks.
"""

import math

import numpy as np

from discunion import _checks
from discunion._checks import Floats, Integers
from discunion._jit import Records, entry
from discunion.models.base.model import Model
from discunion.models.reference.items import ITEM
from discunion.samplers.exact.dominating.frontier import (
    LIFE,
    NURSERY,
    TALLY,
    Frontier,
    Path,
    Tally,
    go_back,
)
from discunion.samplers.exact.dominating.stream import seeded_stream
from discunion.samplers.exact.method import Budget, instability

_LARGEST_BLOCK = 2**22
_LIFETIMES_PER_LOG, _LIFETIMES_TO_SETTLE = 1.3, 3


def lack_of_domination(model: Model) -> str | None:
    """Why `model` cannot be thinned from such a process."""
    if model.reference.counts is None:
        return instability(model)
    if model.potential.stability.log_bound > 0:
        return "with counts, a new point must never raise the density"
    return model.reference.counts.coupling_obstacle(0.0) or None


class Dominating:
    """The law of the process that dominates a model, whose births are `log_boost` more frequent."""

    def __init__(self, model: Model, budget: Budget) -> None:
        self._reference = reference = model.reference
        self.log_boost = model.potential.stability.log_bound if reference.counts is None else 0.0
        if reference.counts is None:
            log_mean = math.log(reference.mass) + self.log_boost
            budget.gap = f"the dominating process has 10^{log_mean / math.log(10):.1f} points"
            budget.check(math.exp(min(log_mean, math.log(_checks.LARGEST_LENGTH))))
            self.mean = math.exp(log_mean)
        else:
            self.mean = reference.counts.mean

    def draw_tally(self, rng: np.random.Generator) -> Tally:
        """The tally at time 0. If the reference is plain, the whole past follows from it."""
        counts = self._reference.counts
        n_final = rng.poisson(self.mean) if counts is None else counts.draw(rng)
        return Tally(seeded_stream(rng), n_final)

    def usual_jumps(self, n_final: int) -> int:
        """Enough, as a rule, for all the final particles to be born and a few lifetimes more."""
        size = min(max(self.mean, n_final), _LARGEST_BLOCK)
        lifetimes = _LIFETIMES_PER_LOG * math.log1p(size) + _LIFETIMES_TO_SETTLE
        return math.ceil(2 * (size + 1) * lifetimes)

    def new_frontier(self, capacity: int) -> Frontier:
        """One with room for `capacity` living particles, and a tally of zeros."""
        reference = self._reference
        mark = 0.0 if reference.marks is None else reference.marks.low
        return Frontier(
            np.empty(capacity, np.int32),
            np.empty(capacity, np.int32),
            reference.birth_rates(capacity + 1) * math.exp(self.log_boost),
            np.array([(*reference.window.bounds, mark, self.log_boost)], NURSERY),
            np.zeros(1, TALLY),
        )

    def log_birth_rates(self, n_slots: int) -> Floats:
        """The logs of the model's own birth rates, by the number of items, for `needed`."""
        with np.errstate(divide="ignore"):
            return np.log(self._reference.birth_rates(n_slots + 1))


def new_path(n_particles: int, n_jumps: int) -> Path:
    """Room for a path."""
    items, lives = np.empty(n_particles, ITEM), np.empty(n_particles, LIFE)
    return Path(items, lives, np.empty(n_jumps, np.int32), np.empty(n_jumps))


class Past:
    """A `path` that reaches back as far as has been asked. At time 0 it has `n_final` particles."""

    def __init__(self, model: Model, rng: np.random.Generator, budget: Budget) -> None:
        self._reference, self._rng, self._budget = model.reference, rng, budget
        self.law = Dominating(model, budget)
        self._frontier = self.law.new_frontier(0)
        self._frontier.tally[0] = self.law.draw_tally(rng)
        self.n_final = n = int(self._frontier.tally[0].n_final)
        budget.gap = f"the dominating process has {n:,} points"
        budget.check(n)
        self.usual_jumps = self.law.usual_jumps(n)
        self.path = new_path(0, 0)
        self._extend()

    def reach(self, n_jumps: int) -> Path:
        """The path, with at least this many jumps."""
        self._budget.check(n_jumps)
        while len(self.path.jumps) < n_jumps:
            self._extend()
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
        return self.law.log_birth_rates(self.n_slots)

    def age(self, n_jumps: int) -> float:
        """How long ago the earliest of the last `n_jumps` was, in mean lifetimes."""
        return float(self.path.ages[n_jumps - 1]) if n_jumps else 0.0

    def _extend(self) -> None:
        """Add a block of jumps, and with the first the final particles."""
        old, tally = self._frontier, self._frontier.tally[0]
        block = min(max(self.usual_jumps, len(self.path.jumps) // 2), _LARGEST_BLOCK)
        n_old, n_jumps = len(self.path.lives), len(self.path.jumps) + block
        most_new = block + max(self.n_final - n_old, 0)
        frontier = self.law.new_frontier(tally.n_slots + most_new)._replace(tally=old.tally)
        frontier.particles[: tally.n_alive] = old.particles[: tally.n_alive]
        frontier.slots[: tally.n_slots] = old.slots[: tally.n_slots]
        items, lives, jumps, ages = self.path
        items, lives = longer(items, n_old + most_new), longer(lives, n_old + most_new)
        jumps, ages = longer(jumps, n_jumps), longer(ages, n_jumps)
        _go_back(frontier, Path(items, lives, jumps, ages), n_jumps)
        self.path = Path(items[: tally.n_particles], lives[: tally.n_particles], jumps, ages)
        self._frontier, self.n_slots = frontier, int(tally.n_slots)
        if not self._reference.is_plain:
            self._redraw_items(n_old)

    def _redraw_items(self, first: int) -> None:
        """Give the particles from `first` on the items that compiled code cannot draw."""
        thresholds = self.path.lives["threshold"][first:]
        items = self._reference.draw_items(self._rng, len(thresholds))
        self.path.items[first:].view(np.float64)[:] = items.view(np.float64)
        thresholds -= items["log_thinning"]
        thresholds[items["mark"] > items["local_radius"]] = np.inf


def longer(array: Records, n: int) -> Records:
    """A copy of `array` with room for `n` in all."""
    copy = np.empty(max(n, len(array)), array.dtype)
    if len(array):  # as bytes, since numpy copies records field by field
        copy.view(np.uint8)[: array.nbytes] = array.view(np.uint8)
    return copy


@entry
def _go_back(frontier: Frontier, path: Path, n_jumps: int) -> None:
    go_back(frontier, path, n_jumps)
