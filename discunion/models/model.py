"""What a sampler may ask of a model in Python."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import Any, Self

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.models.intensity import Intensity
from discunion.models.state import ITEM, State
from discunion.windows import Window


class Model(ABC):
    """A process with a density against a marked Poisson process on a window.

    That reference process is drawn as uniform *items* with independent marks, thinned by location,
    so no integral of the intensity is ever needed. Subclasses are frozen dataclasses.
    """

    _window: Window
    _intensity: Intensity

    @property
    @abstractmethod
    def _traced(self) -> Mapping[str, type]:
        """The statistics that the state writes, in order, each with its type: int or float."""

    @abstractmethod
    def _draw_marks(self, rng: np.random.Generator, items: Records) -> None:
        """Give `items` their random marks."""

    @abstractmethod
    def _new_state(self, items: Records, capacity: int) -> State:
        """A compiled state that has `items` in the first of `capacity` slots."""

    @abstractmethod
    def _pattern(self, items: Records) -> Any:
        """`items` as the kind of pattern that users see."""

    @abstractmethod
    def _unpack(self, pattern: Any) -> Records:
        """The locations and marks of a user's pattern."""

    @property
    def _mass(self) -> float:
        """The mean number of uniform items, before thinning."""
        return self._intensity.bound * self._window.area

    def _draw_items(self, rng: np.random.Generator, n: int) -> Records:
        """`n` uniform items."""
        x, y = self._window._uniform(rng, n)
        items = new_items(np.column_stack([x, y]))
        items["log_thinning"] = self._intensity.log_thinning(x, y)
        self._draw_marks(rng, items)
        return items

    def _draw_reference(self, rng: np.random.Generator) -> Records:
        """A draw of the reference process."""
        _checks.within_size_limit(self._mass, "expected points")
        items = self._draw_items(rng, rng.poisson(self._mass))
        return items[rng.random(len(items)) < np.exp(items["log_thinning"])]

    def _items(self, pattern: Any, name: str) -> Records:
        """A user's pattern as items. It must be one that the reference process can give."""
        items = self._unpack(pattern)
        x, y = items["x"], items["y"]
        refuse(~self._window._contains(x, y), items, f"{name} lie outside the window")
        items["log_thinning"] = self._intensity.log_thinning(x, y)
        refuse(np.isinf(items["log_thinning"]), items, f"{name} lie where the intensity is 0")
        return items

    def _set(self, **values: Any) -> None:
        """Set attributes of the frozen model, while it is being made."""
        for name, value in values.items():
            object.__setattr__(self, name, value)

    def __deepcopy__(self, memo: Any) -> Self:
        return self


class FrozenMapping(Mapping[str, float]):
    """A read-only dict that, unlike a mapping proxy, can be pickled."""

    def __init__(self, values: Mapping[str, float]) -> None:
        self._values = dict(values)

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)


def new_items(locations: Floats) -> Records:
    """Unmarked items at these (n, 2) locations."""
    items = np.zeros(len(locations), ITEM)
    items["x"], items["y"] = locations.T
    return items


def locations_of(items: Records) -> Floats:
    """The (n, 2) locations of `items`."""
    return np.column_stack([items["x"], items["y"]])


def refuse(faulty: Any, items: Records, complaint: str) -> None:
    """Raise if any item is faulty, with a count of them and the place of the first."""
    if faulty.any():
        i = np.argmax(faulty)
        raise InputError(
            f"{faulty.sum()} of the {len(items)} points of {complaint}; "
            f"the first is number {i}, at ({items['x'][i]:g}, {items['y'][i]:g})"
        )
