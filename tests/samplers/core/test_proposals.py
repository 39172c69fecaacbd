import numpy as np
import pytest

import discunion as du
from discunion.samplers.core.proposals import _FITS_IN_CACHE, _rank
from tests.samplers.jump.jumps import TIMED
from tests.samplers.laws import assert_mean, independent_mean

LARGE = du.Strauss(du.Rectangle(0, 0, 8, 8), beta=100, gamma=0.5, distance=0.05)
SAMPLERS = TIMED | {"metropolis": du.metropolis_hastings}


@pytest.mark.parametrize("n", [1, 7, 4097, 5119, 5120])
def test_evenly_spread_picks_give_every_rank_equally_often(n):
    per_rank = 20
    picks = np.append(np.arange(0.5, per_rank * n) / (per_rank * n), [0, np.nextafter(1, 0)])
    counts = np.bincount([_rank(pick, n) for pick in picks.tolist()])
    assert len(counts) == n
    # Each of a rank's two stretches of picks holds its share, give or take one.
    assert np.abs(counts - per_rank).max() <= 2
    assert all(abs(part.mean() - per_rank) < 0.1 for part in np.array_split(counts, 8) if n > 8)


@pytest.fixture(scope="module")
def exact_draws():
    return du.sample_exact(LARGE, 40, rng=1)


@pytest.mark.parametrize("name", ["metropolis", "constant death", "constant birth", "coupled"])
@pytest.mark.thorough
def test_a_chain_that_prefetches_agrees_with_exact_draws(name, exact_draws):
    chain = SAMPLERS[name](LARGE, 2 * 10**6, start=exact_draws[0], rng=1)
    assert chain.trace["n_points"].min() > _FITS_IN_CACHE
    drawn = [LARGE.statistics(pattern) for pattern in exact_draws]
    for statistic, value in LARGE.statistics(chain.final).items():
        assert chain.trace[statistic][-1] == value
        exact = independent_mean([statistics[statistic] for statistics in drawn])
        assert_mean(chain.means[statistic], exact.mean, exact.error)
