"""Points with types, each of which has an activity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any, Self, TypeAlias

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError, named
from discunion.models.reference.frozen import FrozenMapping
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.items import locations_of, new_items, refuse
from discunion.models.reference.process import Reference
from discunion.models.reference.trends.log_linear import LogLinear
from discunion.patterns.points import Points, as_points, normal_label
from discunion.patterns.tables.columns import note
from discunion.windows import Window

Label: TypeAlias = int | str
Activities: TypeAlias = Sequence[float | LogLinear] | Mapping[Any, float | LogLinear]

MAX_TYPES = 1000  # the rule has a table of all pairs of types


class _Sum(Intensity):
    """The intensity of the points of all types together, if some type has a trend."""

    def __init__(self, parts: Sequence[Intensity]) -> None:
        super().__init__(sum(part.bound for part in parts), None, f"the sum of {named('beta')}")
        self._parts = parts

    @property
    def is_constant(self) -> bool:
        return False

    @property
    def covariates(self) -> list[Any]:
        return [covariate for part in self._parts for covariate in part.covariates]

    def logs(self, x: Floats, y: Floats, drawing: bool = False) -> Floats:
        """The log of each type's activity, in a column for each."""
        logs = [math.log(part.bound) + part.log_thinning(x, y, drawing) for part in self._parts]
        return np.column_stack(logs)

    def _log_shares(self, x: Floats, y: Floats, drawing: bool) -> Floats:
        return np.logaddexp.reduce(self.logs(x, y, drawing), axis=1) - math.log(self.bound)


@dataclass(frozen=True, eq=False)
class TypedReference(Reference):
    """An item's mark is the number of its type. With trends, its law depends on the place."""

    labels: tuple[Label, ...] = field(kw_only=True)
    given: tuple[float | LogLinear, ...] = field(kw_only=True)
    parts: Sequence[Intensity] = field(kw_only=True)

    @classmethod
    def of(cls, window: Window, beta: Activities) -> Self:
        """The process for a `beta` that has passed `checked_activities`."""
        labels, values = zip(*_pairs(beta), strict=True)
        parts = [
            Intensity(value, None, f"beta[{label!r}]", window) for label, value in _pairs(beta)
        ]
        if any(map(callable, values)):
            intensity: Intensity = _Sum(parts)
        else:
            intensity = Intensity(sum(values), None, f"the sum of {named('beta')}")
        return cls(window, intensity, labels=labels, given=values, parts=parts)

    @cached_property
    def activities(self) -> Floats:
        """Each type's activity, or the bound on its trend."""
        return np.array([part.bound for part in self.parts])

    @property
    def marks_follow_places(self) -> bool:
        """Whether some type has a trend."""
        return isinstance(self.intensity, _Sum)

    @property
    def has_marks(self) -> bool:
        """Whether there are several types."""
        return len(self.labels) > 1

    @property
    def log_bound(self) -> float:
        """The log of the largest activity."""
        return math.log(self.activities.max())

    @property
    def count_names(self) -> list[str]:
        """The statistics that count each type."""
        return [f"n_points_{label}" for label in self.labels]

    def log_activity(self, items: Records) -> Floats:
        """That of each item's type."""
        return self.log_activities(items)[np.arange(len(items)), items["mark"].astype(np.intp)]

    def log_activities(self, items: Records) -> Floats:
        """For each item, a row with that of each type at its place."""
        logs = np.broadcast_to(np.log(self.activities), (len(items), len(self.labels)))
        if isinstance(self.intensity, _Sum):
            logs, inside = logs.copy(), self.window._contains(items["x"], items["y"])
            logs[inside] = self.intensity.logs(items["x"][inside], items["y"][inside])
        return logs

    def draw_marks(self, rng: np.random.Generator, items: Records) -> None:
        """Types, in proportion to their activities."""
        if self.marks_follow_places:
            logs = self.log_activities(items)
            items["mark"] = np.argmax(logs + rng.gumbel(size=logs.shape), axis=1)
            return
        ends = np.cumsum(self.activities)
        items["mark"] = np.searchsorted(ends[:-1] / ends[-1], rng.random(len(items)), "right")

    def pattern(self, items: Records) -> Points:
        """Points with types."""
        return Points(locations_of(items), np.array(self.labels)[items["mark"].astype(np.intp)])

    def unpack(self, pattern: Any) -> Records:
        """Each point must have one of the types."""
        points = as_points(pattern)
        items = new_items(*points.locations.T)
        if points.types is not None:
            numbers, (labels, which) = self.numbers, np.unique(points.types, return_inverse=True)
            items["mark"] = np.array([numbers.get(label, -1) for label in labels.tolist()])[which]
            refuse(items["mark"] < 0, items, f"the pattern have none of the types {self.labels}")
        elif len(points):
            raise InputError(
                f"the model needs points with types: pass {named('Points(locations, types)')}"
            )
        return items

    @property
    def numbers(self) -> dict[Label, int]:
        """The number of each type. An older pickle may have labels in another normal form."""
        return {normal_label(label): number for number, label in enumerate(self.labels)}


def checked_activities(name: str, beta: Any, least_types: int = 1) -> Activities:
    """A tuple of activities, or a frozen mapping from their labels."""
    listed = isinstance(beta, Sequence) and not isinstance(beta, str | bytes)
    if not (hasattr(beta, "items") or listed or (isinstance(beta, np.ndarray) and beta.ndim)):
        raise InputError(
            f"{named(name)} must give each type an activity, as in (30, 20) or "
            f"{{'on': 30, 'off': 20}}, not {beta!r}"
        )
    if not least_types <= len(beta) <= MAX_TYPES:
        raise InputError(
            f"{named(name)} must have from {least_types} to {MAX_TYPES} types, not {len(beta)}"
        )
    keys, given = zip(*_pairs(beta), strict=True)
    by_label = {
        label: _checked_activity(f"{name}[{label!r}]", value)
        for label, value in zip(_checked_labels(keys), given, strict=True)
    }
    return FrozenMapping(by_label) if hasattr(beta, "items") else tuple(by_label.values())


def _checked_activity(name: str, value: Any) -> Any:
    if callable(value) and not isinstance(value, LogLinear):
        raise InputError(
            f"{name} must be a number or a LogLinear, whose covariates may be functions"
        )
    return value if callable(value) else _checks.positive(name, value)


def _pairs(beta: Any) -> Any:
    return beta.items() if hasattr(beta, "items") else enumerate(beta)


def _checked_labels(keys: tuple[Any, ...]) -> tuple[Label, ...]:
    subject = f"the types in {named('beta')}"
    if all(isinstance(key, str) for key in keys):
        labels: tuple[Label, ...] = tuple(normal_label(str(key)) for key in keys)
        if len(set(labels)) < len(set(keys)):  # as a model file of release 0.1.0 may have them
            note(
                f"some of the types {keys!a} differ only in Unicode normal form, so patterns "
                "will not tell them apart; give them one activity, or other names"
            )
            labels = tuple(map(str, keys))
    elif all(isinstance(key, Integral) and abs(int(key)) < 2**63 for key in keys):
        labels = tuple(map(int, keys))
    else:
        raise InputError(f"{subject} must be all whole numbers or all text, not {keys}")
    if len(set(labels)) < len(labels):
        raise InputError(f"{subject} must differ, not {labels}")
    return labels
