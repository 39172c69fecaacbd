"""What the models share whose points have types."""

import math
from collections.abc import Mapping, Sequence
from numbers import Integral
from typing import Any, Self, TypeAlias

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import InputError
from discunion.models.base.exponential_family import Parameter
from discunion.models.potentials.local_potential import LocalModel
from discunion.models.reference.frozen import FrozenMapping
from discunion.models.reference.intensity import Intensity
from discunion.models.reference.items import locations_of, new_items, refuse
from discunion.patterns.columns import note
from discunion.patterns.points import Points, as_points, normal_label

Label: TypeAlias = int | str
Activities: TypeAlias = Sequence[float] | Mapping[Any, float]

MAX_TYPES = 1000  # the rule has a table of all pairs of types


class MultitypeModel(LocalModel):
    """A model with an activity for each type. An item's mark is the number of its type."""

    _labels: tuple[Label, ...]
    _activities: Floats

    @property
    def types(self) -> tuple[Label, ...]:
        """The labels of the types, in the order of `beta`."""
        return self._labels

    @property
    def _traced_counts(self) -> dict[str, type]:
        return dict.fromkeys(["n_points", *(f"n_points_{label}" for label in self._labels)], int)

    @property
    def _parameters(self) -> list[Parameter]:
        return [
            Parameter(f"beta[{label}]", f"n_points_{label}", float(value))
            for label, value in zip(self._labels, self._activities, strict=True)
        ]

    def _with(self, values: Mapping[str, Any]) -> Self:
        fields = dict(values)
        beta = {
            label: fields.pop(f"beta[{label}]", float(value))
            for label, value in zip(self._labels, self._activities, strict=True)
        }
        listed = self._labels == tuple(range(len(beta)))
        return super()._with(fields | {"beta": tuple(beta.values()) if listed else beta})

    @property
    def _has_marks(self) -> bool:
        return len(self._labels) > 1

    @property
    def _log_interaction_bound(self) -> float:
        return 0.0

    @property
    def _log_largest_activity(self) -> float:
        return math.log(self._activities.max())

    def _log_activity(self, items: Records) -> Floats:
        return np.log(self._activities)[items["mark"].astype(np.intp)]

    def _draw_marks(self, rng: np.random.Generator, items: Records) -> None:
        ends = np.cumsum(self._activities)
        items["mark"] = np.searchsorted(ends[:-1] / ends[-1], rng.random(len(items)), "right")

    def _pattern(self, items: Records) -> Points:
        return Points(locations_of(items), np.array(self._labels)[items["mark"].astype(np.intp)])

    def _unpack(self, pattern: Any) -> Records:
        points = as_points(pattern)
        items = new_items(*points.locations.T)
        if points.types is not None:
            numbers = self._type_numbers()
            labels, which = np.unique(points.types, return_inverse=True)
            items["mark"] = np.array([numbers.get(label, -1) for label in labels.tolist()])[which]
            refuse(items["mark"] < 0, items, f"the pattern have none of the types {self._labels}")
        elif len(points):
            raise InputError(
                f"{type(self).__name__} needs points with types: pass Points(locations, types)"
            )
        return items

    def _type_number(self, label: Any) -> int:
        numbers = self._type_numbers()
        if not isinstance(label, str | Integral) or normal_label(label) not in numbers:
            raise InputError(f"type must be one of {self._labels}, not {label!r}")
        return numbers[normal_label(label)]

    def _type_numbers(self) -> dict[Label, int]:
        # A model that an earlier release pickled may have labels in another normal form.
        return {normal_label(label): number for number, label in enumerate(self._labels)}

    def _set_activities(self, beta: Any, least_types: int) -> None:
        labelled = hasattr(beta, "items")
        listed = isinstance(beta, Sequence) and not isinstance(beta, str | bytes)
        if not (labelled or listed or (isinstance(beta, np.ndarray) and beta.ndim)):
            raise InputError(
                "beta must give each type an activity, as in (30, 20) or "
                f"{{'on': 30, 'off': 20}}, not {beta!r}"
            )
        if not least_types <= len(beta) <= MAX_TYPES:
            raise InputError(
                f"beta must have from {least_types} to {MAX_TYPES} types, not {len(beta)}"
            )
        keys, given = zip(*(beta.items() if labelled else enumerate(beta)), strict=True)
        labels = _checked_labels(keys)
        by_label = {
            label: _checks.positive(f"beta[{label!r}]", value)
            for label, value in zip(labels, given, strict=True)
        }
        values = tuple(by_label.values())
        self._set(
            beta=FrozenMapping(by_label) if labelled else values,
            _labels=labels,
            _activities=np.array(values),
            _intensity=Intensity(sum(values), None, "the sum of beta"),
        )


def _checked_labels(keys: tuple[Any, ...]) -> tuple[Label, ...]:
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
        raise InputError(f"the types in beta must be all whole numbers or all text, not {keys}")
    if len(set(labels)) < len(labels):
        raise InputError(f"the types in beta must differ, not {labels}")
    return labels
