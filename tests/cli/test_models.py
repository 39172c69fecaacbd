"""The flags of `simulate` give the model, the chain and the draws of the Python call."""

import io
import json
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.cli.options.laws import count_law
from discunion.cli.options.model_flags import MODELS
from discunion.cli.simulate.chain_runs import SAMPLERS
from tests.io.model_file.test_model_file import contents

SQUARE, TORUS = du.Rectangle(0, 0, 1, 1), du.Torus(0, 0, 1, 1)
SIMULATE = "simulate --window 0 0 1 1"
STRAUSS = "--model strauss --beta 20 --gamma 0.5 --distance 0.1"
COUNTED = "--model strauss --counts geometric:3 --gamma 0.5 --distance 0.1"
MIXTURE = "--model widom-rowlinson --beta 9 9 --distance 0.1"
DISCS = "--model quermass --intensity 9 --radius 0.05 --theta euler=1"
SEEN = du.Discs([(0.5, 0.5), (0.02, 0.3), (0.88, 0.6)], 0.05)
QUERMASS = du.Quermass(SQUARE, 9, 0.05, {"euler": 1})
CASES = {
    "--model poisson --intensity 9 --torus": du.Poisson(TORUS, 9),
    "--model boolean --intensity 9 --radius uniform:0,0.1": du.Boolean(
        SQUARE, 9, stats.uniform(0, 0.1)
    ),
    DISCS: QUERMASS,
    "--intensity 9 --radius 0.1": du.TInteraction(SQUARE, 9, 0.1),
    "--model random-cluster --beta 9 --gamma 2 --radius 0.1": du.RandomCluster(SQUARE, 9, 2, 0.1),
    "--model area-interaction --beta 9 --log-gamma -20 --radius 0.1 --clip": du.AreaInteraction(
        SQUARE, 9, -20, 0.1, clip=True
    ),
    "--model area-interaction --beta 9 --eta 2 --radius 0.1": du.AreaInteraction.from_eta(
        SQUARE, 9, 2, 0.1
    ),
    "--model general-area-interaction --beta 9 --log-gamma -30 4 --radius 0.05,0.1": (
        du.GeneralAreaInteraction(SQUARE, 9, [-30, 4], [0.05, 0.1])
    ),
    "--model general-area-interaction --beta 9 --step-values -30 4 --radius 0.05 0.1": (
        du.GeneralAreaInteraction.from_steps(SQUARE, 9, [0.05, 0.1], [-30, 4])
    ),
    STRAUSS: du.Strauss(SQUARE, 20, 0.5, 0.1),
    f"{STRAUSS} --hard-core 0.02": du.Strauss(SQUARE, 20, 0.5, 0.1, hard_core=0.02),
    "--model hard-core --beta 9 --distance 0.1": du.HardCore(SQUARE, 9, 0.1),
    COUNTED: du.Strauss(SQUARE, gamma=0.5, distance=0.1, counts=stats.geom(0.25, loc=-1)),
    "--model geyer --beta 9 --gamma 1.2 --distance 0.1 --saturation 2": du.Geyer(
        SQUARE, 9, 1.2, 0.1, 2
    ),
    MIXTURE: du.WidomRowlinson(SQUARE, (9, 9), 0.1),
    "--model multitype-pairwise --beta on=9,off=5 --gamma 0.1 0.5 0.5 0.2 --distance 0.1": (
        du.MultitypePairwise(SQUARE, {"on": 9, "off": 5}, [[0.1, 0.5], [0.5, 0.2]], 0.1)
    ),
    "--model multitype-pairwise --beta 3=9,1=5 --distance 0.1 --interaction cauchy": (
        du.MultitypePairwise(SQUARE, {3: 9, 1: 5}, None, 0.1, "cauchy")
    ),
    "--model candy --beta 9 --length 0.2 --gamma-r 0.1 --gamma-o 0.2 --delta 0.3 --tau 0.4": (
        du.Candy(SQUARE, 9, 0.2, 0.1, 0.2, delta=0.3, tau=0.4)
    ),
    f"{DISCS} --observed seen.csv": du.ConditionalOnComponents(QUERMASS, SQUARE, SEEN),
    f"{DISCS} --observed seen.csv --given border --observed-window 0 0 0.9 1": (
        du.ConditionalOnBorder(QUERMASS, du.Rectangle(0, 0, 0.9, 1), SEEN)
    ),
}
READERS = {du.Discs: du.read_discs, du.Points: du.read_points, du.Segments: du.read_segments}


@pytest.mark.parametrize("flags", CASES)
def test_the_flags_give_the_model_of_python(run, monkeypatch, flags):
    def stop(model, **_):
        seen.append(model)
        raise du.InputError("no need to compile its chain")

    seen = []
    du.write_discs(SEEN, "seen.csv")
    monkeypatch.setattr(du, "metropolis_hastings", stop)
    assert "no need" in run(f"{SIMULATE} {flags}").err
    assert contents(seen[0]) == contents(CASES[flags])


def test_every_model_and_sampler_of_the_package_has_a_name():
    assert set(MODELS.values()) <= set(map(type, CASES.values()))
    returns = {name: getattr(getattr(du, name), "__annotations__", {}) for name in du.__all__}
    samplers = {name for name in returns if returns[name].get("return") is du.Chain}
    assert samplers == {name.replace("-", "_") for name in SAMPLERS}


def quick_for(quick, cases):
    return [pytest.param(c, marks=() if c in quick else pytest.mark.slow) for c in cases]


@pytest.mark.parametrize("flags", quick_for([STRAUSS], CASES))
def test_a_pattern_and_its_model_are_saved_plotted_and_read_back(run, flags):
    du.write_discs(SEEN, "seen.csv")
    final = du.metropolis_hastings(CASES[flags], 2000, rng=1).final
    files = "-o out.csv --save-model model.json --plot chain.png"
    summary = run(f"{SIMULATE} {flags} --steps 2000 --seed 1 --json {files}").json()
    assert READERS[type(final)]("out.csv") == final
    assert summary["final"] == CASES[flags].statistics(final)
    assert Path("chain.png").read_bytes().startswith(b"\x89PNG")
    assert run("simulate model.json --steps 2000 --seed 1").out == Path("out.csv").read_text()
    assert run("simulate model.json --steps 0 --start out.csv").out == Path("out.csv").read_text()


CHAINS = {
    "metropolis-hastings --moves 0.3": (STRAUSS, {"moves": 0.3}),
    "metropolis-hastings --n-points 7 --mark-changes 0.5": (
        MIXTURE,
        {"n_points": 7, "mark_changes": 0.5},
    ),
    "ripley --n-points 7": (STRAUSS, {"n_points": 7}),
    "birth-death --constant birth": (STRAUSS, {"constant": "birth"}),
    "coupled-birth-death": (COUNTED, {}),
    "birth-catastrophe": (COUNTED, {}),
    "multiple-birth-death --retention 0.9": (STRAUSS, {"retention": 0.9}),
    "two-component-gibbs": (MIXTURE, {}),
    "swendsen-wang": (MIXTURE, {}),
}


@pytest.mark.parametrize("sampler", quick_for(list(CHAINS)[:1], CHAINS))
def test_a_sampler_gives_the_chain_of_python(run, sampler):
    flags, arguments = CHAINS[sampler]
    function = getattr(du, sampler.split()[0].replace("-", "_"))
    chain = function(CASES[flags], 500, rng=3, **arguments)
    result = run(f"{SIMULATE} {flags} --sampler {sampler} --steps 500 --seed 3 --trace t.csv")
    assert du.read_points(io.StringIO(result.out)) == chain.final
    trace = np.genfromtxt("t.csv", delimiter=",", names=True)
    assert trace.dtype.names == ("step", *chain.trace)
    np.testing.assert_array_equal(trace["n_points"], chain.trace["n_points"])


def test_exact_draws_go_to_a_file_each_even_if_empty(run):
    flags = STRAUSS.replace("20", "1")
    patterns = du.sample_exact(du.Strauss(SQUARE, 1, 0.5, 0.1), 12, rng=5)
    line = f"{SIMULATE} {flags} --exact --size 12 --seed 5 --json --trace t.csv -o d{{}}.csv"
    summary, sizes = run(f"{line} --plot draws.png").json(), list(map(len, patterns))
    assert min(sizes) == 0
    assert [du.read_points(path) for path in sorted(Path().glob("d*.csv"))] == patterns
    assert np.genfromtxt("t.csv", delimiter=",", names=True)["n_points"].tolist() == sizes
    assert summary["means"]["n_points"] == pytest.approx(
        {"mean": np.mean(sizes), "error": stats.sem(sizes)}
    )


def test_one_exact_draw_is_printed_and_takes_the_options_of_its_method(run):
    draw = du.sample_exact(CASES[STRAUSS], method="dominated", scheme="time", report=True, rng=5)
    line = f"{SIMULATE} {STRAUSS} --exact --seed 5 --method dominated --method-option scheme=time"
    assert du.read_points(io.StringIO(run(line).out)) == draw.pattern
    means = run(f"{line} --json").json()["means"]
    assert means["coalescence_time"] == {"mean": draw.coalescence_time, "error": None}


def test_a_model_file_may_move_to_another_window(run):
    du.write_model(CASES[STRAUSS], "model.json")
    saved = run("simulate model.json --window 0 0 2 3 --torus --steps 0 --save-model -").out
    assert json.loads(saved)["parameters"]["window"] == {"torus": [0, 0, 2, 3]}
    assert "a model from a file does not take --beta" in run("simulate model.json --beta 1").err


@pytest.mark.parametrize(
    ("text", "mean", "variance"),
    [
        ("poisson:3", 3, 3),
        ("geometric:3", 3, 12),
        ("negative-binomial:0.5,3", 3, 21),
        ("binomial:10,0.2", 2, 1.6),
    ],
)
def test_a_law_of_counts_means_what_it_says(text, mean, variance):
    assert count_law(text).stats() == pytest.approx((mean, variance))
