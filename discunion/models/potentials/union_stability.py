"""Bounds on what one more disc can do to the log density of a T-interaction process.

This is Proposition 7 of Møller and Helisová (2008) with explicit constants, and without its claim
for a positive Euler term: one disc can cover any number of holes.
"""

import math
from collections.abc import Mapping

from discunion.models.base.protocols import Stability

# So many disjoint discs of one size can meet another of that size, and no more.
_KISSING_NUMBER = 5
_ROUNDING = 1e-9


def component_and_hole_weights(theta: Mapping[str, float]) -> tuple[float, float]:
    """The weights on components and on holes, once χ is written as their difference."""
    euler = theta.get("euler", 0.0)
    return theta.get("n_components", 0.0) + euler, theta.get("n_holes", 0.0) - euler


def stability(theta: Mapping[str, float], low: float, high: float, winding: float = 0) -> Stability:
    """The bound for radii from `low` to `high`, with a weight on the components that wind."""
    components, holes = component_and_hole_weights(theta)
    if holes != 0:
        return Stability(math.inf, "one disc can make or cover any number of holes")
    if theta.get("n_boundary_vertices", 0.0) != 0:
        return Stability(math.inf, "one disc can make or cover any number of boundary vertices")
    area, perimeter = theta.get("area", 0.0), theta.get("perimeter", 0.0)
    if math.isinf(high) and (area > 0 or perimeter != 0):
        return Stability(math.inf, "its radii are unbounded")
    log_bound = math.pi * area * high**2 if area > 0 else 0.0
    if perimeter > 0:
        log_bound += 2 * math.pi * high * perimeter
    elif perimeter < 0:
        log_bound -= perimeter * _most_boundary_swallowed(low, high)
    for weight in components, winding, theta.get("n_isolated", 0.0):
        log_bound += max(weight, 0.0)
    for weight in components, winding:
        if weight < 0:
            log_bound -= weight * (most_discs_met(low, high) - 1)
    if theta.get("n_isolated", 0.0) < 0:
        log_bound -= theta["n_isolated"] * most_discs_met(low, high)
    if math.isinf(log_bound):
        return Stability(math.inf, "its radii range so widely that a disc can meet any number")
    return Stability(log_bound)


def most_discs_met(low: float, high: float) -> float:
    """A bound on how many disjoint discs one disc can meet."""
    if low == high:
        return _KISSING_NUMBER
    if low == 0 or math.isinf(high):
        return math.inf
    # Each holds a disc of radius `low` that meets it, and those are packed into a disc.
    return math.floor((high / low + 2) ** 2 + _ROUNDING)


def _most_boundary_swallowed(low: float, high: float) -> float:
    """A bound on the length of a union's boundary inside one disc."""
    # Strips of depth `low` behind the arcs are disjoint, each with at least half of length × depth.
    return 2 * math.pi * (high + low) ** 2 / low if low > 0 else math.inf
