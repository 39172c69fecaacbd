"""Several chains: their seeds, what they say together, and their life after pickling."""

import itertools
import math
import pickle
import warnings

import cloudpickle
import numpy as np
import pytest
from scipy import stats

import discunion as du
from tests.models.cases import models_where
from tests.samplers.laws import assert_mean, independent_mean, means_of_short

SQUARE = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(SQUARE, beta=30, gamma=0.5, distance=0.1)
SPARSE = du.Strauss(SQUARE, beta=1.5, gamma=1, distance=0.1)  # its count is Poisson
GEOMETRIC = du.Strauss(SQUARE, gamma=0.5, distance=0.1, counts=stats.geom(0.2, loc=-1))
MIXTURE = du.WidomRowlinson(SQUARE, beta=(20, 20), distance=0.1)
OTHER_SAMPLERS = [
    (du.birth_death, STRAUSS, {}),
    (du.birth_death, STRAUSS, {"constant": "birth"}),
    (du.coupled_birth_death, STRAUSS, {}),
    (du.multiple_birth_death, STRAUSS, {}),
    (du.birth_catastrophe, GEOMETRIC, {}),
    (du.ripley, STRAUSS, {"n_points": 20}),
    (du.swendsen_wang, MIXTURE, {}),
    (du.two_component_gibbs, MIXTURE, {}),
]


def metropolis(model=STRAUSS, steps=2000, **options):
    return du.run_chains(du.metropolis_hastings, model, steps, **{"rng": 1} | options)


def assert_same(chains, others):
    for chain, other in zip(chains, others, strict=True):
        assert chain.final == other.final
        np.testing.assert_equal(chain.trace, other.trace)


def test_a_chain_depends_on_the_seed_and_its_index_alone():
    chains = metropolis()
    assert len(chains) == 4
    assert all(a.final != b.final for a, b in itertools.combinations(chains, 2))
    assert_same(metropolis(n_chains=2), chains[:2])
    assert_same(metropolis(starts=["poisson", "dense"])[1:], chains[1:2])
    assert metropolis(rng=2)[0].final != chains[0].final


def test_each_chain_has_its_own_start():
    starts = [du.Points([(0.5, 0.5)]), du.Points([(0.1, 0.1), (0.9, 0.9)])]
    assert [chain.final for chain in metropolis(steps=0, starts=starts)] == starts


def test_draws_are_the_traces_after_the_burn_in():
    chains = metropolis(thin=10, burn_in=500)
    for name, draws in chains.draws.items():
        np.testing.assert_array_equal(draws, [chain.trace[name][50:] for chain in chains])
        assert chains.means[name].mean == pytest.approx(draws.mean())


@pytest.mark.parametrize("sampler", [du.metropolis_hastings, du.birth_death])
def test_pooled_means_are_right_and_their_errors_honest(sampler):
    # In continuous time the traced states have a mean of 2, not 1.5.
    chains = du.run_chains(sampler, SPARSE, 5000, n_chains=200, thin=5, rng=1)
    assert_mean(chains.means["n_points"], 1.5)
    assert chains.draws["n_points"].mean() == pytest.approx(chains.means["n_points"].mean)
    spread = independent_mean([means_of_short(chain)["n_points"].mean for chain in chains])
    _, error, ess = chains.means["n_points"]
    assert error == pytest.approx(spread.error, rel=4 / math.sqrt(2 * len(chains)))
    assert chains.r_hat["n_points"] < 1.01
    assert list(chains.draws) == ["n_points", "n_close_pairs"]
    assert ess * error**2 == pytest.approx(1.5, rel=0.03)


def test_chains_that_have_not_met_are_found_out():
    dense = du.Strauss(SQUARE, beta=5000, gamma=1, distance=0.001)
    chains = metropolis(dense, starts=["empty", "poisson"], thin=10)
    assert chains.r_hat["n_points"] > 1.5
    assert means_of_short(chains)["n_points"].ess < 5


def test_a_constant_has_no_r_hat_and_no_error():
    hard_core = du.Strauss(SQUARE, beta=30, gamma=0, distance=0.1)
    for chains, name in [
        (metropolis(n_points=7), "n_points"),
        (du.run_chains(du.birth_death, hard_core, 20_000, rng=1), "n_close_pairs"),
    ]:
        assert math.isnan(chains.r_hat[name])
        assert math.isnan(chains.means[name].error)


@pytest.mark.parametrize("sampler", [du.metropolis_hastings, du.birth_death])
@pytest.mark.parametrize("steps", [0, 100, 300])
def test_very_short_chains_have_no_r_hat(sampler, steps):
    chains = du.run_chains(sampler, STRAUSS, steps, rng=1)
    assert chains.draws["n_points"].shape == (4, steps // 100)
    assert math.isnan(chains.r_hat["n_points"])
    assert math.isnan(means_of_short(chains)["n_points"].error)


def test_pickled_chains_resume_as_if_unbroken():
    chains = pickle.loads(pickle.dumps(metropolis(steps=700)))
    assert_same(chains.resume(1300), metropolis())
    assert chains[0].steps == 700


@pytest.mark.slow
@pytest.mark.parametrize("model", models_where())
def test_the_chains_of_every_model_resume_after_pickling(model):
    chains = pickle.loads(cloudpickle.dumps(metropolis(model, 700, n_chains=2)))
    assert_same(chains.resume(1300), metropolis(model, n_chains=2))


@pytest.mark.slow
@pytest.mark.parametrize(("sampler", "model", "options"), OTHER_SAMPLERS)
def test_every_sampler_runs_and_resumes_in_other_processes(sampler, model, options):
    whole = du.run_chains(sampler, model, 1000, thin=10, rng=1, **options)
    begun = du.run_chains(sampler, model, 333, thin=10, rng=1, n_jobs=2, **options)
    resumed = pickle.loads(pickle.dumps(begun)).resume(667, n_jobs=2)
    assert_same(resumed, whole)
    with warnings.catch_warnings(action="ignore", category=du.ConvergenceWarning):  # short runs
        np.testing.assert_equal((resumed.means, resumed.r_hat), (whole.means, whole.r_hat))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"n_chains": 0}, "n_chains must be a whole number of at least 1"),
        ({"n_chains": 10**9}, "more than the limit of 10,000"),
        ({"starts": "poisson"}, "starts must be a list"),
        ({"starts": []}, "starts must be a list"),
        ({"starts": ["empty"], "n_chains": 2}, "n_chains is 2, but starts has 1"),
        ({"starts": ["empty"], "start": "empty"}, "either start"),
        ({"thinning": 5}, "do not suit metropolis_hastings: .* 'thinning'"),
        ({"n_jobs": 1.5}, "n_jobs must be"),
        ({"steps": -1}, "steps must be"),
        ({"model": None}, "model must be"),
    ],
)
def test_bad_arguments_are_refused(options, message):
    with pytest.raises(du.InputError, match=message):
        metropolis(**options)


@pytest.mark.parametrize("sampler", [du.sample_exact, "metropolis_hastings", STRAUSS])
def test_only_a_chain_sampler_is_taken(sampler):
    with pytest.raises(du.InputError, match="sampler must be a function that runs a chain"):
        du.run_chains(sampler, STRAUSS, 100)
