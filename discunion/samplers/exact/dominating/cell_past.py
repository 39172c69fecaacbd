"""The chain that dominates exact Metropolis–Hastings, generated backwards from time 0.

A step picks a cell, and there adds a point or else removes one if it can. Most steps find nothing
to remove, so only the jumps are made, with geometric numbers of steps between them. As in `past`,
the blocks depend on the parameters alone, and births and deaths are named as seen going forwards.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Integers
from discunion._jit import NONE, Records, entry, inlined, record_type
from discunion.models.base.model import Model
from discunion.models.reference.items import ITEM, joined, possible
from discunion.samplers.exact.cells.cell_mesh import Mesh, log_box_mass
from discunion.samplers.exact.dominating.frontier import UNBORN, Path
from discunion.samplers.exact.dominating.past import longer
from discunion.samplers.exact.method import Budget

_LIFE = record_type(
    threshold=np.float64,  # the log of the interaction that it needs in an empty cell
    shuffle=np.int64,  # the seed of the order in which its death takes the others of its cell
    birth=np.int32,  # the number of that jump
    cell=np.int32,
    next=np.int32,  # in its cell, before the earliest jump
)
_TALLY = record_type(
    n_particles=np.int64, n_alive=np.int64, most_alive=np.int64, n_occupied=np.int64
)
_CHANCE = record_type(wait=np.float64, kind=np.float64, cell=np.float64, rank=np.float64)
_LARGEST_BLOCK = 2**21
_JUMPS_PER_POINT = 24  # in the first block


class _Frontier(NamedTuple):
    """Before the earliest jump: each cell's first particle and count, and the cells with any."""

    heads: Integers
    counts: Integers
    occupied: Integers
    tally: Records


class CellPast:
    """A `path` whose ages are in steps. Its first `n_final` particles are alive at time 0."""

    def __init__(
        self,
        model: Model,
        mesh: Mesh,
        birth_probability: float,
        rng: np.random.Generator,
        budget: Budget,
    ) -> None:
        self._model, self.mesh, self._rng, self._budget = model, mesh, rng, budget
        self._birth_probability = birth_probability
        odds = birth_probability / (1 - birth_probability)
        self._log_ratio = log_box_mass(model) - math.log(mesh.n_cells * odds)
        mean = mesh.n_cells * odds / (1 - odds)
        budget.gap = f"the dominating chain has {mean:,.0f} points on average"
        budget.check(mean)
        self._first_block = math.ceil(_JUMPS_PER_POINT * (mean + 1))
        cells = np.arange(mesh.n_cells, dtype=np.int32)
        cells = np.repeat(cells, rng.geometric(1 - odds, mesh.n_cells) - 1)
        self.n_final = len(cells)
        heads, counts, occupied = np.zeros((3, mesh.n_cells), np.int32)
        heads[:] = NONE
        self._frontier = _Frontier(heads, counts, occupied, np.zeros(1, _TALLY))
        lives = np.empty(len(cells), _LIFE)
        _add_all(self._frontier, lives, cells)
        self.path = Path(np.empty(0, ITEM), lives, np.empty(0, np.int32), np.empty(0))
        self._draw_items()

    @property
    def most_alive(self) -> int:
        """The largest number of points that the chain has had."""
        return int(self._frontier.tally[0].most_alive)

    def reach(self, n_steps: int) -> int:
        """Extend the path over the last `n_steps`, and return how many of them are jumps."""
        while not len(self.path.ages) or float(self.path.ages[-1]) <= n_steps:
            self._budget.check(len(self.path.jumps))
            self._extend(min(max(self._first_block, len(self.path.jumps) // 2), _LARGEST_BLOCK))
        n_jumps = int(np.searchsorted(self.path.ages, n_steps, "right"))
        self._budget.check(n_jumps)
        return n_jumps

    def alive_before(self, n_jumps: int) -> Integers:
        """The particles that are there before the last `n_jumps`, but for impossible ones."""
        lives = self.path.lives[: self.n_final + np.count_nonzero(self.path.jumps[:n_jumps] < 0)]
        return np.flatnonzero((lives["birth"] >= n_jumps) & (lives["threshold"] < np.inf))

    def _extend(self, n_jumps: int) -> None:
        items, lives, jumps, ages = self.path
        n_old = len(jumps)
        lives = longer(lives, len(lives) + n_jumps)
        path = Path(items, lives, longer(jumps, n_old + n_jumps), longer(ages, n_old + n_jumps))
        chances = np.empty(n_jumps, _CHANCE)
        self._rng.random(out=chances.view(np.float64))
        for start, stop in self._budget.pieces(n_jumps):
            part = chances[start:stop]
            _go_back(self._frontier, path, n_old + start, self._birth_probability, part)
        self.path = path._replace(lives=lives[: self._frontier.tally[0].n_particles])
        self._draw_items()

    def _draw_items(self) -> None:
        """Give the new particles their items, thresholds and shuffles."""
        rng, lives = self._rng, self.path.lives[len(self.path.items) :]
        items = self.mesh.items(self._model, lives["cell"], *rng.random((2, len(lives))))
        self._model.reference.draw_marks(rng, items)
        thresholds = -rng.standard_exponential(len(lives)) - self._log_ratio - items["log_thinning"]
        lives["threshold"] = np.where(possible(items), thresholds, np.inf)
        lives["shuffle"] = rng.integers(2**63, size=len(lives))
        self.path = self.path._replace(items=joined(self.path.items, items))


@entry
def _add_all(frontier: _Frontier, lives: Records, cells: Integers) -> None:
    for cell in cells:
        _add(frontier, lives, cell)


@entry
def _go_back(
    frontier: _Frontier, path: Path, first: int, birth_probability: float, chances: Records
) -> None:
    """Fill in a jump for each of `chances`, from number `first` on."""
    tally, n_cells = frontier.tally[0], len(frontier.heads)
    age = path.ages[first - 1] if first else 0.0
    for i in range(len(chances)):
        jump, chance = first + i, chances[i]
        removal_probability = (1 - birth_probability) * tally.n_occupied / n_cells
        jump_probability = min(birth_probability + removal_probability, 1 - 2.0**-53)
        age += 1 + math.floor(math.log1p(-chance.wait) / math.log1p(-jump_probability))
        path.ages[jump] = age
        if chance.kind * jump_probability < removal_probability:
            path.jumps[jump] = particle = _remove(frontier, path.lives, chance.cell, chance.rank)
            path.lives[particle].birth = jump
        else:
            path.jumps[jump] = ~_add(frontier, path.lives, int(chance.cell * n_cells))


@inlined
def _add(frontier: _Frontier, lives: Records, cell: int) -> int:
    tally = frontier.tally[0]
    particle = tally.n_particles
    life = lives[particle]
    life.birth, life.cell, life.next = UNBORN, cell, frontier.heads[cell]
    if life.next == NONE:
        frontier.occupied[tally.n_occupied] = cell
        tally.n_occupied += 1
    frontier.heads[cell] = particle
    frontier.counts[cell] += 1
    tally.n_particles += 1
    tally.n_alive += 1
    tally.most_alive = max(tally.most_alive, tally.n_alive)
    return particle


@inlined
def _remove(frontier: _Frontier, lives: Records, which_cell: float, which_rank: float) -> int:
    """Take out the particle that two uniform numbers pick: an occupied cell, then one in it."""
    tally = frontier.tally[0]
    position = int(which_cell * tally.n_occupied)
    cell = frontier.occupied[position]
    previous, particle = NONE, frontier.heads[cell]
    for _ in range(int(which_rank * frontier.counts[cell])):
        previous, particle = particle, lives[particle].next
    if previous == NONE:
        frontier.heads[cell] = lives[particle].next
    else:
        lives[previous].next = lives[particle].next
    frontier.counts[cell] -= 1
    tally.n_alive -= 1
    if frontier.counts[cell] == 0:
        tally.n_occupied -= 1
        frontier.occupied[position] = frontier.occupied[tally.n_occupied]
    return particle
