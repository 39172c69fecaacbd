"""An interaction that is linear in the characteristics of the union, on the power diagram."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.geometry.measuring import characteristics
from discunion.models.base.protocols import NotOffered, Stability
from discunion.models.compiled.incompatibility import Overlap
from discunion.models.compiled.sandwich import Sandwich
from discunion.models.compiled.union_sandwich import lack_of_bounds, new_union_sandwich
from discunion.models.compiled.union_state import TRACED, UnionState, new_union_state
from discunion.models.potentials.union_stability import reaches_beyond_overlap, stability
from discunion.models.reference.items import ITEM, joined
from discunion.patterns.discs import Discs


@dataclass(frozen=True, eq=False)
class UnionPotential:
    """A `Potential` for a `DiscReference`, and for some weights a `Coupling` too."""

    reference: Any
    theta: Mapping[str, float]
    largest_radius: float = math.inf  # that the window lets a disc have
    fixed: Records = field(default_factory=lambda: np.empty(0, ITEM))

    statistics = TRACED

    @property
    def reach(self) -> float:
        return math.inf if reaches_beyond_overlap(self.theta) else 2 * self.reference.marks.high

    @cached_property
    def stability(self) -> Stability:
        # Fixed discs need not follow the law of the radii, and small ones have more boundary.
        radii, fixed = self.reference.marks, self.fixed["mark"]
        smallest = float(fixed.min(initial=radii.low, where=fixed > 0))
        return stability(self.theta, smallest, max(min(radii.high, self.largest_radius), radii.low))

    def new_state(self, items: Records, capacity: int) -> UnionState:
        discs, bounds = self._with_fixed(items), self.reference.window.bounds
        return new_union_state(discs, len(self.fixed), capacity, bounds, self.theta)

    def new_index(self) -> Overlap:
        return Overlap()

    def measure(self, items: Records) -> Floats:
        return np.array(characteristics(self._with_fixed(items))._replace(n_discs=len(items)))

    def allowed(self, items: Records) -> Booleans:
        return np.ones(len(items), np.bool_)

    def given(self, fixed: Records) -> Self:
        return replace(self, fixed=fixed)

    def coupling(self) -> Self:
        if reason := lack_of_bounds(self.theta):
            raise NotOffered(reason)
        return self

    def new_sandwich(self, capacity: int) -> Sandwich:
        window, radii = self.reference.window, self.reference.marks
        return new_union_sandwich(window, radii, self.theta, self.fixed, capacity)

    def _with_fixed(self, items: Records) -> Discs:
        return self.reference.pattern(joined(self.fixed, items))
