"""The flags that build a model, for every command that takes one.

Each flag has the name of a parameter of the model's class. To add a model, list its class in
`_MODELS` and give its new parameters a flag in `_PARAMETERS`.
"""

import inspect
from typing import Any

import click

import discunion as du
from discunion.cli.flags import flag_of, naming_flags, number, section, together
from discunion.cli.radius_laws import FORMS, radius_law
from discunion.cli.windows import window_flag, window_of

_MODELS = {"t-interaction": "TInteraction"}


def _weights(text: str) -> list[tuple[str, float]]:
    terms = [term.partition("=") for term in text.split(",")]
    if not all(equals for _, equals, _ in terms):
        raise ValueError(f"{text!r} must have the form NAME=WEIGHT, such as area=0.1")
    return [(name.strip().replace("-", "_"), number(weight)) for name, _, weight in terms]


def _theta(_context: Any, _flag: Any, groups: Any) -> dict[str, float] | None:
    theta: dict[str, float] = {}
    for name, weight in (term for group in groups for term in group):
        if name in theta:
            raise click.BadParameter(f"{name!r} is given twice")
        theta[name] = weight
    return theta or None


_PARAMETERS: dict[str, dict[str, Any]] = {
    "intensity": {
        "type": number,
        "metavar": "NUMBER",
        "help": "Centres per unit area in the reference Poisson process.",
    },
    "radius": {
        "type": radius_law,
        "metavar": "NUMBER|LAW",
        "help": f"One radius, or a law: {', '.join(FORMS.values())}. MAX truncates it.",
    },
    "theta": {
        "type": _weights,
        "multiple": True,
        "callback": _theta,
        "metavar": "NAME=WEIGHT",
        "help": "A positive weight favours more area, perimeter, euler, n_components, n_holes, "
        "n_isolated or n_boundary_vertices. Repeat it for several.",
    },
}

_flag = section("Model")
model_flags = together(
    _flag(
        "--model",
        type=click.Choice(list(_MODELS), case_sensitive=False),
        default="t-interaction",
        show_default=True,
        help="The kind of process.",
    ),
    window_flag(_flag, "Where the centres lie"),
    *(_flag(flag_of(name), **settings) for name, settings in _PARAMETERS.items()),
)


def take_model(flags: dict[str, Any], planar: bool = False) -> Any:
    """Remove the model's flags from `flags`, and return the model."""
    name = flags.pop("model")
    values = {keyword: flags.pop(keyword) for keyword in ["window", *_PARAMETERS]}
    given = {keyword: value for keyword, value in values.items() if value is not None}
    build = getattr(du, _MODELS[name])
    parameters = inspect.signature(build).parameters
    required = [keyword for keyword, p in parameters.items() if p.default is p.empty]
    if foreign := [flag_of(keyword) for keyword in given if keyword not in parameters]:
        raise click.UsageError(f"the {name} model does not take {', '.join(foreign)}")
    if missing := [flag_of(keyword) for keyword in required if keyword not in given]:
        raise click.UsageError(f"the {name} model needs {', '.join(missing)}")
    given["window"] = window_of(given["window"], planar=planar)
    try:
        with naming_flags(*parameters):
            return build(**given)
    except du.InputError as error:
        advice = "by giving it a MAX, as in exponential:1,5"
        message = str(error).replace("as scipy.stats.truncexpon or truncnorm do", advice)
        raise du.InputError(message) from None
