"""Whether chains agree: the rank-normalised split R-hat (Vehtari et al. 2021)."""

import math

import numpy as np

from discunion._checks import Floats

_SHORTEST_CHAIN = 4


def r_hat(draws: Floats) -> float:
    """The larger of the R-hats for location and for spread. `draws` has a row for each chain."""
    if draws.shape[1] < _SHORTEST_CHAIN or not np.isfinite(draws).all():
        return math.nan
    middle = np.median(split := halves(draws))
    split = np.where(np.isclose(split, middle, 1e-10, 0), middle, split)  # rounding breaks no ties
    return float(np.fmax(_of_ranks(split), _of_ranks(np.abs(split - middle))))


def halves(draws: Floats) -> Floats:
    """Each chain as two, so that a drift shows as a disagreement. An odd middle is left out."""
    n = draws.shape[1]
    return np.vstack([draws[:, : n // 2], draws[:, n - n // 2 :]])


def _of_ranks(draws: Floats) -> float:
    from scipy import stats

    if not np.ptp(draws, axis=1).any():
        return math.inf if np.ptp(draws) else math.nan
    ranks = stats.rankdata(draws).reshape(draws.shape)
    scores = stats.norm.ppf((ranks - 3 / 8) / (draws.size + 1 / 4))
    within, between = scores.var(axis=1, ddof=1).mean(), scores.mean(axis=1).var(ddof=1)
    return math.sqrt(1 - 1 / draws.shape[1] + between / within)
