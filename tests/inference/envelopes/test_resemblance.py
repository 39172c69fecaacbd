"""Simulations that are nothing like the data in size are named, and sound ones are not."""

import numpy as np
import pytest

import discunion as du
from discunion.inference.envelopes.resemblance import far_off

UNIT = du.Rectangle(0, 0, 1, 1)
POINTS = np.random.default_rng(0).random((100, 2))
QUICK = {"n_simulations": 19, "rng": 1}


@pytest.mark.parametrize("mean", [0.2, 3, 10, 100])
@pytest.mark.parametrize("n", [3, 19])
def test_data_from_the_model_are_hardly_ever_far_off(mean, n):
    rows = [[{"count": c} for c in row] for row in np.random.default_rng(0).poisson(mean, (500, n))]
    assert sum(far_off(row[0], row[1:]) is not None for row in rows) <= 5


def test_a_sure_but_small_gap_is_not_far():
    simulated = [{"count": 10_000 + i} for i in range(19)]
    assert far_off({"count": 11_000}, simulated) is None
    assert "about 10,009 points, the data 13,000" in far_off({"count": 13_000}, simulated)


def test_a_fit_with_the_wrong_count_warns_and_a_sound_one_is_quiet():
    fit = du.fit_pseudolikelihood(du.Poisson(UNIT, 1), POINTS)
    assert du.envelope_test(fit, POINTS, "G", **QUICK).mismatch is None
    with pytest.warns(du.InputWarning, match=r"far off: .* about \d+ points, the data 30\."):
        found = du.envelope_test(fit, POINTS[:30], "G", **QUICK)
    assert f"The model is far off: {found.mismatch}\n" in str(found)


def test_the_cover_can_be_far_off_where_the_count_is_not():
    found = du.envelope_test(du.Boolean(UNIT, 100, 0.05), du.Discs(POINTS / 3, 0.05), len, **QUICK)
    assert found.mismatch.startswith("the simulations cover about 5")
    assert not found.rejected


def test_a_bootstrap_from_patterns_unlike_the_data_says_so():
    rng = np.random.default_rng(0)
    edge = rng.random((300, 2)) * (1, 0.1)
    points, options = np.concatenate([POINTS, edge]), {"n_simulations": 19, "n_nodes": 200}
    with pytest.warns(du.InputWarning, match="bootstrap's errors are not to be trusted"):
        du.fit_pseudolikelihood(
            du.Poisson(UNIT, 1), points, 0.1, uncertainty="bootstrap", **options
        )
