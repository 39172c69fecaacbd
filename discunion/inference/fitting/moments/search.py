"""The search for the model whose images have the data's summaries on average."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats
from discunion.errors import FitError
from discunion.inference.fitting.family import Family, listed
from discunion.inference.fitting.moments.ensemble import Ensemble, Rows
from discunion.inference.fitting.moments.features import COVER
from discunion.inference.fitting.moments.linearised import Linearised, varying
from discunion.inference.fitting.optimise import dependent_columns
from discunion.models.reference.radii import Radii

DIMENSIONS = {"area": 2, "perimeter": 1}  # the powers of length in the statistics
_DRAWS = 24, 70, 200  # the sample grows for as long as the data seem near its model
_MOST_ROUNDS = 24, 6, 3  # at each size
_REACH = 0.3  # of one step: the root of its energy
_COVER_SLACK = 0.06
_MOST_GROWTH = 30  # of the number of discs


class Point(NamedTuple):
    """A model, whose radii are `scale` times those of the `form`."""

    form: Any
    model: Any
    scale: float = 1.0

    def after(self, step: Floats) -> "Point":
        """Change the weights, and then magnify the whole process by any last entry of `step`."""
        family = Family(self.model)
        weights = np.minimum(family.start + step[: len(family.start)], family.largest)
        zoom = math.exp(step[len(weights) :].sum())
        if zoom == 1:
            return self._replace(model=family.member(weights))
        weights /= [zoom ** DIMENSIONS.get(name, 0) for name in family.statistics]
        weights[0] -= 2 * math.log(zoom)
        radius = Radii(self.form.radius).scaled(self.scale * zoom)
        model = dataclasses.replace(family.member(weights), radius=radius)  # type: ignore[type-var]
        return Point(self.form, model, self.scale * zoom)


class Round(NamedTuple):
    """What a sample at `point` says of the data, by the summaries that are `used`."""

    point: Point
    rows: Rows
    used: Booleans
    linear: Linearised
    room: Floats  # how far each entry of a step may rise
    step: Floats
    misfit: float
    monte_carlo: Floats

    @property
    def is_near(self) -> bool:
        """Whether the step is short, and within about a standard error or else mere noise."""
        if self.step @ self.linear.energy @ self.step > _REACH**2:
            return False
        allowed = self.linear.covariance + 2 * self.monte_carlo
        units = np.sqrt(np.diag(allowed))
        step, allowed = self.step / units, allowed / np.outer(units, units)
        return bool(step @ np.linalg.pinv(allowed) @ step <= len(step))

    def covers_after(self, step: Floats) -> tuple[float, float]:
        """The range in which the cover should lie after `step`, if the linear model holds."""
        linear, j = self.linear, self.used[:COVER].sum()
        expected = linear.centers.summaries[j] + linear.jacobian[j] @ step
        slack = _COVER_SLACK + 2 * linear.spreads[j]
        return expected - slack, expected + slack


class Outcome(NamedTuple):
    """The last round, the step taken from it, and why the search gave up if it did."""

    last: Round
    step: Floats
    failure: str | None


def search(point: Point, data: Floats, ensemble: Ensemble) -> Outcome:
    """Step towards the `data`'s summaries, from a `point` that has no interaction."""
    ensemble, reach, covers = ensemble.moved(point.model), _REACH, (0.0, 1.0)
    behind, first_size = None, None
    for n_draws, most_rounds in zip(_DRAWS, _MOST_ROUNDS, strict=True):
        for _ in range(most_rounds):
            if (rows := ensemble.sample(n_draws, covers)) is None:
                # The step has led into another phase. Go back, and take a shorter one.
                assert behind is not None
                (found, ensemble, _), reach = behind, reach / 2
            else:
                found = _round(point, data, rows, ensemble.n_draws)
                if found.is_near and not ensemble.is_too_slow:
                    break
                # Under a wrong model the steps swing to and fro, so each reversal shortens them.
                turned = behind is not None and found.step @ found.linear.energy @ behind[2] < 0
                reach = max(0.7 * reach, _REACH / 4) if turned else min(1.3 * reach, _REACH)
            step = found.linear.bounded_step(data[found.used], found.room, reach)
            size = found.linear.centers.statistics[0] * found.point.scale**2
            first_size, behind = first_size or size, (found, ensemble, step)
            if ensemble.is_too_slow:
                return Outcome(found, step, "its chains hardly move, as near a phase transition")
            if size > _MOST_GROWTH * first_size:
                return Outcome(found, step, "the number of discs grew without end")
            point, covers = found.point.after(step), found.covers_after(step)
            ensemble = ensemble.moved(point.model, point.scale / found.point.scale)
        else:
            if n_draws == _DRAWS[-1]:
                return Outcome(found, step, "its steps did not settle")
    return Outcome(found, found.step, None)


def _round(point: Point, data: Floats, rows: Rows, n_draws: float) -> Round:
    family, used = Family(point.model), varying(rows)
    rows = Rows(rows.statistics, rows.summaries[:, used], rows.slopes[:, :, used])
    room = np.append(family.largest - family.start, np.full(rows.slopes.shape[1], np.inf))
    if (tied := dependent_columns(np.atleast_2d(np.cov(rows.statistics.T)))).any():
        raise FitError(
            f"no estimate was found: {listed(family.statistics, tied)} never varied "
            "independently in the simulations; fit fewer terms"
        )
    if used.sum() <= len(room) or not used[COVER]:
        raise FitError("no estimate was found: the simulated images are nearly all alike")
    linear = Linearised(rows)
    step = linear.bounded_step(data[used], room)
    misfit = float(linear.misfits(data[used], step))
    monte_carlo = linear.monte_carlo_covariance(misfit, n_draws)
    return Round(point, rows, used, linear, room, step, misfit, monte_carlo)
