"""A Poisson process of items, and the way between items and the patterns that users see.

It is drawn as uniform items with independent marks, thinned by location, so no integral of the
intensity is ever needed.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion.geometry.reprojection import pattern_for
from discunion.models.reference.counts import Counts
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.items import locations_of, new_items, refuse
from discunion.models.reference.radii import Radii
from discunion.models.reference.trend_histogram import TrendHistogram, histogram_if_peaked
from discunion.patterns.discs import Discs, as_discs
from discunion.patterns.points import Points, as_points
from discunion.windows import Window
from discunion.windows.box import Box


@dataclass(frozen=True, eq=False)
class Reference:
    """Points without marks. Subclasses are for other kinds of pattern."""

    window: Window
    intensity: Intensity
    counts: Counts | None = None  # the law of the number of items, if not Poisson's
    marks: Radii | None = None
    # Each fills in fields of items that follow from their locations.
    locators: tuple[Callable[[Records], None], ...] = ()

    has_angles = False

    @property
    def has_marks(self) -> bool:
        """Whether the marks vary."""
        return self.marks is not None and self.marks.low < self.marks.high

    @property
    def marks_follow_places(self) -> bool:
        """Whether the law of an item's marks depends on its location."""
        return False

    @property
    def is_plain(self) -> bool:
        """Whether the items are uniform in a rectangle or on a torus, and alike in all else."""
        is_even = self.intensity.is_constant and not self.locators and not self.marks_follow_places
        return isinstance(self.window, Box) and is_even and not self.has_marks

    @property
    def mass(self) -> float:
        """The mean number of uniform items before thinning, if that number is Poisson."""
        return self.intensity.bound * self.window.area

    @property
    def log_bound(self) -> float:
        """The log of a bound on the conditional intensity."""
        largest_rate = self.mass if self.counts is None else self.counts.largest_rate
        return math.log(self.intensity.bound) + math.log(largest_rate / self.mass)

    @cached_property
    def histogram(self) -> TrendHistogram | None:
        """A law of places that follows the intensity; None if uniform places serve as well."""
        return histogram_if_peaked(self.intensity, self.window)

    def birth_rates(self, n: int) -> Floats:
        """How fast uniform items arrive when there are 0, 1, … n − 1, if each dies at rate 1."""
        return np.full(n, self.mass) if self.counts is None else self.counts.birth_rates(n)

    def log_count_factors(self, n: int) -> Floats:
        """What `counts` adds to the log density with each of `n` items in turn."""
        with np.errstate(divide="ignore"):
            return np.log(self.birth_rates(n) / self.mass)

    def log_activity(self, items: Records) -> Floats:
        """The log of the intensity at each item."""
        return math.log(self.intensity.bound) + items["log_thinning"]

    def check_size(self) -> None:
        """Refuse a process of which one draw would try too many items."""
        are_thinned = "points at the bound of the intensity"
        what = "expected points" if self.intensity.is_constant else are_thinned
        _checks.within_size_limit(self.mass, what)

    def draw(self, rng: np.random.Generator) -> Records:
        """A draw of the process."""
        return self.draw_thinned(rng, self.draw_count(rng))

    def draw_count(self, rng: np.random.Generator) -> int:
        """The number of uniform items in a draw."""
        self.check_size()
        n = rng.poisson(self.mass) if self.counts is None else self.counts.draw(rng)
        _checks.within_size_limit(n, "points")
        return n

    def draw_thinned(self, rng: np.random.Generator, n: int) -> Records:
        """What the intensity keeps of `n` uniform items."""
        items = self.draw_items(rng, n)
        return items[rng.random(n) < np.exp(items["log_thinning"])]

    def draw_items(self, rng: np.random.Generator, n: int) -> Records:
        """`n` uniform items."""
        items = self.located(new_items(*self.window._uniform(rng, n)))
        self.draw_marks(rng, items)
        return items

    def draw_marks(self, rng: np.random.Generator, items: Records) -> None:
        """Give `items` their random marks, if they have any."""
        if self.marks is not None:
            items["mark"] = self.marks.draw(rng, len(items))

    def located(self, items: Records, drawing: bool = True) -> Records:
        """`items`, with the fields filled in that follow from their locations."""
        items["log_thinning"] = self.intensity.log_thinning(items["x"], items["y"], drawing)
        for locate in self.locators:
            locate(items)
        return items

    def items(self, pattern: Any, name: str) -> Records:
        """A user's pattern as located items. It must lie in the window."""
        items = self.checked(pattern)
        outside = ~self.window._contains(items["x"], items["y"])
        refuse(outside, items, f"{name} lie outside the window")
        return self.located(items, drawing=False)

    def checked(self, pattern: Any) -> Records:
        """As `unpack`, but a pattern in another coordinate system than the window is refused."""
        return self.unpack(pattern_for(self.window, pattern))

    def unpack(self, pattern: Any) -> Records:
        """The locations and marks of a user's pattern."""
        return new_items(*as_points(pattern, needs_types=False).locations.T)

    def pattern(self, items: Records) -> Any:
        """`items` as the kind of pattern that users see."""
        return Points(locations_of(items))


class DiscReference(Reference):
    """Discs, whose marks are their radii."""

    marks: Radii

    def unpack(self, pattern: Any) -> Records:
        """Bare points will do if there is only one radius."""
        locations = pattern.locations if isinstance(pattern, Points) else pattern
        is_bare = isinstance(locations, np.ndarray) and locations.shape[1:] == (2,)
        takes_radius = is_bare and not self.has_marks
        discs = Discs(locations, self.marks.high) if takes_radius else as_discs(pattern)
        return new_items(discs.centers[:, 0], discs.centers[:, 1], discs.radii)

    def pattern(self, items: Records) -> Discs:
        """Discs."""
        return Discs(locations_of(items), items["mark"])
