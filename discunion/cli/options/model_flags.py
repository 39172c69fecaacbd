"""The models that flags can express.

Each flag has the name of a parameter of the model's class. To add a model, list it in `MODELS`
and give its new parameters a flag in `PARAMETERS`.
"""

from typing import Any, NamedTuple

import click

import discunion as du
from discunion.cli.options.flags import (
    blaming,
    flag_of,
    flag_table,
    naming_flags,
    section,
    together,
)
from discunion.cli.options.parameters import PARAMETERS, as_matrix
from discunion.cli.options.usage import check_usage, keywords_in, listing, take_given
from discunion.cli.options.window_flags import window_flag, window_of


class Form(NamedTuple):
    """A model's class, what its patterns are made of, what it is, and the flags that it takes."""

    name: str
    kind: str
    about: str
    usage: str
    several: str = ""  # the parameters that may have more than one number

    @property
    def description(self) -> str:
        """What the model is, in a line."""
        return f"{self.kind} {self.about}"


_DISCS = "intensity radius"
MODELS = {
    "poisson": Form("Poisson", "points", "that do not interact", "intensity [torus]"),
    "boolean": Form("Boolean", "discs", "that do not interact", f"{_DISCS} [torus]"),
    "quermass": Form(
        "Quermass", "discs", "weighted by area, perimeter and euler", f"{_DISCS} [theta]"
    ),
    "t-interaction": Form(
        "TInteraction", "discs", "weighted by any statistics of the union", f"{_DISCS} [theta]"
    ),
    "random-cluster": Form(
        "RandomCluster", "discs", "weighted by the number of components", "beta gamma radius"
    ),
    "area-interaction": Form(
        "AreaInteraction",
        "points",
        "weighted by the area within a radius of them",
        "beta log_gamma|eta radius [clip]",
    ),
    "general-area-interaction": Form(
        "GeneralAreaInteraction",
        "points",
        "weighted by the areas at several radii",
        "beta log_gamma|step_values radius",
        "log_gamma step_values radius",
    ),
    "strauss": Form(
        "Strauss", "points", "whose close pairs cost", "beta|counts gamma distance [torus]"
    ),
    "widom-rowlinson": Form(
        "WidomRowlinson", "typed points", "whose types keep apart", "beta distance [torus]", "beta"
    ),
    "multitype-pairwise": Form(
        "MultitypePairwise",
        "typed points",
        "whose close pairs cost by type",
        "beta distance [gamma] [interaction] [torus]",
        "beta gamma distance",
    ),
    "candy": Form(
        "Candy",
        "segments",
        "that avoid sharp crossings and bent joints",
        "beta length gamma_r gamma_o [delta] [tau] [torus]",
    ),
}
_DEFAULT = "t-interaction"

MODELS_HELP = listing(
    "Models, and the flags that each takes beside --window",
    {name: (form.description, form.usage) for name, form in MODELS.items()},
)

_flag = section("Model")
model_flags = together(
    _flag(
        "--model",
        type=click.Choice(list(MODELS), case_sensitive=False),
        metavar="NAME",
        help=f"One of the models below.  [default: {_DEFAULT}]",
    ),
    window_flag(_flag, "Where the points lie"),
    flag_table("Model", PARAMETERS),
)


def take_model(flags: dict[str, Any], file: str | None, planar: bool, crs: str | None) -> Any:
    """Remove the model's flags from `flags`, and return the model that they or `file` give."""
    given = take_given(flags, ["model", "window", *PARAMETERS])
    if file is not None:
        return _from_file(file, given, planar, crs)
    name = given.pop("model", _DEFAULT)
    check_usage(f"the {name} model", f"window {MODELS[name].usage}", given)
    window = window_of(given.pop("window"), given.pop("torus", False), planar, crs=crs)
    return build_model(name, window, given)


def build_model(name: str, window: Any, values: dict[str, Any]) -> Any:
    """The model from the values of its flags."""
    form, values = MODELS[name], dict(values)
    for keyword, value in values.items():
        if isinstance(value, list | dict) and keyword not in ["theta", *form.several.split()]:
            raise click.UsageError(f"the {name} model takes one number for {flag_of(keyword)}")
        if keyword in ("gamma", "distance"):
            with blaming(flag_of(keyword)):
                values[keyword] = as_matrix(value)
    if form.kind == "typed points" and isinstance(values["beta"], float):
        values["beta"] = [values["beta"]]
    if form.kind == "points" and not isinstance(values.get("radius", 0.0), float | list):
        raise click.UsageError(f"the {name} model takes no law for --radius; t-interaction does")
    try:
        with naming_flags(*keywords_in(form.usage)):
            return _construct(getattr(du, form.name), window, values)
    except du.InputError as error:
        advice = "by giving it a MAX, as in exponential:1,5"
        message = str(error).replace("as scipy.stats.truncexpon or truncnorm do", advice)
        raise du.InputError(message) from None


def _construct(kind: Any, window: Any, values: dict[str, Any]) -> Any:
    if "eta" in values:
        return kind.from_eta(window, **values)
    if "step_values" in values:
        with blaming("--step-values"):
            return kind.from_steps(window, values["beta"], values["radius"], values["step_values"])
    return kind(window, **values)


def _from_file(file: str, given: dict[str, Any], planar: bool, crs: str | None) -> Any:
    check_usage("a model from a file", "[window] [torus]", given)
    window = window_of(given.get("window"), "torus" in given, planar, crs=crs)
    model = du.read_model(file)
    if window is None:
        return model
    if hasattr(model, "observed") or getattr(model, "measure", None) is not None:
        raise click.UsageError("--window cannot move a model that has observed discs or a measure")
    return model._with({"window": window})
