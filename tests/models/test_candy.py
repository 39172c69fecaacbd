"""The Candy model's two relations, its reach and its length factor."""

import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from tests.models.cases.candy import IMAGES, count_pairs
from tests.samplers.laws import assert_mean

SQUARE = du.Rectangle(0, 0, 1, 1)
LENGTHS = stats.uniform(0.02, 0.28)


@pytest.mark.parametrize(("window", "shifts"), [(SQUARE, [0]), (du.Torus(0, 0, 1, 1), IMAGES)])
def test_pairs_in_a_crowd_are_those_of_the_definition(window, shifts):
    model = du.Candy(window, 1, LENGTHS, 0.5, 0.5, delta=0.3, tau=0.2)
    segments = model.reference.pattern(model.reference.draw_items(np.random.default_rng(1), 150))
    found = model.statistics(segments)
    expected = count_pairs(segments, 0.3, 0.2, shifts)
    assert (found["n_crossing_pairs"], found["n_disoriented_pairs"]) == expected
    assert min(expected) > 100


@pytest.mark.parametrize(("gap", "expected"), [(1.24, 0.5), (1.26, 1)])
def test_the_reach_is_a_length_and_a_quarter(gap, expected):
    model = du.Candy(du.Rectangle(-5, -5, 5, 5), 1, 1, 0.1, 0.5, tau=0.01)
    found = model.conditional_intensity([(0, 0, 1, 0)], [(gap, 0, 1, 0.02)])
    assert found == pytest.approx([expected])


def test_angles_either_side_of_the_axis_are_aligned():
    segments = du.Segments([(0.3, 0.5), (0.5, 0.5)], 0.2, [0.04, -0.04])
    assert du.Candy(SQUARE, 1, 0.2, 0.5, 0.5).statistics(segments)["n_disoriented_pairs"] == 0


@pytest.mark.thorough
def test_without_pair_terms_the_length_factor_thins_a_poisson_process():
    chain = du.metropolis_hastings(du.Candy(SQUARE, 20, LENGTHS, 1, 1), 10**6, thin=20, rng=1)
    for name, power in ("n_segments", 0), ("total_length", 1):
        mean = 20 * LENGTHS.expect(lambda s, power=power: s**power * math.exp(s / 0.3 - 1))
        assert_mean(chain.means[name], mean)
        assert chain.means[name].error < 0.005 * mean


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"length": stats.expon()}, "must be bounded"),
        ({"gamma_o": 1.5}, "gamma_o must be from 0 to 1"),
        ({"tau": 30}, "tau must be from 0 to π/2 radians"),
        ({"window": du.Torus(0, 0, 1, 0.4)}, "at least 2.5 times"),
    ],
)
def test_bad_parameters_are_refused(changes, message):
    good = {"window": SQUARE, "beta": 1, "length": 0.2, "gamma_r": 0.5, "gamma_o": 0.5}
    with pytest.raises(du.InputError, match=message):
        du.Candy(**good | changes)


def test_a_segment_that_is_too_long_is_refused():
    with pytest.raises(du.InputError, match=r"have a length above 0\.2"):
        du.Candy(SQUARE, 1, 0.2, 0.5, 0.5).log_density([(0.5, 0.5, 0.3, 0)])
