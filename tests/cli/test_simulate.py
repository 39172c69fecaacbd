import io
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.cli.measure import EXAMPLE
from discunion.cli.options.laws import radius_law
from discunion.models.reference.radii import Radii
from tests.samplers.laws import means_of_short

SMALL = "simulate --window -2 -2 3 3 --intensity 0.8 --radius uniform:0.25,0.75"


def test_the_flags_give_the_chain_of_python_bit_for_bit(run):
    theta = {"area": 0.3, "perimeter": -0.2, "n_holes": 1}
    model = du.TInteraction(du.Rectangle(-2, -2, 3, 3), 0.8, stats.uniform(0.25, 0.5), theta)
    chain = du.metropolis_hastings(model, 5000, thin=10, burn_in=200, start="poisson", rng=7)
    summary = run(
        f"{SMALL} --theta area=0.3 --theta perimeter=-0.2,n-holes=1 --steps 5e3 --thin 10 "
        "--burn-in 200 --start poisson --seed 7 --output out.csv --trace trace.csv --json"
    ).json()
    assert du.read_discs("out.csv") == chain.final
    assert summary["final"] == run("measure out.csv --json").json()
    assert summary["means"]["area"] == means_of_short(chain)["area"]._asdict()
    trace = np.genfromtxt("trace.csv", delimiter=",", names=True)
    np.testing.assert_array_equal(trace["step"], range(10, 5001, 10))
    np.testing.assert_array_equal(trace["area"], chain.trace["area"])


def test_without_a_seed_the_one_reported_repeats_the_run(run):
    seed = run(f"{SMALL} --steps 1000 --json -o first.csv").json()["seed"]
    again = run(f"{SMALL} --steps 1000 --seed {seed}")
    assert again.out == Path("first.csv").read_text()
    assert f"seed {seed}" in again.err


def test_a_chain_starts_from_a_file_and_may_replace_it(run):
    line = "simulate --window 0 0 9 9 --intensity 0.2 --radius 1 --start ring.csv --seed 1"
    start = du.read_discs("ring.csv")
    assert du.read_discs(io.StringIO(run(f"{line} --steps 0").out)) == start
    assert run(f"{line} --steps 0 --json").json()["means"]["area"]["mean"] is None
    assert run(f"{line} --steps 500 -o ring.csv").status == 0
    assert du.read_discs("ring.csv") != start


def test_a_start_of_bare_points_needs_its_own_radius(run):
    Path("points.csv").write_text("x,y\n1,1\n")
    line = f"{SMALL} --start points.csv --steps 0"
    assert run(line).err.endswith("for bare points --start-radius\n")
    assert run(f"{line} --start-radius 2").out == "x,y,radius\n1.0,1.0,2.0\n"


def test_a_run_that_is_too_short_gets_a_note(run):
    line = "simulate --window 0 0 99 99 --intensity 1 --radius 0.1 --steps 2000 --thin 1 --seed 1"
    assert "note: these means cannot be trusted" in run(line).err


def test_the_plot_is_saved(run):
    assert run(f"{SMALL} --theta euler=1 --steps 1000 --plot chain.pdf").status == 0
    assert Path("chain.pdf").read_bytes().startswith(b"%PDF")


def test_the_example_is_typical_of_the_model_in_its_first_line(run):
    model = EXAMPLE.read_text().splitlines()[0].partition(": ")[2]
    assert run(f"simulate {model} --steps 1e5 --seed 1 --trace trace.csv").status == 0
    trace = np.genfromtxt("trace.csv", delimiter=",", names=True)[100:]
    example = run("measure --example --json").json()
    for name in "n_discs", "area", "perimeter":
        assert abs(example[name] - trace[name].mean()) < 4 * trace[name].std()


@pytest.mark.parametrize(
    ("text", "support", "mean"),
    [
        ("1.5", (1.5, 1.5), 1.5),
        ("uniform:1,2", (1, 2), 1.5),
        ("exponential:2", (0, math.inf), 2),
        ("exponential:2,2", (0, 2), 2 - 2 / (math.e - 1)),
        ("gamma:3,2", (0, math.inf), 6),
        ("lognormal:2,0.5", (0, math.inf), 2 * math.exp(0.125)),
        ("normal:0,2", (0, math.inf), 2 * math.sqrt(2 / math.pi)),
        ("normal:1,2,2", (0, 2), 1),
        ("choice:1,2.5,1", (1, 2.5), 1.5),
    ],
)
def test_a_law_of_radii_means_what_it_says(text, support, mean):
    radii = Radii(radius_law(text))
    drawn = radii.draw(np.random.default_rng(1), 40_000)
    assert (radii.low, radii.high) == support
    assert support[0] <= drawn.min() <= drawn.max() <= support[1]
    assert abs(drawn.mean() - mean) <= 4 * stats.sem(drawn)


@pytest.mark.thorough
def test_the_flags_of_local_moves(run):
    model = du.TInteraction(du.Rectangle(-2, -2, 3, 3), 0.8, stats.uniform(0.25, 0.5))
    sizes = {"step_size": "auto", "mark_step": 0.1, "mark_changes": 0.5}
    chain = du.metropolis_hastings(model, 9000, n_points=9, start="lattice", rng=7, **sizes)
    line = (
        f"{SMALL} --steps 9000 --n-points 9 --start lattice --step-size auto --mark-step 0.1 "
        "--mark-changes 0.5 --seed 7 -o out.csv"
    )
    assert run(f"{line} --json").json()["step_size"] == chain.step_size
    assert du.read_discs("out.csv") == chain.final
    assert f"step size {chain.step_size:.3g}, mark step 0.1; accepted" in run(line).out


@pytest.mark.thorough
def test_a_chain_traces_percolation(run):
    line = f"{SMALL} --steps 5000 --percolation --seed 7 -o out.csv --trace trace.csv"
    summary = run(f"{line} --json").json()
    found = du.percolation(du.read_discs("out.csv"), du.Rectangle(-2, -2, 3, 3))._asdict()
    last = np.genfromtxt("trace.csv", delimiter=",", names=True)[-1]
    assert found == {key: summary["final"][key] for key in found} == {k: last[k] for k in found}
    assert "largest_share" in run(line).out
    points = "simulate --model poisson --window 0 0 1 1 --intensity 9 --percolation"
    assert "needs a model of discs" in run(points).err
