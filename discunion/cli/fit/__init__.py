"""`discunion fit`."""

import re
from typing import Any

import click

import discunion as du
from discunion._checks import within_size_limit
from discunion.cli import outputs
from discunion.cli.fit import forms, images
from discunion.cli.options.flags import Command, flag_table, jobs, number, section, whole
from discunion.cli.options.image_flags import (
    describe_image,
    image_flags,
    is_image,
    take_image_settings,
)
from discunion.cli.options.reading import reading_flags, take_reading_settings
from discunion.cli.options.trend_flags import TREND_FLAGS, covariate_files
from discunion.cli.options.usage import check_usage, listing, refuse_idle, take_given
from discunion.cli.options.window_flags import window_of
from discunion.cli.wording import standing_for
from discunion.inference.envelopes.named_summaries import chosen_terms

_BY_EQUATIONS = "[border|complete] [uncertainty] [refits]"
_METHODS = {
    "pseudolikelihood": ("quick, and the default for a pattern", f"{_BY_EQUATIONS} [profile]"),
    "takacs-fiksel": ("gives crowded places less weight", _BY_EQUATIONS),
    "likelihood": ("by Monte Carlo; slow, but best for strong interaction", "[complete] [ess]"),
    "moments": ("for an image, and the only one that takes it", "[smooth] [scale_radii]"),
}
_FEWEST_SIMULATIONS = 19  # that can reject at the 5% level


def _border(text: str) -> float | str:
    return text if text == "components" else number(text)


def _curve_names(text: str) -> list[str]:
    return [name.strip() for name in re.split(r",(?![^\[]*\])", text)]


def _simulations(text: str) -> int:
    if (n := whole(text)) < _FEWEST_SIMULATIONS:
        raise ValueError(f"fewer than {_FEWEST_SIMULATIONS} can never reject at the 5% level")
    within_size_limit(n, "simulations")
    return n


_COUNT = {"type": whole, "metavar": "N"}
_FIT_FLAGS: dict[str, dict[str, Any]] = {
    "border": {
        "type": _border,
        "metavar": "WIDTH|components",
        "help": "Points this near the edge serve only as neighbours; or hold the components that "
        "cross it.  [default: the model's range, or components if that is infinite]",
    },
    "complete": {"is_flag": True, "help": "Nothing lies outside the window, so use no border."},
    "uncertainty": {
        "metavar": "NAME",
        "type": click.Choice(["auto", "sandwich", "bootstrap", "none"]),
        "help": "What gives the errors: sandwich, bootstrap, none, or auto for the first that "
        "serves.  [default: auto]",
    },
    "refits": _COUNT | {"help": "The size of the bootstrap.  [default: 200]"},
    **images.MOMENT_FLAGS,
    "ess": _COUNT | {"help": "The effective size of the likelihood's last chain.  [default: 1000]"},
}
_CHECK_FLAGS: dict[str, dict[str, Any]] = {
    "summary": {
        "type": _curve_names,
        "metavar": "NAME,...",
        "help": "The curves to test: F, G, J, K, L, g, for a trend Kinhom, Linhom or ginhom, by "
        "type as in L[on,off], or area, fraction, perimeter, euler; for an image those four, "
        "covariance or contact.  [default: F,G,L and L by type; for discs "
        "fraction,perimeter,euler; for an image covariance too]",
    },
    "correction": {
        "type": click.Choice(["border", "isotropic", "translation"]),
        "metavar": "NAME",
        "help": "The edge correction of K, L and g: border, isotropic or translation.  "
        "[default: border]",
    },
    "simulations": {"type": _simulations, "metavar": "N", "help": "How many.  [default: 499]"},
}

_CHECKING = "Checking the fit"
_method, _check, _output = section("Method"), section(_CHECKING), section("Output")
_EPILOG = f"{forms.FORMS_HELP}\n\n{listing('Methods, and the flags that each takes', _METHODS)}"


@click.command(cls=Command, epilog=_EPILOG)
@click.argument("file")
@forms.form_flags
@_method(
    "--method",
    type=click.Choice(list(_METHODS), case_sensitive=False),
    metavar="NAME",
    help="One of the methods below.",
)
@flag_table("Method", _FIT_FLAGS)
@_method("--seed", **_COUNT, default="0", show_default=True, help="For all that is random.")
@_method("--jobs", "n_jobs", type=jobs, metavar="N", help="Processes for all that is simulated.")
@_check("--check", is_flag=True, help="Test the fit with a global envelope of simulations.")
@_check("--plot", metavar="FILE", help="Check, and draw the data, a simulation and the envelopes.")
@flag_table(_CHECKING, _CHECK_FLAGS)
@_output("--save-model", metavar="FILE", help="The fitted model as JSON, for discunion simulate.")
@_output("--json", is_flag=True, help="Print one JSON object in place of the table.")
@reading_flags()
@image_flags
def fit(
    file: str, model: str, method: str | None, seed: int, check: bool, json: bool, **flags: Any
) -> None:
    """Fit a model to the points, discs, segments or image in FILE, and check the fit.

    Give only the form of the model. Its activities and interaction terms are estimated.

    \b
    For example:
      discunion fit pines.csv --window 0 0 96 100 --model strauss --distance 7 \\
          --plot fit.png --save-model model.json
      discunion fit trees.csv --window 0 0 1000 500 --model poisson \\
          --covariate elev=elevation.asc --trend x,y
      discunion fit heath.png --window 0 0 10 20 --model quermass \\
          --radius uniform:0.05,0.5 --plot fit.png
    """  # noqa: D301
    from_image = is_image(file)
    method = method or ("moments" if from_image else "pseudolikelihood")
    if from_image != (method == "moments"):
        raise click.UsageError("--method moments is for an image, and an image needs it")
    form = (images.take_form if from_image else forms.take_form)(model, flags)
    if from_image:
        refuse_idle(form.keys() & {*TREND_FLAGS, "radius_law"}, "a pattern, not an image")
    settings = take_reading_settings(flags) | take_image_settings(flags)
    wishes = take_given(flags, _FIT_FLAGS) | {key: form[key] for key in form.keys() & {"profile"}}
    checks, files = take_given(flags, _CHECK_FLAGS), take_given(flags, ["plot", "save_model"])
    cores, check = take_given(flags, ["n_jobs"]), check or "plot" in files
    _refuse_idle(method, wishes, {} if check else checks | cores)
    printed = outputs.STANDARD_OUTPUT if json else None
    outputs.check_outputs(
        {"json": printed, **files}, [file, form.get("window"), *covariate_files(form).values()]
    )

    aside = outputs.is_standard_output(files.get("save_model"))
    read = images.read_data_and_start if from_image else _read_data_and_start
    data, start = read(model, file, form, settings, checks.get("summary"))
    if from_image:
        outputs.show(describe_image(data), aside or json)
    wishes |= {"rng": seed, **dict.fromkeys(form.keys() & {"empirical_radii"}, True)}
    wishes |= {key: form[key] for key in form.keys() & {"radius_law"}}
    result = _fitted(method, start, data, wishes if method == "likelihood" else wishes | cores)
    if "save_model" in files:
        du.write_model(result.model, files["save_model"])
    if not json:  # at once, since the check takes far longer
        outputs.show(str(result), aside)

    envelope = _tested(result, data, checks, seed, cores) if check else None
    if envelope and "plot" in files:
        from discunion.cli.fit.fit_figure import save_diagnostics

        save_diagnostics(result, envelope, data, seed, files["plot"])
    if json:
        outputs.show(outputs.as_json(_as_object(result, envelope, seed)))
    elif envelope:
        outputs.show(f"\n{envelope}", aside)


def _read_data_and_start(
    name: str, file: str, form: dict[str, Any], settings: dict[str, Any], summary: Any
) -> tuple[Any, Any]:
    data = forms.read_data(name, file, form, settings)
    window = window_of(form["window"], "torus" in form, "planar" in settings, crs=data.crs)
    if len(data) == 0:
        raise du.FitError("no estimate exists: the pattern is empty")
    with standing_for(beta="the file"):  # whose types give the activities
        start = forms.starting_model(name, window, form, data)
    chosen_terms(summary, start, data)  # refuse a bad name before the fit
    return data, start


def _refuse_idle(method: str, wishes: dict[str, Any], unchecked: dict[str, Any]) -> None:
    """`unchecked` holds the flags that the check would use, if there is to be none."""
    check_usage(f"the {method} method", _METHODS[method][1], wishes)
    if method == "likelihood" or wishes.get("uncertainty") in ("sandwich", "none"):
        refuse_idle(wishes.keys() & {"refits"}, "the bootstrap as --uncertainty")
        refuse_idle(unchecked.keys() & {"n_jobs"}, "the bootstrap, --check or --plot")
    refuse_idle(unchecked.keys() - {"n_jobs"}, "--check or --plot")


def _fitted(method: str, start: Any, data: Any, wishes: dict[str, Any]) -> "du.Fit":
    arguments = {"n_simulations" if key == "refits" else key: wishes[key] for key in wishes}
    with standing_for(n_simulations="--refits"):
        return getattr(du, f"fit_{method.replace('-', '_')}")(start, data, **arguments)


def _tested(
    result: "du.Fit", data: Any, checks: dict[str, Any], seed: int, cores: dict[str, Any]
) -> "du.Envelope":
    size = {"n_simulations": checks["simulations"]} if "simulations" in checks else {}
    size |= {key: checks[key] for key in checks.keys() & {"correction"}}
    return du.envelope_test(result, data, checks.get("summary"), rng=seed, **size, **cores)


def _as_object(result: "du.Fit", envelope: "du.Envelope | None", seed: int) -> dict[str, Any]:
    names = ["method", "uncertainty", "converged", "border", "n_used", "n_components", "aic"]
    found: dict[str, Any] = {"model": type(result.model).__name__, "seed": seed}
    found |= {name: getattr(result, name) for name in names}
    found["parameters"] = {
        name: {"estimate": result.estimates[name], "error": result.errors[name]}
        | {"low": low, "high": high, "monte_carlo_error": result.monte_carlo_errors.get(name)}
        for name, (low, high) in result.intervals().items()
    }
    if hard_core := getattr(result.model, "hard_core", None):
        found["hard_core"] = hard_core
    if result.misfit_p_value is not None:
        found |= images.misfit_of(result)
    if result.profile is not None:
        from discunion.inference.fitting.profile import best_of

        columns = {name: column.tolist() for name, column in result.profile.table().items()}
        found["profile"] = {"best": best_of(result.profile), **columns}
    if envelope is not None:
        names = ["p_value", "alpha", "rejected", "n_simulations", "source"]
        found["check"] = {name: getattr(envelope, name) for name in names}
        found["check"] |= {"summary": list(envelope.observed), "conservative": envelope.fitted}
        if envelope.mismatch:
            found["check"]["mismatch"] = envelope.mismatch
    return found
