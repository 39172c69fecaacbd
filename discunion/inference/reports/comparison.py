"""The ratio of two pseudolikelihoods, and its scale."""

import numpy as np

from discunion._checks import Floats
from discunion.inference.fitting.equations import score
from discunion.inference.fitting.observation import Observation
from discunion.inference.fitting.optimise import maximise


def composite_ratio(
    seen: Observation,
    origin: Floats,
    basis: Floats,
    largest: Floats,
    covariance: Floats | None,
    rng: np.random.Generator,
) -> tuple[float, bool]:
    """Twice the log ratio, made χ², and whether both maxima were found.

    The smaller model has the weights `origin` + `basis`·z in the family of `seen`, for
    z ≤ `largest`. `covariance` is that of the larger's estimate, or None for a Poisson model.
    """
    from scipy.linalg import null_space

    # One quadrature serves both, so that its error cancels.
    wider, quadrature, *_ = score.solve(seen, None, rng)

    def narrower(z: Floats) -> tuple[float, Floats, Floats]:
        value, gradient, information = score.log_pseudolikelihood(quadrature, origin + basis @ z)
        return value, basis.T @ gradient, basis.T @ information @ basis

    null = maximise(narrower, np.zeros(len(largest)), largest)
    ratio = max(2 * (wider.value - null.value), 0.0)
    if covariance is not None and ratio > 0:
        # The points are not independent, so the ratio is too large by about as much as the
        # variance is larger than the curvature suggests (Pace, Salvan and Sartori 2011).
        naive = np.linalg.inv(score.log_pseudolikelihood(quadrature, wider.theta)[2])
        scale = np.sqrt(np.diag(naive))
        tested = null_space(basis.T / scale).T / scale
        gap = tested @ (wider.theta - origin)
        true, assumed = (
            gap @ np.linalg.solve(tested @ each @ tested.T, gap) for each in (covariance, naive)
        )
        ratio *= true / assumed if assumed > 0 else 0.0
    return float(ratio), wider.converged and null.converged
