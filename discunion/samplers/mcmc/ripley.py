"""Alternating deaths and births at a fixed number of points (Ripley 1977)."""

from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Integers
from discunion._jit import Records, entry
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.models.compiled.state import write_statistics
from discunion.samplers.chain import Chain, run_chain
from discunion.samplers.core.population import Population, remove_item
from discunion.samplers.core.proposals import random_rank
from discunion.samplers.core.rejection import log_bound_for, try_birth
from discunion.samplers.core.starts import starting_items
from discunion.samplers.core.variates import Variates, has_left
from discunion.samplers.core.walk import Steps, Walk, note
from discunion.samplers.mcmc.fixed_count import FixedCount

_MOST_TRIES = 10**6
_MORE_TRIES_PER_POINT = 100  # in a packed pattern, the only gap may be the one just left


def ripley(
    model: Model,
    steps: int,
    *,
    n_points: int,
    thin: int = 100,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Sample a model given its number of points, by replacing one point at a time.

    A uniformly chosen point dies, and a new one, marks and all, is drawn from the conditional
    intensity by rejection. The model's interaction must be bounded. If the points have types,
    whole clusters change their type too.

    Parameters
    ----------
    model : Model
    steps : int
        The number of replacements.
    n_points : int
        `start` is filled up to this at random.
    thin, burn_in, start, rng, progress
        As for `metropolis_hastings`.

    Returns
    -------
    Chain

    Raises
    ------
    InputError
        Also if one birth is rejected 10⁶ + 100·`n_points` times in a row.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0, distance=0.1)
    >>> model.statistics(du.ripley(model, steps=1000, n_points=40, rng=1).final)
    {'n_points': 40, 'n_close_pairs': 0}
    """
    log_bound, generator = log_bound_for("ripley", model), _checks.generator(rng)
    items = starting_items(model, start, generator, _checks.count("n_points", n_points, minimum=1))
    process = FixedCount(_Ripley(model, items, generator, log_bound), generator)
    return run_chain(process, steps, thin, burn_in, progress)


class _Ripley(Walk):
    def __init__(
        self, model: Model, items: Records, rng: np.random.Generator, log_bound: float
    ) -> None:
        super().__init__(model, items, rng, ["birth"])
        self._log_bound = log_bound
        self._most_tries = _MOST_TRIES + _MORE_TRIES_PER_POINT * len(items)
        self._tries = np.zeros(1, np.int64)

    def run(self, variates: Variates, steps: Steps) -> int:
        rule = self._log_bound, self._tries, self._most_tries
        reached = _run(self.population, variates, *rule, self.tally, steps)
        if self._tries[0] == self._most_tries:
            raise InputError(
                f"{named('ripley')} had {self._most_tries:,} births in a row rejected: the "
                "conditional intensity is far below its bound nearly everywhere; use "
                f"{named('metropolis_hastings')} with {named('n_points')}"
            )
        return reached


@entry
def _run(
    population: Population,
    variates: Variates,
    log_bound: float,
    tries: Integers,
    most_tries: int,
    tally: Records,
    steps: Steps,
) -> int:
    """`tries` counts the rejections since the last death, so a step can span several calls."""
    step, stop, thin, trace = steps
    while step < stop and tries[0] < most_tries and has_left(variates, n_items=1, n_uniforms=1):
        if tries[0] == 0:
            remove_item(population, random_rank(population, variates))
        born = try_birth(population, variates, log_bound)
        note(tally, 0, born)
        tries[0] = 0 if born else tries[0] + 1
        step += born
        if born and step % thin == 0:
            write_statistics(population.state, trace[step // thin - 1])
    return step
