"""The birth–death process in which each point dies at rate 1, alone or inside a dominating one."""

import math

import numpy as np

from discunion import _checks
from discunion._checks import Floats, Integers
from discunion._jit import Records, entry
from discunion.errors import named
from discunion.models.base.model import Model
from discunion.samplers.core.population import Population, n_alive, n_free, remove_item
from discunion.samplers.core.proposals import random_rank
from discunion.samplers.core.rejection import try_birth
from discunion.samplers.core.variates import Variates, has_left, take_exponential, take_uniform
from discunion.samplers.core.walk import Steps, note
from discunion.samplers.jump.clock import Clock, TimedWalk, end_step, hold

_FEW_BIRTHS = 0.02


class ConstantDeath(TimedWalk):
    """Births are proposed at the most that their rate can be, and thinned.

    If `coupled`, the rejected ones live on in the dominating process. They affect only its birth
    rate, so their number is all that is kept of them.
    """

    def __init__(
        self,
        model: Model,
        items: Records,
        rng: np.random.Generator,
        log_bound: float,
        coupled: bool,
    ) -> None:
        self._log_bound, self._coupled = log_bound, coupled
        self.n_rejected = np.zeros(1, np.int64)
        self._rates = np.empty(0)  # of births, by the size of the dominating process
        super().__init__(model, items, rng, ["birth"])

    def remedy(self) -> str | None:
        """A bound far above the usual interaction wastes nearly every step."""
        if self._log_bound > 0 and self.acceptance()["birth"] < _FEW_BIRTHS:
            return (
                "Nearly all births are rejected, since the bound on the interaction is far above "
                f"its usual value, so use {named('metropolis_hastings')}, or "
                f"{named('birth_death')} at a constant birth rate"
            )
        return None

    def run(self, variates: Variates, steps: Steps) -> int:
        """Run until the variates, the room or the table of rates run out."""
        n_all = n_alive(self.population) + int(self.n_rejected[0])
        if n_all >= len(self._rates):
            _checks.within_size_limit(n_all, "points of the dominating process")
            self._rates = self.model.reference.birth_rates(2 * n_all + 1)
        rule = self._log_bound, self._rates, self._coupled, self.n_rejected
        return _run(self.population, variates, self.clock, *rule, self.tally, steps)


@entry
def _run(
    population: Population,
    variates: Variates,
    clock: Clock,
    log_bound: float,
    rates: Floats,
    coupled: bool,
    n_rejected: Integers,
    tally: Records,
    steps: Steps,
) -> int:
    bound = math.exp(log_bound)
    for step in range(steps.start, steps.stop):
        n = n_alive(population)
        n_all = n + n_rejected[0]
        is_cramped = n_all == len(rates) or n_free(population) == 0
        if is_cramped or not has_left(variates, n_items=1, n_uniforms=3):
            return step
        total = n_all + bound * rates[n_all]
        hold(clock, population.state, take_exponential(variates) / total)
        choice = take_uniform(variates) * total
        if choice < n:
            remove_item(population, random_rank(population, variates))
        elif choice < n_all:
            n_rejected[0] -= 1
        else:
            # Formula (24) of Berthelsen and Møller (2002).
            born = try_birth(population, variates, log_bound + math.log(rates[n_all] / rates[n]))
            note(tally, 0, born)
            n_rejected[0] += coupled and not born
        end_step(clock, population.state, step, steps)
    return steps.stop
