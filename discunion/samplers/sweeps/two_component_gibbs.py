"""The two-component Gibbs sampler (Häggström, van Lieshout and Møller 1999, §3)."""

from typing import Any

from discunion import _checks
from discunion._jit import entry
from discunion.errors import InputError, named
from discunion.models.base.model import Model
from discunion.models.base.protocols import lack_of
from discunion.samplers.chain import Chain, run_chain
from discunion.samplers.core.starts import checked_model, starting_items
from discunion.samplers.core.variates import Variates
from discunion.samplers.sweeps import inhibitory_gibbs, swendsen_wang
from discunion.samplers.sweeps.batches import Batches, batch
from discunion.samplers.sweeps.sweeper import Sweeper
from discunion.samplers.sweeps.typed_discs import TypedDiscs, has_room, renew
from discunion.samplers.sweeps.views import lack_of_poisson_types


def two_component_gibbs(
    model: Model,
    steps: int,
    *,
    thin: int = 1,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Run the Gibbs sampler that draws each type of a mixture in turn, given the others.

    Parameters
    ----------
    model : WidomRowlinson, AreaInteraction or RandomCluster
        Attractive area interaction must have `clip=True`. Repulsive area interaction, clipped or
        not, gets the sampler's inhibitory form. The random-cluster model must have γ = 1/2 and a
        fixed radius.
    steps : int
        The number of sweeps. Each renews every type.
    thin, burn_in, start, rng, progress
        As for `metropolis_hastings`. The types or auxiliary points that `start` lacks are drawn
        given it.

    Returns
    -------
    Chain

    Notes
    -----
    At high activities one type takes over and the chain stays with it. If the activities are
    equal, `swendsen_wang` has no such trouble.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.WidomRowlinson(du.Rectangle(0, 0, 1, 1), beta=(40, 20), distance=0.1)
    >>> chain = du.two_component_gibbs(model, steps=5000, rng=1)
    >>> 31 < chain.means["n_points_0"].mean < 33
    True
    """
    if reason := obstacle(checked_model(model)):
        other = "metropolis_hastings" if swendsen_wang.obstacle(model) else "swendsen_wang"
        raise InputError(
            f"{named('two_component_gibbs')} does not suit this model: {reason}; use {named(other)}"
        )
    generator = _checks.generator(rng)
    items = starting_items(model, start, generator)
    sweeper = inhibitory_gibbs.InhibitoryGibbs if _is_repulsive(model) else _Gibbs
    return run_chain(sweeper(model, items, generator), steps, thin, burn_in, progress)


def obstacle(model: Model) -> str | None:
    """Why the sampler does not suit `model`, as a clause."""
    find = inhibitory_gibbs.obstacle if _is_repulsive(model) else lack_of_poisson_types
    return find(model)


def _is_repulsive(model: Model) -> bool:
    return not lack_of(model.mixture) and model.mixture().is_inhibitory


class _Gibbs(Sweeper):
    def run(self, batches: Batches, variates: Variates, start: int, stop: int) -> int:
        return run_sweeps(self.typed, batches, start, stop, 0)


@entry
def run_sweeps(typed: TypedDiscs, batches: Batches, start: int, stop: int, first_type: int) -> int:
    """Renew the types from `first_type` on, while there is room. Returns the sweep reached."""
    for sweep in range(start, stop):
        if not has_room(typed, batches, sweep):
            return sweep
        for of_type in range(first_type, len(batches.starts)):
            renew(typed, of_type, batches.discs[batch(batches, of_type, sweep)])
    return stop
