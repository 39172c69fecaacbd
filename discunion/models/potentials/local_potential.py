"""An interaction of each item with those nearby, by a compiled rule (see `local_state`)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.models.base.protocols import NotOffered, Stability
from discunion.models.compiled.grid import new_grid
from discunion.models.compiled.incompatibility import Index, InReach
from discunion.models.compiled.local_state import LocalState, Rule, fill, new_local_state
from discunion.models.compiled.sandwich import Monotone, Sandwich, enter_both, new_local_sandwich
from discunion.models.reference.items import ITEM
from discunion.windows import Window


@dataclass(frozen=True, eq=False)
class LocalPotential:
    """A `Potential`, and a `Coupling` too if it is monotone: attractive or repulsive."""

    window: Window
    new_rule: Callable[[int], Rule]  # with any work space that it needs for so many neighbours
    statistics: Mapping[str, type]
    theta: Mapping[str, float]
    reach: float
    stability: Stability = Stability(0.0)
    is_monotone: bool = True
    fixed: Records = field(default_factory=lambda: np.empty(0, ITEM))

    def new_state(self, items: Records, capacity: int) -> LocalState:
        state = self._empty_state(capacity)
        fill(state, items)
        return state

    def admitting(self, tried: Records) -> Self:
        return self

    def new_index(self) -> Index:
        rule = self.new_rule(1)
        return rule if hasattr(rule, "can_affect") else InReach()

    def measure(self, items: Records) -> Floats:
        return self.new_state(items, len(items)).totals

    def allowed(self, items: Records) -> Booleans:
        return fill(self._empty_state(len(items)), items, only_allowed=True)

    def given(self, fixed: Records) -> Self:
        return replace(self, fixed=fixed)

    def coupling(self) -> Self:
        if not self.is_monotone:
            raise NotOffered("it is neither attractive nor repulsive")
        return self

    def new_sandwich(self, capacity: int) -> Sandwich:
        n_slots = capacity + len(self.fixed)
        bounds = Monotone(self.new_rule(n_slots), np.zeros(len(self.statistics) - 1))
        sandwich = new_local_sandwich(bounds, new_grid(self.window, self.reach, n_slots))
        if len(self.fixed):
            enter_both(sandwich, self.fixed, capacity)
        return sandwich

    def _empty_state(self, capacity: int) -> LocalState:
        """`capacity` free slots, and after them the fixed items."""
        n_slots = capacity + len(self.fixed)
        cells = new_grid(self.window, self.reach, n_slots)
        state = new_local_state(self.new_rule(n_slots), cells, len(self.statistics))
        fill(state, self.fixed, first_slot=capacity)
        return state


def log_of(factor: float) -> float:
    """The weight of a factor that may be 0."""
    return math.log(factor) if factor else -math.inf
