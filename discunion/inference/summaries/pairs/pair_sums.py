"""K and g with each edge correction, for a constant or a varying intensity."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import InputError, named
from discunion.inference.summaries.border_method import Estimates, ratio
from discunion.inference.summaries.erosion import Erosions, inradius
from discunion.inference.summaries.pairs.isotropic import CircleShares, RoundShares
from discunion.inference.summaries.pairs.ranges import members, sums_over
from discunion.inference.summaries.pairs.search import Pairs
from discunion.inference.summaries.pairs.translation import Overlaps
from discunion.windows import Circle, Torus

CORRECTIONS = ("border", "isotropic", "translation")

_LEAST_SHARE = 0.01  # so no pair counts more than a hundred times
_STOYAN = 0.15  # the half-width of g's kernel, over the mean spacing of the points
_MOST_LISTED_NEIGHBOURS = 200


class PairSettings:
    """How pairs are weighted in a window, with the work that all patterns in it can share."""

    def __init__(self, erosions: Erosions, correction: Any, bandwidth: Any) -> None:
        if not isinstance(correction, str) or correction not in CORRECTIONS:
            known = ", ".join(CORRECTIONS)
            raise InputError(f"{named('correction')} must be one of {known}, not {correction!r}")
        self.window, self.correction = erosions.window, correction
        self.bandwidth = None if bandwidth is None else _checks.positive("bandwidth", bandwidth)
        self.distances, self.original_order = np.unique(erosions.distances, return_inverse=True)
        self._overlaps: dict[int, Overlaps] = {}

    def shares(self, found: Estimates, pairs: Pairs, reach: float) -> Floats:
        """For each pair, the chance that one like it is seen whole."""
        if self.correction == "border" or isinstance(self.window, Torus):
            return np.ones(len(pairs.source))
        if self.correction == "translation":
            return self._overlaps_up_to(reach)(pairs.dx, pairs.dy).clip(_LEAST_SHARE)
        radii = np.hypot(pairs.dx, pairs.dy)
        return self._circles(found.sources, found.clearance, pairs.source, radii).clip(_LEAST_SHARE)

    def is_defined(self, reaches: Floats) -> Any:
        """Whether pairs in all directions could be seen at each of these sorted distances."""
        if isinstance(self.window, Torus):
            return reaches <= inradius(self.window)
        if self.correction == "translation":
            return reaches < self._overlaps_up_to(reaches[-1]).limit
        return self.correction == "border" or reaches < self._circles.limit

    @cached_property
    def _circles(self) -> CircleShares | RoundShares:
        if isinstance(self.window, Circle):
            return RoundShares(self.window)
        return CircleShares(self.window)

    def _overlaps_up_to(self, reach: float) -> Overlaps:
        # The reach of g varies with the pattern, so it is rounded up, to a power of 2.
        power = math.frexp(reach)[1]
        if power not in self._overlaps:
            self._overlaps[power] = Overlaps(self.window, 2.0**power)
        return self._overlaps[power]


class PairSums:
    """K and g between the points of `found`. Their `weights` go as 1 over the intensity."""

    def __init__(
        self, settings: PairSettings, found: Estimates, weights: tuple[Floats, Floats] | None
    ) -> None:
        self._settings, self._found, self._distances = settings, found, settings.distances
        self._is_border, self._is_weighted = settings.correction == "border", weights is not None
        self._from, self._to = weights or (np.ones(len(found.sources)), np.ones(len(found.targets)))

    @cached_property
    def ripley(self) -> Floats:
        """K at each distance."""
        distances, n = self._distances, len(self._distances)
        depths, sums = self._depths(distances), np.zeros(n)
        if self._is_border and not self._is_weighted and self._has_many_pairs:
            return self._normalised(self._counts(depths), distances)
        for pairs, weights in self._weighted_pairs(distances[-1]):
            begun = np.searchsorted(distances**2, pairs.dx**2 + pairs.dy**2)
            sums += sums_over(begun, depths[pairs.source], weights, n)
        return self._normalised(sums, distances)

    @cached_property
    def correlation(self) -> Floats:
        """G at each distance, smoothed by Epanechnikov's kernel."""
        distances, half = self._distances, self._half_width
        depths, sums = self._depths(distances + half), np.zeros(len(distances))
        for pairs, weights in self._weighted_pairs(distances[-1] + half):
            apart = np.hypot(pairs.dx, pairs.dy)
            begun, ended = np.searchsorted(distances, [apart - half, apart + half])
            for i, k in members(begun, np.minimum(ended, depths[pairs.source])):
                kernel = (1 - ((apart[i] - distances[k]) / half) ** 2).clip(0)
                sums += np.bincount(k, weights[i] * kernel, len(sums))
        # The kernel's integral over the plane. Near 0 it is cut off, and no longer goes as r.
        u = np.minimum(distances / half, 1)
        ring = math.tau * half * (distances * (2 / 3 + u - u**3 / 3) + half * (1 - u**2) ** 2 / 4)
        return self._normalised(sums / ring, distances + half)

    @property
    def _half_width(self) -> float:
        if self._settings.bandwidth is not None:
            return math.sqrt(5) * self._settings.bandwidth
        return _STOYAN * math.sqrt(self._settings.window.area / max(len(self._to), 1))

    @property
    def _has_many_pairs(self) -> bool:
        count = self._found.search.rough_count(self._found.sources, self._distances[-1])
        return count > _MOST_LISTED_NEIGHBOURS * len(self._from)

    def _counts(self, depths: Any) -> Floats:
        """Sources that serve for the same distances are counted together, with no list of pairs."""
        found, counts = self._found, np.zeros(len(self._distances))
        for depth in np.unique(depths[depths > 0]):
            group = found.sources[depths == depth]
            selves = len(group) * (found.sources is found.targets)
            counts[:depth] += found.search.count(group, self._distances[:depth]) - selves
        return counts

    def _depths(self, reaches: Floats) -> Any:
        """For how many of the distances each source serves."""
        if self._is_border:
            return np.searchsorted(reaches, self._found.clearance, "right")
        return np.full(len(self._from), len(reaches))

    def _weighted_pairs(self, reach: float) -> Iterator[tuple[Pairs, Floats]]:
        for pairs in self._found.search.pairs(self._found.sources, reach):
            shares = self._settings.shares(self._found, pairs, reach)
            yield pairs, self._from[pairs.source] * self._to[pairs.target] / shares

    def _normalised(self, sums: Floats, reaches: Floats) -> Floats:
        """Over what the weights of all pairs come to, for each unit of area."""
        depths, settings = self._depths(reaches), self._settings
        products = sums_over(0 * depths, depths, self._from, len(sums)) * self._to.sum()
        if not self._is_border and self._found.sources is self._found.targets:
            products -= self._from @ self._to
        values = ratio(sums * settings.window.area, products)
        return np.where(settings.is_defined(reaches), values, np.nan)[settings.original_order]
