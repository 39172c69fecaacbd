"""The inhibitory form of the two-component Gibbs sampler, for repulsive area interaction.

In (3.3) of Häggström, van Lieshout and Møller (1999) the auxiliary points must lie *inside* the
union. Given the pattern they are Poisson there. Given them, the pattern is a Poisson process that
must cover them, and it is updated a point at a time.

For that, a fresh Poisson process of *ghosts* joins the pattern. Both have the same activity, so
given all their places, every division into points and ghosts that covers the auxiliary points is
equally likely. Each in turn changes sides if it may, in an order that ignores which side it is on.
"""

import math

from discunion._jit import NONE, Record, entry, inlined, kernel
from discunion.models.base.mixture import AUXILIARY, SHOWN
from discunion.models.base.model import Model
from discunion.samplers.core.variates import Variates, has_left, take_uniform
from discunion.samplers.sweeps.batches import Batches, batch
from discunion.samplers.sweeps.cell_lists import list_runs, sort_into, touch
from discunion.samplers.sweeps.sweeper import Sweeper
from discunion.samplers.sweeps.typed_discs import TypedDiscs, has_room, keep_others

_GHOST = NONE
_FEWEST_BIRTHS = 0.01  # in a sweep, on average


def obstacle(model: Model) -> str | None:
    """Why the chain would stay as it started, although the model is far from empty."""
    mass = model.reference.mass
    if mass < _FEWEST_BIRTHS and math.log(mass) + model.potential.stability.log_bound > 0:
        return f"the repulsion is so strong that a sweep would offer only {mass:.2g} births"
    return None


class InhibitoryGibbs(Sweeper):
    """Only the pattern is kept, since each sweep begins with new auxiliary points."""

    def run(self, batches: Batches, variates: Variates, start: int, stop: int) -> int:
        """Sweep until the variates or the room run out."""
        return _run(self.typed, batches, variates, start, stop)


@entry
def _run(typed: TypedDiscs, batches: Batches, variates: Variates, start: int, stop: int) -> int:
    for sweep in range(start, stop):
        ghosts, n = batches.discs[batch(batches, SHOWN, sweep)], typed.n_discs[0]
        is_stocked = has_left(variates, n_items=0, n_uniforms=n + len(ghosts))
        if not (is_stocked & has_room(typed, batches, sweep)):
            return sweep
        _draw_auxiliary(typed, batches, sweep)
        for i in range(len(ghosts)):
            typed.discs[n + i] = ghosts[i]
            typed.discs[n + i].type = _GHOST
        everyone, typed.n_discs[0] = typed.discs[: n + len(ghosts)], 0
        _shuffle(typed, len(everyone), variates)
        for i in range(len(everyone)):
            _change_sides(typed, everyone[i])
        keep_others(typed, everyone, _GHOST)
    return stop


@inlined
def _draw_auxiliary(typed: TypedDiscs, batches: Batches, sweep: int) -> None:
    """Put them in the cells, each tagged with the number of points that cover it."""
    offered = batches.discs[batch(batches, AUXILIARY, sweep)]
    sort_into(typed.cells, offered)
    for j in range(len(offered)):
        typed.tags[j] = 0
    for i in range(typed.n_discs[0]):
        _add_cover(typed, typed.discs[i], 1)
    for j in range(len(offered)):
        if typed.tags[j] == 0:
            typed.cells.discs[j].radius = 0  # thinned out: it now touches nothing


@inlined
def _shuffle(typed: TypedDiscs, n: int, variates: Variates) -> None:
    for i in range(n - 1):
        one, other = typed.discs[i], typed.discs[i + int(take_uniform(variates) * (n - i))]
        one.x, other.x = other.x, one.x
        one.y, other.y = other.y, one.y
        one.type, other.type = other.type, one.type


@inlined
def _change_sides(typed: TypedDiscs, disc: Record) -> None:
    if disc.type == _GHOST:
        _add_cover(typed, disc, 1)
        disc.type = SHOWN
    elif _add_cover(typed, disc, -1):
        disc.type = _GHOST
    else:
        _add_cover(typed, disc, 1)


@kernel
def _add_cover(typed: TypedDiscs, disc: Record, change: int) -> bool:
    """Change the tags of the auxiliary points under `disc`. Returns whether all stay covered."""
    cells, are_covered = typed.cells, True
    for run in cells.runs[: list_runs(cells, disc, 2 * disc.radius)]:
        for j in range(cells.starts[run.first_cell], cells.starts[run.stop_cell]):
            is_near = touch(cells, disc, cells.discs[j])
            typed.tags[j] += change * is_near
            are_covered &= (typed.tags[j] > 0) | (not is_near)
    return are_covered
