"""Trying items beside a pattern."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.models.base.protocols import Potential
from discunion.models.compiled.state import State, probe
from discunion.models.reference.items import possible
from discunion.models.reference.process import Reference

_PROBES_PER_CALL = 2**14  # compiled code does not notice Ctrl-C


class Probe(NamedTuple):
    """For each of some items: its log conditional intensity, and what it adds to the statistics."""

    log_intensity: Floats
    contributions: Floats


def probe_items(
    reference: Reference,
    potential: Potential,
    items: Records,
    candidates: Records | None = None,
    state: State = None,
) -> Probe:
    """Try each candidate beside `items`, or by default each of `items` beside the others.

    Many calls can share a `state` that holds `items` and has one more slot.
    """
    n, present = len(items), candidates is None
    tried = items if candidates is None else candidates
    found = Probe(np.empty(len(tried)), np.empty((len(tried), len(potential.statistics))))
    state = potential.admitting(tried).new_state(items, n + 1) if state is None else state
    for start in range(0, len(tried), _PROBES_PER_CALL):
        part = slice(start, start + _PROBES_PER_CALL)
        slot = start if present else n
        probe(state, tried[part], slot, present, *(array[part] for array in found))
    if len(tried):
        log_count_factor = reference.log_count_factors(n + 1)[n - present]
        found.log_intensity[:] += reference.log_activity(tried) + log_count_factor
    return found


def allowed_items(potential: Potential, items: Records) -> Booleans:
    """Which items are kept if each in turn must leave the density positive."""
    allowed = possible(items)
    allowed[allowed] = potential.allowed(items[allowed])
    return allowed
