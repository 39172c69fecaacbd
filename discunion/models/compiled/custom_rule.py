"""The rule that hands a point and its neighbours to a user's function."""

import math
import uuid
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined, record_type
from discunion._jit.callback import Callback, Contract, call

# What the function sees. These are copies, so it cannot disturb the grid.
_POINT = record_type(x=np.float64, y=np.float64, mark=np.float64)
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
        contribution[0] = call(self.function, point, self.neighbours[: len(neighbours)])
        return contribution[0]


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


def _adapt(function: Any) -> Callable[[Record, Records], Any]:
    return lambda point, neighbours: function(point, neighbours)


def _describe(point: Record, neighbours: Records) -> str:
    return f"for a point at ({point.x:g}, {point.y:g}) with {len(neighbours)} neighbours"
