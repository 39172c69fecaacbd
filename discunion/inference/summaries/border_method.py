"""F, G, J, K and L by the border method: at distance r, only places r from the edge are used."""

from functools import cached_property
from typing import Any

import numpy as np

from discunion._checks import Floats
from discunion.inference.summaries.empty_space import empty_space
from discunion.inference.summaries.erosion import Erosions
from discunion.windows import Torus
from discunion.windows.clearance import clearance

FUNCTIONS = ("F", "G", "J", "K", "L")


class Estimates:
    """The functions from `sources` to `targets`: the same (n, 2) array, or different points."""

    def __init__(self, erosions: Erosions, sources: Floats, targets: Floats) -> None:
        self._erosions, self._sources, self._targets = erosions, sources, targets
        self._window, self._distances = erosions.window, erosions.distances
        self._n_selves = int(sources is targets)  # a point is not its own neighbour
        self._intensity = len(targets) / self._window.area

    def curve(self, function: str) -> Floats:
        """The estimate of one of the `FUNCTIONS`."""
        match function:
            case "F":
                return self._empty_space
            case "G":
                return self._nearest_neighbour
            case "J":
                return _ratio(1 - self._nearest_neighbour, 1 - self._empty_space)
            case "K":
                return self._ripley
        return np.sqrt(self._ripley / np.pi)

    def reference(self, function: str) -> Floats:
        """One of the `FUNCTIONS`, for a Poisson process of the targets' intensity."""
        areas = self._erosions.disc_areas
        hit = -np.expm1(-self._intensity * areas)
        curves = hit, hit, np.ones(len(areas)), areas, np.sqrt(areas / np.pi)
        return curves[FUNCTIONS.index(function)]

    @cached_property
    def n_used(self) -> Floats:
        """How many sources are at least each distance from the edge."""
        return len(self._sources) - _count(self._clearance, self._distances, "left")

    @cached_property
    def _clearance(self) -> Floats:
        return clearance(self._window, *self._sources.T)

    @cached_property
    def _empty_space(self) -> Floats:
        return empty_space(self._targets, self._erosions)

    @cached_property
    def _nearest_neighbour(self) -> Floats:
        found, _ = self._tree.query(self._wrapped(self._sources), k=[1 + self._n_selves])
        # A source counts from the distance of its neighbour up to that of the edge.
        seen = found[:, 0] <= self._clearance
        begun = _count(found[seen, 0], self._distances, "right")
        ended = _count(self._clearance[seen], self._distances, "left")
        return _ratio(begun - ended, self.n_used)

    @cached_property
    def _ripley(self) -> Floats:
        distances, original_order = np.unique(self._distances, return_inverse=True)
        depths = np.searchsorted(distances, self._clearance, "right")
        pairs = np.zeros(len(distances))
        # Sources that serve for the same distances are counted together, with no list of pairs.
        for depth in np.unique(depths[depths > 0]):
            group = self._tree_of(self._sources[depths == depth])
            pairs[:depth] += group.count_neighbors(self._tree, distances[:depth])
        neighbours = pairs[original_order] - self._n_selves * self.n_used
        ripley = _ratio(neighbours, self.n_used * self._intensity)
        return np.where(np.isnan(self._erosions.disc_areas), np.nan, ripley)

    @cached_property
    def _tree(self) -> Any:
        return self._tree_of(self._targets)

    def _tree_of(self, locations: Floats) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._wrapped(locations), boxsize=self._periods)

    @cached_property
    def _periods(self) -> Floats | None:
        bounds = self._window.bounds
        return np.subtract(bounds[2:], bounds[:2]) if isinstance(self._window, Torus) else None

    def _wrapped(self, locations: Floats) -> Floats:
        if self._periods is None:
            return locations
        # The first remainder of a tiny negative number rounds to the period.
        return (locations - self._window.bounds[:2]) % self._periods % self._periods


def _count(values: Floats, limits: Floats, side: Any) -> Floats:
    """How many values are below each limit ("left"), or not above it ("right")."""
    return np.searchsorted(np.sort(values), limits, side).astype(float)


def _ratio(above: Floats, below: Floats) -> Floats:
    return np.divide(above, below, out=np.full(len(above), np.nan), where=below > 0)
