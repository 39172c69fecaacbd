"""The laws of radii, lengths and counts, as a model file has them."""

import math
from numbers import Real
from typing import Any

import numpy as np

from discunion.errors import InputError
from discunion.io.model_file import json_variables
from discunion.io.model_file.json_families import (
    family_named,
    read_parameters,
    shapes,
    written_parameters,
)
from discunion.io.model_file.json_values import Codec, fields, number, numbers
from discunion.models.reference.radii import Truncated  # older pickles look for it here
from discunion.models.reference.random_variables import is_random_variable
from discunion.patterns.tables.columns import shown


def _encode(name: str, law: Any) -> Any:
    if isinstance(law, Real):
        return float(law)
    if isinstance(law, Truncated):
        ends = {"min": law.smallest, "max": law.largest}
        return _encode(name, law.law) | {
            key: end for key, end in ends.items() if 0 < end < math.inf
        }
    if is_random_variable(law):
        return json_variables.encode_variable(name, law)
    if hasattr(law, "xk"):
        return {"values": law.xk.astype(float).tolist(), "probabilities": law.pk.tolist()}
    family = getattr(law, "dist", law)
    named = family_named(getattr(family, "name", None))
    if family is law or type(named) is not type(family):
        raise InputError(
            f"{name} is a {type(family).__name__}, which has no name to be saved by; use a "
            "frozen distribution such as scipy.stats.uniform(0, 2), or rv_discrete(values=...)"
        )
    given = dict(zip([*shapes(named), "loc", "scale"], law.args, strict=False)) | law.kwds
    return {"distribution": named.name, "parameters": written_parameters(given)}


def _decode(name: str, value: Any) -> Any:
    if not isinstance(value, dict):
        return number(name, value)
    if json_variables.FIELD in value:
        return json_variables.decode_variable(name, value)
    if "values" in value:
        return _table(name, fields(name, value, ["values", "probabilities"]))
    fields(name, value, ["distribution", "parameters"], ["min", "max"])
    family = family_named(value["distribution"])
    if family is None:
        raise InputError(
            f"{name}: {shown(value['distribution'])} is no distribution in scipy.stats"
        )
    is_discrete, place = hasattr(family, "pmf"), f"{name}.parameters"
    optional = ["loc"] if is_discrete else ["loc", "scale"]
    law = family(**read_parameters(name, value, shapes(family), optional))
    with np.errstate(all="ignore"):
        low = law.support()[0]
    if math.isnan(low):
        raise InputError(f"{place} are not valid for the {family.name} distribution")
    ends = {key: number(f"{name}.{key}", value[key]) for key in ("max", "min") if key in value}
    if not ends:
        return law
    if is_discrete:
        raise InputError(f"{name}.{next(iter(ends))} goes only with a continuous distribution")
    return Truncated(law, ends.get("max", math.inf), ends.get("min", 0.0))


def _table(name: str, table: dict[str, Any]) -> Any:
    from scipy import stats

    values = numbers(f"{name}.values", table["values"])
    probabilities = numbers(f"{name}.probabilities", table["probabilities"], len(values))
    if len(set(values)) < len(values):
        raise InputError(f"{name}.values must all differ")
    if min(probabilities, default=0) < 0 or not math.isclose(math.fsum(probabilities), 1):
        raise InputError(f"{name}.probabilities must be at least 0 and add up to 1")
    return stats.rv_discrete(values=(values, probabilities))


LAW = Codec(_encode, _decode)
