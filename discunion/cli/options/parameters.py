"""A flag for each parameter of the models, and how its text becomes a value."""

import math
import re
from typing import Any

import click

from discunion.cli.options.flags import is_number, merged, named_values, number, numbers
from discunion.cli.options.laws import COUNT_FORMS, RADIUS_FORMS, count_law, radius_law

_MOST_NUMBERS = 10**6


def _one_or_more(text: str) -> float | list[float]:
    values = numbers(text)
    return values if len(values) > 1 else values[0]


def _radius(text: str) -> Any:
    return _one_or_more(text) if is_number(re.split(r"[,\s]", text)[0]) else radius_law(text)


def _activities(text: str) -> Any:
    if "=" not in text:
        return _one_or_more(text)
    pairs = named_values(text, "TYPE=NUMBER,..., such as on=30,off=20")
    # As in a file, the types are whole numbers if they all look it.
    kind = int if all(re.fullmatch(r"0|-?[1-9][0-9]*", name) for name, _ in pairs) else str
    return merged(None, None, [[(kind(name), number(value)) for name, value in pairs]])


def _weights(text: str) -> list[tuple[str, float]]:
    pairs = named_values(text, "NAME=WEIGHT, such as area=0.1")
    return [(name.replace("-", "_"), number(weight)) for name, weight in pairs]


def as_matrix(values: Any) -> Any:
    """One number as it is, or a square matrix from its entries, row by row."""
    if not isinstance(values, list):
        return values
    k = math.isqrt(len(values))
    if k * k != len(values):
        raise ValueError(f"give one number, or k × k of them for k types, not {len(values)}")
    return [values[i : i + k] for i in range(0, k * k, k)]


def _one(text: str) -> dict[str, Any]:
    return {"type": number, "metavar": "NUMBER", "help": text}


def _many(text: str, kind: Any = _one_or_more, metavar: str = "NUMBER...") -> dict[str, Any]:
    return {"type": kind, "numbers": _MOST_NUMBERS, "metavar": metavar, "help": text}


_PAIRS = "For multitype-pairwise also a symmetric matrix, row by row."
PARAMETERS: dict[str, dict[str, Any]] = {
    "torus": {"is_flag": True, "help": "Join the rectangle's opposite sides."},
    "intensity": _one("Points per unit area in the reference Poisson process."),
    "beta": _many(
        "The activity per unit area. With types, one for each: 30 20, or on=30,off=20.", _activities
    ),
    "counts": {
        "type": count_law,
        "metavar": "LAW",
        "help": f"The law of the number of points without interaction: {COUNT_FORMS}.",
    },
    "radius": _many(
        f"One radius; for discs also a law: {RADIUS_FORMS}. MAX truncates it. "
        "For general-area-interaction, an increasing radius for each term.",
        _radius,
        "NUMBER...|LAW",
    ),
    "theta": {
        "type": _weights,
        "multiple": True,
        "callback": merged,
        "metavar": "NAME=WEIGHT",
        "help": "A positive weight favours more area, perimeter, euler, n_components, n_holes, "
        "n_isolated or n_boundary_vertices. Repeat it for several.",
    },
    "log_gamma": _many("The cost of a unit of area: positive clusters the points. One per radius."),
    "eta": _one("Area interaction as in spatstat, whose beta --beta then is. Above 1 it clusters."),
    "step_values": _many(
        "The cost of a unit of the window's area whose nearest point is within each radius, "
        "but beyond the one before."
    ),
    "clip": {"is_flag": True, "help": "Count only the area inside the window."},
    "gamma": _many(
        "The factor for a close pair, from 0 to 1; for random-cluster, the divisor for a "
        f"component. {_PAIRS}"
    ),
    "distance": _many(f"The range of a pair's interaction. {_PAIRS}"),
    "interaction": {
        "type": click.Choice(["strauss", "cauchy"]),
        "help": "A constant factor within range, or one that rises from --gamma.  "
        "[default: strauss]",
    },
    "length": {
        "type": radius_law,
        "metavar": "NUMBER|LAW",
        "help": "Of the segments. A law is written as for --radius, and must be bounded.",
    },
    "gamma_r": _one("The factor for two segments that cross."),
    "gamma_o": _one("The factor for two segments that join at a bend."),
    "delta": _one("Crossings within these radians of a right angle are free.  [default: 0.05]"),
    "tau": _one("Joints that turn by at most these radians are free.  [default: 0.1]"),
}
