"""The form of the model that `discunion fit` is given, and the start that it makes of that."""

from typing import Any

import click

from discunion.cli.measure.dilation_flags import MOST_DISTANCES, distance_list
from discunion.cli.options.flags import flag_table, section, together
from discunion.cli.options.laws import radius_law
from discunion.cli.options.model_flags import MODELS, build_model
from discunion.cli.options.parameters import PARAMETERS
from discunion.cli.options.reading import read_pattern
from discunion.cli.options.usage import check_usage, listing, take_given
from discunion.cli.options.window_flags import window_flag
from discunion.errors import InputError

_RADII = "radius|empirical_radii"
# For each model: its flags, its activity, and where its other parameters start.
_FORMS: dict[str, tuple[str, str, dict[str, float]]] = {
    "poisson": ("[torus]", "intensity", {}),
    "boolean": (f"{_RADII} [torus]", "intensity", {}),
    "quermass": (f"{_RADII}|profile [terms]", "intensity", {}),
    "t-interaction": (f"{_RADII}|profile terms", "intensity", {}),
    "random-cluster": (f"{_RADII}|profile", "beta", {"gamma": 1.0}),
    "area-interaction": ("radius|profile [clip]", "beta", {"log_gamma": 0.0}),
    "strauss": ("distance|profile [torus]", "beta", {"gamma": 0.9}),
    "widom-rowlinson": ("distance [torus]", "beta", {}),
    "multitype-pairwise": ("distance|profile [torus]", "beta", {"gamma": 0.9}),
    "candy": ("length [delta] [tau] [torus]", "beta", {"gamma_r": 0.9, "gamma_o": 0.9}),
}
_QUERMASS_TERMS = ("area", "perimeter", "euler")

FORMS_HELP = listing(
    "Models, and the flags that each takes beside --window",
    {name: (MODELS[name].description, usage) for name, (usage, *_) in _FORMS.items()},
)


def _terms(text: str) -> list[str]:
    return [name.strip().replace("-", "_") for name in text.split(",")]


_FLAGS: dict[str, dict[str, Any]] = {
    "torus": PARAMETERS["torus"],
    "radius": {
        "type": radius_law,
        "metavar": "NUMBER|LAW",
        "help": "The radius about each point; or for a file of discs the law of their radii, "
        "written as for simulate.",
    },
    "empirical_radii": {"is_flag": True, "help": "Estimate the law of the radii with the terms."},
    "distance": PARAMETERS["distance"]
    | {"help": "The range of a pair's interaction, or a matrix by types in sorted order."},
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
    **{name: PARAMETERS[name] for name in ("clip", "length", "delta", "tau")},
}

_TITLE = "The form of the model"
_flag = section(_TITLE)
form_flags = together(
    _flag(
        "--model",
        type=click.Choice(list(_FORMS), case_sensitive=False),
        metavar="NAME",
        required=True,
        help="One of the models below.",
    ),
    window_flag(_flag, "Where the pattern was observed"),
    flag_table(_TITLE, _FLAGS),
)


def take_form(name: str, flags: dict[str, Any]) -> dict[str, Any]:
    """Remove the form's flags from `flags`, and return those that were given."""
    given = take_given(flags, ["window", *_FLAGS])
    check_usage(f"the {name} model", f"window {_FORMS[name][0]}", given)
    if min(given.get("profile", [1])) == 0:
        raise click.UsageError("--profile must have only positive values")
    return given


def read_data(name: str, file: str, form: dict[str, Any], settings: dict[str, Any]) -> Any:
    """The pattern in `file`. Discs whose radius is to be profiled are bare points."""
    kind, radius = MODELS[name].kind, form.get("radius")
    if kind != "discs" or "profile" in form:
        return read_pattern("points" if kind == "discs" else kind, file, settings)
    return read_pattern(kind, file, settings, radius if isinstance(radius, float) else None)


def starting_model(name: str, window: Any, form: dict[str, Any], data: Any) -> Any:
    """The model of this form with the data's intensity, and little or no interaction."""
    import numpy as np

    usage, activity, start = _FORMS[name]
    values: dict[str, Any] = {key: form[key] for key in form if key in PARAMETERS} | start
    values.pop("torus", None)
    values[activity] = max(len(data), 1) / window.area
    if MODELS[name].kind == "typed points":
        types, counts = np.unique(data.types, return_counts=True)
        values[activity] = dict(zip(types.tolist(), (counts / window.area).tolist(), strict=True))
    if "profile" in form or "empirical_radii" in form:  # the fit replaces this
        values["distance" if "distance" in usage else "radius"] = form.get("profile", [1.0])[0]
    if "terms" in usage:
        values["theta"] = dict.fromkeys(form.get("terms", _QUERMASS_TERMS), 0.0)
    try:
        return build_model(name, window, values)
    except InputError as error:  # it names flags that this command has not
        message = str(error).replace("--theta", "--terms").replace("--beta", "the file")
        raise InputError(message) from None


def profiled(model: Any) -> tuple[str, float]:
    """The name and the value of what a profile chose."""
    name = "distance" if hasattr(model, "distance") else "radius"
    return name, getattr(model, name)
