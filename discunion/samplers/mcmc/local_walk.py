"""Metropolis–Hastings with local moves or small changes of marks, among the uniform proposals."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records, entry
from discunion.models.base.model import Model
from discunion.models.compiled.state import write_statistics
from discunion.samplers.chain import Tuning
from discunion.samplers.core.births import Births
from discunion.samplers.core.population import Population, n_alive, n_free
from discunion.samplers.core.variates import Variates, has_left, take_uniform
from discunion.samplers.core.walk import Steps, note
from discunion.samplers.diagnostics import ruts
from discunion.samplers.diagnostics.readings import Activity
from discunion.samplers.mcmc import displacements
from discunion.samplers.mcmc.displacements import Mover, Plan, try_displacement
from discunion.samplers.mcmc.mark_steps import POOL_SIZE, Pool, new_pool, try_mark_step
from discunion.samplers.mcmc.step_sizes import StepSizes
from discunion.samplers.mcmc.uniform_walk import (
    BIRTH,
    DEATH,
    MARK_CHANGE,
    MOVE,
    UniformWalk,
    ends_of,
    try_birth,
    try_change,
    try_death,
)

_CYCLE = 2**10  # steps in which planned moves have one turn, and the other proposals another
_POOL_LIFE = 4 * POOL_SIZE  # steps


class Proposals(NamedTuple):
    """The cumulative shares and the sizes, by kind, and what the local kinds work with."""

    ends: Floats
    sizes: Floats
    is_whole: bool
    mover: Mover
    plan: Plan
    pool: Pool


class LocalWalk(UniformWalk):
    """Whatever happens between compiled runs is set by the step, and not by where a run pauses."""

    def __init__(
        self,
        model: Model,
        items: Records,
        rng: np.random.Generator,
        shares: Floats,
        sizes: StepSizes,
    ) -> None:
        super().__init__(model, items, rng, shares)
        reference, self._holds_count = model.reference, shares[BIRTH] == 0
        self._shares, self._sizes, (self._rng,) = shares, sizes, rng.spawn(1)
        self._is_planned = sizes.sizes[MOVE] > 0 and displacements.needs_plans(reference)
        self._plan = displacements.no_plan()
        self._mover = displacements.new_mover(
            reference.window, items[: len(items) * self._holds_count]
        )
        self._visits = ruts.Visits(model, len(items) * (self._is_planned and self._holds_count))
        self._pool, self._pool_expiry = new_pool(reference.has_angles), 0

    def run(self, variates: Variates, steps: Steps) -> int:
        """Make the proposals, as far as the next revision, pool or plan."""
        step, sizes = steps.start, self._sizes.sizes
        ends, plan, turn_end = (
            self._turn(step) if self._is_planned else (self._ends, self._plan, math.inf)
        )
        stop = int(min(steps.stop, turn_end, self._renew_pool(step), self._sizes.next_revision))
        is_whole = self.model.reference.marks_follow_places
        proposals = Proposals(ends, sizes, is_whole, self._mover, plan, self._pool)
        step = _run(self.population, variates, proposals, self.tally, steps._replace(stop=stop))
        if step == self._sizes.next_revision:
            self._sizes.revise(step, self.tally, n_alive(self.population))
        return step

    def tuning(self) -> Tuning:
        """The sizes as they stand."""
        return self._sizes.tuning()

    def remedy(self) -> str | None:
        """Local moves, if it has none."""
        return None if self._sizes.sizes[MOVE] else super().remedy()

    def activity(self) -> Activity:
        """A local proposal renews no point. Without births, how far they went is what counts."""
        if not self._holds_count:
            n_moves = int(self.tally["accepted"][self._sizes.sizes == 0].sum())
            return Activity(n_moves, rut=self.missed_peak())
        (step_size, mark_step, _), window = self.tuning(), self.model.reference.window
        farthest, rut = np.sqrt(self._mover.journeys["farthest"]), None
        if step_size and len(farthest):
            rut = ruts.islands(window, step_size) or ruts.short_journeys(window, farthest)
            rut = rut or self._visits.confinement(Births(self.model, follow_trend=True).draw)
        if mark_step and len(farthest):
            rut = rut or ruts.lingering_marks(self._pool.travel[0] / len(farthest))
        return super().activity()._replace(rut=rut if step_size else rut or self.missed_peak())

    def n_places_proposed(self) -> int:
        """Those of births, and of moves unless these are local."""
        n_local = int(self.tally["proposed"][MOVE]) if self._sizes.sizes[MOVE] else 0
        return super().n_places_proposed() - n_local

    def _renew_pool(self, step: int) -> float:
        """Returns the step at which it is next due."""
        law = self.model.reference.marks
        if law is None or not self._sizes.sizes[MARK_CHANGE]:
            return math.inf
        if step == self._pool_expiry:
            self._pool.marks[:] = np.sort(law.draw(self._rng, POOL_SIZE))
            self._pool_expiry += _POOL_LIFE
        return self._pool_expiry

    def _turn(self, step: int) -> tuple[Floats, Plan, int]:
        """The ends of the shares and the plan that hold at `step`, and until which step."""
        cycle, is_move = step // _CYCLE, np.arange(len(self._shares)) == MOVE
        # Rounding is carried from one cycle to the next, so that a small share is kept too.
        before, after = (math.ceil(k * _CYCLE * self._shares[MOVE]) for k in (cycle, cycle + 1))
        cycle_end = (cycle + 1) * _CYCLE
        first_move = cycle_end - (after - before)
        if step < first_move and self._shares[~is_move].any():
            return ends_of(self._shares * ~is_move), displacements.no_plan(), first_move
        if self._plan.n_used[0] == len(self._plan.slots) and n_alive(self.population):
            size = self._sizes.sizes[MOVE]
            most = int(min(cycle_end, self._sizes.next_revision)) - step
            self._plan = displacements.new_plan(
                self.model.reference, self.births, self.population, size, most, self._rng
            )
            self._visits.record(step, self.population.items)
        n_left = len(self._plan.slots) - self._plan.n_used[0]
        return ends_of(1.0 * is_move), self._plan, step + n_left if n_left else cycle_end


@entry
def _run(
    population: Population, variates: Variates, proposals: Proposals, tally: Records, steps: Steps
) -> int:
    ends, sizes, is_whole, mover, plan, pool = proposals
    row = steps.start // steps.thin
    for step in range(steps.start, steps.stop):
        if n_free(population) == 0 or not has_left(variates, n_items=1, n_uniforms=5):
            return step
        choice = take_uniform(variates)
        if choice < ends[BIRTH]:
            note(tally, BIRTH, try_birth(population, variates))
        elif choice < ends[DEATH]:
            note(tally, DEATH, try_death(population, variates))
        elif n_alive(population):  # or an empty pattern would make the steps seem too long
            kind = MOVE if choice < ends[MOVE] else MARK_CHANGE
            if sizes[kind] == 0:
                note(tally, kind, try_change(population, variates, kind, is_whole))
            elif kind == MOVE:
                note(tally, kind, try_displacement(population, variates, mover, plan, sizes[kind]))
            else:
                note(tally, kind, try_mark_step(population, variates, pool, sizes[kind]))
        if step + 1 == (row + 1) * steps.thin:
            write_statistics(population.state, steps.trace[row])
            row += 1
    return steps.stop
