"""How the jump processes and Ripley's sampler start, go on and refuse."""

import pickle
from functools import partial

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.samplers.jump import sum_tree
from discunion.samplers.mcmc import ripley
from tests.samplers.jump.jumps import SQUARE, TIMED, LooselyBounded, free
from tests.samplers.laws import means_of_short
from tests.samplers.mcmc.test_metropolis_hastings import assert_same_chain

SAMPLERS = TIMED | {"ripley": partial(du.ripley, n_points=100)}
STRAUSS = du.Strauss(SQUARE, 300, 0.5, 0.05)
UNSTABLE = du.TInteraction(SQUARE, 5, 0.1, {"euler": 1})


def run(name, steps, **arguments):
    model = free(stats.geom(0.01, loc=-1)) if name == "catastrophe" else STRAUSS
    return SAMPLERS[name](**({"model": model, "steps": steps} | arguments))


@pytest.mark.parametrize("name", SAMPLERS)
def test_a_resumed_run_equals_an_unbroken_one(name):
    chain = run(name, 0, thin=3, rng=1)
    for steps in 1, 1, 2, 50, 0, 446:
        chain = chain.resume(steps)
    unbroken = run(name, 3000, thin=3, rng=1)
    for source in chain, chain, pickle.loads(pickle.dumps(chain)):
        assert_same_chain(source.resume(2500), unbroken)
    assert unbroken.trace["n_points"].max() > 64  # so it outgrew its first arrays on the way
    for statistic, value in unbroken.model.statistics(unbroken.final).items():
        assert unbroken.trace[statistic][-1] == value


@pytest.mark.parametrize("name", SAMPLERS)
def test_the_seed_decides_the_chain_and_thinning_does_not(name):
    full, thinned = (run(name, 700, thin=thin, burn_in=70, rng=1) for thin in (1, 7))
    assert full.final == thinned.final != run(name, 700, rng=2).final
    for statistic, values in full.trace.items():
        np.testing.assert_allclose(thinned.trace[statistic], values[6::7])
    assert means_of_short(thinned)["n_points"].mean == pytest.approx(
        means_of_short(full)["n_points"].mean
    )


@pytest.mark.parametrize("name", TIMED)
def test_means_weigh_each_state_by_how_long_it_lasts(name):
    start = [(0.1, 0.1), (0.5, 0.5)]
    chain = run(name, 500, thin=1, burn_in=0, start=start, rng=1)
    held = np.append(len(start), chain.trace["n_points"][:-1])
    durations = np.diff(chain.trace["time"], prepend=0)
    assert means_of_short(chain)["n_points"].mean == pytest.approx(
        np.average(held, weights=durations)
    )


@pytest.mark.parametrize("name", SAMPLERS)
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"model": "strauss"}, "model must be a model"),
        ({"steps": -1}, "steps must be a whole number"),
        ({"rng": "one"}, "rng must be a seed"),
        ({"start": [(2, 2)]}, "outside the window"),
    ],
)
def test_a_bad_common_argument_is_refused(name, arguments, message):
    with pytest.raises(du.InputError, match=message):
        run(name, **({"steps": 10} | arguments))


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("constant death", {"constant": "both"}, "constant must be 'death' or 'birth'"),
        ("multiple", {"retention": 0}, "retention must be above 0 and below 1"),
        ("multiple", {"retention": 1}, "retention must be above 0 and below 1"),
        ("multiple", {"retention": "half"}, "retention must be a number"),
        ("multiple", {"model": du.Poisson(SQUARE, 2000), "retention": 0.5}, "batches of 1,000"),
        ("ripley", {"n_points": 0}, "n_points must be a whole number of at least 1"),
        ("ripley", {"n_points": None}, "n_points must be a whole number"),
        ("ripley", {"model": free(stats.binom(6, 0.5))}, "more than counts allows"),
        ("constant birth", {"model": free(stats.poisson(0))}, "no point would ever be born"),
    ],
)
def test_a_bad_argument_is_refused_by_name(name, arguments, message):
    with pytest.raises(du.InputError, match=message):
        run(name, 10, **arguments)


def loose(log_slack, **arguments):
    return LooselyBounded(SQUARE, gamma=1, distance=0.1, log_slack=log_slack, **arguments)


@pytest.mark.parametrize(
    ("name", "model", "reason"),
    [
        *((name, UNSTABLE, "not locally stable") for name in SAMPLERS if name != "constant birth"),
        ("constant death", loose(3000, beta=5), r"up to exp\(3000\)"),
        ("multiple", loose(3000, beta=5), r"up to exp\(3000\)"),
        ("coupled", free(stats.binom(6, 0.5)), "must never fall, but they do at n = 1"),
        ("coupled", loose(1, counts=stats.geom(0.5, loc=-1)), "grow for ever"),
        ("catastrophe", STRAUSS, "it needs counts with"),
        ("catastrophe", free(stats.poisson(0.5)), "must never fall"),
        ("catastrophe", free(stats.nbinom(5, 0.4)), "shape of at most 1"),
        ("catastrophe", loose(3000, counts=stats.geom(0.5, loc=-1)), "grow for ever"),
        ("multiple", free(stats.geom(0.5, loc=-1)), "not Poisson"),
    ],
)
def test_an_unsuitable_model_is_refused_with_the_reason_and_a_way_out(name, model, reason):
    with pytest.raises(du.InputError, match=f"does not suit.*{reason}.*use metropolis_hastings"):
        run(name, 10, model=model)


def test_a_birth_may_outlast_many_supplies():
    chain = du.ripley(loose(11, beta=5), 10, n_points=3, thin=1, rng=1)
    assert chain.acceptance["birth"] < 1e-4
    assert chain.trace["n_points"].tolist() == 10 * [3]


def test_a_hopeless_birth_returns_to_python_often_and_ends_in_an_error(monkeypatch):
    """Ctrl-C is noticed between calls of the compiled loop."""
    calls, compiled = [], ripley._run
    monkeypatch.setattr(ripley, "_run", lambda *given: calls.append(1) or compiled(*given))
    with pytest.raises(du.InputError, match=r"1,000,300 births in a row.*metropolis_hastings"):
        du.ripley(loose(3000, beta=5), 1, n_points=3, rng=1)
    assert len(calls) > 50


@pytest.mark.parametrize("capacity", [1, 7, 8, 9, 64, 200])
def test_a_sum_tree_gives_each_weight_its_share(capacity):
    tree, weights = sum_tree.new_sum_tree(capacity), (np.arange(capacity) + 1) % 4
    for index, weight in enumerate(weights):
        sum_tree.assign(tree, index, 1e200)
        sum_tree.assign(tree, index, weight)
    assert sum_tree.total(tree) == weights.sum()
    found = [sum_tree.find(tree, position) for position in range(weights.sum())]
    assert np.array_equal(np.bincount(found, minlength=capacity), weights)
    assert weights[sum_tree.find(tree, 1.01 * weights.sum())] > 0
