"""The rule that hands a point and its neighbours to a user's function."""

import math
import uuid
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined, record_type
from discunion._jit.callback import Callback, Contract, call

MAX_STATISTICS = 64
_SLACK = 1e-12  # by which rounding may take a value past its bound

# What the function sees. These are copies, so it cannot disturb the grid. A callback returns one
# number, so a family's weights go in with the point, and what that adds comes out with it.
_POINT = record_type(
    x=np.float64,
    y=np.float64,
    mark=np.float64,
    _n_statistics=np.int64,
    _weights=(np.float64, MAX_STATISTICS),
    _added=(np.float64, MAX_STATISTICS),
)
_NEIGHBOUR = record_type(dx=np.float64, dy=np.float64, distance=np.float64, mark=np.float64)


class CustomRule(NamedTuple):
    """A user's function, and room for its arguments."""

    function: int
    point: Records
    neighbours: Records

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """What the function returns."""
        point = self.point[0]
        point.x, point.y, point.mark = node.x, node.y, node.mark
        for i in range(len(neighbours)):
            found, shown = neighbours[i], self.neighbours[i]
            shown.dx, shown.dy, shown.mark = found.dx, found.dy, found.mark
            shown.distance = math.sqrt(found.distance_squared)
        value = call(self.function, point, self.neighbours[: len(neighbours)])
        contribution[0] = value
        for i in range(point._n_statistics):
            contribution[i] = point._added[i]
        return value


def new_custom_rule(function: Callback, capacity: int) -> CustomRule:
    """A rule with room for `capacity` neighbours."""
    return CustomRule(function, np.zeros(1, _POINT), np.empty(capacity, _NEIGHBOUR))


def custom_function(function: Any, log_bound: float, token: uuid.UUID) -> Callback:
    """A user's log interaction, compiled and held to `log_bound`, which may be infinite."""
    demand = "a number or −inf" if log_bound == math.inf else f"at most log_bound = {log_bound!r}"
    contract = Contract(
        "log_interaction", _POINT, _NEIGHBOUR, _adapt, _describe, -math.inf, log_bound, demand
    )
    return Callback(function, contract, token)


def new_family_rule(function: Callback, weights: Sequence[float], capacity: int) -> CustomRule:
    """A rule for a `family_function`. Its members differ only in these weights."""
    rule = new_custom_rule(function, capacity)
    rule.point["_n_statistics"] = len(weights)
    rule.point["_weights"][0, : len(weights)] = weights
    return rule


def family_function(
    function: Any, limits: Mapping[str, tuple[float, float]], token: uuid.UUID
) -> Callback:
    """A user's statistics, compiled, held to their `limits` and summed with the rule's weights."""
    each = [
        name if (low, high) == (-math.inf, math.inf) else f"{name} from {low:g} to {high:g}"
        for name, (low, high) in limits.items()
    ]
    demand = f"a finite number for each name in theta: {', '.join(each)}"
    adapt = partial(_weighted, np.array(list(limits.values())))
    contract = Contract(
        "statistics",
        _POINT,
        _NEIGHBOUR,
        adapt,
        _describe,
        -math.inf,
        math.inf,
        demand,
        "a tuple of numbers",
    )
    return Callback(function, contract, token)


def _weighted(limits: Floats, function: Any) -> Callable[[Record, Records], float]:
    def log_interaction(point: Record, neighbours: Records) -> float:
        added, total = np.asarray(function(point, neighbours)).ravel(), 0.0
        if len(added) != len(limits):
            raise ValueError("too many or too few values")
        for i in range(len(added)):
            value, weight = added[i] * 1.0, point._weights[i]
            slack = _SLACK * max(abs(value), 1.0)
            if not (math.isfinite(value) and limits[i, 0] - slack <= value <= limits[i, 1] + slack):
                raise ValueError("a value is out of range")
            if value < 0 and weight == -math.inf:
                raise ValueError("a value is negative where the weight is -inf")
            point._added[i] = value = min(max(value, limits[i, 0]), limits[i, 1])
            total += weight * value if value else 0.0
        return total

    return log_interaction


def _adapt(function: Any) -> Callable[[Record, Records], Any]:
    return lambda point, neighbours: function(point, neighbours)


def _describe(point: Record, neighbours: Records) -> str:
    return f"for a point at ({point.x:g}, {point.y:g}) with {len(neighbours)} neighbours"
