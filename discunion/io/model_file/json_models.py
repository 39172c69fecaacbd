"""How a model file holds each kind of parameter. This is the format: add, but change nothing."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion.errors import InputError
from discunion.io.model_file.json_laws import LAW
from discunion.io.model_file.json_trends import ACTIVITY
from discunion.io.model_file.json_values import (
    Codec,
    entries,
    fields,
    mapping,
    number,
    numbers,
    one_of,
)
from discunion.io.model_file.json_windows import WINDOW
from discunion.models.base.declare import Declaration, Kind, catalogue, declarations
from discunion.models.base.model import Model
from discunion.models.reference.trends.log_linear import LogLinear


def encode_model(name: str, model: Any) -> dict[str, Any]:
    """The fields "model" and "parameters". `name` goes before those in messages."""
    if not isinstance(model, Model):
        raise _checks.not_a_model(model)
    if type(model) not in catalogue():
        raise InputError(
            f"a {type(model).__name__} cannot be saved: a model file holds the package's own "
            "models as numbers, and never code; use pickle"
        )
    parameters = {}
    for key, declared in _saved(type(model)).items():
        value = getattr(model, key)
        if callable(value) and not (hasattr(value, "xk") or isinstance(value, LogLinear)):
            raise InputError(
                f"{name}{key} cannot be saved: it is a Python function, and a model file never "
                "holds code; use pickle"
            )
        if value is not None:
            parameters[key] = _CODECS[declared.kind].encode(name + key, value)
    return {"model": type(model).__name__, "parameters": parameters}


def decode_model(name: str, document: Mapping[str, Any]) -> Any:
    """The model that `encode_model` gave these fields."""
    kinds = {kind.__name__: kind for kind in catalogue()}
    kind = kinds[one_of(f"{name}model", document["model"], kinds)]
    saved = _saved(kind)
    required = [key for key, declared in saved.items() if declared.is_needed]
    optional = [key for key in saved if key not in required]
    given = fields(f"{name}parameters", document["parameters"], required, optional)
    return kind(**{key: _CODECS[saved[key].kind].decode(name + key, given[key]) for key in given})


def _saved(kind: type) -> dict[str, Declaration]:
    return {key: it for key, it in declarations(kind).items() if it.kind is not Kind.CODE}


def _as_lists(_name: str, value: Any) -> Any:
    return np.asarray(value, float).tolist()


def _array(name: str, value: Any) -> Any:
    """A number, a list of numbers, or a list of rows."""
    if not isinstance(value, list):
        return number(name, value)
    return entries(name, value, numbers if value and isinstance(value[0], list) else number)


def _theta(name: str, value: Any) -> dict[str, float]:
    return {key: number(f"{name}.{key}", weight) for key, weight in mapping(name, value).items()}


def _encode_activities(name: str, beta: Any) -> Any:
    if isinstance(beta, Mapping):  # not as an object, whose keys could not be whole numbers
        return {"types": list(beta), "values": _encode_activities(name, beta.values())}
    return [ACTIVITY.encode(name, each) for each in beta]


def _decode_activities(name: str, value: Any) -> Any:
    if not isinstance(value, dict):
        return entries(name, value, ACTIVITY.decode)
    types = entries(f"{name}.types", fields(name, value, ["types", "values"])["types"], _as_is)
    if set(map(type, types)) not in ({int}, {str}) or len(set(types)) < len(types):
        raise InputError(f"{name}.types must differ, and be all whole numbers or all text")
    if len(values := entries(f"{name}.values", value["values"], ACTIVITY.decode)) != len(types):
        raise InputError(f"{name}.values must have {len(types)} numbers, not {len(values)}")
    return dict(zip(types, values, strict=True))


def _encode_measure(name: str, measure: Any) -> Any:
    if not isinstance(measure, tuple):
        return WINDOW.encode(name, measure)
    return [{"region": WINDOW.encode(name, part), "density": float(d)} for part, d in measure]


def _decode_measure(name: str, value: Any) -> Any:
    return entries(name, value, _piece) if isinstance(value, list) else WINDOW.decode(name, value)


def _piece(name: str, value: Any) -> tuple[Any, float]:
    region = WINDOW.decode(f"{name}.region", fields(name, value, ["region", "density"])["region"])
    return region, number(f"{name}.density", value["density"])


def _as_is(_name: str, value: Any) -> Any:
    return value


_CODECS = {
    **dict.fromkeys([Kind.WINDOW, Kind.PLANAR_WINDOW], WINDOW),
    Kind.ACTIVITY: ACTIVITY,
    Kind.NUMBER: Codec(_as_lists, number),
    **dict.fromkeys([Kind.NUMBERS, Kind.MATRIX], Codec(_as_lists, _array)),
    **dict.fromkeys([Kind.RADII, Kind.COUNTS], LAW),
    # The model checks these.
    **dict.fromkeys([Kind.SWITCH, Kind.CHOICE, Kind.HARD_CORE], Codec(_as_is, _as_is)),
    Kind.ACTIVITIES: Codec(_encode_activities, _decode_activities),
    Kind.TERMS: Codec(lambda _, theta: dict(theta), _theta),
    Kind.MEASURE: Codec(_encode_measure, _decode_measure),
    Kind.DISCS: Codec(_as_lists, partial(entries, decode=partial(numbers, count=3))),
    Kind.MODEL: Codec(
        lambda name, model: encode_model(f"{name}.", model),
        lambda name, value: decode_model(f"{name}.", fields(name, value, ["model", "parameters"])),
    ),
}
