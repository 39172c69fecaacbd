"""The compiled rules of the area-interaction models."""

from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined, record_type
from discunion.geometry.local import neighbourhood
from discunion.geometry.local.density import Density
from discunion.geometry.local.neighbourhood import Neighbourhood, new_neighbourhood
from discunion.geometry.local.weighted_area import Workspace, new_workspace, weighted_area

_TERM = record_type(scale=np.float64, log_gamma=np.float64)


class AreaRule(NamedTuple):
    """A point pays for the area that its disc adds to the union."""

    log_gamma: float
    radius: float
    near: Neighbourhood

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """Minus log γ for each unit of area."""
        n = neighbourhood.begin(self.near, self.radius)
        for other in neighbours:
            n = neighbourhood.add(self.near, n, other.dx, other.dy, self.radius)
        contribution[0] = neighbourhood.uncovered_area(self.near, n)
        return -self.log_gamma * contribution[0]


class MeasureRule(NamedTuple):
    """The same with a density, for each of some terms.

    A point's radius in a term is the term's scale times its local radius, cut at `radius_bound`.
    """

    terms: Records
    radius_bound: float
    density: Density
    near: Neighbourhood
    shadows: Workspace

    @inlined
    def log_interaction(self, node: Record, neighbours: Records, contribution: Floats) -> float:
        """Minus each term's log γ for each unit of its measure."""
        total = 0.0
        for i in range(len(self.terms)):
            contribution[i] = _added_measure(self, self.terms[i].scale, node, neighbours)
            total -= self.terms[i].log_gamma * contribution[i]
        return total

    @inlined
    def can_affect(self, node: Record, other: Record) -> bool:
        """Whether the two discs meet in some term."""
        scale, bound = 0.0, self.radius_bound
        for i in range(len(self.terms)):
            scale = max(scale, self.terms[i].scale)
        radii = min(node.local_radius, bound) + min(other.local_radius, bound)
        return other.distance_squared <= (scale * radii) ** 2


def new_measure_rule(
    terms: list[tuple[float, float]], radius_bound: float, density: Density, capacity: int
) -> MeasureRule:
    """A rule for `terms`, each a scale and its log γ, with room for `capacity` neighbours."""
    near = new_neighbourhood(capacity)
    work = new_workspace(density, near)
    return MeasureRule(np.array(terms, _TERM), radius_bound, density, near, work)


@inlined
def _added_measure(rule: MeasureRule, scale: float, node: Record, neighbours: Records) -> float:
    own_radius = scale * min(node.local_radius, rule.radius_bound)
    if own_radius == 0:
        return 0.0
    n = neighbourhood.begin(rule.near, own_radius)
    for other in neighbours:
        radius = scale * min(other.local_radius, rule.radius_bound)
        if other.distance_squared <= (own_radius + radius) ** 2:
            n = neighbourhood.add(rule.near, n, other.dx, other.dy, radius)
    return weighted_area(rule.near, n, node.x, node.y, rule.density, rule.shadows)
