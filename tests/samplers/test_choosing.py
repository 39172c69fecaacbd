import numpy as np
import pytest

from discunion.samplers.choosing import _rank


@pytest.mark.parametrize("n", [1, 7, 4097, 5119, 5120])
def test_evenly_spread_picks_give_every_rank_equally_often(n):
    per_rank = 20
    picks = np.append(np.arange(0.5, per_rank * n) / (per_rank * n), [0, np.nextafter(1, 0)])
    counts = np.bincount([_rank(pick, n) for pick in picks.tolist()])
    assert len(counts) == n
    # Each of a rank's two stretches of picks holds its share, give or take one.
    assert np.abs(counts - per_rank).max() <= 2
    assert all(abs(part.mean() - per_rank) < 0.1 for part in np.array_split(counts, 8) if n > 8)
