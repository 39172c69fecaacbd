"""An intensity whose logarithm is linear in covariates."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import ArrayLike, Floats
from discunion.errors import InputError, named
from discunion.models.reference.frozen import FrozenMapping
from discunion.models.reference.functions import values_at
from discunion.models.reference.trends.pixels import looked_up
from discunion.models.reference.trends.polynomial import Powers, checked_terms, monomial
from discunion.patterns.crs import Crs, crs_name, is_same
from discunion.patterns.raster import Raster
from discunion.patterns.tables.columns import shown

INTERCEPT = "intercept"


@dataclass(frozen=True, repr=False)
class LogLinear:
    """A trend: the exponential of an intercept plus a coefficient times each term.

    It serves as `beta` or `intensity` in every model, and for each type of a multitype model.
    A fit estimates all its coefficients. Call it with x and y for its value there.

    Parameters
    ----------
    covariates : mapping of str to Raster or function of x and y, optional
        Each is a term. A raster of classes has a term for each class, such as "soil[clay]".
    coefficients : mapping of str to float, optional
        For "intercept" and the terms. Those that are left out are 0.
    polynomial : int or sequence of str, optional
        Further terms in the coordinates: all up to a degree, or those named, such as
        ``["x", "x^2", "x*y"]``.
    origin : (float, float), optional
        The place from which the polynomial measures x and y.

    Examples
    --------
    >>> import discunion as du
    >>> height = du.Raster([[0, 10]], du.Rectangle(0, 0, 2, 1))
    >>> trend = du.LogLinear({"height": height}, {"intercept": 4, "height": 0.1}, polynomial=1)
    >>> trend.coefficients
    {'intercept': 4.0, 'height': 0.1, 'x': 0.0, 'y': 0.0}
    >>> du.Poisson(height.window, trend).conditional_intensity([], [(0.5, 0.5), (1.5, 0.5)]).round()
    array([ 55., 148.])
    """

    covariates: Mapping[str, Callable[..., Any]] = field(default_factory=dict)
    coefficients: Mapping[str, float] = field(default_factory=dict)
    _: KW_ONLY
    polynomial: Any = ()
    origin: tuple[float, float] = (0.0, 0.0)

    def __post_init__(self) -> None:
        vars(self)["covariates"] = _checked_covariates(self.covariates)
        vars(self)["polynomial"] = tuple(checked_terms(self.polynomial))
        if np.shape(origin := _checks.float_array("origin", self.origin)) != (2,):
            raise _checks.refusal("origin", f"must be a pair x, y, not {shown(self.origin)}")
        vars(self)["origin"] = tuple(_checks.length("origin", each) for each in origin.tolist())
        terms = [term for name in self.covariates for term in self._terms_of(name)]
        terms = [INTERCEPT, *terms, *self.polynomial]
        vars(self)["coefficients"] = _checked_coefficients(self.coefficients, terms)
        for raster in self._rasters.values():
            self._check_crs(raster.crs, "another")

    def __call__(self, x: ArrayLike, y: ArrayLike) -> Floats:
        """The trend at each place."""
        xs, ys = np.broadcast_arrays(np.asarray(x, float), np.asarray(y, float))
        with np.errstate(over="ignore"):
            return np.exp(self._log(xs.ravel(), ys.ravel())).reshape(xs.shape)[()]

    def __repr__(self) -> str:
        terms = ", ".join(f"{name}={value:.6g}" for name, value in self.coefficients.items())
        return f"<LogLinear: {terms}{f'; origin {self.origin}' * any(self.origin)}>"

    @property
    def _rasters(self) -> dict[str, Raster]:
        return {name: it for name, it in self.covariates.items() if isinstance(it, Raster)}

    @property
    def _functions(self) -> list[str]:
        return [name for name, it in self.covariates.items() if not isinstance(it, Raster)]

    @property
    def _powers(self) -> dict[str, Powers]:
        return checked_terms(self.polynomial)

    def _times(self, log_factor: float) -> "LogLinear":
        intercept = {INTERCEPT: self.coefficients[INTERCEPT] + log_factor}
        return replace(self, coefficients={**self.coefficients, **intercept})

    def _varying_parts(self) -> list[Callable[..., Any]]:
        """The covariates and monomials whose coefficients are not all 0."""
        slopes = {term for term, value in self.coefficients.items() if value}
        used = [it for name, it in self.covariates.items() if slopes & {*self._terms_of(name)}]
        powers = [it for name, it in self._powers.items() if name in slopes]
        return used + [partial(monomial, each, self.origin) for each in powers]

    def _terms_of(self, name: str) -> list[str]:
        classes = self._classes_of(name)
        return [name] if classes is None else [f"{name}[{label}]" for label in classes]

    def _classes_of(self, name: str) -> tuple[str, ...] | None:
        return self._rasters[name].classes if name in self._rasters else None

    def _log(self, x: Floats, y: Floats, rasters: bool = True) -> Floats:
        logs = np.full(len(x), self.coefficients[INTERCEPT])
        for name in self.covariates if rasters else self._functions:
            if any(self.coefficients[term] for term in self._terms_of(name)):
                logs += self._effect(name, self._values(name, x, y))
        for name, powers in self._powers.items():
            logs += self.coefficients[name] * monomial(powers, self.origin, x, y)
        return logs

    def _values(self, name: str, x: Floats, y: Floats) -> Floats:
        """A covariate at these places, where it must be finite. Classes are given by number."""
        covariate, subject = self.covariates[name], f"the covariate {name!r}"
        if isinstance(covariate, Raster):
            values = looked_up(covariate, x, y)
        else:
            with np.errstate(all="ignore"):
                values = values_at(covariate, subject, x, y)
        if not (finite := np.isfinite(values)).all():
            i = np.argmin(finite)
            fault = "has no value" if np.isnan(values[i]) else "is infinite"
            raise InputError(f"{subject} {fault} at ({x[i]:.12g}, {y[i]:.12g})")
        return values

    def _effect(self, name: str, values: Floats) -> Floats:
        """What these values of a covariate add to the logarithm."""
        if self._classes_of(name) is None:
            return self.coefficients[name] * values
        table = np.array([*(self.coefficients[term] for term in self._terms_of(name)), np.nan])
        return table[np.nan_to_num(values, nan=-1).astype(np.intp)]

    def _check_crs(self, crs: "Crs | None", other: str) -> None:
        for name, raster in self._rasters.items():
            if crs is not None and raster.crs is not None and not is_same(raster.crs, crs):
                raise InputError(
                    f"the covariate {name!r} is in {crs_name(raster.crs)}, but {other} is in "
                    f"{crs_name(crs)}; reproject one of the two"
                )


def _checked_covariates(covariates: Any) -> Any:
    if not isinstance(covariates, Mapping):
        raise _checks.refusal(
            "covariates", f"must be a dict such as {{'elev': raster}}, not {shown(covariates)}"
        )
    for name, covariate in covariates.items():
        if not isinstance(name, str) or not name:
            raise _checks.refusal("covariates", f"must have text as names, not {shown(name)}")
        if not callable(covariate):
            raise InputError(
                f"the covariate {name!r} must be a function of x and y or a Raster, not "
                f"{type(covariate).__name__}; see {named('read_raster')}"
            )
    return FrozenMapping(covariates)


def _checked_coefficients(given: Any, terms: list[str]) -> FrozenMapping:
    for term, count in Counter(terms).items():
        if count > 1:
            raise InputError(f"two terms of the trend are named {term!r}; rename the covariate")
    if not isinstance(given, Mapping):
        raise _checks.refusal(
            "coefficients", f"must be a dict such as {{'intercept': 4}}, not {shown(given)}"
        )
    for term in given:
        if term not in terms:
            fault = f"has the unknown term {shown(term)}; the trend has {', '.join(terms)}"
            raise _checks.refusal("coefficients", fault)
    return FrozenMapping(
        {term: _checks.number(f"coefficients[{term!r}]", given.get(term, 0.0)) for term in terms}
    )
