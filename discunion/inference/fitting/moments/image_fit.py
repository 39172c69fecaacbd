"""The result of fitting a model to an image."""

import math
import warnings
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from discunion._checks import Floats
from discunion.errors import InputError, InputWarning, named
from discunion.inference.camera import Camera
from discunion.inference.fitting.doubts import FitConvergenceWarning, monte_carlo_doubt
from discunion.inference.fitting.family import Family, Quantity, listed
from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.moments.features import Features
from discunion.inference.fitting.moments.linearised import calibrated
from discunion.inference.fitting.moments.search import DIMENSIONS, Outcome

_SCALE = "radius_scale"
_LEVEL, _WARNING_LEVEL = 0.05, 0.01
# An error that changes the log of each disc's interaction by this much spans unlike models.
_LARGEST_ERROR = 1.0
_LARGEST_CORRELATION = 0.99


class ImageFit(Fit):
    """What `fit_moments` returns. Its docstring describes what this adds to a `Fit`."""

    def __init__(self, camera: Camera, features: Features, data: Floats, outcome: Outcome) -> None:
        (last, step, self._failure), self.smooth = outcome, camera.smooth
        linear, point = last.linear, last.point.after(step)
        family, calibration = Family(point.model), calibrated(last.rows, linear, data[last.used])
        self.model, self.converged = family.member(family.start), not self._failure
        self.profile = None
        self.method, self.uncertainty = "moments", "simulation"
        self.border, self.n_components = 0.0, None
        self.n_used = int(camera.image.observed.sum())

        self.misfit = last.misfit
        self.degrees_of_freedom = int(last.used.sum()) - len(step)
        self.misfit_p_value: float = calibration.p_value(last.misfit)
        expected = linear.centers.summaries + linear.jacobian @ step
        self._summaries = {
            "summary": np.array(features.names)[last.used],
            "distance": features.distances[last.used],
            "observed": data[last.used],
            "expected": expected,
            "misfit": (data[last.used] - expected) / linear.spreads,
        }

        zooms = len(step) > len(family.names)
        self.estimates = family.estimates(family.start) | ({_SCALE: point.scale} if zooms else {})
        theta = np.append(family.start, [math.log(point.scale)] * zooms)
        largest = np.append(family.largest, [np.inf] * zooms)
        quantities = _with_scale(family, point.scale) if zooms else family.quantities(theta)
        carry = _carried(family, point.scale / last.point.scale) if zooms else np.eye(len(theta))
        spreads = (
            carry @ each @ carry.T for each in (calibration.covariance, calibration.monte_carlo)
        )
        self._set_errors(theta, largest, quantities, *spreads)
        names = [*family.names, *[_SCALE] * zooms]
        self._confounded = _confounded(names, calibration.covariance, linear.energy)

    def misfit_table(self) -> dict[str, NDArray[Any]]:
        """Columns for `pandas.DataFrame`: summary, distance, observed, expected and misfit."""
        return {name: column.copy() for name, column in self._summaries.items()}

    def warn(self) -> None:
        """Warn the caller of `fit_moments` of all that speaks against the fit."""
        if not self.converged:
            warnings.warn(FitConvergenceWarning(self._unsettled()), stacklevel=3)
        if self._confounded:
            warnings.warn(InputWarning(self._ambiguous()), stacklevel=3)
        if self.misfit_p_value <= _WARNING_LEVEL:
            advice = f"if the outline was drawn or segmented, try {named('smooth')}"
            message = f"{self._verdict()}; {'try another model' if self.smooth else advice}"
            warnings.warn(InputWarning(message), stacklevel=3)
        if doubt := monte_carlo_doubt(self.errors, self.monte_carlo_errors):
            advice = "it grows with the misfit, so try a model that fits better, or compare seeds"
            warnings.warn(FitConvergenceWarning(f"{doubt}; {advice}"), stacklevel=3)

    def _observation(self, purpose: str) -> NoReturn:
        raise InputError(
            f"an image shows no discs, and so its fit cannot give {purpose}; "
            "see its misfit_table, or use envelope_test"
        )

    def _heading(self) -> str:
        smoothed = f", smoothed by {self.smooth:g}" if self.smooth else ""
        return f"{type(self.model).__name__} by moments, from {self.n_used:,} pixels{smoothed}"

    def _remarks(self) -> list[str]:
        name, distance, *_, misfit = (
            column[np.abs(self._summaries["misfit"]).argmax()]
            for column in self._summaries.values()
        )
        sentences = [
            f"misfit {self.misfit:.1f} on {self.degrees_of_freedom} degrees of freedom",
            self._verdict(),
            f"the summary that fits worst is {name} at {distance:.3g}, "
            f"by {misfit:+.1f} standard deviations",
            *[self._unsettled()] * (not self.converged),
            *[self._ambiguous()] * bool(self._confounded),
            *filter(None, [monte_carlo_doubt(self.errors, self.monte_carlo_errors)]),
        ]
        return [f"{sentence[0].upper()}{sentence[1:]}." for sentence in sentences]

    def _verdict(self) -> str:
        p = "p < 0.001" if self.misfit_p_value < 0.001 else f"p = {self.misfit_p_value:.2g}"
        if self.misfit_p_value > _LEVEL:
            return f"the model is not rejected at the {_LEVEL:.0%} level ({p})"
        return f"the model is rejected ({p}), so the errors of its estimates mean little"

    def _unsettled(self) -> str:
        return f"the fit did not converge, since {self._failure}; do not trust the estimates"

    def _ambiguous(self) -> str:
        return (
            f"this image cannot tell apart or pin down {self._confounded}; "
            "fit fewer terms, or use a larger image"
        )


def _with_scale(family: Family, scale: float) -> dict[str, Quantity]:
    """The family's quantities and the scale, as functions of the weights and the scale's log."""
    found, n = {}, len(family.names)
    for name, quantity in family.quantities(family.start).items():
        # A derived factor, such as η, has the area of a disc in it, which grows with the scale.
        is_derived = name not in family.names
        per_area = [DIMENSIONS.get(statistic, 0) for statistic in family.statistics]
        slope = is_derived * float(quantity.coefficients * per_area @ family.start)
        coefficients = np.append(quantity.coefficients, slope)
        found[name] = quantity._replace(
            coefficients=coefficients, constant=-slope * math.log(scale)
        )
    return found | {_SCALE: Quantity(np.eye(n + 1)[n], is_factor=True)}


def _carried(family: Family, zoom: float) -> Floats:
    """The derivative of `Point.after`: of the final weights and scale, by the step's entries."""
    powers = np.array([DIMENSIONS.get(name, 0) for name in family.statistics], float)
    derivative = np.diag(np.append(zoom**-powers, 1))
    derivative[:-1, -1] = -powers * family.start
    derivative[0, -1] = -2
    return derivative


def _confounded(names: list[str], covariance: Floats, energy: Floats) -> str:
    """The parameters that the image leaves open, or nearly so in some combination."""
    errors = np.sqrt(np.diag(covariance))
    tied = np.abs(covariance / np.outer(errors, errors) - np.eye(len(names))).max(axis=0)
    loose = errors * np.sqrt(np.diag(energy)) > _LARGEST_ERROR
    return listed(names, loose | (tied > _LARGEST_CORRELATION))
