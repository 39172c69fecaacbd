"""Finding the neighbours of points, in the plane or on a torus."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion.windows import Torus, Window

_PAIRS_PER_BLOCK = 2**20
_ROUNDING = 1 + 1e-12


class Pairs(NamedTuple):
    """Ordered pairs: the indices of both points, and the step from the first to the second."""

    source: Integers
    target: Integers
    dx: Floats
    dy: Floats


class Search:
    """The `targets`, ready to be looked for from any places."""

    def __init__(self, targets: Floats, window: Window) -> None:
        self._targets, self._corner = targets, window.bounds[:2]
        sides = np.subtract(window.bounds[2:], self._corner)
        self._periods = sides if isinstance(window, Torus) else None

    def nearest(self, places: Floats, reach: float) -> Floats:
        """How far the nearest other target is from each place. Beyond `reach`, perhaps infinite."""
        rank = 1 + (places is self._targets)
        bound = max(_ROUNDING * reach, 1e-100)  # which is exclusive
        return self._tree.query(self._wrapped(places), k=[rank], distance_upper_bound=bound)[0][
            :, 0
        ]

    def count(self, places: Floats, distances: Floats) -> Floats:
        """How many pairs of a place and a target lie within each of the sorted distances."""
        return self._tree_of(places).count_neighbors(self._tree, distances)

    def rough_count(self, sources: Floats, reach: float) -> float:
        """About how many `pairs` there are, from the points that share a square of a grid."""
        points = sources if sources is self._targets else np.vstack([sources, self._targets])
        x, y = np.floor((points - self._corner) / max(reach, 1e-100)).T
        counts = np.unique(x * math.pi + y, return_counts=True)[1]
        return math.pi * float(counts @ counts)

    def pairs(self, sources: Floats, reach: float) -> Iterator[Pairs]:
        """Blocks of all pairs within `reach`, and perhaps a few that are nearly so."""
        is_same, reach = sources is self._targets, _ROUNDING * reach
        n_blocks = min(math.ceil(self.rough_count(sources, reach) / _PAIRS_PER_BLOCK), len(sources))
        if is_same and n_blocks == 1:
            found = self._tree.query_pairs(reach, output_type="ndarray").T
            yield self._with_steps(sources, found.ravel(), found[::-1].ravel())
            return
        for block in np.array_split(self._tree_of(sources).indices, max(n_blocks, 1)):
            tree = self._tree_of(sources[block])
            found = tree.sparse_distance_matrix(self._tree, reach, output_type="ndarray")
            source, target = block[found["i"]], found["j"]
            others = (source != target) | (not is_same)
            yield self._with_steps(sources, source[others], target[others])

    def _with_steps(self, sources: Floats, source: Integers, target: Integers) -> Pairs:
        steps = self._targets.take(target, axis=0) - sources.take(source, axis=0)
        if self._periods is not None:
            steps -= self._periods * np.round(steps / self._periods)
        return Pairs(source, target, *steps.T)

    @cached_property
    def _tree(self) -> Any:
        return self._tree_of(self._targets)

    def _tree_of(self, locations: Floats) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._wrapped(locations), boxsize=self._periods)

    def _wrapped(self, locations: Floats) -> Floats:
        if self._periods is None:
            return locations
        # The first remainder of a tiny negative number rounds to the period.
        return (locations - self._corner) % self._periods % self._periods
