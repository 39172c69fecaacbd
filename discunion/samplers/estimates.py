"""Means of correlated series, with their Monte Carlo error."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion.patterns.tabular import framed_by_table, one_row

_SHORTEST_SERIES = 4
_ROUNDING, _DRIFT = 1e-13, 1e-10  # of a variance, and of a running total that ought to be constant


@framed_by_table
class Estimate(NamedTuple):
    """The mean of a traced statistic.

    Attributes
    ----------
    mean : float
    error : float
        The Monte Carlo standard error. It is too small if the chain has not yet explored its law,
        and NaN if the trace is too short or never varies.
    ess : float
        The effective sample size: as many independent draws would give the same error.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.TInteraction(du.Rectangle(0, 0, 5, 4), intensity=1, radius=0.5)
    >>> count = du.metropolis_hastings(model, steps=10**5, rng=1).means["n_discs"]
    >>> abs(count.mean - 20) < 4 * count.error
    True
    """

    mean: float
    error: float
    ess: float

    def table(self) -> dict[str, Floats]:
        """Columns for `pandas.DataFrame`, with one row: mean, error and ess."""
        return one_row(self)


def estimate(series: Floats) -> Estimate:
    """The mean of a stationary series, by Geyer's (1992) initial monotone sequence.

    Independent series may be given as rows. A gap between their means then counts as a
    correlation that never decays.
    """
    rows = np.atleast_2d(series)
    n = rows.shape[1]
    mean = float(np.mean(series)) if n else math.nan
    if n < _SHORTEST_SERIES or not math.isfinite(mean) or np.ptp(series) <= _DRIFT * abs(mean):
        return Estimate(mean, math.nan, math.nan)
    size = 1 << (2 * n - 1).bit_length()
    means = rows.mean(axis=1, keepdims=True)
    power = np.mean(np.abs(np.fft.rfft(rows - means, size)) ** 2, axis=0)
    between = means.var(ddof=1) if len(rows) > 1 else 0
    autocovariance = np.fft.irfft(power, size)[:n] / n + between
    pairs = autocovariance[: n - n % 2].reshape(-1, 2).sum(axis=1)
    decreasing = np.minimum.accumulate(pairs).clip(min=0)
    variance = float(autocovariance[0])
    # Never claim to beat independent draws: that is noise far more often than it is true.
    long_run_variance = max(2 * float(decreasing.sum()) - variance, variance)
    error = math.sqrt(long_run_variance / rows.size)
    return Estimate(mean, error, rows.size * variance / long_run_variance)


def time_average(integrals: Floats, squares: Floats, durations: Floats) -> Estimate:
    """The mean of a statistic from its integral, and that of its square, in stretches of time."""
    total = float(durations.sum())
    if not total > 0:
        return Estimate(math.nan, math.nan, math.nan)
    mean, mean_square = float(integrals.sum()) / total, float(squares.sum()) / total
    variance, others = mean_square - mean * mean, total - durations
    if not variance > _ROUNDING * mean_square or others.min() <= _ROUNDING * total:
        return Estimate(mean, math.nan, math.nan)
    # How far the mean would move without each stretch. Plain residuals would hide the doubt about
    # a stretch that holds most of the time, since it draws the mean to itself.
    shifts = (integrals - mean * durations) / others * (len(durations) - 1)
    scale = float(np.abs(shifts).max())  # fleeting states leave some too small to square
    error = scale * estimate(shifts / scale).error if scale else math.nan
    return Estimate(mean, error, variance / error / error)


def limited(found: Estimate, most: float) -> Estimate:
    """`found` with an effective sample size of at `most` this, and the error to match."""
    if not found.ess > most:
        return found
    return Estimate(found.mean, found.error * math.sqrt(found.ess / most), float(most))
