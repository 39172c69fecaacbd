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
from discunion.models.model import Model
from discunion.samplers.supply import Supply, has, take_uniform
from discunion.samplers.sweeps.batches import Batches, batch
from discunion.samplers.sweeps.board import Board, has_room, keep_others
from discunion.samplers.sweeps.cells import list_runs, sort_into, touch
from discunion.samplers.sweeps.mixtures import AUXILIARY, SHOWN
from discunion.samplers.sweeps.sweeper import Sweeper

_GHOST = NONE
_FEWEST_BIRTHS = 0.01  # in a sweep, on average


def obstacle(model: Model) -> str | None:
    """Why the chain would stay as it started, although the model is far from empty."""
    if model._mass < _FEWEST_BIRTHS and math.log(model._mass) + model._log_interaction_bound > 0:
        return f"the repulsion is so strong that a sweep would offer only {model._mass:.2g} births"
    return None


class InhibitoryGibbs(Sweeper):
    """The board holds the pattern alone, since each sweep begins with new auxiliary points."""

    def run(self, batches: Batches, supply: Supply, start: int, stop: int) -> int:
        """Sweep until the supply or the room runs out."""
        return _run(self.board, batches, supply, start, stop)


@entry
def _run(board: Board, batches: Batches, supply: Supply, start: int, stop: int) -> int:
    for sweep in range(start, stop):
        ghosts, n = batches.discs[batch(batches, SHOWN, sweep)], board.n_discs[0]
        if not (has(supply, 0, n + len(ghosts)) & has_room(board, batches, sweep)):
            return sweep
        _draw_auxiliary(board, batches, sweep)
        for i in range(len(ghosts)):
            board.discs[n + i] = ghosts[i]
            board.discs[n + i].type = _GHOST
        everyone, board.n_discs[0] = board.discs[: n + len(ghosts)], 0
        _shuffle(board, len(everyone), supply)
        for i in range(len(everyone)):
            _change_sides(board, everyone[i])
        keep_others(board, everyone, _GHOST)
    return stop


@inlined
def _draw_auxiliary(board: Board, batches: Batches, sweep: int) -> None:
    """Put them in the cells, each tagged with the number of points that cover it."""
    offered = batches.discs[batch(batches, AUXILIARY, sweep)]
    sort_into(board.cells, offered)
    for j in range(len(offered)):
        board.tags[j] = 0
    for i in range(board.n_discs[0]):
        _add_cover(board, board.discs[i], 1)
    for j in range(len(offered)):
        if board.tags[j] == 0:
            board.cells.discs[j].radius = 0  # thinned out: it now touches nothing


@inlined
def _shuffle(board: Board, n: int, supply: Supply) -> None:
    for i in range(n - 1):
        one, other = board.discs[i], board.discs[i + int(take_uniform(supply) * (n - i))]
        one.x, other.x = other.x, one.x
        one.y, other.y = other.y, one.y
        one.type, other.type = other.type, one.type


@inlined
def _change_sides(board: Board, disc: Record) -> None:
    if disc.type == _GHOST:
        _add_cover(board, disc, 1)
        disc.type = SHOWN
    elif _add_cover(board, disc, -1):
        disc.type = _GHOST
    else:
        _add_cover(board, disc, 1)


@kernel
def _add_cover(board: Board, disc: Record, change: int) -> bool:
    """Change the tags of the auxiliary points under `disc`. Returns whether all stay covered."""
    cells, are_covered = board.cells, True
    for run in cells.runs[: list_runs(cells, disc, 2 * disc.radius)]:
        for j in range(cells.starts[run.first_cell], cells.starts[run.stop_cell]):
            is_near = touch(cells, disc, cells.discs[j])
            board.tags[j] += change * is_near
            are_covered &= (board.tags[j] > 0) | (not is_near)
    return are_covered
