"""An interaction that is linear in the characteristics of the union, on the power diagram."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import named
from discunion.geometry.measuring import characteristics
from discunion.geometry.periodic.period import check_radius
from discunion.geometry.periodic.torus_engine import new_torus_engine
from discunion.geometry.topology.engine import Diagram, new_engine
from discunion.models.base.protocols import NotOffered, Stability
from discunion.models.compiled.incompatibility import Overlap
from discunion.models.compiled.sandwich import Sandwich
from discunion.models.compiled.union_sandwich import lack_of_bounds, new_union_sandwich
from discunion.models.compiled.union_state import TRACED, UnionState, new_union_state
from discunion.models.potentials.union_stability import stability
from discunion.models.reference.items import ITEM, joined
from discunion.patterns.discs import Discs
from discunion.windows import Torus


@dataclass(frozen=True, eq=False)
class UnionPotential:
    """A `Potential` for a `DiscReference`, and for some weights a `Coupling` too."""

    reference: Any
    theta: Mapping[str, float]
    largest_radius: float = math.inf  # that the window lets a disc have
    fixed: Records = field(default_factory=lambda: np.empty(0, ITEM))
    torus: Torus | None = None  # around which the union wraps
    largest_tried: float = 0.0  # a radius beyond the law's that a state must take

    statistics = TRACED

    def __post_init__(self) -> None:
        if self.torus is not None:
            check_radius(self.torus, self.reference.marks.high, named("radius"))

    @property
    def reach(self) -> float:
        is_local = not (self._needs_components or self.theta.get("n_isolated", 0.0))
        return 2 * self.reference.marks.high if is_local else math.inf

    @cached_property
    def stability(self) -> Stability:
        # Fixed discs need not follow the law of the radii, and small ones have more boundary.
        radii, fixed = self.reference.marks, self.fixed["mark"]
        smallest = float(fixed.min(initial=radii.low, where=fixed > 0))
        largest = max(min(radii.high, self.largest_radius), radii.low)
        return stability(self.theta, smallest, largest, self._winding_weight)

    def new_state(self, items: Records, capacity: int) -> UnionState:
        discs, spare = self._with_fixed(items), capacity - len(items)
        diagram: Diagram
        if self.torus is None:
            diagram, sites = new_engine(discs, spare, self.reference.window.bounds)
        else:
            largest = discs.radii.max(initial=max(self.reference.marks.high, self.largest_tried))
            check_radius(self.torus, largest, "the radius of a disc")
            diagram, sites = new_torus_engine(discs, spare, self.torus, largest)
        n_fixed = len(self.fixed)
        return new_union_state(
            diagram, sites, n_fixed, capacity, self.theta, self._needs_components
        )

    def admitting(self, tried: Records) -> Self:
        return replace(self, largest_tried=tried["mark"].max(initial=0.0))

    def new_index(self) -> Overlap:
        return Overlap()

    def measure(self, items: Records) -> Floats:
        found = characteristics(self._with_fixed(items), self.torus)
        return np.array(found._replace(n_discs=len(items)))

    def allowed(self, items: Records) -> Booleans:
        return np.ones(len(items), np.bool_)

    def given(self, fixed: Records) -> Self:
        return replace(self, fixed=fixed)

    def coupling(self) -> Self:
        if reason := lack_of_bounds(self.theta, self._winding_weight):
            raise NotOffered(reason)
        return self

    def new_sandwich(self, capacity: int) -> Sandwich:
        window, radii = self.reference.window, self.reference.marks
        return new_union_sandwich(window, radii, self.theta, self.fixed, capacity)

    @property
    def _winding_weight(self) -> float:
        """Holes are components less χ, and on a torus less the components that wind, too."""
        return 0.0 if self.torus is None else -self.theta.get("n_holes", 0.0)

    @property
    def _needs_components(self) -> bool:
        on_components = self.theta.get("n_components", 0.0) + self.theta.get("n_holes", 0.0)
        return on_components != 0 or self._winding_weight != 0

    def _with_fixed(self, items: Records) -> Discs:
        return self.reference.pattern(joined(self.fixed, items))
