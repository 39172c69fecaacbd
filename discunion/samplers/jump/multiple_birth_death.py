"""Births and deaths of several points at once (Berthelsen and Møller 2002, Example 8)."""

import math
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records, entry, inlined
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.samplers.chain import Chain, run_chain
from discunion.samplers.core.population import (
    Population,
    n_alive,
    n_free,
    new_population,
    propose_birth,
    remove_item,
    settle_birth,
)
from discunion.samplers.core.proposals import newcomer
from discunion.samplers.core.rejection import log_rate_factor, refuse_model
from discunion.samplers.core.starts import starting_items
from discunion.samplers.core.variates import Variates, has_left, take_exponential, take_uniform
from discunion.samplers.core.walk import Steps, note
from discunion.samplers.diagnostics.readings import Activity
from discunion.samplers.jump.clock import Clock, TimedWalk, end_step, hold

_USUAL_BATCH = 2
# Beyond this the rates, which are exponential in the batch, leave no holding time to measure.
_LARGEST_MEAN_BATCH = 500


def multiple_birth_death(
    model: Model,
    steps: int,
    *,
    retention: float | None = None,
    thin: int = 100,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Run a process in which whole batches of points are born and die.

    At rate 1 the pattern is thinned, each point staying with probability p. At rate
    pⁿ·exp(b·(1 − p)) a Poisson batch of mean size b·(1 − p) is proposed, and kept or rejected as a
    whole. Here b is the window's area times the bound on the conditional intensity.

    Parameters
    ----------
    model : Model
        It must be locally stable, and any `counts` must be Poisson.
    steps : int
        The number of thinnings and proposed batches, empty ones included.
    retention : float, optional
        p, above 0 and below 1. By default b/(b + 2), for batches of about two points.
        Large batches are seldom accepted, and a mean size above 500 is refused.
    thin, burn_in, start, rng, progress
        As for `metropolis_hastings`.

    Returns
    -------
    Chain
        Its means are weighted by holding times.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> count = du.multiple_birth_death(model, 10**5, retention=0.97, rng=1).means["n_points"]
    >>> abs(count.mean - 74.75) < 4 * count.error
    True
    """
    log_bound = log_rate_factor("multiple_birth_death", model)
    if model.reference.counts is not None and not model.reference.counts.is_poisson:
        refuse_model("multiple_birth_death", model, "its counts are not Poisson")
    batches = _new_batches(float(model.reference.birth_rates(1)[0]), log_bound, retention)
    generator = _checks.generator(rng)
    process = _Multiple(model, starting_items(model, start, generator), generator, batches)
    return run_chain(process, steps, thin, burn_in, progress)


class Batches(NamedTuple):
    """How points come and go. `size_cdf` is the distribution function of a proposal's size."""

    log_retention: float
    log_bound: float
    mean_size: float
    size_cdf: Floats


def _new_batches(mass: float, log_bound: float, retention: float | None) -> Batches:
    mass *= math.exp(log_bound)
    if retention is None:
        retention = mass / (mass + _USUAL_BATCH)
    elif not 0 < (retention := _checks.number("retention", retention)) < 1:
        raise _checks.refusal("retention", f"must be above 0 and below 1, not {retention!r}")
    mean_size = mass * (1 - retention)
    if mean_size > _LARGEST_MEAN_BATCH:
        raise InputError(
            f"{named('retention')} = {retention!r} makes batches of {mean_size:,.0f} points on "
            f"average, more than the limit of {_LARGEST_MEAN_BATCH}; raise it, or leave it out"
        )
    cdf = special.pdtr(np.arange(2 * _LARGEST_MEAN_BATCH), mean_size)
    return Batches(math.log(retention), log_bound, mean_size, cdf[: np.argmax(cdf == 1) + 1])


class _Multiple(TimedWalk):
    def __init__(
        self, model: Model, items: Records, rng: np.random.Generator, batches: Batches
    ) -> None:
        self._batches = batches
        super().__init__(model, items, rng, ["birth"])

    def settle(self, items: Records) -> None:
        self.population = new_population(self.model, items, len(self._batches.size_cdf))

    def activity(self) -> Activity:
        return super().activity()._replace(points_per_move=max(self._batches.mean_size, 1))

    def remedy(self) -> str | None:
        if self._batches.mean_size > 2 * _USUAL_BATCH:
            return (
                f"Batches of {self._batches.mean_size:.0f} points are seldom accepted, so raise "
                f"{named('retention')} or leave it out"
            )
        return None

    def is_cramped(self) -> bool:
        return n_free(self.population) < len(self._batches.size_cdf)

    def run(self, variates: Variates, steps: Steps) -> int:
        return _run(self.population, variates, self.clock, self._batches, self.tally, steps)


@entry
def _run(
    population: Population,
    variates: Variates,
    clock: Clock,
    batches: Batches,
    tally: Records,
    steps: Steps,
) -> int:
    largest = len(batches.size_cdf)
    for step in range(steps.start, steps.stop):
        n, is_cramped = n_alive(population), n_free(population) < largest
        if is_cramped or not has_left(variates, n_items=largest, n_uniforms=n + 4):
            return step
        total = 1 + math.exp(n * batches.log_retention + batches.mean_size)
        hold(clock, population.state, take_exponential(variates) / total)
        if (1 - take_uniform(variates)) * total <= 1:
            _thin(population, variates, batches.log_retention)
        else:
            choice, size = take_uniform(variates), 0
            while choice >= batches.size_cdf[size]:
                size += 1
            if size:
                note(tally, 0, _try_batch(population, variates, size, batches.log_bound))
        end_step(clock, population.state, step, steps)
    return steps.stop


@inlined
def _thin(population: Population, variates: Variates, log_retention: float) -> None:
    """Leap over the survivors, from the last rank down so that none is met twice."""
    rank = n_alive(population)
    while True:
        survivors = take_exponential(variates) / -log_retention
        if survivors >= rank:
            return
        rank -= int(survivors) + 1
        remove_item(population, rank)


@inlined
def _try_batch(population: Population, variates: Variates, size: int, log_bound: float) -> bool:
    """Accept with probability φ(x ∪ y)/φ(x). The paper prints φ(y) as the divisor."""
    n, allowance = n_alive(population), take_exponential(variates)
    for _ in range(size):
        item = newcomer(population, variates)
        allowance += propose_birth(population, item) - log_bound
        # The allowance never rises, so the first point to overdraw it settles the matter.
        if not settle_birth(population, item, allowance > 0):
            for rank in range(n_alive(population) - 1, n - 1, -1):
                remove_item(population, rank)
            return False
    return True
