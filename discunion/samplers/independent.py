"""Independent patterns from any model: exact where that is within reach, or else from chains."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from discunion.errors import BudgetError, InputError, note
from discunion.models.base.model import Model
from discunion.samplers.chain import Chain
from discunion.samplers.exact.sample import sample_exact
from discunion.samplers.mcmc.metropolis_hastings import metropolis_hastings

_N_TRIALS = 3
_TRIAL_JUMPS_PER_POINT, _FEWEST_TRIAL_JUMPS, _MOST_TRIAL_JUMPS = 200, 2 * 10**5, 10**7
_STEPS_PER_ENTRY = 2  # for each point; a Poisson pattern forgets itself in about twice as many
_FIRST_ENTRIES, _MOST_ENTRIES = 250, 64_000
_PILOT_ESS = 50
_SEPARATION = 5  # in integrated autocorrelation times; correlations are then about e⁻¹⁰


class Source(NamedTuple):
    """`draw` takes a generator and returns a pattern. `method` is "exact" or "chain"."""

    draw: Callable[[np.random.Generator], Any]
    method: str


def independent_source(
    model: Model, rng: np.random.Generator, start: Any = "poisson", progress: bool | None = None
) -> Source:
    """Choose how to draw from `model`, by trials whose patterns are thrown away.

    Keeping just the exact draws that happen to finish would bias them, so once exact draws are
    chosen, one that runs over its far larger budget is an error.
    """
    wanted = math.ceil(_TRIAL_JUMPS_PER_POINT * model.reference.mass)
    trial_jumps = min(max(wanted, _FEWEST_TRIAL_JUMPS), _MOST_TRIAL_JUMPS)
    try:
        sample_exact(model, _N_TRIALS, max_jumps=trial_jumps, rng=rng, progress=False)
    except (InputError, BudgetError):
        pilot = settled_chain(model, _PILOT_ESS, rng, start, progress)
        ess = least_ess(pilot)
        if ess < _PILOT_ESS:
            message = "the model's chain mixes so slowly that its patterns may not be independent"
            note(message, stacklevel=3)
        n_draws = min(max(ess, _PILOT_ESS), pilot.steps // pilot.thin)
        steps = math.ceil(_SEPARATION * (pilot.steps - pilot.burn_in) / n_draws)
        return Source(partial(_state_after, model, pilot.final, steps), "chain")
    return Source(partial(_exact, model, 100 * trial_jumps), "exact")


def settled_chain(
    model: Model, ess: float, rng: np.random.Generator, start: Any, progress: bool | None = None
) -> Chain:
    """A chain that has run until it is worth `ess` independent draws, or for very long."""
    size = len(metropolis_hastings(model, 0, start=start, rng=rng).final)
    thin, n_entries = first_run(size, ess)
    steps = thin * n_entries
    chain = metropolis_hastings(model, steps, thin=thin, start=start, rng=rng, progress=progress)
    while factor := growth(chain.steps / thin, least_ess(chain), ess):
        chain = chain.resume(math.ceil((factor - 1) * chain.steps), progress=progress)
    return chain


def first_run(n_points: int, ess: float) -> tuple[int, int]:
    """The steps for each entry of a trace that aims at `ess`, and the entries to begin with."""
    return _STEPS_PER_ENTRY * (n_points + 10), max(_FIRST_ENTRIES, math.ceil(2 * ess))


def growth(n_entries: float, reached: float, ess: float) -> float | None:
    """By what factor to lengthen a trace; None if it has `reached` its `ess`, or is very long."""
    if reached >= ess or n_entries >= max(_MOST_ENTRIES, 100 * ess):
        return None
    return min(max(1.2 * ess / reached, 1.25), 4)


def least_ess(chain: Chain) -> float:
    """The effective sample size of the slowest statistic that varies; infinite if none does."""
    sizes = [mean.ess for mean in chain._readings.means.values() if not math.isnan(mean.ess)]
    return min(sizes, default=math.inf)


def _exact(model: Model, max_jumps: int, rng: np.random.Generator) -> Any:
    return sample_exact(model, max_jumps=max_jumps, rng=rng, progress=False)


def _state_after(model: Model, start: Any, steps: int, rng: np.random.Generator) -> Any:
    chain = metropolis_hastings(model, steps, thin=steps + 1, start=start, rng=rng, progress=False)
    return chain.final
