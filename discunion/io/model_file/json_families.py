"""The families of distributions in scipy.stats, and their parameters in a model file."""

import math
from collections.abc import Collection, Mapping
from typing import Any

from discunion.io.model_file.json_values import fields, number

_INFINITIES = {"inf": math.inf, "-inf": -math.inf}  # JSON has no number for them


def family_named(name: Any) -> Any:
    """The distribution of this name in scipy.stats, or None. Nothing else there is reached."""
    from scipy import stats

    found = vars(stats).get(name) if isinstance(name, str) else None
    return found if isinstance(found, stats.rv_continuous | stats.rv_discrete) else None


def shapes(family: Any) -> list[str]:
    """The names of a family's parameters, but for loc and scale."""
    return (family.shapes or "").replace(",", " ").split()


def written_parameters(given: Mapping[str, Any]) -> dict[str, float | str]:
    """Parameters as JSON can hold them."""
    parameters = {key: float(value) for key, value in given.items()}
    return {key: value if math.isfinite(value) else str(value) for key, value in parameters.items()}


def read_parameters(
    name: str, law: Mapping[str, Any], required: Collection[str], optional: Collection[str] = ()
) -> dict[str, float]:
    """The field "parameters" of a law's object."""
    place = f"{name}.parameters"
    given = fields(place, law["parameters"], required, optional)
    return {key: _INFINITIES.get(str(v)) or number(f"{place}.{key}", v) for key, v in given.items()}
