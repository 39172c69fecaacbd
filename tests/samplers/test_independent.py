"""Independent patterns, exact or from chains."""

import numpy as np
import pytest

import discunion as du
from discunion.samplers import independent
from tests.samplers.laws import assert_mean, independent_mean

UNIT = du.Rectangle(0, 0, 1, 1)
STRAUSS = du.Strauss(UNIT, beta=60, gamma=0.3, distance=0.07)


def statistics(model, source, n):
    rng = np.random.default_rng(1)
    return np.array([list(model.statistics(source.draw(rng)).values()) for _ in range(n)]).T


@pytest.mark.slow
def test_chain_states_have_the_law_of_exact_draws_and_forget_their_start(monkeypatch):
    exact = independent.independent_source(STRAUSS, np.random.default_rng(0))
    monkeypatch.setattr(independent, "_MOST_TRIAL_JUMPS", 1)
    chain = independent.independent_source(STRAUSS, np.random.default_rng(0))
    assert (exact.method, chain.method) == ("exact", "chain")
    for truth, found in zip(*(statistics(STRAUSS, s, 400) for s in (exact, chain)), strict=True):
        # States that remembered their common start would vary too little.
        for moment in lambda x: x, lambda x: (x - x.mean()) ** 2:
            expected = independent_mean(moment(truth))
            assert_mean(independent_mean(moment(found)), expected.mean, expected.error)


def test_a_model_too_dense_for_exact_draws_falls_back_on_a_chain():
    dense = du.Strauss(UNIT, beta=500, gamma=0, distance=0.1)
    source = independent.independent_source(dense, np.random.default_rng(0))
    first, second = (source.draw(np.random.default_rng(seed)).locations for seed in (1, 2))
    assert source.method == "chain"
    assert np.isin(first[:, 0], second[:, 0]).mean() < 0.05


def test_a_chain_that_barely_mixes_is_warned_of(monkeypatch):
    monkeypatch.setattr(independent, "least_ess", lambda chain: 10.0)
    monkeypatch.setattr(independent, "_MOST_TRIAL_JUMPS", 1)
    monkeypatch.setattr(independent, "_MOST_ENTRIES", 1)
    with pytest.warns(du.InputWarning, match="mixes so slowly"):
        independent.independent_source(STRAUSS, np.random.default_rng(0))
