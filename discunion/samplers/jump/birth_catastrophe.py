"""The birth-and-catastrophe process (Berthelsen and Møller 2002, §4.1)."""

import math
from typing import Any

from discunion import _checks
from discunion._jit import Records, entry
from discunion.errors import named
from discunion.models.base.model import Model
from discunion.samplers.chain import Chain, run_chain
from discunion.samplers.core.population import Population, n_alive, n_free, remove_item
from discunion.samplers.core.rejection import log_bound_for, refuse_model, try_birth
from discunion.samplers.core.starts import starting_items
from discunion.samplers.core.variates import Variates, has_left, take_exponential
from discunion.samplers.core.walk import Steps, note
from discunion.samplers.jump.clock import Clock, TimedWalk, end_step, hold

_NO_COUNTS = (
    f"it needs {named('counts')} with a geometric law, or a negative binomial of shape at most 1"
)


def birth_catastrophe(
    model: Model,
    steps: int,
    *,
    thin: int = 100,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Run a process in which points are born one at a time and all die at once.

    Steps come at rate 1. Each proposes a point, and keeps it with probability π(n + 1)/π(n) times
    its interaction; otherwise the pattern is emptied.

    Parameters
    ----------
    model : Model
        It needs a bounded interaction, and `counts` whose ratios π(n + 1)/π(n) never fall:
        geometric, or negative binomial with a shape of at most 1.
    steps : int
    thin, burn_in, start, rng, progress
        As for `metropolis_hastings`.

    Returns
    -------
    Chain
        Its means are weighted by holding times.

    Examples
    --------
    >>> import discunion as du
    >>> from scipy import stats
    >>> counts = stats.geom(0.2, loc=-1)
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), gamma=1, distance=0.1, counts=counts)
    >>> round(du.birth_catastrophe(model, steps=10**5, rng=1).means["n_points"].mean)
    4
    """
    log_bound, counts = log_bound_for("birth_catastrophe", model), model.reference.counts
    obstacle = _NO_COUNTS if counts is None else counts.catastrophe_obstacle(log_bound)
    refuse_model("birth_catastrophe", model, obstacle)
    generator = _checks.generator(rng)
    process = _Catastrophe(model, starting_items(model, start, generator), generator, ["birth"])
    return run_chain(process, steps, thin, burn_in, progress)


class _Catastrophe(TimedWalk):
    def run(self, variates: Variates, steps: Steps) -> int:
        return _run(self.population, variates, self.clock, self.tally, steps)


@entry
def _run(
    population: Population, variates: Variates, clock: Clock, tally: Records, steps: Steps
) -> int:
    for step in range(steps.start, steps.stop):
        if n_free(population) == 0 or not has_left(variates, n_items=1, n_uniforms=2):
            return step
        hold(clock, population.state, take_exponential(variates))
        n = n_alive(population)
        born = try_birth(population, variates, math.log((n + 1) / population.birth_rates[n]))
        note(tally, 0, born)
        if not born:
            for rank in range(n - 1, -1, -1):
                remove_item(population, rank)
        end_step(clock, population.state, step, steps)
    return steps.stop
