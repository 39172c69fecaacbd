"""Disc processes whose log density is linear in the characteristics of the union."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.geometry.measuring import characteristics
from discunion.models.base.model import Model
from discunion.models.compiled.incompatibility import Overlap
from discunion.models.compiled.sandwich import Sandwich
from discunion.models.compiled.union_sandwich import lack_of_bounds, new_union_sandwich
from discunion.models.compiled.union_state import TRACED, UnionState, new_union_state
from discunion.models.potentials.union_stability import Stability, reaches_beyond_overlap, stability
from discunion.models.reference.items import locations_of, new_items
from discunion.models.reference.radii import Radii
from discunion.patterns.discs import Discs, as_discs
from discunion.patterns.points import Points

_NO_DISCS = Discs([], [])


class UnionModel(Model):
    """A model on the power diagram. Subclasses give `_theta` and the law of the radii."""

    _radii: Radii
    _fixed = _NO_DISCS

    @property
    def _traced(self) -> Mapping[str, type]:
        return TRACED

    @property
    def _has_marks(self) -> bool:
        return self._radii.low < self._radii.high

    @property
    def _reach(self) -> float:
        return math.inf if reaches_beyond_overlap(self._theta) else 2 * self._radii.high

    @property
    def _stability(self) -> Stability:
        # Fixed discs need not follow the law of the radii, and small ones have more boundary.
        smallest = self._fixed.radii.min(initial=self._radii.low, where=self._fixed.radii > 0)
        return stability(self._theta, float(smallest), self._radii.high)

    @property
    def _log_interaction_bound(self) -> float:
        return self._stability.log_bound

    @property
    def _instability(self) -> str:
        return self._stability.obstacle

    @property
    def _lack_of_bounds(self) -> str | None:
        return lack_of_bounds(self._theta)

    def _new_sandwich(self, capacity: int) -> Sandwich:
        fixed = self._unpack(self._fixed)
        return new_union_sandwich(self._window, self._radii, self._theta, fixed, capacity)

    def _draw_marks(self, rng: np.random.Generator, items: Records) -> None:
        items["mark"] = self._radii.draw(rng, len(items))

    def _new_state(self, items: Records, capacity: int) -> UnionState:
        discs, bounds = self._with_fixed(items), self._window.bounds
        return new_union_state(discs, len(self._fixed), capacity, bounds, self._theta)

    def _new_index(self) -> Overlap:
        return Overlap()

    def _statistics(self, items: Records) -> Floats:
        return np.array(characteristics(self._with_fixed(items))._replace(n_discs=len(items)))

    def _pattern(self, items: Records) -> Discs:
        return Discs(locations_of(items), items["mark"])

    def _unpack(self, pattern: Any) -> Records:
        locations = pattern.locations if isinstance(pattern, Points) else pattern
        is_bare = isinstance(locations, np.ndarray) and locations.shape[1:] == (2,)
        if is_bare and not self._has_marks:
            pattern = Discs(locations, self._radii.high)
        discs = as_discs(pattern)
        items = new_items(*discs.centers.T)
        items["mark"] = discs.radii
        return items

    def _with_fixed(self, items: Records) -> Discs:
        centers = np.concatenate([self._fixed.centers, locations_of(items)])
        return Discs(centers, np.concatenate([self._fixed.radii, items["mark"]]))
