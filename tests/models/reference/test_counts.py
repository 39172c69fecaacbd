"""Distributions of the number of points, and the conditions that samplers put on them."""

import math

import numpy as np
import pytest
from scipy import stats

import discunion as du
from discunion.models.reference.counts import Counts


@pytest.mark.parametrize("n", [5, 20_000])
def test_birth_rates_have_their_closed_forms(n):
    i = np.arange(n)
    for law, rates in [
        (stats.poisson(3), np.full(n, 3)),
        (stats.nbinom(0.6, 0.1), 0.9 * (i + 0.6)),
        (stats.binom(3, 0.2), np.maximum(3 - i, 0) / 4),
    ]:
        np.testing.assert_allclose(Counts(law).birth_rates(n), rates, rtol=1e-8)


@pytest.mark.parametrize(
    ("law", "largest_rate", "couples", "has_catastrophes"),
    [
        (stats.poisson(0.01), 0.01, True, False),
        (stats.poisson(1e5), 1e5, True, False),
        (stats.geom(1e-7, loc=-1), math.inf, True, True),
        (stats.nbinom(0.5, 0.01), math.inf, True, True),
        (stats.nbinom(1, 0.4), math.inf, True, True),
        (stats.nbinom(1.001, 0.4), math.inf, True, False),
        (stats.binom(6, 0.5), 6, False, False),
        (stats.randint(0, 50_000), 49_999, False, False),
    ],
)
def test_the_conditions_on_counts(law, largest_rate, couples, has_catastrophes):
    counts = Counts(law)
    assert counts.largest_rate == pytest.approx(largest_rate)
    assert counts.is_poisson == (law.dist.name == "poisson")
    assert (not counts.coupling_obstacle(0)) == couples
    assert (not counts.catastrophe_obstacle(0)) == has_catastrophes


@pytest.mark.parametrize(("bound", "runs_away"), [(0.5, False), (1.99, False), (2, True)])
def test_the_bound_must_not_outweigh_the_tail(bound, runs_away):
    counts = Counts(stats.nbinom(0.5, 0.5))
    for obstacle in counts.coupling_obstacle, counts.catastrophe_obstacle:
        assert ("grow for ever" in obstacle(math.log(bound))) == runs_away
    assert not Counts(stats.poisson(100)).coupling_obstacle(math.log(bound))


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (stats.norm(), "one frozen discrete"),
        (stats.poisson(-1), "invalid parameters"),
        (stats.geom(0.5), "must start at 0"),
        (stats.rv_discrete(values=([0, 1, 3], [0.5, 0.25, 0.25]))(), "gap at 2"),
    ],
)
def test_a_bad_distribution_is_refused(law, message):
    with pytest.raises(du.InputError, match=message):
        Counts(law).birth_rates(5)
