"""Simulated images of one model after another, from a few chains that never start afresh."""

import copy
import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion._parallel.replicates import generator_of_run
from discunion._parallel.workers import map_jobs
from discunion.inference.camera import Camera, zoomed_places
from discunion.inference.fitting.family import Family
from discunion.inference.fitting.moments.features import COVER, Features
from discunion.inference.margin import radius_sizes, with_margin
from discunion.samplers.estimates import estimate
from discunion.samplers.mcmc.metropolis_hastings import metropolis_hastings

N_CHAINS = 4
_ZOOM = 0.03  # each way, in the log of the scale
_ROWS_PER_JOB = 25
_ROWS_PER_DRAW = 5  # the summaries forget faster than the slowest statistic, which sets a draw
_BURN_IN_DRAWS = 2
# Steps for an independent pattern, for each of its discs.
_FEWEST_STEPS, _DEAR_STEPS, _MOST_STEPS = 6, 25, 400
_FEWEST_DRAWS, _LEAST_SHARE = 24, 0.5
_ENOUGH = 0.8  # of the draws wanted


class Rows(NamedTuple):
    """For each simulated image: its discs' statistics, its summaries, and their slopes in zoom."""

    statistics: Floats
    summaries: Floats
    slopes: Floats

    def part(self, chosen: Any) -> "Rows":
        """Some of the images."""
        return Rows(*(field[chosen] for field in self))


class Ensemble:
    """Images of the model that it was `moved` to. `report` hears how many more have been made."""

    def __init__(
        self,
        camera: Camera,
        features: Features,
        zooms: bool,
        rng: np.random.Generator,
        n_jobs: int,
        report: Callable[[int], Any],
    ) -> None:
        self._camera, self._features, self._zooms = camera, features, zooms
        self._rng, self._n_jobs, self._report = rng, n_jobs, report
        self._patterns: list[Records] = []
        self._steps_per_disc = 2.0 * _FEWEST_STEPS
        self._rows: list[Rows] = []
        self.n_draws = 0.0

    @property
    def is_too_slow(self) -> bool:
        """Whether the chains are taken never to forget, as near a phase transition."""
        return self._steps_per_disc > _MOST_STEPS

    def moved(self, model: Any, zoom: float = 1.0) -> "Ensemble":
        """A copy that goes on with another model, whose lengths are `zoom` times this one's."""
        other = copy.copy(self)
        other._begin(model, zoom)
        return other

    def _begin(self, model: Any, zoom: float) -> None:
        window = self._camera.image.window
        half_side = np.ptp(np.reshape(window.bounds, (2, 2)), axis=0).max() / 2
        margin = radius_sizes(model).margin + self._zooms * _ZOOM * half_side
        self._model = with_margin(model, window, margin)
        self._patterns = [self._zoomed(items, zoom) for items in self._patterns] or [
            self._model.reference.draw(self._rng) for _ in range(N_CHAINS)
        ]
        self._interacts = any(model.potential.theta.values())
        self._n_discs = sum(map(len, self._patterns)) / N_CHAINS + 10
        self._thin = math.ceil(self._n_discs * self._steps_per_disc / _ROWS_PER_DRAW)
        self._rows = []

    def sample(self, most_draws: int, covers: tuple[float, float]) -> Rows | None:
        """So many independent images' worth, chain after chain, unless `is_too_slow`.

        It gives up and returns None as soon as the cover of the images leaves the range `covers`.
        """
        while True:
            per_draw = self._steps_per_disc * self._n_discs / self._thin * self._interacts
            if per_draw > 2 * _ROWS_PER_DRAW:  # so many pictures of each draw are a waste
                self._rows, self._thin = [self._by_chain().part(np.s_[:, ::2])], 2 * self._thin
                continue
            # Slow chains make do with fewer draws. The errors allow for that.
            share = min(max(_DEAR_STEPS / self._steps_per_disc, _LEAST_SHARE), 1)
            n_draws = min(most_draws, max(most_draws * share, _FEWEST_DRAWS))
            burn_in = math.ceil(_BURN_IN_DRAWS * per_draw)
            wanted = burn_in + math.ceil(n_draws * max(per_draw, _ROWS_PER_DRAW - 1) / N_CHAINS)
            # The guess of how long a draw takes is rough, so it is checked again on the way.
            stop = min(wanted, max(self._n_rows * 3 // 2, burn_in + 2 * _ROWS_PER_JOB))
            while self._n_rows < stop:
                self._extend(min(stop - self._n_rows, _ROWS_PER_JOB))
                if not covers[0] <= self._rows[-1].summaries[..., COVER].mean() <= covers[1]:
                    return None
            kept = self._by_chain().part(np.s_[:, burn_in:])
            self.n_draws = self._count_draws(kept)
            has_rows = N_CHAINS * (self._n_rows - burn_in) >= (_ROWS_PER_DRAW - 1) * n_draws
            if (has_rows and self.n_draws >= _ENOUGH * n_draws) or self.is_too_slow:
                return Rows(*map(np.concatenate, kept))

    @property
    def _n_rows(self) -> int:
        return sum(rows.summaries.shape[1] for rows in self._rows)

    def _count_draws(self, kept: Rows) -> float:
        n_rows = N_CHAINS * kept.statistics.shape[1]
        if not self._interacts:
            return n_rows
        n_draws = np.nanmin([n_rows, *(estimate(each.T).ess for each in kept.statistics.T)])
        # A short run can be far out, so the guess changes gradually.
        measured, guess = n_rows * self._thin / n_draws / self._n_discs, self._steps_per_disc
        self._steps_per_disc = max(min(max(measured, guess / 2), 2 * guess), _FEWEST_STEPS)
        return float(n_draws)

    def _by_chain(self) -> Rows:
        return Rows(*(np.concatenate(parts, axis=1) for parts in zip(*self._rows, strict=True)))

    def _extend(self, n_rows: int) -> None:
        plan = _Plan(self._model, self._camera, self._features, self._zooms, self._thin, n_rows)
        task = partial(_simulate, plan, _checks.seed(self._rng))
        done = map_jobs(task, list(enumerate(self._patterns)), self._n_jobs, "chain", False)
        self._patterns = [items for items, _ in done]
        by_field = zip(*(rows for _, rows in done), strict=True)
        self._rows = [*self._rows, Rows(*map(np.array, by_field))]
        self._report(N_CHAINS * n_rows)

    def _zoomed(self, items: Records, zoom: float) -> Records:
        items = items.copy()
        items["x"], items["y"] = zoomed_places(items, self._camera.image, zoom)
        items["mark"] *= zoom
        return items[self._model.reference.window._contains(items["x"], items["y"])]


class _Plan(NamedTuple):
    model: Any
    camera: Camera
    features: Features
    zooms: bool
    thin: int
    n_rows: int


def _simulate(plan: _Plan, seed: list[int], job: tuple[int, Records]) -> tuple[Records, Rows]:
    """The next rows of one chain, and its last pattern."""
    (index, items), model, rows = job, plan.model, []
    rng, columns = generator_of_run(seed, index), Family(model).columns
    traced, process = np.zeros((1, len(model.potential.statistics))), None
    if any(model.potential.theta.values()):
        process = metropolis_hastings(
            model, 0, start=model.reference.pattern(items), rng=rng
        )._process

    def summaries(zoom: float) -> Floats:
        return plan.features(plan.camera.picture(model, items, zoom))

    for _ in range(plan.n_rows):
        if process is None:
            items = model.reference.draw(rng)
            traced[0] = model.potential.measure(items) if any(columns) else len(items)
        else:
            process.advance(0, plan.thin, plan.thin, traced)
            items = process.items()
        slopes = np.empty((0, len(plan.features.names)))
        if plan.zooms:
            slopes = (summaries(math.exp(_ZOOM)) - summaries(math.exp(-_ZOOM)))[None] / (2 * _ZOOM)
        rows.append((traced[0, columns], summaries(1.0), slopes))
    return items, Rows(*map(np.array, zip(*rows, strict=True)))
