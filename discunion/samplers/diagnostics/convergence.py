"""Signs that a chain cannot support its means, each with what to do about it.

The limits are set so that fewer than 1 in 50 chains that mix well show any sign.
"""

import math
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from discunion.errors import ConvergenceWarning, named
from discunion.models.base.model import Model
from discunion.samplers.diagnostics.phases import missed_phase
from discunion.samplers.diagnostics.readings import Readings
from discunion.samplers.estimates import Estimate

_FEWEST_DRAWS = 25
_FEWEST_CHANGES = 10
_FEWEST_RENEWALS = 10  # of as many points as the pattern has
_LARGEST_R_HAT = 1.05
_LARGEST_DRIFT = 6  # in standard errors, which are themselves rough
_LONGER = f"Run it for more {named('steps')}"


def warn_of(doubt: str | None) -> None:
    """Warn whoever reads the means, if there is a `doubt`."""
    if doubt is not None:
        warnings.warn(ConvergenceWarning(f"these means cannot be trusted: {doubt}"), stacklevel=3)


def doubt_of_chain(readings: Readings, model: Model, final: Any) -> str | None:
    """The gravest sign in one chain, if it has any."""
    return (
        _too_short([readings])
        or missed_phase([readings], model, [final])
        or _stuck(readings)
        or _few_draws(readings.means, readings)
        or _drift(readings)
    )


def doubt_of_chains(
    readings: Sequence[Readings],
    means: Mapping[str, Estimate],
    r_hat: Mapping[str, float],
    model: Model,
    finals: Sequence[Any],
) -> str | None:
    """The gravest sign in several chains together. R-hat compares halves, so it sees a drift."""
    return (
        _too_short(readings)
        or missed_phase(readings, model, finals)
        or next(filter(None, map(_stuck, readings)), None)
        or _disagreement(r_hat, readings)
        or _few_draws(means, readings[0])
    )


def _advised(sign: str, readings: Readings) -> str:
    return f"{sign}. {readings.activity.remedy or _LONGER}"


def _too_short(readings: Sequence[Readings]) -> str | None:
    if sum(map(len, readings)) >= _FEWEST_DRAWS and min(map(len, readings)) >= _FEWEST_CHANGES:
        return None
    n = len(readings[0])
    return (
        f"the trace has only {n} entr{'y' if n == 1 else 'ies'} after the burn-in. {_LONGER}, or "
        f"lower {named('thin')}"
    )


def _stuck(readings: Readings) -> str | None:
    count, activity, quarter = readings.names[0], readings.activity, len(readings) / 4
    if activity.rut:
        return activity.rut
    moves_to_renew = readings.means[count].mean / activity.points_per_move
    if activity.n_moves < max(_FEWEST_RENEWALS * moves_to_renew, 2 * _FEWEST_DRAWS):
        sign = f"the chain made too few moves ({activity.n_moves:,}) to forget where it started"
    elif readings.n_weighty_rows < min(_FEWEST_DRAWS, quarter):
        sign = "a few states that lasted very long hold nearly all the weight"
    elif not activity.holds_count and _n_changes(readings, count) < min(_FEWEST_CHANGES, quarter):
        sign = f"{count} hardly changed after the burn-in"
    else:
        return None
    return _advised(sign, readings)


def _n_changes(readings: Readings, name: str, part: slice = slice(None)) -> int:
    draws = readings.draws(name)[part]
    return int(np.count_nonzero(draws[1:] != draws[:-1]))


def _few_draws(means: Mapping[str, Estimate], readings: Readings) -> str | None:
    poor = {name: mean.ess for name, mean in means.items() if mean.ess < _FEWEST_DRAWS}
    if not poor:
        return None
    worst = min(poor, key=poor.__getitem__)
    sign = f"the run is worth few independent draws of {worst}, about {max(poor[worst], 1):.0f}"
    return _advised(sign, readings)


def _drift(readings: Readings) -> str | None:
    """Geweke's (1992) comparison of the first tenth with the last half, which gives the error."""
    early, late = slice(len(readings) // 10), slice(len(readings) // 2, None)
    for name in readings.names:
        first, last = readings.mean(name, early), readings.mean(name, late)
        whole = readings.means[name]
        variance = max(last.error**2, whole.error**2 * whole.ess / last.ess)
        error_of_gap = math.sqrt(variance + 5 * variance)  # the tenth is a fifth as long
        is_rare = _n_changes(readings, name, late) < _FEWEST_DRAWS  # so its error is a guess
        if not is_rare and abs(first.mean - last.mean) > _LARGEST_DRIFT * error_of_gap:
            return (
                f"{name} drifts, from {first.mean:.4g} just after the burn-in to {last.mean:.4g} "
                f"in the second half. {_LONGER}, or raise {named('burn_in')}"
            )
    return None


def _disagreement(r_hat: Mapping[str, float], readings: Sequence[Readings]) -> str | None:
    high = {name: value for name, value in r_hat.items() if value > _LARGEST_R_HAT}
    if not high:
        return None
    worst = max(high, key=high.__getitem__)
    means = [each.means[worst].mean for each in readings]
    return _advised(
        f"the chains disagree, or drift: {worst} has an R-hat of {high[worst]:.2f}, and means "
        f"from {min(means):.4g} to {max(means):.4g}",
        readings[0],
    )
