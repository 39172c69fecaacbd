"""The terms of a trend, as statistics that suit a fit.

Covariates may differ in scale by many orders, and map coordinates lie far from 0. So the fit works
with combinations of them that have mean 0, variance 1 and no correlation over the window. Classes
stay as they are: 1 inside and 0 outside.
"""

from dataclasses import replace

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion.errors import FitError, named
from discunion.inference.fitting.equations.strata import strata_of
from discunion.models.reference.trends.log_linear import INTERCEPT, LogLinear
from discunion.models.reference.trends.pixels import centres_inside
from discunion.models.reference.trends.polynomial import can_shift, monomial, shift
from discunion.models.reference.trends.survey import survey
from discunion.patterns.raster import rasters_called
from discunion.windows import Window

_STEPS, _N_IN_STRATA = 128, 1024
_RESOLUTION = 1e-6  # of a covariate's spread, about that of single precision
_ROUNDING = 1e-13  # of its size
_FAR = 10  # in widths of the window; beyond it, powers of the coordinates lose too many digits


class Trend:
    """The weights of a `LogLinear` but its intercept, for the items of one type or of all.

    `basis` takes the weight of the count and then these to the intercept and the coefficients of
    `terms`, with the polynomial about `centre`.
    """

    def __init__(self, form: LogLinear, window: Window, of_type: int | None) -> None:
        self.form, self.of_type, self.centre = form, of_type, form.origin
        low, high = np.reshape(window.bounds, (2, 2))
        if can_shift(list(form._powers.values())):
            self.centre = tuple(((low + high) / 2).tolist())
        is_far = (np.abs(np.subtract(self.centre, form.origin)) > _FAR * (high - low)).any()
        is_curved = any(sum(powers) > 1 for powers in form._powers.values())
        self._origin = self.centre if is_far and is_curved else form.origin

        x, y = _places(form, window)
        # The first class that occurs is the baseline.
        self.classes = {
            name: _present(form, name, window, x, y)
            for name in form.covariates
            if form._classes_of(name) is not None
        }
        self.terms: list[str] = []
        is_class: list[bool] = []
        for name in form.covariates:
            own = form._terms_of(name)
            self.terms += [own[i] for i in self.classes[name][1:]] if name in self.classes else own
            is_class += [name in self.classes] * (len(self.terms) - len(is_class))
        self.terms += form.polynomial
        numeric = ~np.array(is_class + [False] * len(form.polynomial), np.bool_)

        self._means, self.basis = np.zeros(len(self.terms)), np.eye(len(self.terms) + 1)
        if numeric.any():
            columns = self.columns(x, y)[:, numeric]
            self._means[numeric] = columns.mean(axis=0)
            whitening = _whitening(columns, np.array(self.terms)[numeric], "over the window")
            self.basis[1:, 1:][np.ix_(numeric, numeric)] = whitening
            self.basis[0, 1:] = -self._means @ self.basis[1:, 1:]

    def statistics(self, items: Records) -> Floats:
        """A row for each item, which is 0 for other types."""
        found, own = np.zeros((len(items), len(self.terms))), self._own(items)
        columns = self.columns(items["x"][own], items["y"][own])
        found[own] = (columns - self._means) @ self.basis[1:, 1:]
        return found

    def reported(self) -> dict[str, Floats]:
        """Each coefficient about the form's origin, as a combination of the weights."""
        rows = self._moved(self.centre, self.form.origin) @ self.basis
        return dict(zip([INTERCEPT, *self.terms], rows, strict=True))

    def member(self, weights: Floats) -> LogLinear:
        """The trend with these weights, of which the count's is the first."""
        values = self._moved(self.centre, self._origin) @ (self.basis @ weights)
        coefficients = dict(zip([INTERCEPT, *self.terms], values.tolist(), strict=True))
        return replace(self.form, coefficients=coefficients, origin=self._origin)

    def weights_like(self, smaller: "Trend", weights: Floats) -> Floats:
        """The `weights` of a trend with some of these terms, as those of this one."""
        values = smaller.basis @ weights
        if can_shift(list(smaller.form._powers.values())):
            values = smaller._moved(smaller.centre, self.centre) @ values
        given = dict(zip([INTERCEPT, *smaller.terms], values, strict=True))
        wider = np.array([given.get(term, 0.0) for term in [INTERCEPT, *self.terms]])
        if not can_shift(list(smaller.form._powers.values())):
            wider = self._moved(smaller.centre, self.centre) @ wider
        return np.linalg.solve(self.basis, wider)

    def check_classes(self, data: Records, suffix: str) -> None:
        """Refuse a class that holds none of the `data`, whose coefficient would be infinite."""
        own = data[self._own(data)]
        for name, present in self.classes.items():
            for i in np.setdiff1d(present, self.form._values(name, own["x"], own["y"])):
                raise FitError(
                    f"the estimate of {self.form._terms_of(name)[int(i)]}{suffix} does not exist: "
                    "no point inside the border lies in that class; merge it with another, or cut "
                    "it out of the window"
                )

    def check_independent(self, nodes: Records) -> None:
        """Refuse terms that are collinear at the `nodes`, classes included."""
        if self.terms:
            columns = self.columns(nodes["x"], nodes["y"])
            _whitening(columns, np.array(self.terms), "inside the border")

    def columns(self, x: Floats, y: Floats) -> Floats:
        """The `terms` at these places, before they are combined."""
        columns = []
        for name in self.form.covariates:
            values = self.form._values(name, x, y)
            columns += (
                [values == i for i in self.classes[name][1:]] if name in self.classes else [values]
            )
        columns += [monomial(powers, self.centre, x, y) for powers in self.form._powers.values()]
        return np.array(columns, float).reshape(len(columns), len(x)).T

    def _own(self, items: Records) -> np.ndarray | slice:
        return slice(None) if self.of_type is None else items["mark"] == self.of_type

    def _moved(self, old: tuple[float, float], new: tuple[float, float]) -> Floats:
        """The matrix that takes the intercept and the coefficients to another origin."""
        matrix, n = np.eye(len(self.terms) + 1), len(self.form.polynomial)
        own = [0, *range(len(matrix) - n, len(matrix))]
        matrix[np.ix_(own, own)] = shift(list(self.form._powers.values()), old, new)
        return matrix


def _places(form: LogLinear, window: Window) -> tuple[Floats, Floats]:
    """A grid of places in the window, and more that meet every stratum of the trend's rasters."""
    x, y, _ = survey(window, _STEPS)
    x, y = (each[window._contains(x, y)] for each in (x, y))
    with rasters_called() as rasters:
        for name in form.covariates:
            form._values(name, x[::_STEPS], y[::_STEPS])
    if rasters and (strata := strata_of(rasters, window, 0.0)):
        counts = (strata.areas > 0) * (1 + _N_IN_STRATA // len(strata.areas))
        x, y = np.hstack([(x, y), strata.spread(counts, np.random.default_rng(0))])
    return x, y


def _present(form: LogLinear, name: str, window: Window, x: Floats, y: Floats) -> list[int]:
    """The numbers of the classes that have a pixel's centre in the window, or fill part of it."""
    raster, (xmin, ymin, xmax, ymax) = form._rasters[name], window.bounds
    within = (xmin < x) & (x < xmax) & (ymin < y) & (y < ymax)  # the next pixel may own the edge
    seen = set(form._values(name, x[within], y[within]).tolist())
    return [
        i
        for i in range(len(raster.classes or ()))
        if i in seen or len(centres_inside(raster, raster.values == i, window)[0])
    ]


def _whitening(columns: Floats, terms: np.ndarray, where: str) -> Floats:
    """The matrix that leaves the centred columns uncorrelated, and changes them least."""
    sizes, centred = np.abs(columns).max(axis=0), columns - columns.mean(axis=0)
    spreads = centred.std(axis=0)
    if (flat := spreads <= _ROUNDING * sizes).any():
        raise FitError(
            f"no estimate exists: the covariate {terms[flat][0]} is constant {where}, so it is "
            "collinear with the intercept; leave it out"
        )
    # The singular values keep digits that those of the covariance matrix would lose.
    triangle = np.linalg.qr(centred / spreads, mode="r") / np.sqrt(len(columns))
    _, values, directions = np.linalg.svd(triangle)
    tied = values < _RESOLUTION + _ROUNDING * np.abs(directions) @ (sizes / spreads)
    if tied.any():
        involved = terms[(np.abs(directions[tied]) > 1e-3).any(axis=0)]
        raise FitError(
            f"no estimate exists: the covariates {', '.join(involved)} are collinear {where}; "
            f"leave one out, or for powers of large coordinates use {named('polynomial')}"
        )
    return (directions.T / values) @ directions / spreads[:, None]
