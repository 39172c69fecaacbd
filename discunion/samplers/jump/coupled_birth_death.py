"""A birth–death process thinned from a dominating one (Berthelsen and Møller 2002, §3.1.4)."""

from typing import Any

from discunion import _checks
from discunion.models.base.model import Model
from discunion.samplers.chain import Chain, run_chain
from discunion.samplers.core.rejection import log_rate_factor, refuse_model
from discunion.samplers.core.starts import starting_items
from discunion.samplers.jump.constant_death import ConstantDeath


def coupled_birth_death(
    model: Model,
    steps: int,
    *,
    thin: int = 100,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Run a birth–death process as a thinning of one that has no interaction.

    Both begin at `start`, and in both each point dies at rate 1. The model's interaction must be
    bounded, and with `counts` the birth rates (n + 1)·π(n + 1)/π(n) must never fall: Poisson,
    geometric and negative binomial counts qualify, binomial ones do not.

    Parameters
    ----------
    model : Model
    steps : int
        The number of jumps of the dominating process.
    thin, burn_in, start, rng, progress
        As for `metropolis_hastings`.

    Returns
    -------
    Chain
        Of the thinned process. Its means are weighted by holding times.

    Examples
    --------
    >>> import discunion as du
    >>> from scipy import stats
    >>> counts = stats.nbinom(5, 0.5)
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), gamma=1, distance=0.1, counts=counts)
    >>> round(du.coupled_birth_death(model, steps=10**5, rng=1).means["n_points"].mean)
    5
    """
    log_bound = log_rate_factor("coupled_birth_death", model)
    if model.reference.counts is not None:
        obstacle = model.reference.counts.coupling_obstacle(log_bound)
        refuse_model("coupled_birth_death", model, obstacle)
    generator = _checks.generator(rng)
    items = starting_items(model, start, generator)
    process = ConstantDeath(model, items, generator, log_bound, coupled=True)
    return run_chain(process, steps, thin, burn_in, progress)
