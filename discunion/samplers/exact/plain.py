"""Dominated coupling from the past, from the last time that the dominating process was empty.

This is §3.2.1 of Berthelsen and Møller (2002).
"""

import math

import numpy as np

from discunion.models.base.model import Model
from discunion.samplers.exact.dominating.past import Past, lack_of_domination
from discunion.samplers.exact.dominating.thinning import thin
from discunion.samplers.exact.method import Budget, Draw

_LOG_NO_CHANCE = math.log(1e-12)
_LOG_ENDLESS = 100.0  # more jumps than any budget has

obstacle = lack_of_domination


def draw(model: Model, rng: np.random.Generator, budget: Budget) -> Draw:
    """Go back to the empty pattern, and thin forwards from there."""
    past = Past(model, rng, budget)
    _give_up_if_hopeless(past, budget)
    n_jumps = _jumps_since_empty(past, budget)
    return thin(model, past, n_jumps, np.ones(len(past.path.lives), np.bool_), budget)


def _give_up_if_hopeless(past: Past, budget: Budget) -> None:
    """From n points, m jumps reach the empty pattern with a chance of at most m·π(0)/π(n)."""
    n = past.n_final
    log_ratios = past.log_birth_rates()[:n] + past.law.log_boost - np.log1p(np.arange(n))
    log_odds = float(log_ratios.sum())
    budget.gap = (
        f"the dominating process has {n:,} points, and is empty "
        f"10^{log_odds / math.log(10):.0f} times less often"
    )
    budget.check(math.exp(min(log_odds + _LOG_NO_CHANCE, _LOG_ENDLESS)))


def _jumps_since_empty(past: Past, budget: Budget) -> int:
    n_jumps, n_alive, fewest = 0, past.n_final, past.n_final
    while fewest:
        jumps = past.reach(n_jumps + 1).jumps[n_jumps : budget.max_jumps]
        for start, stop in budget.pieces(len(jumps)):
            sizes = n_alive + np.cumsum(np.where(jumps[start:stop] < 0, 1, -1))
            n_alive, fewest = sizes[-1], min(fewest, sizes.min())
            if not fewest:
                return n_jumps + int(sizes.argmin()) + 1
            n_jumps += stop - start
            budget.gap = (
                f"in {n_jumps:,} jumps back, the dominating process was never empty: "
                f"its fewest points were {fewest:,}"
            )
    return 0
