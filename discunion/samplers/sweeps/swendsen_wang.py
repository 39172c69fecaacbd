"""The Swendsen–Wang sampler (Häggström, van Lieshout and Møller 1999, §5)."""

from collections.abc import Sequence
from typing import Any

from discunion import _checks
from discunion._jit import entry
from discunion.errors import InputError, named
from discunion.models.base.mixture import Source
from discunion.models.base.model import Model
from discunion.models.base.protocols import lack_of
from discunion.samplers.chain import Chain, run_chain
from discunion.samplers.core.starts import checked_model, starting_items
from discunion.samplers.core.variates import Variates, has_left
from discunion.samplers.sweeps.batches import Batches, batch
from discunion.samplers.sweeps.component_types import paint
from discunion.samplers.sweeps.sweeper import Sweeper
from discunion.samplers.sweeps.typed_discs import TypedDiscs, has_room, renew
from discunion.samplers.sweeps.views import lack_of_poisson_types


def swendsen_wang(
    model: Model,
    steps: int,
    *,
    thin: int = 1,
    burn_in: int | None = None,
    start: Any = "empty",
    rng: Any = None,
    progress: bool | None = None,
) -> Chain:
    """Run the cluster sampler that renews one type, and then gives each component a new type.

    Parameters
    ----------
    model : WidomRowlinson, AreaInteraction or RandomCluster
        A mixture must have equal activities, and so area interaction must have `clip=True` and
        `log_gamma` equal to `beta`. The random-cluster model may have any γ ≤ 1, and random radii.
    steps : int
        The number of sweeps. Each renews about a share γ of the pattern, or 1/k with k types.
    thin, burn_in, start, rng, progress
        As for `metropolis_hastings`. The types or auxiliary points that `start` lacks are drawn
        given it.

    Returns
    -------
    Chain

    Examples
    --------
    At this activity one type fills the window, and the chain keeps changing which:

    >>> import discunion as du
    >>> model = du.WidomRowlinson(du.Rectangle(0, 0, 1, 1), beta=(200, 200), distance=0.2)
    >>> trace = du.swendsen_wang(model, steps=2000, rng=1).trace
    >>> round(float((trace["n_points_0"] > trace["n_points_1"]).mean()), 1)
    0.5
    """
    if reason := obstacle(checked_model(model)):
        other = "metropolis_hastings" if lack_of_poisson_types(model) else "two_component_gibbs"
        raise InputError(
            f"{named('swendsen_wang')} does not suit this model: {reason}; use {named(other)}"
        )
    generator = _checks.generator(rng)
    process = _SwendsenWang(model, starting_items(model, start, generator), generator)
    return run_chain(process, steps, thin, burn_in, progress)


def obstacle(model: Model) -> str | None:
    """Why the sampler does not suit `model`, as a clause."""
    return lack_of(model.mixture) or model.mixture().lack_of_symmetry


class _SwendsenWang(Sweeper):
    def sources(self) -> Sequence[Source]:
        return self.mixture.sources[:1]

    def run(self, batches: Batches, variates: Variates, start: int, stop: int) -> int:
        share, n_types = self.mixture.first_share, len(self.mixture.sources)
        return _run(self.typed, batches, variates, share, n_types, start, stop)


@entry
def _run(
    typed: TypedDiscs,
    batches: Batches,
    variates: Variates,
    first_share: float,
    n_types: int,
    start: int,
    stop: int,
) -> int:
    # The paper paints first. This way round, a start without its auxiliary points gets them first.
    for sweep in range(start, stop):
        offered = batches.discs[batch(batches, 0, sweep)]
        is_stocked = has_left(variates, n_items=0, n_uniforms=typed.n_discs[0] + len(offered))
        if not (is_stocked & has_room(typed, batches, sweep)):
            return sweep
        renew(typed, 0, offered)
        paint(typed, variates, first_share, n_types)
    return stop
