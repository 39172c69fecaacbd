"""The likelihood near the weights at which a chain ran (Geyer and Thompson 1992)."""

import numpy as np

from discunion._checks import Floats
from discunion.inference.fitting.monte_carlo.tracing import chain_statistics, statistics_of
from discunion.inference.fitting.observation import Observation
from discunion.samplers.estimates import estimate

_N_BATCHES = 32


class Sample:
    """The sufficient statistics of a chain at `theta`, less those of the data."""

    def __init__(
        self,
        seen: Observation,
        theta: Floats,
        ess: float,
        rng: np.random.Generator,
        progress: bool | None,
    ) -> None:
        family, law = seen.family, seen.law(seen.family.member(theta))
        rows, self.mixed = chain_statistics(family, law, seen.items, ess, rng, progress)
        self.theta, self.excess = theta, rows - statistics_of(family, law, seen.items)

    def log_likelihood(self, theta: Floats) -> tuple[float, Floats, Floats]:
        """Its gain over the chain's own weights, its gradient, and the Fisher information."""
        weights, log_mean = self._weights(theta)
        mean = weights @ self.excess
        centered = self.excess - mean
        return -log_mean, -mean, (centered.T * weights) @ centered

    def efficiency(self, theta: Floats) -> float:
        """The share of the sample that is still effective once it is weighted for `theta`."""
        weights, _ = self._weights(theta)
        return float(1 / (len(weights) * weights @ weights))

    def value_error(self, theta: Floats) -> float:
        """The Monte Carlo error of the log likelihood."""
        return estimate(len(self.excess) * self._weights(theta)[0]).error

    def gradient_covariance(self, theta: Floats) -> Floats:
        """The Monte Carlo covariance of the gradient, by batch means."""
        weights, _ = self._weights(theta)
        terms = (self.excess - weights @ self.excess) * weights[:, None]
        batches = np.array([batch.sum(axis=0) for batch in np.array_split(terms, _N_BATCHES)])
        return batches.T @ batches * _N_BATCHES / (_N_BATCHES - 1)

    def _weights(self, theta: Floats) -> tuple[Floats, float]:
        """Importance weights that sum to 1, and the log of their mean before that."""
        logs = self.excess @ (theta - self.theta)
        weights = np.exp(logs - logs.max())
        return weights / weights.sum(), float(logs.max() + np.log(weights.mean()))
