"""The rule of every pairwise model with types."""

import inspect
import math
import uuid
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import Record, Records, inlined, kernel, record_type
from discunion._jit.callback import Callback, Contract, call
from discunion.errors import InputError
from discunion.models.compiled.grid import NEIGHBOUR

STEP, CAUCHY, FUNCTION = range(3)
_SCALES_IN_RANGE = 3  # the Cauchy interaction is cut off at 3σ
_ASYMMETRY = 1e-9
_TRIAL_PAIRS, _TRIAL_DISTANCES = 64, 16
_PAIR = record_type(
    range_squared=np.float64,  # negative if the two types do not interact
    gamma=np.float64,
    log_gamma=np.float64,
    column=np.int64,  # the statistic to which the pair adds
    first=np.int64,
    second=np.int64,
)


class PairRule(NamedTuple):
    """A table with a record for each pair of types. The statistics start with a count per type."""

    pairs: Records
    form: int = STEP
    function: int = 0

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """The sum over the neighbours that are in range for their type."""
        own = int(node.mark)
        for i in range(len(contribution)):
            contribution[i] = i == own
        total = 0.0
        for i in range(len(neighbours)):
            pair = self.pairs[own, int(neighbours[i].mark)]
            if neighbours[i].distance_squared > pair.range_squared:
                continue
            if self.form == STEP:
                contribution[pair.column] += 1
                total += pair.log_gamma
            else:
                total += _log_factor(self.form, self.function, pair, neighbours[i : i + 1])
                contribution[pair.column] = total
        return total

    @inlined
    def can_affect(self, node: Record, other: Record) -> bool:
        """Whether the two are in range for their types, and those interact."""
        pair = self.pairs[int(node.mark), int(other.mark)]
        interact = self.form == FUNCTION or pair.gamma != 1
        return interact and other.distance_squared <= pair.range_squared


@kernel
def _log_factor(form: int, function: int, pair: Record, other: Records) -> float:
    if form == CAUCHY:
        scaled = _SCALES_IN_RANGE**2 * other[0].distance_squared / pair.range_squared
        factor = (pair.gamma + scaled) / (1 + scaled)
    else:
        factor = call(function, pair, other)
    return math.log(factor) if factor > 0 else -math.inf


def pair_table(distance: Floats, gamma: Floats, column: Integers | int) -> Records:
    """The table for these square matrices. `column` counts on from the counts of the types."""
    pairs = np.zeros(distance.shape, _PAIR)
    pairs["range_squared"] = np.where(distance > 0, distance * distance, -1)
    with np.errstate(divide="ignore"):
        pairs["gamma"], pairs["log_gamma"] = gamma, np.log(gamma)
    pairs["column"] = len(distance) + column
    pairs["first"], pairs["second"] = np.indices(distance.shape)
    return pairs


def pair_function(function: Callable[..., Any], pairs: Records, token: uuid.UUID) -> Callback:
    """A user's interaction function, compiled and tried at a few distances."""
    adapt = _of_distance if _takes(function, 1) else _of_distance_and_types
    if not (_takes(function, 1) or _takes(function, 3)):
        raise InputError("interaction must take a distance, or a distance and two types' numbers")
    contract = Contract("interaction", _PAIR, NEIGHBOUR, adapt, _describe, 0.0, 1.0, "0 to 1")
    callback, other = Callback(function, contract, token), np.zeros(1, NEIGHBOUR)
    for pair in pairs[pairs["range_squared"] > 0][:_TRIAL_PAIRS]:
        for share in (np.arange(_TRIAL_DISTANCES) + 0.5) / _TRIAL_DISTANCES:
            other["distance_squared"] = share**2 * pair.range_squared
            callback.evaluate(pair, other)
    return callback


def _takes(function: Callable[..., Any], n_arguments: int) -> bool:
    try:
        inspect.signature(function).bind(*range(n_arguments))
    except (TypeError, ValueError):
        return False
    return True


def _of_distance(function: Any) -> Callable[[Record, Records], Any]:
    return lambda pair, other: function(math.sqrt(other[0].distance_squared))


def _of_distance_and_types(function: Any) -> Callable[[Record, Records], Any]:
    def symmetric(pair: Record, other: Records) -> float:
        distance = math.sqrt(other[0].distance_squared)
        value = function(distance, pair.first, pair.second) * 1.0
        if abs(value - function(distance, pair.second, pair.first)) > _ASYMMETRY:
            raise ValueError("the value changes when the two types change places")
        return value

    return symmetric


def _describe(pair: Record, other: Records) -> str:
    distance = math.sqrt(other[0].distance_squared)
    return f"at distance {distance:g} between types number {pair.first} and {pair.second}"
