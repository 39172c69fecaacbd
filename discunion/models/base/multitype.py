"""What the models share whose points have types."""

from functools import cached_property, partial
from typing import Any

from discunion.models.base import declare
from discunion.models.base.exponential_family import Family, activity_parameter
from discunion.models.base.model import Model
from discunion.models.reference.typed import Activities, Label, TypedReference, checked_activities
from discunion.windows import WindowLike, as_window


def activities(least_types: int) -> Any:
    """The declaration of `beta`."""
    about = "An activity per unit area for each type: 30 20, or on=30,off=20."
    check = partial(checked_activities, least_types=least_types)
    return declare.parameter(declare.Kind.ACTIVITIES, about, check=check, start=1.0)


class MultitypeModel(Model):
    """A model with an activity for each type."""

    window: WindowLike
    beta: Activities

    @property
    def types(self) -> tuple[Label, ...]:
        """The labels of the types, in the order of `beta`."""
        return self.reference.labels

    @cached_property
    def reference(self) -> TypedReference:
        return TypedReference.of(as_window(self.window), self.beta)

    def family(self) -> Family:
        typed, listed = self.reference, self.types == tuple(range(len(self.types)))
        parts = [
            activity_parameter("beta", count, value, f"[{label}]")
            for label, count, value in zip(self.types, typed.count_names, typed.given, strict=True)
        ]
        join = tuple if listed else lambda values: dict(zip(self.types, values, strict=True))
        return super().family().with_parts("beta", parts, join)
