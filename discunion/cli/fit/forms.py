"""The form of the model that `discunion fit` is given, and the start that it makes of that."""

import os
import warnings
from contextlib import suppress
from typing import Any

import click
import numpy as np

from discunion.cli.measure.dilation_flags import MOST_DISTANCES, distance_list
from discunion.cli.options.flags import flag_table, together
from discunion.cli.options.model_flags import MODELS, choice_flags, flagged, models_help
from discunion.cli.options.parameters import Declared, flag_settings, parsed
from discunion.cli.options.reading import read_pattern
from discunion.cli.options.trend_flags import TREND_FLAGS, trend_of
from discunion.cli.options.usage import check_usage, take_given
from discunion.errors import InputError
from discunion.models.base.declare import CARDS, Kind
from discunion.patterns.points import Points


def _estimated(name: str) -> Declared:
    return {key: it for key, it in flagged(name).items() if it.start is not None}


def _held(name: str) -> Declared:
    """What the user gives. Counts, or a choice of form, would change what is estimated."""
    held = {key: it for key, it in flagged(name).items() if it.start is None}
    return {key: it for key, it in held.items() if it.kind not in (Kind.COUNTS, Kind.CHOICE)}


def _usage(name: str) -> str:
    groups, has_radii = [], CARDS[MODELS[name]].pattern == "discs"
    for key, it in _held(name).items():
        others = "|empirical_radii" * (has_radii and key == "radius") + "|profile" * it.is_range
        groups.append(key + others if it.is_needed else f"[{key}]")
    groups += ["[radius_law]"] * has_radii
    terms = [it for it in _estimated(name).values() if it.kind is Kind.TERMS]
    return " ".join([*groups, *("[terms]" if it.start else "terms" for it in terms)])


def _terms(text: str) -> list[str]:
    return [name.strip().replace("-", "_") for name in text.split(",")]


_NAMES = [name for name in MODELS if _estimated(name)]
_FLAGS: dict[str, Any] = flag_settings({name: _held(name) for name in _NAMES}) | {
    "empirical_radii": {"is_flag": True, "help": "Estimate the law of the radii with the terms."},
    "radius_law": {
        "metavar": "NAME",
        "help": "Estimate a gamma, lognormal, normal, exponential or beta law of the radii with "
        "the terms, on the range of --radius.",
    },
    "profile": {
        "type": distance_list,
        "numbers": MOST_DISTANCES,
        "metavar": "R... | FROM:TO:COUNT",
        "help": "Try these as the radius or distance, and keep the best.",
    },
    "terms": {
        "type": _terms,
        "metavar": "NAME,...",
        "help": "The statistics to weight: area, perimeter, euler, n_components, n_holes, "
        "n_isolated or n_boundary_vertices.  [default for quermass: the first three]",
    },
}
_TITLE, _WHICH = "The form of the model", "One of the models below."
FORMS_HELP = models_help({name: _usage(name) for name in _NAMES})
form_flags = together(
    choice_flags(_TITLE, _NAMES, "Where the pattern was observed", required=True, help=_WHICH),
    flag_table(_TITLE, _FLAGS),
    flag_table("A trend, for any model", TREND_FLAGS),
)


def take_form(name: str, flags: dict[str, Any], window: str = "window") -> dict[str, Any]:
    """Remove the form's flags from `flags`, and return the values of those that were given."""
    given = take_given(flags, ["window", *_FLAGS])
    check_usage(f"the {name} model", f"{window} {_usage(name)}", given)
    given |= take_given(flags, TREND_FLAGS)
    if min(given.get("profile", [1])) == 0:
        raise click.UsageError("--profile must have only positive values")
    return given | parsed(name, _held(name), given)


def read_data(name: str, file: str, form: dict[str, Any], settings: dict[str, Any]) -> Any:
    """The pattern in `file`. Discs whose radius is to be profiled are bare points."""
    kind, radius = CARDS[MODELS[name]].pattern, form.get("radius")
    if kind == "discs" and "profile" not in form:
        return read_pattern(kind, file, settings, radius if isinstance(radius, float) else None)
    if kind not in ("discs", "points"):
        return read_pattern(kind, file, settings)
    points = read_pattern("points", file, settings)
    # The types serve only for the fit's note that it pools them, so faults in them do not count.
    if os.path.isfile(file):  # a pipe cannot be read twice
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            return Points(
                points.locations, read_pattern("typed points", file, settings).types, points.crs
            )
    return points


def starting_model(name: str, window: Any, form: dict[str, Any], data: Any) -> Any:
    """The model of this form with the data's intensity, and little or no interaction."""
    # The fit replaces a radius or distance that is not given.
    values = {key: form.get("profile", [1.0])[0] for key, it in _held(name).items() if it.is_needed}
    values |= {key: form[key] for key in _held(name) if key in form and key != "torus"}
    trend = trend_of(form)
    for key, declared in _estimated(name).items():
        if declared.kind is Kind.ACTIVITY:
            values[key] = trend or max(len(data), 1) / window.area
        elif declared.kind is Kind.ACTIVITIES:
            types, counts = np.unique(data.types, return_counts=True)
            values[key] = {
                label: trend or n / window.area
                for label, n in zip(types.tolist(), counts.tolist(), strict=True)
            }
        elif declared.kind is Kind.TERMS:
            values[key] = dict.fromkeys(form.get("terms", declared.start), 0.0)
        elif declared.kind is Kind.NUMBERS:
            values[key] = np.full(np.shape(values["radius"]), declared.start).tolist()
        else:
            values[key] = declared.start
    return MODELS[name](window, **values)
