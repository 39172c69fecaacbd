"""The rank procedure alone. Giving each curve its turn as the data shows the level exactly."""

import numpy as np
import pytest
from scipy import stats

from discunion.inference.envelopes.ranks import rank_envelope

N = 40


def walks(seed, n_columns=12):
    return np.random.default_rng(seed).normal(size=(N, n_columns)).cumsum(axis=1)


def with_gaps(curves):
    """Undefined where low, so that the gaps are not independent of the values."""
    return np.where(curves < np.linspace(-3, 1, curves.shape[1]), np.nan, curves)


KINDS = {
    "continuous": walks,
    "discrete": lambda seed: walks(seed).round(),
    "nearly constant": lambda seed: (walks(seed, 4) > 2.5).astype(float),
    "gaps": lambda seed: with_gaps(walks(seed)),
    "discrete with gaps": lambda seed: with_gaps(walks(seed).round()),
    "infinite": lambda seed: np.where(walks(seed) > 4, np.inf, walks(seed)),
    "one column": lambda seed: walks(seed, 1),
}


def turns(curves):
    return [np.roll(curves, -i, axis=0) for i in range(len(curves))]


def p_values(curves):
    return np.array([rank_envelope(turn, 0.05).p_value for turn in turns(curves)])


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(3))
def test_no_level_is_ever_exceeded(kind, seed):
    assert (np.sort(p_values(KINDS[kind](seed))) >= np.arange(1, N + 1) / N).all()


@pytest.mark.parametrize("kind", KINDS)
def test_a_curve_is_outside_exactly_when_it_is_rejected(kind):
    verdicts = set()
    for curves in turns(KINDS[kind](3)):
        p = rank_envelope(curves, 0.05).p_value
        for alpha in {0.05, 0.5, min(p, 0.5), min(p - 1e-9, 0.5)}:
            band = rank_envelope(curves, alpha)
            outside = ((curves[0] < band.lower) | (curves[0] > band.upper)).any()
            assert outside == (band.p_value <= alpha)
            verdicts.add(outside)
    assert verdicts == {False, True}


def test_without_ties_the_p_value_is_that_of_the_extreme_rank_length():
    curves = walks(4, 30)
    from_below = curves.argsort(axis=0).argsort(axis=0) + 1
    keys = [sorted(row) for row in np.minimum(from_below, N + 1 - from_below).tolist()]
    assert p_values(curves).tolist() == [sum(other <= key for other in keys) / N for key in keys]
    assert sorted(p_values(curves)) == [i / N for i in range(1, N + 1)]


@pytest.mark.parametrize("seed", range(3))
def test_tied_values_share_their_mean_rank(seed):
    curves = walks(seed).round()
    from_below = stats.rankdata(curves, method="average", axis=0)
    keys = [sorted(row) for row in np.minimum(from_below, N + 1 - from_below).tolist()]
    shares = np.array([sum(other <= key for other in keys) / N for key in keys])
    for alpha in np.arange(1, N // 2) / N:
        band, kept = rank_envelope(curves, alpha), curves[shares > alpha]
        np.testing.assert_array_equal([band.lower, band.upper], [kept.min(0), kept.max(0)])
    assert (p_values(curves) >= shares).all()


def test_identical_curves_are_no_evidence():
    assert rank_envelope(np.ones((N, 3)), 0.05).p_value == 1


def test_gaps_in_other_curves_do_not_hide_an_excursion():
    curves = np.add.outer(np.arange(N), 3.0 * np.arange(12)) % N  # each is seldom extreme
    curves[0, :8], curves[1], curves[2:, -1] = 99, np.nan, np.nan
    band = rank_envelope(curves, 0.05)
    assert band.p_value == 1 / N
    assert np.isnan(band.upper).tolist() == [False] * 11 + [True]
