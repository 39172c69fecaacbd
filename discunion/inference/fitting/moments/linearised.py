"""How the mean summaries change with the parameters, near the model that was simulated.

In an exponential family the derivative of E[S] in the weights is Cov(S, T), where T holds the
statistics of the discs. So one sample gives a Gauss–Newton step, weighted by the inverse of Cov(S).
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats
from discunion.inference.fitting.moments.ensemble import N_CHAINS, Rows

# Combinations of the summaries that vary less than this share are far from linear and Gaussian.
RIDGE = 1e-4
_ZOOM_ENERGY = 3.0  # a zoom counts as a change of this many times its log in each disc's energy
_LEAST_SHARE_VARYING = 0.2
_N_FOLDS = 2 * N_CHAINS


def varying(rows: Rows) -> Booleans:
    """Which summaries are of use: not one that seldom varies, such as an erosion to nothing."""
    differs = rows.summaries != np.median(rows.summaries, axis=0)
    return differs.mean(axis=0) >= _LEAST_SHARE_VARYING


def _jacobian(rows: Rows, centers: Rows) -> Floats:
    summaries, statistics = rows.summaries - centers.summaries, rows.statistics - centers.statistics
    return np.hstack([summaries.T @ statistics / len(summaries), rows.slopes.mean(axis=0).T])


class Linearised:
    """The linear model from some `rows`. A step is in the weights, and then in log zoom."""

    def __init__(self, rows: Rows) -> None:
        self._rows, self.centers = rows, Rows(*(field.mean(axis=0) for field in rows))
        self.jacobian, self.spreads = _jacobian(rows, self.centers), rows.summaries.std(axis=0)
        self.spreads[self.spreads == 0] = 1
        standard = (rows.summaries - self.centers.summaries) / self.spreads
        correlation = standard.T @ standard / len(standard) + RIDGE * np.eye(len(self.spreads))
        self._whiten = np.linalg.inv(np.linalg.cholesky(correlation)) / self.spreads

        # The energy of a step is the mean square of its change to the log of a disc's interaction.
        n_weights, n_discs = rows.statistics.shape[1], max(self.centers.statistics[0], 1)
        self._of_discs = np.atleast_2d(np.cov(rows.statistics.T))
        self.energy = _ZOOM_ENERGY**2 * np.eye(self.jacobian.shape[1])
        self.energy[:n_weights, :n_weights] = self._of_discs / n_discs
        # In these units nothing depends on the unit of length.
        self._units = 1 / np.sqrt(np.diag(self.energy))
        self._design = self._whiten @ self.jacobian * self._units
        self._solve = self._units[:, None] * np.linalg.pinv(self._design)

    def steps(self, summaries: Floats) -> Floats:
        """The free step to each row of `summaries`."""
        return self._whitened(summaries) @ self._solve.T

    def misfits(self, summaries: Floats, steps: Floats) -> Floats:
        """The squared Mahalanobis distance that is left after the steps."""
        return np.sum(self._whitened(summaries - steps @ self.jacobian.T) ** 2, axis=-1)

    def bounded_step(self, summaries: Floats, room: Floats, reach: float = math.inf) -> Floats:
        """The best step with no entry above that of `room`, and an energy of at most `reach`²."""
        from scipy.optimize import lsq_linear

        values, vectors = np.linalg.eigh(self.energy * np.outer(self._units, self._units))
        root, damping = (vectors * np.sqrt(values.clip(min=0))).T, 1e-6
        target = np.append(self._whitened(summaries), np.zeros(len(root)))
        while True:
            system, bounds = (
                np.vstack([self._design, damping * root]),
                (-np.inf, room / self._units),
            )
            step = lsq_linear(system, target, bounds, method="bvls").x
            if np.linalg.norm(root @ step) <= reach:
                return step * self._units
            damping = max(1.2 * damping, 0.05)

    @property
    def covariance(self) -> Floats:
        """That of the estimates, if the sample were endless."""
        return self._solve @ self._solve.T

    def monte_carlo_covariance(self, misfit: float, n_draws: float) -> Floats:
        """Generously, how a step varies between samples, by their mean and their Jacobian."""
        n, covariance = len(self._of_discs), self.covariance
        seen = (self._whiten @ self.jacobian)[:, :n]
        unseen = self._of_discs - seen.T @ seen
        return (covariance + misfit * covariance[:, :n] @ unseen @ covariance[:n]) / n_draws

    def _whitened(self, summaries: Floats) -> Floats:
        return (summaries - self.centers.summaries) @ self._whiten.T


class Calibration(NamedTuple):
    """How the estimates vary between images and between seeds, and the model's own misfits."""

    covariance: Floats
    monte_carlo: Floats
    misfits: Floats

    def p_value(self, misfit: float) -> float:
        """The share of larger misfits, or if that is less, the tail of a gamma law like them."""
        from scipy.special import gammaincc

        mean, variance = self.misfits.mean(), self.misfits.var()
        tail = gammaincc(mean**2 / variance, misfit * mean / variance)
        return float(max(tail, np.mean(self.misfits >= misfit)))


def calibrated(rows: Rows, whole: Linearised, data: Floats) -> Calibration:
    """Fit each simulated image as if it were the data, by the other chains' images.

    A sample flatters itself: its weights and its Jacobian follow its own noise, and errors that
    came from them alone would be too small. Images that were held out show the real spread.
    """
    steps, misfits, responses, to_data = [], [], [], []
    for fold in np.array_split(np.arange(len(rows.summaries)), _N_FOLDS):
        held, others = rows.part(fold), rows.part(np.delete(np.arange(len(rows.summaries)), fold))
        linear = Linearised(others)
        steps.append(linear.steps(held.summaries))
        misfits.append(linear.misfits(held.summaries, steps[-1]))
        to_data.append(linear.steps(data))
        # How much of a real change in each parameter the step would make up for.
        responses.append(
            linear.steps(linear.centers.summaries + _jacobian(held, whole.centers).T).T
        )
    units = np.sqrt(np.diag(whole.covariance))
    response = np.mean(responses, axis=0) * units / units[:, None]
    correction = np.linalg.pinv(response).T * units / units[:, None]
    errors = np.concatenate(steps) @ correction
    shifts = (to_data - np.mean(to_data, axis=0)) @ correction  # those of a jackknife
    return Calibration(
        errors.T @ errors / len(errors),
        shifts.T @ shifts * (1 - 1 / _N_FOLDS),
        np.concatenate(misfits),
    )
