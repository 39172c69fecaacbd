"""`discunion simulate --chains`."""

from pathlib import Path

import numpy as np
import pytest

import discunion as du

STRAUSS = "simulate --model strauss --window 0 0 1 1 --beta 30 --gamma 0.5 --distance 0.1 --seed 1"
MODEL = du.Strauss(du.Rectangle(0, 0, 1, 1), 30, 0.5, 0.1)


def test_the_flags_give_the_chains_of_python_bit_for_bit(run):
    chains = du.run_chains(du.metropolis_hastings, MODEL, 50_000, n_chains=3, moves=0.2, rng=1)
    line = f"{STRAUSS} --chains 3 --steps 5e4 --moves 0.2"
    outcome = run(f"{line} -o 'end-{{}}.csv' --trace trace.csv --json")
    summary, trace = outcome.json(), np.genfromtxt("trace.csv", delimiter=",", names=True)
    assert outcome.err == ""
    for name, mean in chains.means.items():
        assert summary["means"][name] == mean._asdict() | {"r_hat": chains.r_hat[name]}
    for i, chain in enumerate(chains, 1):
        assert du.read_points(f"end-{i}.csv") == chain.final
        assert summary["chains"][i - 1]["final"] == MODEL.statistics(chain.final)
        assert trace["n_points"][trace["chain"] == i].tolist() == chain.trace["n_points"].tolist()
    heading, columns, counts, *_ = run(line).out.splitlines()
    assert heading.startswith("3 chains of 50,000 steps, burn-in 5,000, seed 1; accepted")
    assert columns.split()[-1] == "r_hat"
    assert counts.split()[-1] == f"{chains.r_hat['n_points']:.3f}"


def test_chains_that_disagree_get_a_note(run):
    """From below and from above, 1000 points take some thousands of steps to settle."""
    crowded = STRAUSS.replace("--beta 30", "--beta 3000").replace("0.1", "0.02")
    outcome = run(f"{crowded} --chains 2 --steps 3e4 --burn-in 0 --thin 10 --json")
    assert outcome.json()["means"]["n_points"]["r_hat"] > 1.05
    assert "cannot be trusted: the chains disagree" in outcome.err


def test_chains_go_on_from_their_own_files_or_share_a_start(run):
    assert run(f"{STRAUSS} --chains 2 --steps 500 -o 'c{{}}.csv'").status == 0
    ends = [Path(f"c{i}.csv").read_text() for i in (1, 2)]
    assert ends[0] != ends[1]
    line = f"{STRAUSS} --chains 2 --steps 0 -o 'c{{}}.csv' --start"
    assert run(f"{line} 'c{{}}.csv'").status == 0
    assert [Path(f"c{i}.csv").read_text() for i in (1, 2)] == ends
    assert run(f"{line} c2.csv").status == 0
    assert Path("c1.csv").read_text() == ends[1]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--chains 2 --exact", "for several draws, use --size"),
        ("--chains 2 --size 2", "--size needs --exact"),
        ("--chains 0", "--chains must be at least 1"),
        ("--chains 1e5", "more than the limit of 10,000"),
        ("--jobs 2", "--jobs needs --chains"),
        ("--chains 2 -o end.csv", "put {} in --output for its number, as in chain-{}.csv"),
        ("--chains 2 -o -", "each chain has a file"),
        ("--chains 2 --image end.png", "put {} in --image"),
        ("--chains 2 -o 'c{}.csv' --trace c2.csv", "is also where"),
        ("--chains 2 --start 'c{}.csv'", "c1.csv"),
        ("--chains 2 --start-radius 1", "--start-radius needs --start FILE"),
        ("--chains 2 --steps 10 --burn-in 20", "--burn-in (20) is part of --steps"),
    ],
)
def test_what_cannot_be_done_is_refused_and_writes_nothing(run, flags, message):
    outcome = run(f"{STRAUSS} {flags}")
    assert outcome.status != 0
    assert message in outcome.err
    assert [path.name for path in Path().iterdir()] == ["ring.csv"]


@pytest.mark.thorough
def test_jobs_do_not_change_the_result(run):
    line = f"{STRAUSS} --chains 3 --steps 2e4 --sampler birth-death --json"
    assert run(f"{line} --jobs 2").json() == run(line).json()


@pytest.mark.thorough
@pytest.mark.parametrize(("n", "steps"), [(1, 0), (5, 2000)])
def test_each_chain_has_an_image_and_the_first_few_are_drawn(run, n, steps):
    line = f"simulate --window 0 0 5 5 --intensity 1 --radius 0.4 --chains {n} --steps {steps}"
    assert run(f"{line} --margin 0 --image 'i{{}}.png' -o 'c{{}}.csv' --plot all.pdf").status == 0
    assert Path("all.pdf").read_bytes().startswith(b"%PDF")
    if steps:
        window = du.Rectangle(0, 0, 5, 5)
        image = du.read_image(f"i{n}.png", window=window)
        expected = du.rasterize(du.read_discs(f"c{n}.csv"), window, image.mask.shape)
        np.testing.assert_array_equal(image.mask, expected.mask)


@pytest.mark.thorough
def test_chains_that_finish_tuning_at_different_steps_share_the_longest_burn_in():
    model = du.Strauss(du.Rectangle(0, 0, 1, 1), 400, 0.9, 0.02)
    options = {"n_chains": 8, "step_size": "auto", "rng": 1}
    chains = du.run_chains(du.metropolis_hastings, model, 40_000, **options)
    own = [chain.resume(0).burn_in for chain in chains]
    assert min(own) < max(own)
    assert {chain.burn_in for chain in chains} == {max(own)}
    assert chains.draws["n_points"].shape == (8, 400 - max(own) // 100)
