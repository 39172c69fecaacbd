"""The birth-and-catastrophe sampler."""

import numpy as np
import pytest
from scipy import stats

import discunion as du
from tests.models.cases import models_where
from tests.models.cases.custom import constant, power_of_count
from tests.samplers.exact.helpers import assert_count_law, assert_like_a_long_chain, suits
from tests.samplers.laws import assert_gnz

SQUARE = du.Rectangle(0, 0, 1, 1)
GEOMETRIC = stats.geom(0.1, loc=-1)


def strauss(counts, gamma=0.5, distance=0.1):
    return du.Strauss(SQUARE, gamma=gamma, distance=distance, counts=counts)


@pytest.mark.parametrize("model", models_where(suits("catastrophe")))
def test_the_law(model):
    patterns = du.sample_exact(model, 2000, method="catastrophe", rng=1)
    assert_gnz(model, patterns)
    assert_like_a_long_chain(model, patterns)


@pytest.mark.parametrize("counts", [GEOMETRIC, stats.nbinom(0.4, 0.03)])
def test_the_count_when_all_pairs_are_close(counts):
    n = np.arange(200)
    weights = counts.pmf(n) * 0.95 ** (n * (n - 1) / 2)
    draws = du.sample_exact(strauss(counts, 0.95, 2), 2000, method="catastrophe", rng=1)
    assert_count_law([len(p) for p in draws], lambda k: weights[k] / weights.sum())


@pytest.mark.slow
@pytest.mark.parametrize("shape", [0.3, 1])
def test_a_power_of_the_count_tilts_its_law(shape):
    model = power_of_count(stats.nbinom(shape, 0.05)).model
    draws = du.sample_exact(model, 4000, method="catastrophe", rng=1)
    assert_count_law([len(p) for p in draws], stats.nbinom(shape, 1 - 0.95 * 0.8).pmf)


def test_auto_chooses_it_and_its_jumps_follow_the_counts():
    draws = du.sample_exact(strauss(GEOMETRIC), 500, report=True, rng=1)
    assert {draw.method for draw in draws} == {"catastrophe"}
    assert_count_law([draw.n_jumps for draw in draws], GEOMETRIC.pmf)


def test_a_spent_budget():
    model = strauss(stats.geom(1e-9, loc=-1))
    with pytest.raises(du.BudgetError, match=r"dominating process has [\d,]+ points"):
        du.sample_exact(model, method="catastrophe", rng=1)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (du.Strauss(SQUARE, 10, 0.5, 0.1), "needs counts.*use method='dominated'"),
        # Here the recursion would run, and give a wrong law.
        (strauss(stats.nbinom(5, 0.4)), "shape of at most 1.*use method='dominated'"),
        (strauss(stats.poisson(3)), "must never fall"),
        (
            du.CustomModel(SQUARE, None, 0, constant, log_bound=1, counts=GEOMETRIC, check=False),
            "never raise the density",
        ),
    ],
)
def test_refusals(model, message):
    with pytest.raises(du.InputError, match=message):
        du.sample_exact(model, method="catastrophe")
