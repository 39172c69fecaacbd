"""What users and samplers may ask of every model."""

from __future__ import annotations

import copy
import dataclasses
import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple, Self

import numpy as np

from discunion import _checks
from discunion._checks import Booleans, Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.geometry.reprojection import window_for
from discunion.models.base.exponential_family import FACTOR, Derived, Parameter
from discunion.models.compiled.incompatibility import Index, InReach
from discunion.models.compiled.sandwich import Sandwich
from discunion.models.compiled.state import State, probe
from discunion.models.reference.counts import Counts
from discunion.models.reference.intensity import Intensity, Scaled
from discunion.models.reference.items import new_items, refuse
from discunion.windows import Torus, Window, WindowLike, as_window
from discunion.windows.clearance import clearance

_PROBES_PER_CALL = 2**14  # compiled code does not notice Ctrl-C


class Probe(NamedTuple):
    """For each of some items: its log conditional intensity, and what it adds to the statistics."""

    log_intensity: Floats
    contributions: Floats


class Model(ABC):
    """What all models have in common. Models are frozen and can be pickled.

    Densities are against a Poisson process of rate 1 on the window. Radii, lengths and angles
    keep their own distribution there, and each type has rate 1.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> model.statistics([(0.5, 0.5), (0.52, 0.5)])
    {'n_points': 2, 'n_close_pairs': 1}
    >>> model.conditional_intensity([(0.5, 0.5)], [(0.52, 0.5), (0.9, 0.9)])
    array([ 50., 100.])
    """

    # The reference process is drawn as uniform items with independent marks, thinned by location,
    # so no integral of the intensity is ever needed. Subclasses are frozen dataclasses.
    _window: Window
    _intensity: Intensity
    _counts: Counts | None = None  # the law of the number of items, if not Poisson's
    _fixed: Any = None  # a pattern that takes part in the interaction and never changes
    _margin = 0.0  # no item is born this near to the window's edge

    def statistics(self, pattern: Any) -> dict[str, float]:
        """The statistics of a pattern, as a chain traces them. They include the sufficient ones."""
        values = self._statistics(self._items(pattern, "the pattern"))
        kinds = self._traced.items()
        return {name: kind(value) for (name, kind), value in zip(kinds, values, strict=True)}

    def log_density(self, pattern: Any) -> float:
        """The log of the unnormalised density of a pattern; −inf if the model forbids it."""
        items = self._items(pattern, "the pattern")
        if not self._allowed(items).all():
            return -math.inf
        values = dict(zip(self._traced, self._statistics(items), strict=True))
        interaction = sum(
            theta * values[name] for name, theta in self._theta.items() if values[name]
        )
        first_order = self._log_activity(items) + self._log_count_factors(len(items))
        return float(first_order.sum() + interaction)

    def conditional_intensity(
        self, pattern: Any, candidates: Any = None, *, log: bool = False
    ) -> Floats:
        """The Papangelou conditional intensity: by what factor one more point changes the density.

        Parameters
        ----------
        pattern : Discs, Points or Segments
        candidates : a pattern of the same kind, optional
            Each is tried alone beside `pattern`; outside the window the intensity is 0.
            By default, each point of `pattern` is tried beside the others.
        log : bool
            Return the logarithm, which does not overflow.

        Returns
        -------
        ndarray
            One value for each candidate.
        """
        items = self._items(pattern, "the pattern")
        if candidates is None:
            logs = self._probe(items).log_intensity
        else:
            tried = self._unpack_given(candidates)
            inside = self._window._contains(tried["x"], tried["y"])
            logs = np.full(len(tried), -np.inf)
            logs[inside] = self._probe(items, self._located(tried[inside])).log_intensity
        with np.errstate(over="ignore"):
            return logs if log else np.exp(logs)

    @property
    def is_locally_stable(self) -> bool:
        """Whether the conditional intensity is bounded."""
        return self.log_bound < math.inf

    @property
    def log_bound(self) -> float:
        """The log of a bound on the conditional intensity; infinite if there is none."""
        log_count_factor = math.log(self._largest_birth_rate / self._mass)
        return self._log_largest_activity + log_count_factor + self._log_interaction_bound

    # What each model says of itself.

    @property
    @abstractmethod
    def _traced(self) -> Mapping[str, type]:
        """The statistics that the state writes, the count first, each with its type."""

    @property
    @abstractmethod
    def _theta(self) -> Mapping[str, float]:
        """The weights of the statistics in the log density, activities aside. They may be −inf."""

    @property
    @abstractmethod
    def _log_interaction_bound(self) -> float:
        """A bound on the log of the interaction, or infinity."""

    @property
    @abstractmethod
    def _reach(self) -> float:
        """Items farther apart than this never affect each other's interaction. May be infinite."""

    @abstractmethod
    def _new_state(self, items: Records, capacity: int) -> State:
        """A compiled state that has `items` in the first of `capacity` slots."""

    @abstractmethod
    def _statistics(self, items: Records) -> Floats:
        """The values of the `_traced` statistics."""

    @abstractmethod
    def _pattern(self, items: Records) -> Any:
        """`items` as the kind of pattern that users see."""

    @abstractmethod
    def _unpack(self, pattern: Any) -> Records:
        """The locations and marks of a user's pattern."""

    @property
    def _has_marks(self) -> bool:
        """Whether the marks vary."""
        return False

    @property
    def _instability(self) -> str:
        """Why the model is not locally stable, as a clause."""
        return "the birth rates of its distribution of counts grow without bound"

    @property
    def _parameters(self) -> list[Parameter]:
        """What a fit estimates, activities first. All else is held as it is."""
        raise InputError(f"{type(self).__name__} is not an exponential family that can be fitted")

    @property
    def _derived(self) -> Derived:
        return {}

    def _with(self, values: Mapping[str, Any]) -> Self:
        """The same model with other values of some `_parameters` or fields."""
        fields = dict(values)
        for name in "beta", "intensity":
            if (factor := fields.pop(name + FACTOR, None)) is not None:
                fields[name] = Scaled(getattr(self, name), factor)
                fields[f"{name}_bound"] = self._intensity.bound * factor
        return dataclasses.replace(self, **fields)  # type: ignore[type-var]

    @property
    def _lack_of_bounds(self) -> str | None:
        """Why the model has no `_new_sandwich`, as a clause; None if it has one."""
        return "it has no bounds on its conditional intensity between two patterns"

    def _new_sandwich(self, capacity: int) -> Sandwich:
        """An empty sandwich with `capacity` slots."""
        raise NotImplementedError(self._lack_of_bounds)

    def _new_index(self) -> Index:
        """What says which items within a finite `_reach` can affect each other."""
        return InReach()

    @property
    def _log_largest_activity(self) -> float:
        return math.log(self._intensity.bound)

    def _log_activity(self, items: Records) -> Floats:
        """The log of the reference intensity at each item."""
        return math.log(self._intensity.bound) + items["log_thinning"]

    def _draw_marks(self, rng: np.random.Generator, items: Records) -> None:  # noqa: B027
        """Give `items` their random marks, if they have any."""

    def _located(self, items: Records) -> Records:
        """`items`, with the fields filled in that follow from their locations."""
        items["log_thinning"] = self._intensity.log_thinning(items["x"], items["y"])
        if self._margin:
            near_edge = clearance(self._window, items["x"], items["y"]) < self._margin
            items["log_thinning"][near_edge] = -np.inf
        return items

    def _allowed(self, items: Records) -> Booleans:
        """Which items are kept if each in turn must leave the density positive."""
        return np.isfinite(items["log_thinning"]) & (items["mark"] <= items["local_radius"])

    # What follows for all models.

    @property
    def _mass(self) -> float:
        """The mean number of uniform items before thinning, if that number is Poisson."""
        return self._intensity.bound * self._window.area

    @property
    def _largest_birth_rate(self) -> float:
        return self._mass if self._counts is None else self._counts.largest_rate

    def _birth_rates(self, n: int) -> Floats:
        """How fast uniform items arrive when there are 0, 1, … n − 1, if each dies at rate 1."""
        return np.full(n, self._mass) if self._counts is None else self._counts.birth_rates(n)

    def _log_count_factors(self, n: int) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(self._birth_rates(n) / self._mass)

    def _draw_items(self, rng: np.random.Generator, n: int) -> Records:
        """`n` uniform items."""
        items = self._located(new_items(*self._window._uniform(rng, n)))
        self._draw_marks(rng, items)
        return items

    def _draw_reference(self, rng: np.random.Generator) -> Records:
        """A draw of the reference process."""
        _checks.within_size_limit(self._mass, "expected points")
        n = rng.poisson(self._mass) if self._counts is None else self._counts.draw(rng)
        _checks.within_size_limit(n, "points")
        items = self._draw_items(rng, n)
        return items[rng.random(n) < np.exp(items["log_thinning"])]

    def _unpack_given(self, pattern: Any) -> Records:
        """As `_unpack`, but a pattern in another coordinate system than the window is refused."""
        window_for(pattern, self._window, reproject=False)
        return self._unpack(pattern)

    def _items(self, pattern: Any, name: str) -> Records:
        """A user's pattern as items. It must lie in the window."""
        items = self._unpack_given(pattern)
        outside = ~self._window._contains(items["x"], items["y"])
        refuse(outside, items, f"{name} lie outside the window")
        return self._located(items)

    def _probe(self, items: Records, candidates: Records | None = None) -> Probe:
        """Try each candidate beside `items`, or by default each of `items` beside the others."""
        n, present = len(items), candidates is None
        tried = items if candidates is None else candidates
        found = Probe(np.empty(len(tried)), np.empty((len(tried), len(self._traced))))
        state = self._new_state(items, n + 1)
        for start in range(0, len(tried), _PROBES_PER_CALL):
            part = slice(start, start + _PROBES_PER_CALL)
            slot = start if present else n
            probe(state, tried[part], slot, present, *(array[part] for array in found))
        if len(tried):
            log_count_factor = self._log_count_factors(n + 1)[n - present]
            found.log_intensity[:] += self._log_activity(tried) + log_count_factor
        return found

    def _given_margin(self, width: float, items: Records) -> Self:
        """The law inside a margin, given those of `items` that lie in it. Not for `counts`."""
        near_edge = clearance(self._window, items["x"], items["y"]) < width
        inside = copy.copy(self)
        inside._set(_margin=width, _fixed=self._pattern(items[near_edge]))
        return inside

    def _set(self, **values: Any) -> None:
        """Set attributes of the frozen model, while it is being made."""
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def _set_planar_window(self, window: WindowLike) -> None:
        if isinstance(window, Torus):
            raise InputError(f"{type(self).__name__} needs a Rectangle or a polygon, not a Torus")
        self._set(_window=as_window(window))

    def __deepcopy__(self, memo: Any) -> Self:
        return self
