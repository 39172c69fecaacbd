"""Bounds on what one more disc adds to the area, the perimeter and the components of a union.

They hold for every pattern between a lower and an upper one. A disc that only the upper pattern
has is *unsure*. The argument is in docs/samplers/exact-discs.md.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Integers
from discunion._jit import Record, Records, inlined, kernel, record_type
from discunion.geometry.local import neighbourhood
from discunion.geometry.local.neighbourhood import Neighbourhood, new_neighbourhood, uncovered_area
from discunion.geometry.local.perimeter import added_perimeter
from discunion.geometry.topology import lockstep_search
from discunion.geometry.topology.lockstep_search import Lockstep, new_lockstep
from discunion.models.compiled.grid import Grid, find_neighbours, new_grid
from discunion.models.compiled.sandwich import LocalSandwich, enter_both, new_local_sandwich
from discunion.models.potentials.union_stability import component_and_hole_weights, most_discs_met
from discunion.models.reference.radii import Radii
from discunion.windows import Window

_WEIGHTS = record_type(area=np.float64, perimeter=np.float64, components=np.float64)


class UnionBounds(NamedTuple):
    """The weights, a limit on the components that a disc meets, and the new disc's surroundings."""

    weights: Records
    most_met: int
    near: Neighbourhood
    slots: Integers  # of the circles in `near`
    grid: Grid  # the sandwich's own, like `in_lower`
    in_lower: Booleans
    lockstep: Lockstep

    @kernel
    def local_bounds(self, node: Record, neighbours: Records, n_lower: int) -> tuple[float, float]:
        """The sums of each term's least and most."""
        if node.mark == 0:
            return 0.0, 0.0
        n_sure, n = _gather(self, node.mark, neighbours, n_lower)
        weights, total = self.weights[0], (0.0, 0.0)
        if weights.area != 0:
            total = _plus(total, weights.area, _added_area(self.near, n_sure, n))
        if weights.perimeter != 0:
            total = _plus(total, weights.perimeter, added_perimeter(self.near, n_sure, n))
        if weights.components != 0:
            total = _plus(total, weights.components, _added_components(self, n_sure, n))
        return total


def lack_of_bounds(theta: Mapping[str, float], winding: float = 0) -> str | None:
    """The term of `theta` for which there are no bounds, as a clause. See `stability`."""
    lacking = {
        "a term in holes": component_and_hole_weights(theta)[1] != 0 or winding != 0,
        "a term in boundary vertices": theta.get("n_boundary_vertices", 0.0) != 0,
        "a term in isolated discs": theta.get("n_isolated", 0.0) != 0,
        "a negative perimeter term": theta.get("perimeter", 0.0) < 0,
    }
    terms = " or ".join(term for term, is_there in lacking.items() if is_there)
    return f"there are no usable bounds on the effect of {terms}" if terms else None


def new_union_sandwich(
    window: Window, radii: Radii, theta: Mapping[str, float], fixed: Records, capacity: int
) -> LocalSandwich:
    """A sandwich with `capacity` free slots. The `fixed` discs follow them, in both patterns."""
    n_slots = capacity + len(fixed)
    low, high = fixed["mark"].min(initial=radii.low), fixed["mark"].max(initial=radii.high)
    empty = new_local_sandwich(None, new_grid(window, 2 * float(high), n_slots))
    components, _ = component_and_hole_weights(theta)
    bounds = UnionBounds(
        np.array([(theta.get("area", 0.0), theta.get("perimeter", 0.0), components)], _WEIGHTS),
        int(min(most_discs_met(low, high), n_slots)),
        new_neighbourhood(n_slots),
        np.empty(n_slots + 1, np.int64),
        empty.cells,
        empty.in_lower,
        new_lockstep(n_slots),
    )
    sandwich = empty._replace(bounds=bounds)
    if len(fixed):
        enter_both(sandwich, fixed, capacity)
    return sandwich


@inlined
def _gather(
    bounds: UnionBounds, radius: float, neighbours: Records, n_lower: int
) -> tuple[int, int]:
    """Put in `near` the disc and those it meets. Counts the circles before the unsure, and all."""
    n_sure = n = neighbourhood.begin(bounds.near, radius)
    for i in range(len(neighbours)):
        other = neighbours[i]
        if _meets(radius, other):
            bounds.slots[n] = other.slot
            n = neighbourhood.add(bounds.near, n, other.dx, other.dy, other.mark)
            n_sure += i < n_lower
    return n_sure, n


@inlined
def _plus(
    total: tuple[float, float], weight: float, change: tuple[float, float]
) -> tuple[float, float]:
    first, second = weight * change[0], weight * change[1]
    return total[0] + min(first, second), total[1] + max(first, second)


@inlined
def _added_area(near: Neighbourhood, n_sure: int, n: int) -> tuple[float, float]:
    least = uncovered_area(near, n)
    return least, least if n_sure == n else uncovered_area(near, n_sure)


@inlined
def _added_components(bounds: UnionBounds, n_sure: int, n: int) -> tuple[float, float]:
    """One, less the components that the disc meets."""
    sure = bounds.slots[1:n_sure]
    most = _count_components(bounds, sure, only_lower=True)
    fewest = most if most < 2 else _count_components(bounds, sure, only_lower=False)
    for i in range(n_sure, n):
        if most >= bounds.most_met:
            break
        most += not _meets_a_sure_neighbour(bounds.near.circles, i, n_sure)
    return 1.0 - most, 1.0 - fewest


@kernel
def _count_components(bounds: UnionBounds, slots: Integers, only_lower: bool) -> int:
    """The number of components of the upper pattern, or of the lower, that hold any of `slots`."""
    lockstep, grid = bounds.lockstep, bounds.grid
    lockstep_search.clear(lockstep)
    for slot in slots:
        lockstep_search.start(lockstep, slot)
    while lockstep_search.is_open(lockstep):
        site, _, search = lockstep_search.begin_turn(lockstep)
        radius = grid.nodes[site].mark
        for i in range(find_neighbours(grid, site)):
            other = grid.found[i]
            if _meets(radius, other) and (not only_lower or bounds.in_lower[other.slot]):
                lockstep_search.reach(lockstep, other.slot, search)
        lockstep_search.end_turn(lockstep, search)
    return lockstep_search.finish(lockstep)


@inlined
def _meets(radius: float, neighbour: Record) -> bool:
    """Whether a disc meets a neighbour from the grid. One of radius 0 is no part of the union."""
    return (neighbour.mark > 0) & (neighbour.distance_squared <= (radius + neighbour.mark) ** 2)


@inlined
def _meets_a_sure_neighbour(circles: Records, i: int, n_sure: int) -> bool:
    circle = circles[i]
    for other in circles[1:n_sure]:
        if (circle.x - other.x) ** 2 + (circle.y - other.y) ** 2 <= (circle.r + other.r) ** 2:
            return True
    return False
