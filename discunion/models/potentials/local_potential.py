"""Models whose items interact only with those nearby."""

from abc import abstractmethod
from typing import Any

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.models.base.model import Model
from discunion.models.compiled.grid import new_grid
from discunion.models.compiled.incompatibility import Index
from discunion.models.compiled.local_state import LocalState, Rule, fill, new_local_state
from discunion.models.compiled.sandwich import Monotone, Sandwich, enter_both, new_local_sandwich
from discunion.models.reference.counts import Counts
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.items import ITEM, locations_of, new_items
from discunion.patterns.points import Points, as_points

_NO_ITEMS = np.empty(0, ITEM)


class LocalModel(Model):
    """A model with a rule (see `local_state`). By default its patterns are points."""

    @abstractmethod
    def _new_rule(self, capacity: int) -> Rule:
        """The compiled rule, with any work space it needs for `capacity` neighbours."""

    def _new_state(self, items: Records, capacity: int) -> LocalState:
        state = self._empty_state(capacity)
        fill(state, items)
        return state

    @property
    def _is_monotone(self) -> bool:
        """Whether the model is attractive or repulsive."""
        return False

    @property
    def _lack_of_bounds(self) -> str | None:
        return None if self._is_monotone else "it is neither attractive nor repulsive"

    def _new_sandwich(self, capacity: int) -> Sandwich:
        fixed = self._fixed_items()
        n_slots = capacity + len(fixed)
        bounds = Monotone(self._new_rule(n_slots), np.zeros(len(self._traced) - 1))
        sandwich = new_local_sandwich(bounds, new_grid(self._window, self._reach, n_slots))
        if len(fixed):
            enter_both(sandwich, fixed, capacity)
        return sandwich

    def _new_index(self) -> Index:
        rule = self._new_rule(1)
        return rule if hasattr(rule, "can_affect") else super()._new_index()

    def _statistics(self, items: Records) -> Floats:
        return self._new_state(items, len(items)).totals

    def _allowed(self, items: Records) -> Booleans:
        allowed = super()._allowed(items)
        allowed[allowed] = fill(self._empty_state(len(items)), items[allowed], only_allowed=True)
        return allowed

    def _pattern(self, items: Records) -> Any:
        return Points(locations_of(items))

    def _unpack(self, pattern: Any) -> Records:
        return new_items(*as_points(pattern, needs_types=False).locations.T)

    def _empty_state(self, capacity: int) -> LocalState:
        """`capacity` free slots, and after them the fixed items."""
        fixed = self._fixed_items()
        n_slots = capacity + len(fixed)
        cells = new_grid(self._window, self._reach, n_slots)
        state = new_local_state(self._new_rule(n_slots), cells, len(self._traced))
        fill(state, fixed, first_slot=capacity)
        return state

    def _fixed_items(self) -> Records:
        return _NO_ITEMS if self._fixed is None else self._located(self._unpack(self._fixed))

    def _set_beta_or_counts(self, beta: Any, beta_bound: float | None, counts: Any) -> None:
        if (beta is None) == (counts is None):
            raise InputError("give either beta or counts, which takes its place")
        if counts is not None:
            self._set(_counts=Counts(counts))
            beta = 1 / self._window.area
        self._set(_intensity=Intensity(beta, beta_bound, "beta"))
