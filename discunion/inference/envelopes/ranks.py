"""The global rank envelope, with curves ordered by extreme rank length.

The method is that of Myllymäki, Mrkvička, Grabarnik, Seijo and Hahn (2017). Each step treats all
curves alike, so the test is valid whenever they are exchangeable, with any ties and NaNs.
"""

from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats

LARGEST_ALPHA = 0.5  # some curve is then left wherever more than half are defined


class Band(NamedTuple):
    """The p-value of the first curve, and for each column the bounds and the median, or NaN."""

    p_value: float
    lower: Floats
    median: Floats
    upper: Floats


def usable_columns(curves: Floats) -> Booleans:
    """Where more than half of the curves, which are the rows, are defined."""
    return 2 * np.isnan(curves).sum(axis=0) < len(curves)


def rank_envelope(curves: Floats, alpha: float) -> Band:
    """Test the first row against the others. It leaves the bounds exactly if p ≤ `alpha`."""
    usable = usable_columns(curves)
    values = curves[:, usable]
    shares = _shares_as_extreme(_pointwise_ranks(values))
    kept = values[shares > alpha]
    bounds = np.full((3, len(usable)), np.nan)
    median = np.nanquantile(values, 0.5, axis=0, method="nearest")
    bounds[:, usable] = np.nanmin(kept, axis=0), median, np.nanmax(kept, axis=0)
    return Band(_first_exit(values, shares), *bounds)


def _pointwise_ranks(values: Floats) -> Floats:
    """Each value's rank from the nearer end of its column, as a share. Ties get their mean rank."""
    ranks = np.ones(values.shape)  # NaN is never extreme
    for column, rank in zip(values.T, ranks.T, strict=True):
        defined = ~np.isnan(column)
        ordered = np.sort(column[defined])
        below, up_to = (np.searchsorted(ordered, column[defined], s) for s in ("left", "right"))
        from_below = (below + 1 + up_to) / 2
        rank[defined] = np.minimum(from_below, len(ordered) + 1 - from_below) / len(ordered)
    return ranks


def _shares_as_extreme(ranks: Floats) -> Floats:
    """For each curve, the share of all whose sorted ranks come no later in dictionary order."""
    _, place, counts = np.unique(
        np.sort(ranks, axis=1), axis=0, return_inverse=True, return_counts=True
    )
    return np.cumsum(counts)[place.ravel()] / len(ranks)


def _first_exit(values: Floats, shares: Floats) -> float:
    """The least alpha that drops, at some column and side, all curves as far out as the first.

    Without ties this is the first curve's own share. With them it can be larger: a curve that
    only ever touches the bounds is not rejected.
    """
    seen = values[:, ~np.isnan(values[0])]
    as_far_out = np.hstack([seen <= seen[0], seen >= seen[0]])
    return float((shares[:, None] * as_far_out).max(axis=0).min(initial=1.0))
