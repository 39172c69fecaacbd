"""A small model of each form, made from what the models declare."""

from collections.abc import Iterator
from typing import Any

import discunion as du
from discunion.cli.options.laws import radius_law
from discunion.cli.options.model_flags import MODELS, flagged
from discunion.models.base.declare import Declaration, Kind

_BOUNDS = 0, 0, 1, 1
_ACTIVITY, _RANGE, _STRENGTH = 40.0, 0.05, 0.5


def examples_of(name: str) -> Iterator[tuple[str, Any]]:
    """The model with each switch and choice that may change its code, and where each lies."""
    declared = flagged(name)
    windows: dict[str, Any] = {"in the plane": du.Rectangle(*_BOUNDS)}
    if declared.pop("torus", None):
        windows["on a torus"] = du.Torus(*_BOUNDS)
    usual = {key: value for key, it in declared.items() if (value := _usual(it)) is not None}
    others = [{key: value} for key, it in declared.items() for value in _other_forms(it)]
    for place, window in windows.items():
        yield place, MODELS[name](window, **usual)
        for other in others:
            if not (isinstance(window, du.Torus) and True in other.values()):
                yield place, MODELS[name](window, **usual | other)


def _usual(declared: Declaration) -> Any:
    """A value for mild interaction among some dozens of points, or None to leave the default."""
    match declared.kind:
        case Kind.ACTIVITY:
            return _ACTIVITY
        case Kind.ACTIVITIES:
            return _ACTIVITY / 2, _ACTIVITY / 2
        case Kind.RADII:
            return radius_law(f"uniform:{_RANGE / 2},{_RANGE}")
        case Kind.TERMS:
            return {declared.choices[0]: _STRENGTH}
        case _ if declared.start is not None:
            return _STRENGTH
    return _RANGE if declared.is_needed else None


def _other_forms(declared: Declaration) -> list[Any]:
    if declared.kind is Kind.CHOICE:
        return [choice for choice in declared.choices if choice != declared.default]
    return [True] if declared.kind is Kind.SWITCH else []
