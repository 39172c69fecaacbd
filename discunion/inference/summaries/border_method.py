"""F, G and J by the border method: at distance r, only places r from the edge are used."""

from functools import cached_property
from typing import Any

import numpy as np

from discunion._checks import Floats
from discunion.inference.summaries.empty_space import empty_space
from discunion.inference.summaries.erosion import Erosions
from discunion.inference.summaries.pairs.search import Search
from discunion.windows.clearance import clearance


class Estimates:
    """The functions from `sources` to `targets`: the same (n, 2) array, or different points."""

    def __init__(self, erosions: Erosions, sources: Floats, targets: Floats) -> None:
        self._erosions, self.sources, self.targets = erosions, sources, targets
        self._distances, self.search = erosions.distances, Search(targets, erosions.window)

    def curve(self, function: str) -> Floats:
        """The estimate of F, G or J."""
        if function == "J":
            return ratio(1 - self._nearest_neighbour, 1 - self._empty_space)
        return self._empty_space if function == "F" else self._nearest_neighbour

    @property
    def n_used(self) -> Floats:
        """How many sources are at least each distance from the edge."""
        return len(self.sources) - _count(self.clearance, self._distances, "left")

    @cached_property
    def clearance(self) -> Floats:
        """How far each source is from the edge."""
        return clearance(self._erosions.window, *self.sources.T)

    @cached_property
    def _empty_space(self) -> Floats:
        if self._erosions.n_places is None:
            return empty_space(self.targets, self._erosions)
        return self._share_in_reach(*self._erosions.lattice)

    @cached_property
    def _nearest_neighbour(self) -> Floats:
        return self._share_in_reach(self.sources, self.clearance)

    def _share_in_reach(self, places: Floats, to_edge: Floats) -> Floats:
        distances = self._distances
        found = self.search.nearest(places, distances.max())
        # A place counts from the distance of its neighbour up to that of the edge.
        seen = found <= to_edge
        counted = _count(found[seen], distances, "right") - _count(to_edge[seen], distances, "left")
        return ratio(counted, len(places) - _count(to_edge, distances, "left"))


def _count(values: Floats, limits: Floats, side: Any) -> Floats:
    """How many values are below each limit ("left"), or not above it ("right")."""
    return np.searchsorted(np.sort(values), limits, side).astype(float)


def ratio(above: Floats, below: Floats) -> Floats:
    """The quotient, or NaN where there is nothing to divide by."""
    return np.divide(above, below, out=np.full(len(above), np.nan), where=below > 0)
