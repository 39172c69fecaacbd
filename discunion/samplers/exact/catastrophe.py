"""A process of births and catastrophes, since the last catastrophe of the one that dominates it.

This is §4.2 of Berthelsen and Møller (2002). Since then the dominating process has had only births,
as many as it has points, so nothing needs to be generated backwards.
"""

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records, entry
from discunion.errors import named
from discunion.models.base.model import Model
from discunion.models.compiled.state import State, commit, rollback, stage_birth, stage_death
from discunion.samplers.exact.dominating.past import lack_of_domination
from discunion.samplers.exact.method import Budget, Draw


def obstacle(model: Model) -> str | None:
    """Why the method cannot draw from `model`."""
    if model.reference.counts is None:
        return f"it needs {named('counts')}, such as geometric ones, in place of an intensity"
    return model.reference.counts.catastrophe_obstacle(0.0) or lack_of_domination(model)


def draw(model: Model, rng: np.random.Generator, budget: Budget) -> Draw:
    """Offer each birth in turn, as in (55). One that is refused empties the pattern."""
    assert model.reference.counts is not None
    n_births = model.reference.counts.draw(rng)
    budget.gap = f"the dominating process has {n_births:,} points"
    budget.check(n_births)
    items = model.reference.draw_items(rng, n_births)
    log_rates = np.log(model.reference.birth_rates(n_births) / np.arange(1, n_births + 1))
    thresholds = log_rates - rng.standard_exponential(n_births) - items["log_thinning"]
    state, n = model.potential.new_state(items[:0], n_births + 1), 0
    for start, stop in budget.pieces(n_births):
        n = _offer(state, items[start:stop], thresholds[start:stop], log_rates, n)
        budget.gap = f"{stop:,} of the {n_births:,} births had been offered"
    return Draw(items[n_births - n :], n_births, n_births)


@entry
def _offer(state: State, items: Records, thresholds: Floats, log_rates: Floats, n: int) -> int:
    """Offer `items` to the `n` in the first slots. Returns how many there then are."""
    for i in range(len(items)):
        if stage_birth(state, n, items[i]) + log_rates[n] >= thresholds[i]:
            commit(state)
            n += 1
            continue
        rollback(state)
        while n:
            n -= 1
            stage_death(state, n)
            commit(state)
    return n
