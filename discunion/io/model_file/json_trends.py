"""Trends and their rasters, as a model file has them."""

import math
from typing import Any

import numpy as np

from discunion.errors import InputError, named, prefixed
from discunion.io.model_file.json_values import Codec, entries, fields, mapping, number, numbers
from discunion.io.text import as_list
from discunion.models.reference.trends.log_linear import LogLinear
from discunion.patterns.raster import Raster
from discunion.patterns.tables.columns import shown
from discunion.windows import Rectangle


def _encode(name: str, activity: Any) -> Any:
    if not isinstance(activity, LogLinear):
        return float(activity)
    if activity._functions:
        raise InputError(
            f"{name} cannot be saved: its covariate {activity._functions[0]!r} is a Python "
            f"function, and a model file never holds code; use a Raster, {named('polynomial')} "
            "or pickle"
        )
    found: dict[str, Any] = {"coefficients": dict(activity.coefficients)}
    if activity.polynomial:
        found |= {"polynomial": list(activity.polynomial), "origin": list(activity.origin)}
    if activity.covariates:
        found["covariates"] = {key: _encode_raster(it) for key, it in activity._rasters.items()}
    return found


def _decode(name: str, value: Any) -> Any:
    if not isinstance(value, dict):
        return number(name, value)
    fields(name, value, ["coefficients"], ["polynomial", "origin", "covariates"])
    given = mapping(f"{name}.coefficients", value["coefficients"])
    coefficients = {key: number(f"{name}.coefficients.{key}", it) for key, it in given.items()}
    given = mapping(f"{name}.covariates", value.get("covariates", {}))
    rasters = {key: _decode_raster(f"{name}.covariates.{key}", it) for key, it in given.items()}
    terms = entries(f"{name}.polynomial", value.get("polynomial", []), _text)
    x, y = numbers(f"{name}.origin", value.get("origin", [0, 0]), 2)
    with prefixed(name):
        return LogLinear(rasters, coefficients, polynomial=terms, origin=(x, y))


def _encode_raster(raster: Raster) -> dict[str, Any]:
    found: dict[str, Any] = {"rectangle": list(raster.window.bounds)}
    if raster.crs is not None:
        found["crs"] = raster.crs.to_wkt()
    if raster.classes is not None:
        found["classes"] = list(raster.classes)
    kind = float if raster.classes is None else int
    rows = [[None if math.isnan(v) else kind(v) for v in row] for row in raster.values.tolist()]
    return found | {"values": rows}


def _decode_raster(name: str, value: Any) -> Raster:
    fields(name, value, ["rectangle", "values"], ["classes", "crs"])
    bounds = numbers(f"{name}.rectangle", value["rectangle"], 4)
    rows = entries(f"{name}.values", value["values"], _row)
    classes = entries(f"{name}.classes", value["classes"], _text) if "classes" in value else None
    crs = _text(f"{name}.crs", value["crs"]) if "crs" in value else None
    with prefixed(name):
        return Raster(rows, Rectangle(*bounds), classes, crs)


def _row(name: str, row: Any) -> Any:
    if set(map(type, as_list(name, row))) <= {float, type(None)}:  # quicker, for a large raster
        return np.array(row, float)
    return entries(name, row, lambda place, v: math.nan if v is None else number(place, v))


def _text(name: str, value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {shown(value)}")
    return value


ACTIVITY = Codec(_encode, _decode)
