"""A bound on a trend in a window.

Rasters are bounded pixel by pixel. Functions can only be tried, on a grid and then ever more
closely about their peaks, so `Intensity` holds every value that it draws against the result.
"""

import math

import numpy as np

from discunion._checks import Floats
from discunion.errors import InputError
from discunion.models.reference.trends.log_linear import INTERCEPT, LogLinear
from discunion.models.reference.trends.pixels import check_covers, highest_near
from discunion.models.reference.trends.survey import Survey, survey
from discunion.windows import Window

_STEPS = 256
_MARGIN, _ROUNDING = 0.05, 1e-9  # on the logarithm, with functions and without
_N_PEAKS, _N_ZOOMS = 64, 6
_ZOOM = np.array(np.meshgrid(*2 * [np.linspace(-1, 1, 7)])).reshape(2, 1, -1)
_LARGEST_LOG = 700.0  # whose exponential is a float


def check_window(trend: LogLinear, window: Window) -> None:
    """Refuse a window that some raster does not cover."""
    for name, raster in trend._rasters.items():
        check_covers(name, raster, window)


def upper_bound(trend: LogLinear, window: Window, name: str) -> float:
    """A little more than the largest value of `trend` in the window."""
    slopes = {term for term, value in trend.coefficients.items() if value and term != INTERCEPT}
    log_bound = trend.coefficients[INTERCEPT]
    if slopes:
        places = survey(window, _STEPS)
        rough, reach = np.zeros(len(places.x)), (1.5 * places.step[0], 1.5 * places.step[1])
        for key, raster in trend._rasters.items():
            rough += highest_near(raster, trend._effect(key, raster.values), *places[:2], reach)
        if slopes.isdisjoint([*trend.polynomial, *trend._functions]):
            log_bound += rough.max() + _ROUNDING
        else:
            log_bound = _highest(trend, window, places, rough) + _MARGIN
    if not abs(log_bound) < _LARGEST_LOG:
        raise InputError(
            f"{name} reaches exp({log_bound:.4g}) in the window, which is no float; are its "
            "coefficients meant for other coordinates or units?"
        )
    return math.exp(log_bound)


def _highest(trend: LogLinear, window: Window, places: Survey, rough: Floats) -> float:
    """The maximum of the functions' part, plus the `rough` part that belongs to each place."""
    logs = _smooth(trend, window, places.x, places.y) + rough
    peaks, each = np.argsort(-logs)[:_N_PEAKS], np.arange(min(_N_PEAKS, len(logs)))
    centres, best = np.array([places.x[peaks], places.y[peaks]]), logs.max()
    for zoom in range(_N_ZOOMS):
        tried = centres[:, :, None] + _ZOOM * np.reshape(places.step, (2, 1, 1)) / 3**zoom
        logs = _smooth(trend, window, *tried.reshape(2, -1)).reshape(len(peaks), -1)
        centres = tried[:, each, logs.argmax(axis=1)]
        best = max(best, (logs.max(axis=1) + rough[peaks]).max())
    return float(best)


def _smooth(trend: LogLinear, window: Window, x: Floats, y: Floats) -> Floats:
    logs, inside = np.full(len(x), -np.inf), window._contains(x, y)
    logs[inside] = trend._log(x[inside], y[inside], rasters=False)
    return logs
