"""The law of the reference radii, as weights that are fitted together with the terms.

The interaction reweights the radii, so those observed cannot stand in for the reference law. With a
free mass at each observed radius r, the pseudolikelihood is largest at 1 / ∫ exp(θ·Δ(u, r)) du,
where Δ is what a disc at u adds to the statistics. That is smooth in r. So the masses are written
as the observed frequencies times the exponential of a spline in r. The model then stays an
exponential family with a few more statistics, and every estimator and its errors apply unchanged.
"""

from typing import Any

import numpy as np

from discunion._checks import Floats, Integers

_DEGREE = 2  # so that the area and the perimeter of a lone disc are splines
_MOST_PIECES = 4
_RESOLUTION = 1e-4  # of the range; radii that differ by rounding cannot fix another weight
_LEAST_DISCS_IN_A_PIECE = 10


class RadiusLaw:
    """Laws on the radii of the `observed` table, with knots that suit the radii `used` in a fit."""

    def __init__(self, observed: Any, used: Floats) -> None:
        self.values, self._frequencies = observed.xk, observed.pk
        self._used_range = used.min(), used.max()
        step = _RESOLUTION * np.ptp(used)
        used = used.min() + step * np.round((used - used.min()) / step)
        self._degree = min(_DEGREE, len(np.unique(used)) - 1)
        low, high = (np.full(self._degree + 1, end) for end in self.values[[0, -1]])
        self._knots = np.concatenate([low, _inner_knots(used), high])
        self._at_values = self.statistics(self.values)
        self.n_weights = self._at_values.shape[1]

    def statistics(self, radii: Floats) -> Floats:
        """A row for each radius. The first spline is left out, since all of them add up to 1."""
        from scipy.interpolate import BSpline

        basis = np.eye(len(self._knots) - self._degree - 1)[:, 1:]
        return BSpline(self._knots, basis, self._degree)(radii)

    def is_observed(self, law: Any) -> bool:
        """Whether `law` is the one whose weights are 0."""
        ours = self.values, self._frequencies
        return hasattr(law, "xk") and np.array_equal((law.xk, law.pk), ours)

    def base_quantiles(self, levels: Floats) -> Floats:
        """The quantiles of the law whose weights are 0."""
        return self.values[np.searchsorted(np.cumsum(self._frequencies)[:-1], levels, "right")]

    def log_mass(self, weights: Floats) -> tuple[float, Floats]:
        """The log of the factor by which `weights` change the intensity, and its gradient."""
        probabilities, log_mass = self._normalised(weights)
        return log_mass, probabilities @ self._at_values

    def law(self, weights: Floats) -> Any:
        """The distribution with these weights."""
        return table_law(self.values, self._normalised(weights)[0])

    def extrapolated_share(self, weights: Floats) -> float:
        """The share of radii beyond the range of those used: observed, or if more, in the law."""
        beyond = (self.values < self._used_range[0]) | (self.values > self._used_range[1])
        return float(max(self._frequencies @ beyond, self._normalised(weights)[0] @ beyond))

    def _normalised(self, weights: Floats) -> tuple[Floats, float]:
        logs = np.log(self._frequencies) + self._at_values @ weights
        masses = np.exp(logs - logs.max())
        return masses / masses.sum(), float(logs.max() + np.log(masses.sum()))


def table_law(values: Floats, masses: Floats | Integers) -> Any:
    """The law on sorted `values` in proportion to `masses`; a number if there is only one."""
    from scipy import stats

    if len(values) == 1:
        return float(values[0])
    return stats.rv_discrete(values=(values, masses / masses.sum()))


def _inner_knots(radii: Floats) -> Floats:
    """Knots in gaps between the radii, with enough discs on both sides to fit each piece."""
    values, counts = np.unique(radii, return_counts=True)
    # An end piece needs two different radii.
    gaps, below = ((values[:-1] + values[1:]) / 2)[1:-1], np.cumsum(counts)[1:-2]
    if len(gaps) == 0:
        return gaps
    # Halfway between equal counts and equal lengths, so that a long tail has a knot of its own.
    places = (below / len(radii) + (gaps - values[0]) / np.ptp(values)) / 2
    chosen, passed = [], 0
    for target in np.arange(1, _MOST_PIECES) / _MOST_PIECES:
        roomy = np.minimum(below - passed, len(radii) - below) >= _LEAST_DISCS_IN_A_PIECE
        if roomy.any():
            chosen.append(np.argmin(np.where(roomy, np.abs(places - target), np.inf)))
            passed = below[chosen[-1]]
    return gaps[chosen]
