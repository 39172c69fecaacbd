"""What a fit needs: a model as one member of an exponential family."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from discunion.models.reference.trends.log_linear import INTERCEPT, LogLinear

FACTOR = "_factor"  # after the name of a function, for the factor by which it is multiplied


class Parameter(NamedTuple):
    """Its statistic has the weight `sign`·`value` in the log density, or `sign`·log(`value`).

    The `value` of an intercept is its whole `LogLinear`.
    """

    name: str
    statistic: str
    value: Any
    sign: float = 1.0
    is_factor: bool = True  # so that its log is the weight
    largest_weight: float = math.inf


def activity_parameter(name: str, count: str, value: Any, suffix: str = "") -> Parameter:
    """What is free of an activity: itself, the factor of a function, or a trend."""
    if isinstance(value, LogLinear):
        return Parameter(INTERCEPT + suffix, count, value, is_factor=False)
    if callable(value):
        return Parameter(name + FACTOR + suffix, count, 1.0)
    return Parameter(name + suffix, count, float(value))


class Family(NamedTuple):
    """The `parameters` to estimate, activities first. All else is held as the model has it.

    `member` makes the model with other values of some of them, or of its fields. `derived` has
    factors that follow from them: the log of each, as a combination of the statistics' weights.
    `settled` takes the data, and makes the model with the values that they fix before a fit.
    """

    parameters: Sequence[Parameter]
    member: Callable[[Mapping[str, Any]], Any]
    derived: Mapping[str, Mapping[str, float]] = {}
    settled: Callable[[Any], Any] | None = None

    def with_parts(
        self, field: str, parts: Sequence[Parameter], join: Callable[[list[Any]], Any]
    ) -> "Family":
        """With a parameter for each of the `parts` of a field, whose value `join` puts together."""

        def member(values: Mapping[str, Any]) -> Any:
            others = dict(values)
            whole = join([others.pop(part.name, part.value) for part in parts])
            return self.member(others | {field: whole})

        return self._replace(parameters=[*self.parameters, *parts], member=member)
