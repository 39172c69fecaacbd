"""What a model file holds for each model. This is the format: add to it, but change nothing."""

import inspect
from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion.errors import InputError
from discunion.io.model_file.json_laws import LAW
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
from discunion.models.area_interaction import AreaInteraction
from discunion.models.base.model import Model
from discunion.models.boolean import Boolean
from discunion.models.candy import Candy
from discunion.models.conditional_on_border import ConditionalOnBorder
from discunion.models.conditional_on_components import ConditionalOnComponents
from discunion.models.general_area_interaction import GeneralAreaInteraction
from discunion.models.multitype_pairwise import MultitypePairwise
from discunion.models.poisson import Poisson
from discunion.models.quermass import Quermass
from discunion.models.random_cluster import RandomCluster
from discunion.models.strauss import Strauss
from discunion.models.t_interaction import TInteraction
from discunion.models.widom_rowlinson import WidomRowlinson


def encode_model(name: str, model: Any) -> dict[str, Any]:
    """The fields "model" and "parameters". `name` goes before those in messages."""
    if not isinstance(model, Model):
        raise _checks.not_a_model(model)
    if type(model) not in _PARAMETERS:
        raise InputError(
            f"a {type(model).__name__} cannot be saved: a model file holds the package's own "
            "models as numbers, and never code; use pickle"
        )
    parameters = {}
    for key, codec in _PARAMETERS[type(model)].items():
        value = getattr(model, key)
        if callable(value) and not hasattr(value, "xk"):
            raise InputError(
                f"{name}{key} cannot be saved: it is a Python function, and a model file never "
                "holds code; use pickle"
            )
        if value is not None:
            parameters[key] = codec.encode(name + key, value)
    return {"model": type(model).__name__, "parameters": parameters}


def decode_model(name: str, document: Mapping[str, Any]) -> Any:
    """The model that `encode_model` gave these fields."""
    kinds = {kind.__name__: kind for kind in _PARAMETERS}
    kind = kinds[one_of(f"{name}model", document["model"], kinds)]
    codecs, signature = _PARAMETERS[kind], inspect.signature(kind).parameters
    required = [key for key in codecs if signature[key].default is inspect.Parameter.empty]
    optional = [key for key in codecs if key not in required]
    given = fields(f"{name}parameters", document["parameters"], required, optional)
    return kind(**{key: codecs[key].decode(name + key, value) for key, value in given.items()})


def _as_lists(_name: str, value: Any) -> Any:
    return np.asarray(value, float).tolist()


def _array(name: str, value: Any) -> Any:
    """A number, a list of numbers, or a list of rows."""
    if not isinstance(value, list):
        return number(name, value)
    return entries(name, value, numbers if value and isinstance(value[0], list) else number)


def _theta(name: str, value: Any) -> dict[str, float]:
    return {key: number(f"{name}.{key}", weight) for key, weight in mapping(name, value).items()}


def _encode_activities(_name: str, beta: Any) -> Any:
    if isinstance(beta, Mapping):  # not as an object, whose keys could not be whole numbers
        return {"types": list(beta), "values": list(beta.values())}
    return list(beta)


def _decode_activities(name: str, value: Any) -> Any:
    if not isinstance(value, dict):
        return numbers(name, value)
    types = entries(f"{name}.types", fields(name, value, ["types", "values"])["types"], _as_is)
    if set(map(type, types)) not in ({int}, {str}) or len(set(types)) < len(types):
        raise InputError(f"{name}.types must differ, and be all whole numbers or all text")
    return dict(zip(types, numbers(f"{name}.values", value["values"], len(types)), strict=True))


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


_NUMBER, _ARRAY = Codec(_as_lists, number), Codec(_as_lists, _array)
_PLAIN = Codec(_as_is, _as_is)  # which the model checks
_ACTIVITIES = Codec(_encode_activities, _decode_activities)
_DISCS = {"window": WINDOW, "intensity": _NUMBER, "radius": LAW}
_WEIGHTED = _DISCS | {"theta": Codec(lambda _, theta: dict(theta), _theta)}
_POINTS, _TYPED = {"window": WINDOW, "beta": _NUMBER}, {"window": WINDOW, "beta": _ACTIVITIES}
_CONDITIONAL = {
    "model": Codec(
        lambda name, model: encode_model(f"{name}.", model),
        lambda name, value: decode_model(f"{name}.", fields(name, value, ["model", "parameters"])),
    ),
    "window": WINDOW,
    "observed": Codec(_as_lists, partial(entries, decode=partial(numbers, count=3))),
}
_MEASURE = Codec(_encode_measure, _decode_measure)
_PARAMETERS: dict[type, dict[str, Codec]] = {
    Poisson: {"window": WINDOW, "intensity": _NUMBER},
    Boolean: _DISCS,
    Quermass: _WEIGHTED,
    TInteraction: _WEIGHTED,
    AreaInteraction: _POINTS | {"log_gamma": _NUMBER, "radius": _NUMBER, "clip": _PLAIN},
    GeneralAreaInteraction: _POINTS | {"log_gamma": _ARRAY, "radius": _ARRAY, "measure": _MEASURE},
    RandomCluster: _POINTS | {"gamma": _NUMBER, "radius": LAW},
    Strauss: _POINTS | {"gamma": _NUMBER, "distance": _NUMBER, "counts": LAW},
    WidomRowlinson: _TYPED | {"distance": _NUMBER},
    MultitypePairwise: _TYPED | {"gamma": _ARRAY, "distance": _ARRAY, "interaction": _PLAIN},
    Candy: _POINTS
    | {"length": LAW}
    | dict.fromkeys(["gamma_r", "gamma_o", "delta", "tau"], _NUMBER),
    ConditionalOnBorder: _CONDITIONAL,
    ConditionalOnComponents: _CONDITIONAL,
}
