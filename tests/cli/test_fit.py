import inspect
import io
from pathlib import Path

import numpy as np
import pytest

import discunion as du
from discunion.cli.fit import fit as command
from discunion.cli.fit.forms import _NAMES

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, 150, 0.3, 0.06)
FIT = "fit data.csv --window 0 0 1 1"


@pytest.fixture
def data(run):
    du.write_points(pattern := du.sample_exact(STRAUSS, rng=1), "data.csv")
    return pattern


def estimates(result):
    return {name: row["estimate"] for name, row in result["parameters"].items()}


def test_the_fit_is_that_of_python_with_no_start_given(run, data):
    fit = du.fit_pseudolikelihood(STRAUSS, data, border=0.1, rng=4)
    line = f"{FIT} --model strauss --distance 0.06 --border 0.1 --seed 4"
    result = run(f"{line} --json --save-model model.json").json()
    assert estimates(result) == pytest.approx(fit.estimates, rel=1e-5)
    assert result["parameters"]["gamma"]["error"] == pytest.approx(fit.errors["gamma"], rel=1e-4)
    assert du.read_model("model.json") == du.Strauss(SQUARE, **estimates(result), distance=0.06)
    assert run(line).out == f"{fit}\n"
    assert len(du.read_points(io.StringIO(run("simulate model.json --steps 5000").out))) > 50


@pytest.mark.parametrize(
    ("flag", "function", "keyword"),
    [
        ("--simulations", "envelope_test", "n_simulations"),
        ("--refits", "fit_pseudolikelihood", "n_simulations"),
        ("--ess", "fit_likelihood", "ess"),
    ],
)
def test_the_help_states_the_defaults_of_python(flag, function, keyword):
    default = inspect.signature(getattr(du, function)).parameters[keyword].default
    assert f"[default: {default}]" in next(p.help for p in command.params if flag in p.opts)


def test_a_profile_chooses_the_distance(run):
    large = du.Strauss(du.Rectangle(0, 0, 3, 3), 150, 0.3, 0.06)  # 1 × 1 often misleads
    du.write_points(du.sample_exact(large, rng=1), "a.csv")
    line = "fit a.csv --window 0 0 3 3 --model strauss --profile 0.04 0.06 0.08 --uncertainty none"
    assert run(f"{line} --json").json()["profile"]["best"] == 0.06
    assert "distance 0.06 is the best" in run(line).out


def test_types_that_the_model_pools_are_noted_and_need_not_be_sound(run, data):
    du.write_points(du.Points(data.locations, np.resize(["a", "b"], len(data))), "data.csv")
    line = f"{FIT} --model geyer --distance 0.05 --saturation 2"
    assert "2 types, which this model does not tell apart" in (noted := run(line)).err
    Path("data.csv").write_text(Path("data.csv").read_text().replace(",a\n", ",\n"))
    assert run(line).out == noted.out


def test_a_model_that_does_not_fit_is_rejected_in_the_text_and_the_figure(run):
    du.write_points(
        [(i / 10 + 0.05, j / 10 + 0.05) for i in range(10) for j in range(10)], "data.csv"
    )
    result = run(f"{FIT} --model poisson --summary G,L --simulations 39 --plot fit.svg")
    assert "the model is rejected" in result.out
    assert "conservative" in result.out
    assert "so the model is rejected" in Path("fit.svg").read_text("utf-8")


@pytest.mark.thorough
def test_coincident_points_and_a_fit_far_from_its_data_are_noted(run):
    huddled = np.random.default_rng(0).uniform(0.4, 0.6, (60, 2))
    du.write_discs(du.Discs(huddled[[*range(60), 0]], 0.05), "data.csv")
    line = f"{FIT} --model boolean --radius 0.05 --complete --summary G --simulations 19"
    result = run(f"{line} --plot fit.svg")
    assert "note: 2 of the 61 points coincide" in result.err
    assert "note: the fitted model is far off" in result.err
    assert "The model is far off: the simulations" in result.out
    assert "The model is far off" in Path("fit.svg").read_text("utf-8")


def test_the_estimated_law_of_the_radii_is_saved(run):
    rng = np.random.default_rng(0)
    du.write_discs(du.Discs(rng.random((80, 2)), rng.uniform(0.01, 0.06, 80)), "data.csv")
    result = run(f"{FIT} --model quermass --terms area --empirical-radii --save-model model.json")
    assert (result.status, result.err) == (0, "")
    form = du.Quermass(SQUARE, 1, 1, {"area": 0})
    fit = du.fit_pseudolikelihood(form, du.read_discs("data.csv"), empirical_radii=True)
    assert du.read_model("model.json").radius.pk == pytest.approx(fit.model.radius.pk, rel=1e-4)
    assert fit.model.radius.pk != pytest.approx(1 / 80, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "function", "settings"),
    [
        ("takacs-fiksel --uncertainty bootstrap --refits 10", "fit_takacs_fiksel",
         {"uncertainty": "bootstrap", "n_simulations": 10}),
        ("likelihood --ess 100", "fit_likelihood", {"ess": 100}),
    ],
)  # fmt: skip
def test_the_other_methods(run, data, method, function, settings):
    fit = getattr(du, function)(STRAUSS, data, **settings)
    result = run(f"{FIT} --model strauss --distance 0.06 --method {method} --json").json()
    assert (result["method"], result["uncertainty"]) == (fit.method, fit.uncertainty)
    for name, estimate in estimates(result).items():
        assert abs(estimate - fit.estimates[name]) < 0.5 * fit.errors[name]


ROUND_TRIPS = {
    "poisson": ("--intensity 100", "", {"intensity": 100}),
    "boolean": (
        "--intensity 100 --radius choice:0.01,0.02",
        "--empirical-radii",
        {"intensity": 100},
    ),
    "quermass": (
        "--intensity 100 --radius 0.03 --theta perimeter=-5",
        "--radius 0.03 --terms perimeter",
        {"intensity": 100, "perimeter": -5},
    ),
    "t-interaction": (
        "--intensity 100 --radius uniform:0.01,0.03 --theta n_isolated=0.5",
        "--radius uniform:0.01,0.03 --terms n-isolated --complete",
        {"intensity": 100, "n_isolated": 0.5},
    ),
    "random-cluster": (
        "--beta 60 --gamma 0.5 --radius 0.03",
        "--profile 0.03 --complete",
        {"beta": 60, "gamma": 0.5},
    ),
    "area-interaction": (
        "--beta 100 --log-gamma 200 --radius 0.03",
        "--radius 0.03",
        {"beta": 100, "log_gamma": 200},
    ),
    "strauss": (
        "--beta 100 --gamma 0.5 --distance 0.05 --torus",
        "--distance 0.05 --torus",
        {"gamma": 0.5},
    ),
    "hard-core": ("--beta 100 --distance 0.05", "--distance auto", {"beta": 100}),
    "general-area-interaction": (
        "--beta 100 --log-gamma 200 --radius 0.03",
        "--radius 0.03",
        {"beta": 100, "log_gamma": 200},
    ),
    "geyer": (
        "--beta 60 --gamma 1.5 --distance 0.04 --saturation 2",
        "--distance 0.04 --saturation 2",
        {"beta": 60, "gamma": 1.5},
    ),
    "widom-rowlinson": ("--beta a=80,b=40 --distance 0.04", "--distance 0.04", {"beta[b]": 40}),
    "multitype-pairwise": (
        "--beta 90 60 --gamma 0.3 0.7 0.7 0.5 --distance 0.05",
        "--distance 0.05 0.05 0.05 0",
        {"beta[0]": 90, "gamma[0,0]": 0.3},
    ),
    "candy": (
        "--beta 150 --length 0.08 --gamma-r 0.4 --gamma-o 0.6",
        "--length 0.08",
        {"beta": 150, "gamma_r": 0.4, "gamma_o": 0.6},
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", _NAMES)
def test_what_was_simulated_is_recovered_checked_and_saved(run, name):
    parameters, form, truth = ROUND_TRIPS[name]
    common = f"--model {name} --window 0 0 2 1"
    assert run(f"simulate {common} {parameters} --steps 3e4 --seed 1 -o data.csv").status == 0
    files = "--plot fit.png --simulations 19 --save-model model.json"
    result = run(f"fit data.csv {common} {form} --refits 20 {files} --json").json()
    for parameter, value in truth.items():
        row = result["parameters"][parameter]
        assert abs(row["estimate"] - value) < 4 * row["error"]
    assert 0.05 <= result["check"]["p_value"] <= 1
    assert run("simulate model.json --steps 100 --start data.csv").status == 0


def test_a_trend_is_fitted_saved_and_simulated(run, data):
    header = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0.5\n"
    Path("h.asc").write_text(f"{header}1.5 2\n7 3\n")
    Path("soil.asc").write_text(f"{header}4 9\n9 9\n")
    line = f"{FIT} --model strauss --distance 0.06 --covariate h=h.asc --class-covariate s=soil.asc"
    result = run(f"{line} --trend h+s+y --json --save-model model.json").json()
    rasters = {"h": du.read_raster("h.asc"), "s": du.read_raster("soil.asc", classes=True)}
    form = du.Strauss(SQUARE, du.LogLinear(rasters, polynomial=["y"]), 1, 0.06)
    assert list(estimates(result)) == ["intercept", "h", "s[9]", "y", "gamma"]
    assert estimates(result) == pytest.approx(du.fit_pseudolikelihood(form, data).estimates, 1e-4)
    assert len(du.read_points(io.StringIO(run("simulate model.json --steps 5000").out))) > 50
    assert "'z' is not the name of a --covariate" in run(f"{line} --trend z").err
    assert "but not 's'" in run(f"{line} --trend h").err
    assert "NAME=FILE" in run(f"{line} --covariate h.asc").err
    assert run(f"{line} --save-model h.asc").status != 0
