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
_TRIAL_JUMPS = 2 * 10**5, 200  # in all, or for each point if that is more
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
    trial_jumps = min(
        max(_TRIAL_JUMPS[0], math.ceil(_TRIAL_JUMPS[1] * model.reference.mass)), 10**7
    )
    try:
        sample_exact(model, _N_TRIALS, max_jumps=trial_jumps, rng=rng, progress=False)
    except (InputError, BudgetError):
        pilot = settled_chain(model, _PILOT_ESS, rng, start, progress)
        ess = least_ess(pilot)
        if ess < _PILOT_ESS:
            message = "the model's chain mixes so slowly that its patterns may not be independent"
            note(message, stacklevel=3)
        steps = math.ceil(
            _SEPARATION
            * (pilot.steps - pilot.burn_in)
            / min(max(ess, _PILOT_ESS), pilot.steps // pilot.thin)
        )
        return Source(partial(_state_after, model, pilot.final, steps), "chain")
    return Source(partial(_exact, model, 100 * trial_jumps), "exact")


def settled_chain(
    model: Model, ess: float, rng: np.random.Generator, start: Any, progress: bool | None = None
) -> Chain:
    """A chain that has run until it is worth `ess` independent draws, or for very long."""
    size = len(metropolis_hastings(model, 0, start=start, rng=rng).final)
    thin = _STEPS_PER_ENTRY * (size + 10)
    steps = thin * max(_FIRST_ENTRIES, math.ceil(2 * ess))
    chain = metropolis_hastings(model, steps, thin=thin, start=start, rng=rng, progress=progress)
    while least_ess(chain) < ess and chain.steps < thin * max(_MOST_ENTRIES, 100 * ess):
        growth = min(max(1.2 * ess / least_ess(chain), 1.25), 4)
        chain = chain.resume(math.ceil((growth - 1) * chain.steps), progress=progress)
    return chain


def least_ess(chain: Chain) -> float:
    """The effective sample size of the slowest statistic that varies; infinite if none does."""
    sizes = [mean.ess for mean in chain._readings.means.values() if not math.isnan(mean.ess)]
    return min(sizes, default=math.inf)


def _exact(model: Model, max_jumps: int, rng: np.random.Generator) -> Any:
    return sample_exact(model, max_jumps=max_jumps, rng=rng, progress=False)


def _state_after(model: Model, start: Any, steps: int, rng: np.random.Generator) -> Any:
    chain = metropolis_hastings(model, steps, thin=steps + 1, start=start, rng=rng, progress=False)
    return chain.final
