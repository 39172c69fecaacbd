"""One call that runs several chains of any sampler."""

import inspect
from collections.abc import Callable
from functools import partial
from itertools import cycle, islice
from typing import Any

from discunion import _checks
from discunion._parallel.replicates import generator_of_run
from discunion._parallel.workers import map_jobs
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.samplers.chain import Chain
from discunion.samplers.chains import Chains, progress_of_each
from discunion.samplers.core.starts import checked_model

_USUAL_CHAINS = 4
_FAR_APART = "empty", "dense", "poisson", "dense"
_MOST_CHAINS = 10**4  # each keeps its state, so that it can resume


def run_chains(
    sampler: Callable[..., Chain],
    model: Model,
    steps: int,
    *,
    n_chains: int | None = None,
    starts: list[Any] | None = None,
    rng: Any = None,
    n_jobs: int = 1,
    progress: bool | None = None,
    **options: Any,
) -> Chains:
    """Run independent chains, to pool them and to see whether they agree.

    Parameters
    ----------
    sampler : function
        `metropolis_hastings`, or any other that returns a `Chain`.
    model : Model
    steps : int
        Of each chain.
    n_chains : int, optional
        By default four, or one for each of `starts`. At most 10,000.
    starts : list, optional
        The `start` of each chain. By default they are "empty", "dense", "poisson" and "dense" in
        turn, since starts that lie far apart show whether a chain is stuck.
    rng : seed or numpy.random.Generator, optional
        The randomness of chain i depends on the seed and on i alone.
    n_jobs : int
        How many processes share the chains; −1 is one for each core. The result is the same.
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.
    **options
        Those of the sampler, such as `thin` and `burn_in`.

    Returns
    -------
    Chains

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> chains = du.run_chains(du.metropolis_hastings, model, 10**6, n_chains=2, rng=1)
    >>> 74 < chains.means["n_points"].mean < 76, chains.r_hat["n_points"] < 1.01
    (True, True)
    """
    own_starts = _own_starts(sampler, n_chains, starts, options)
    _check_sampler(sampler, options | own_starts[0])
    options["progress"] = progress_of_each(n_jobs, progress)
    run = partial(sampler, checked_model(model), _checks.count("steps", steps), **options)
    task = partial(_run, run, _checks.seed(rng))
    return Chains(map_jobs(task, list(enumerate(own_starts)), n_jobs, "chain", progress))


def _signature(sampler: Any) -> inspect.Signature:
    try:
        return inspect.signature(sampler)
    except (TypeError, ValueError):
        return inspect.Signature()


def _starts_empty(sampler: Any) -> bool:
    """A user's own sampler may have no `start`, or have one bound to it."""
    default = getattr(_signature(sampler).parameters.get("start"), "default", None)
    is_bound = "start" in getattr(sampler, "keywords", {})
    return isinstance(default, str) and default == "empty" and not is_bound


def _check_sampler(sampler: Any, options: dict[str, Any]) -> None:
    name, signature = getattr(sampler, "__name__", repr(sampler)), _signature(sampler)
    if "steps" not in signature.parameters:
        raise InputError(
            f"{named('sampler')} must be a function that runs a chain, such as "
            f"metropolis_hastings, not {name}"
        )
    try:
        signature.bind("model", "steps", rng=None, progress=None, **options)
    except TypeError as error:
        raise InputError(f"the options do not suit {name}: {error}") from None


def _own_starts(
    sampler: Any, n_chains: Any, starts: Any, options: dict[str, Any]
) -> list[dict[str, Any]]:
    """For each chain, the option that sets its start apart, if any."""
    if starts is not None and not (isinstance(starts, list | tuple) and starts):
        raise InputError(
            f"{named('starts')} must be a list with a start for each chain; for one, use start"
        )
    if n_chains is None:
        n_chains = len(starts) if starts else _USUAL_CHAINS
    n_chains = _checks.count("n_chains", n_chains, minimum=1)
    if n_chains > _MOST_CHAINS:
        raise InputError(f"{n_chains:,} chains are more than the limit of {_MOST_CHAINS:,}")
    if starts is None:
        if "start" in options or not _starts_empty(sampler):
            return [{}] * n_chains
        starts = list(islice(cycle(_FAR_APART), n_chains))
    if "start" in options:
        raise InputError("pass either start, for all chains, or starts, with one for each")
    if len(starts) != n_chains:
        raise InputError(f"n_chains is {n_chains}, but starts has {len(starts)} entries")
    return [{"start": start} for start in starts]


def _run(run: Callable[..., Chain], seed: list[int], job: tuple[int, dict[str, Any]]) -> Chain:
    index, start = job
    return run(rng=generator_of_run(seed, index), **start)
