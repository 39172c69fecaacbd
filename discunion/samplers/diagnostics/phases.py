"""Evidence that a chain has stayed in one phase of its model, and missed a likelier one.

Such a chain can look perfectly mixed. But the density can be worked out at patterns that it never
reached, and two kinds of trap can be shown up that way.
"""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from discunion.errors import named
from discunion.models.base.model import Model
from discunion.models.reference.typed import TypedReference
from discunion.samplers.diagnostics.readings import Readings

_LOG_ODDS = 20  # against a false alarm
_SPREADS = 3


def missed_phase(readings: Sequence[Readings], model: Model, finals: Sequence[Any]) -> str | None:
    """The evidence and what to do, if there is any. `finals` are the chains' last patterns."""
    if any(map(_lingers_at_empty, readings)) and _log_odds_against_empty(model) > _LOG_ODDS:
        return (
            "a chain is trapped near the empty pattern, though crowded ones are far more likely. "
            "Give it a dense start"
        )
    if isinstance(model.reference, TypedReference):
        return _missed_type(readings, model, model.reference, finals[0])
    return None


def _lingers_at_empty(readings: Readings) -> bool:
    count = readings.names[0]
    return readings.means[count].mean < 1 and not readings.activity.holds_count


def _log_odds_against_empty(model: Model) -> float:
    """A lower bound, but for bad luck.

    The odds are exp(E n) times the mean interaction of the reference process. By Markov's
    inequality, one draw's interaction is seldom far above that mean.
    """
    if model.reference.counts is not None:
        return -math.inf
    items = model.reference.draw(np.random.default_rng(0))
    log_density = model.log_density(model.reference.pattern(items))
    log_interaction = log_density - model.reference.log_activity(items).sum()
    return len(items) - _SPREADS * math.sqrt(len(items)) + log_interaction


def _missed_type(
    readings: Sequence[Readings], model: Model, typed: TypedReference, final: Any
) -> str | None:
    """Whether the commonest type could as well be a rare one, which the chains never made common.

    Exchanging two types keeps volumes, so it takes a typical pattern to an unusual one only by
    lowering the density.
    """
    items = typed.unpack(final)
    counts = np.bincount(items["mark"].astype(np.intp), minlength=len(typed.labels))
    common, log_density = counts.argmax(), model.log_density(final)
    for rare, label in enumerate(typed.labels):
        seen = np.concatenate([each.values(f"n_points_{label}") for each in readings])
        if counts[common] <= seen.max() + _SPREADS * seen.std() or rare == common:
            continue
        exchange = np.arange(len(counts))
        exchange[common], exchange[rare] = rare, common
        mirrored = items.copy()
        mirrored["mark"] = exchange[items["mark"].astype(np.intp)]
        if model.log_density(typed.pattern(mirrored)) > log_density - 1:
            return (
                f"type {typed.labels[common]!r} has taken over, though type {label!r} is as likely "
                f"to. Use {named('swendsen_wang')} if it suits the model, or else compare chains "
                "that each start with one type"
            )
    return None
