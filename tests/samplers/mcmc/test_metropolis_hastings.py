"""The birth–death chain: its law, its trace, and how runs start, stop and go on.

The reference means come from other programs: a million weighted Poisson draws on the small
windows, and a brute-force chain of three million steps on the side of 30.
"""

import io
import json
import math
import pickle
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion._parallel.progress import pieces
from tests.geometry.helpers import assert_same
from tests.models.cases import models_where
from tests.samplers.laws import (
    assert_gnz,
    assert_mean,
    assert_poisson,
    independent_mean,
    means_of_short,
    states_of,
)

REFERENCE = json.loads(Path(__file__).with_name("reference_means.json").read_bytes())
ALL_SIX = REFERENCE["side 4, all six"]["theta"]


def reference_model(name):
    row = REFERENCE[name]
    low, high = row["radius"]
    radius = low if low == high else stats.uniform(low, high - low)
    window = du.Rectangle(0, 0, row["side"], row["side"])
    return du.TInteraction(window, row["intensity"], radius, row["theta"])


def standard_model(theta):
    """The setting of Møller and Helisová (2008)."""
    return du.TInteraction(du.Rectangle(0, 0, 30, 30), 0.2, stats.uniform(0, 2), theta)


SMALL = reference_model("side 4, all six")


def assert_reference_means(name, steps):
    chain = du.metropolis_hastings(reference_model(name), steps, thin=20, rng=1)
    for statistic, (mean, error) in REFERENCE[name]["mean_and_error"].items():
        assert_mean(chain.means[statistic], mean, error)
    # A chain that hardly moves would pass on its wide errors alone.
    assert chain.means["n_discs"].error < 0.01 * chain.means["n_discs"].mean


def assert_same_chain(got, expected):
    assert got.final == expected.final
    assert (got.steps, got.burn_in) == (expected.steps, expected.burn_in)
    for part in "trace", "acceptance":
        np.testing.assert_equal(dict(getattr(got, part)), dict(getattr(expected, part)))
    np.testing.assert_equal(means_of_short(got), means_of_short(expected))


def last_entry(chain):
    return du.Characteristics(**{name: values[-1] for name, values in chain.trace.items()})


@pytest.mark.parametrize(
    "name", ["side 4, all six", "side 4, n_components 0.6", "side 3, area -0.5"]
)
def test_reference_means(name):
    assert_reference_means(name, steps=400_000)


@pytest.mark.slow
@pytest.mark.parametrize("name", REFERENCE)
def test_all_reference_means(name):
    assert_reference_means(name, steps=5 * 10**6 if REFERENCE[name]["side"] == 30 else 2 * 10**6)


@pytest.mark.parametrize("model", models_where(tier=pytest.mark.thorough))
def test_the_gnz_identity(model):
    changes = {"moves": 0.3, "mark_changes": 0.3 if model.reference.has_marks else 0}
    chain = du.metropolis_hastings(model, 1000, thin=10**9, rng=1, **changes)
    assert_gnz(model, states_of(chain, 800, gap=200))


def test_no_interaction_gives_the_poisson_mean():
    """Formula (34) of Møller and Helisová (2008), as printed, would give 900 discs."""
    count = du.metropolis_hastings(standard_model({}), 300_000, rng=1).means["n_discs"]
    assert_mean(count, 180)
    assert count.error < 2


def test_a_mostly_empty_pattern_has_the_poisson_law_and_its_acceptance_rates():
    """With so few discs, a slip between n and n + 1 or at the empty pattern is at its largest."""
    mass = 0.7
    model = du.TInteraction(du.Rectangle(0, 0, 1, 1), mass, 0.1)
    chain = du.metropolis_hastings(model, 200_000, thin=50, rng=1)
    for n in range(4):
        assert_mean(independent_mean(chain.trace["n_discs"] == n), stats.poisson.pmf(n, mass))
    # Every death is accepted unless the pattern is empty, and births balance deaths.
    rate = 1 - math.exp(-mass)
    assert chain.acceptance == pytest.approx({"birth": rate, "death": rate}, abs=0.015)


@pytest.mark.parametrize("steps", [200_000, pytest.param(10**7, marks=pytest.mark.slow)])
def test_running_totals_do_not_drift(steps):
    chain = du.metropolis_hastings(standard_model(ALL_SIX), steps, thin=steps, rng=1)
    assert len(chain.final) > 100
    assert_same(last_entry(chain), du.characteristics(chain.final))


def test_the_seed_decides_the_chain():
    def run(rng):
        return du.metropolis_hastings(SMALL, 2000, rng=rng)

    assert_same_chain(run(1), run(1))
    assert_same_chain(run(np.random.default_rng(1)), run(1))
    assert run(1).final != run(2).final
    assert run(None).final != run(None).final
    shared = np.random.default_rng(1)
    assert run(shared).final != run(shared).final


def test_thinning_picks_every_so_many_entries_of_the_same_chain():
    full = du.metropolis_hastings(SMALL, 1000, thin=1, rng=1)
    thinned = du.metropolis_hastings(SMALL, 1000, thin=7, rng=1)
    assert thinned.final == full.final
    assert tuple(full.trace) == du.Characteristics._fields
    assert set(np.diff(full.trace["n_discs"])) == {-1, 0, 1}
    for name, values in full.trace.items():
        assert values.dtype.kind == ("f" if name in ("area", "perimeter") else "i")
        np.testing.assert_array_equal(thinned.trace[name], values[6::7])


@pytest.mark.parametrize(("burn_in", "first"), [(None, 10), (0, 0), (250, 25), (259, 25)])
def test_means_leave_out_the_burn_in(burn_in, first):
    chain = du.metropolis_hastings(SMALL, 1000, thin=10, burn_in=burn_in, rng=1)
    assert means_of_short(chain)["area"].mean == chain.trace["area"][first:].mean()


def test_resuming_at_every_step_equals_an_unbroken_run():
    model, steps = standard_model(ALL_SIX), 600
    chain = du.metropolis_hastings(model, 0, thin=3, rng=1)
    for _ in range(steps):
        chain = chain.resume(1)
    assert_same_chain(chain, du.metropolis_hastings(model, steps, thin=3, rng=1))
    assert len(chain.final) > 64  # so it outgrew its first arrays on the way


def test_a_chain_can_be_resumed_twice_and_after_pickling():
    chain = du.metropolis_hastings(SMALL, 1234, rng=1)
    unbroken = du.metropolis_hastings(SMALL, 5000, rng=1)
    for source in chain, chain, pickle.loads(pickle.dumps(chain)):
        assert_same_chain(source.resume(5000 - 1234), unbroken)
    assert_same_chain(chain, du.metropolis_hastings(SMALL, 1234, rng=1))


def test_the_default_start_is_empty():
    chain = du.metropolis_hastings(SMALL, 0)
    assert len(chain.final) == len(chain.trace["area"]) == 0
    assert math.isnan(means_of_short(chain)["area"].mean)


def test_the_poisson_start_is_the_reference_process():
    model = du.TInteraction(du.Rectangle(0, 0, 200, 100), 0.5, stats.uniform(0, 2), {"area": -5})
    discs = du.metropolis_hastings(model, 0, start="poisson", rng=1).final
    assert_poisson(len(discs), 10_000)
    for column, mean in zip(np.transpose(discs), (100, 50, 1), strict=True):
        assert_mean(independent_mean(column), mean)


def test_a_chain_runs_on_from_a_given_pattern():
    # Ties, a duplicate and a radius of 0, none of which the chain would propose itself.
    start = [(x, y, 0.5) for x in range(5) for y in range(5)] + [(2, 2, 0.5), (1, 1, 0)]
    chain = du.metropolis_hastings(SMALL, 0, thin=1, start=start, rng=1)
    assert np.array_equal(chain.final, start)
    for steps in 1, 30, 3000:
        chain = chain.resume(steps)
        assert_same(last_entry(chain), du.characteristics(chain.final))
    assert not set(map(tuple, np.asarray(chain.final))) & set(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "area"}, "model must be a model"),
        ({"steps": -1}, "steps must be a whole number"),
        ({"steps": 10.5}, "steps must be a whole number"),
        ({"steps": 10**30}, "steps and thin must be at most"),
        ({"steps": 1e12, "thin": 1}, "raise thin"),
        ({"thin": 0}, "thin must be a whole number of at least 1"),
        ({"burn_in": 11}, "burn_in .* cannot exceed"),
        ({"rng": "one"}, "rng must be a seed"),
        ({"start": "full"}, "start must be 'empty', 'poisson', 'dense', 'lattice' or a pattern"),
        ({"start": [(1, 1, 1), (5, 1, 1)]}, r"1 of the 2 .* outside the window.* at \(5, 1\)"),
        ({"start": [(1, 1, -1)]}, "radius of disc 0 is negative"),
        ({"model": du.TInteraction(du.Rectangle(0, 0, 1e6, 1e6), 1, 1)}, "more than the limit"),
    ],
)
def test_a_bad_argument_is_refused_by_name(arguments, message):
    with pytest.raises(du.InputError, match=message):
        du.metropolis_hastings(**({"model": SMALL, "steps": 10} | arguments))


def test_a_chain_as_the_start_points_to_resume():
    with pytest.raises(du.InputError, match=r"chain\.resume"):
        du.metropolis_hastings(SMALL, 10, start=du.metropolis_hastings(SMALL, 10))


@pytest.mark.parametrize(
    ("progress", "terminal", "quiet_seconds", "shown"),
    [
        (None, True, 0, True),
        (None, True, math.inf, False),
        (None, False, 0, False),
        (True, False, math.inf, True),
        (False, True, 0, False),
    ],
)
def test_progress_shows_on_request_or_for_a_long_run_on_a_terminal(
    monkeypatch, progress, terminal, quiet_seconds, shown
):
    stderr = io.StringIO()
    stderr.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stderr)
    monkeypatch.setattr("discunion._parallel.progress._QUIET_SECONDS", quiet_seconds)
    du.metropolis_hastings(SMALL, 2000, rng=1, progress=progress)
    assert ("/2000" in stderr.getvalue()) == shown


@pytest.mark.parametrize("step_seconds", [1e-6, 1e-4, 0.5])
def test_no_piece_of_a_run_takes_a_second(monkeypatch, step_seconds):
    """The clock is a fake one. Ctrl-C is noticed between pieces."""
    done, steps = 0, round(10 / step_seconds)
    monkeypatch.setattr(
        "discunion._parallel.progress.time",
        SimpleNamespace(perf_counter=lambda: done * step_seconds),
    )
    for start, stop in pieces(0, steps, "step", progress=False):
        assert start == done
        assert 0 < (stop - start) * step_seconds < 1
        done = stop
    assert done == steps


ENDLESS_RUN = """
import signal
import discunion as du

signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits SIG_IGN
model = du.TInteraction(du.Rectangle(0, 0, 4, 4), 0.8, 0.5, {"area": 0.3})
chain = du.metropolis_hastings(model, 1000, thin=10**12, rng=1)
before = chain.resume(1000).final
signal.alarm(60)  # so that a run which cannot be stopped fails the test instead of hanging it
try:
    chain.resume(10**15, progress=True)
except KeyboardInterrupt:
    print("stopped, and intact:", chain.resume(1000).final == before)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send SIGINT to one process")
def test_ctrl_c_stops_a_run_and_leaves_the_earlier_chain_usable():
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS_RUN],
        cwd=Path(du.__file__).parents[1],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as child:
        try:
            # The bar has a rate once the compiled loop is under way.
            next((line for line in child.stderr if "step/s" in line and "?" not in line), None)
            child.send_signal(signal.SIGINT)
            printed, errors = child.communicate()
        finally:
            child.kill()
    assert printed == "stopped, and intact: True\n", errors
