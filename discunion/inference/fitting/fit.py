"""The result of fitting a model."""

import math
import warnings
from collections.abc import Mapping
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Booleans, Columns, Floats
from discunion.errors import InputError, named, note
from discunion.inference.curves import Curves
from discunion.inference.fitting.doubts import (
    FitConvergenceWarning,
    monte_carlo_doubt,
    warn_of_doubts,
)
from discunion.inference.fitting.family import Quantity
from discunion.inference.fitting.observation import Observation
from discunion.inference.fitting.optimise import Maximum
from discunion.inference.fitting.profile import best_of, profiled_name
from discunion.inference.reports import maps
from discunion.inference.reports.residuals import Estimation, Residuals, is_poisson
from discunion.patterns.raster import Raster
from discunion.patterns.tabular import framed_by_table


class Criterion(NamedTuple):
    """The log pseudolikelihood at the estimate, and minus its Hessian in the family's weights."""

    value: float
    sensitivity: Floats


@framed_by_table
class Fit:
    """A fitted model, with its estimates and their uncertainty. Printing it gives a table.

    Attributes
    ----------
    model : Model
        The model with the estimates, ready to simulate. It has any estimated law of the radii.
    estimates : dict of str to float
        The free parameters. Area interaction has spatstat's form too. A function as `beta` or
        `intensity` has a free factor, `beta_factor` or `intensity_factor`.
    errors : dict of str to float
        Their standard errors. One that is held at the edge of its range has NaN.
    monte_carlo_errors : dict of str to float
        How far other seeds would move the estimates, for a method that simulates. A warning says
        if one is over half its standard error.
    method : str
        "pseudolikelihood", "takacs-fiksel", "likelihood" or "moments".
    uncertainty : str
        What gave the errors: "sandwich", "bootstrap", "fisher", "simulation" or "none".
    converged : bool
    border : float or "components"
    n_used : int
        The points inside the border, or the discs of the components inside the window.
    n_components : int or None
        With `border` "components", how many lie inside the window.
    profile : Curves or None
        The log pseudolikelihood at each radius that was tried. Its plot marks the best.
    misfit_p_value : float or None
        For an image, the test of whether the model fits it. See `fit_moments`.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Poisson(du.Rectangle(0, 0, 2, 1), intensity=1)
    >>> print(du.fit_pseudolikelihood(model, [(0.5, 0.5), (1, 0.2), (1.2, 0.7), (0.1, 0.9)]))
    Poisson by pseudolikelihood, from 4 of 4 points (border 0); sandwich errors
               estimate  error  95% interval
    intensity         2      1  0.7506 to 5.329
    """

    misfit_p_value: float | None = None
    _covariance: Floats | None = None  # of the family's weights
    _criterion: Criterion | None = None
    _monte_carlo: Floats | None = None  # the covariance of the weights over other seeds
    _test_functions: Any = None  # of a Takacs–Fiksel fit

    def __init__(
        self,
        seen: Observation,
        method: str,
        maximum: Maximum,
        covariance: Floats,
        uncertainty: str,
        monte_carlo: Floats | None = None,
        criterion: Criterion | None = None,
    ) -> None:
        self._criterion = criterion
        self._seen, theta, family = seen, maximum.theta, seen.family
        self.model = family.member(theta)
        self.method, self.uncertainty, self.converged = method, uncertainty, bool(maximum.converged)
        self.border, self.n_used = seen.border, int(seen.used.sum())
        self.n_components = seen.n_components
        self.profile: Curves | None = None
        self.estimates: Mapping[str, float] = family.estimates(theta)
        self._set_errors(theta, family.largest, family.quantities(theta), covariance, monte_carlo)
        warn_of_doubts(seen, maximum)
        if doubt := monte_carlo_doubt(self.errors, self.monte_carlo_errors):
            warnings.warn(FitConvergenceWarning(f"{doubt}; raise {named('ess')}"), stacklevel=3)
        if explosion := self.model._explosion:
            note(explosion, stacklevel=3)

    @property
    def covariance(self) -> Floats | None:
        """The covariance matrix of the `estimates`, in their order and on their own scale.

        Its diagonal has the squares of the `errors`. It is None in a pickle of release 0.1.0.
        """
        if self._covariance is None:
            return None
        rows = np.array([quantity.coefficients for quantity in self._quantities.values()])
        slopes = np.array([self._slope(name) for name in self.estimates])
        slopes[np.isnan(list(self.errors.values()))] = np.nan
        return rows @ self._covariance @ rows.T * np.outer(slopes, slopes)

    @property
    def aic(self) -> float | None:
        """Akaike's criterion, by which the lower of two fits is the better.

        It is −2 times the log pseudolikelihood, plus twice the effective number of parameters
        (Varin and Vidoni 2005). That is their plain number for a Poisson model. Compare only fits
        to the same data, with the same `border` and the same law of the radii.

        It is None for other methods than pseudolikelihood, for a model with interaction that was
        fitted without errors, and in a pickle of release 0.1.0.
        """
        if self.method != "pseudolikelihood" or self._criterion is None or self._covariance is None:
            return None
        value, sensitivity = self._criterion
        size = len(sensitivity)
        penalty = size if is_poisson(self.model) else np.sum(sensitivity * self._covariance)
        return None if math.isnan(penalty) else 2 * float(penalty - value)

    def trend(self, shape: tuple[int, int] | None = None, *, of_type: Any = None) -> Raster:
        """The fitted `beta` or `intensity` as a map, which leaves out the interaction.

        Parameters
        ----------
        shape : (int, int), optional
            Rows and columns. By default there are about 40,000 square pixels.
        of_type : str or int, optional
            One type of a multitype model. By default they are added up.

        Returns
        -------
        Raster
            The value at each pixel's centre, and NaN outside the window.
        """
        return maps.trend_map(self.model, shape, of_type)

    def conditional_intensity(
        self, shape: tuple[int, int] | None = None, *, of_type: Any = None
    ) -> Raster:
        """The fitted intensity of one more point, given the data, as a map.

        The parameters are those of `trend`. Radii, lengths and angles are averaged over 32 values
        from their law. Near the window's edge, the map knows nothing of the points beyond it.
        """
        seen = self._observation("a conditional intensity")
        return maps.conditional_map(self.model, seen.pattern, shape, of_type)

    def residuals(self, kind: str = "raw", *, of_type: Any = None) -> Residuals:
        """The points that were seen, less those that the fit expects, inside the border.

        Parameters
        ----------
        kind : "raw", "pearson" or "inverse"
            Each place counts by 1, by 1/√λ or by 1/λ, where λ is the conditional intensity.
        of_type : str or int, optional
            One type of a multitype model. By default they are added up.

        Returns
        -------
        Residuals
            With `total`, `table`, `smoothed`, `lurking`, `plot` and `plot_lurking`.
        """
        seen, theta = self._observation("residuals"), self._theta
        solved = theta < seen.family.largest
        used = Estimation(self.method, self._test_functions, self._monte_carlo)
        return Residuals(seen, self.model, theta, solved, kind, of_type, estimation=used)

    def intervals(self, level: float = 0.95) -> dict[str, tuple[float, float]]:
        """Confidence intervals. A factor's is symmetric in its log, and cut at its range."""
        if not 0 < _checks.number("level", level) < 1:
            raise InputError(f"level must lie between 0 and 1, not {level!r}")
        z, found = NormalDist().inv_cdf((1 + level) / 2), {}
        for name, quantity in self._quantities.items():
            center, half = quantity.coefficients @ self._theta, z * self._spreads[name]
            high = np.minimum(center + half, quantity.largest)
            found[name] = quantity.value(center - half), quantity.value(high)
        return found

    def table(self, level: float = 0.95) -> Columns:
        """Columns for `pandas.DataFrame`: parameter, estimate, error, low and high.

        After a profile, a last column has the `distance` or `radius` that it chose.
        """
        low, high = np.transpose(list(self.intervals(level).values()))
        return {
            "parameter": np.array(list(self.estimates)),
            "estimate": np.array(list(self.estimates.values())),
            "error": np.array(list(self.errors.values())),
            "low": low,
            "high": high,
            **{name: np.full(len(low), best) for name, best in self._chosen().items()},
        }

    def __str__(self) -> str:
        rows = [["", "estimate", "error", "95% interval"]]
        for name, (low, high) in self.intervals().items():
            estimate, error = self.estimates[name], self.errors[name]
            spread = (
                ["-", "-"] if math.isnan(error) else [f"{error:.3g}", f"{low:.4g} to {high:.4g}"]
            )
            if name in self.monte_carlo_errors and not math.isnan(error):
                spread[1] += f"  (Monte Carlo error {self.monte_carlo_errors[name]:.2g})"
            rows.append([name, f"{estimate:.4g}", *spread])
        first, second, third = (max(len(row[i]) for row in rows) for i in range(3))
        lines = [f"{a:<{first}}  {b:>{second}}  {c:>{third}}  {d}" for a, b, c, d in rows]
        return "\n".join([self._heading(), *lines, *self._remarks()])

    def __repr__(self) -> str:
        values = {**self.estimates, **self._chosen()}
        estimates = ", ".join(f"{name}={value:.4g}" for name, value in values.items())
        return f"<Fit: {type(self.model).__name__} with {estimates}>"

    def _repr_html_(self) -> str:
        aic = None if self.aic is None else f"AIC {self.aic:,.1f}"
        headings = {"low": "95% from", "high": "to"}
        columns = {headings.get(name, name): column for name, column in self.table().items()}
        table = _notebook.table(columns, most_rows=40, digits=4)
        profile = "" if self.profile is None else _notebook.picture(self.profile.plot)
        remarks = _notebook.text(*self._remarks(), aic)
        return _notebook.page(self._heading(), table, remarks, profile)

    def _chosen(self) -> dict[str, float]:
        """The distance or radius that a profile chose, by its name; empty without a profile."""
        return {} if self.profile is None else {profiled_name(self.model): best_of(self.profile)}

    def _observation(self, _purpose: str) -> Observation:
        return self._seen

    def _heading(self) -> str:
        edge = f"border {self._seen.width:g}"
        if self.n_components is not None:
            edge = f"{self.n_components} components inside the window"
        return (
            f"{type(self.model).__name__} by {self.method}, from {self.n_used} of "
            f"{len(self._seen.pattern)} points ({edge}); "
            f"{'no' if self.uncertainty == 'none' else self.uncertainty} errors"
        )

    def _remarks(self) -> list[str]:
        remarks = [] if self.converged else ["Not converged."]
        if hard_core := getattr(self.model, "hard_core", None):
            remarks.append(f"The hard core is {hard_core:.6g}.")
        for name, best in self._chosen().items():
            caveat = "the errors do not allow for that choice"
            remarks.append(f"The {name} {best:g} is the best of the profile; {caveat}.")
        if doubt := monte_carlo_doubt(self.errors, self.monte_carlo_errors):
            remarks.append(f"{doubt[0].upper()}{doubt[1:]}.")
        return remarks

    def _set_errors(
        self,
        theta: Floats,
        largest: Floats,
        quantities: dict[str, Quantity],
        covariance: Floats,
        monte_carlo: Floats | None,
    ) -> None:
        self._theta, self._quantities, held = theta, quantities, theta >= largest
        self._covariance, self._monte_carlo = covariance, monte_carlo
        self._spreads = self._spreads_of(covariance, held)
        self.errors = self._on_own_scale(self._spreads)
        simulated = {} if monte_carlo is None else self._spreads_of(monte_carlo, held)
        self.monte_carlo_errors = self._on_own_scale(simulated)

    def _spreads_of(self, covariance: Floats, held: Booleans) -> dict[str, float]:
        """The standard error of each quantity's combination of the weights."""
        found = {}
        for name, quantity in self._quantities.items():
            variance = float(quantity.coefficients @ covariance @ quantity.coefficients)
            is_at_edge = quantity.coefficients[held].any() or math.isinf(quantity.constant)
            found[name] = math.nan if is_at_edge else math.sqrt(variance)
        return found

    def _on_own_scale(self, spreads: Mapping[str, float]) -> Mapping[str, float]:
        return {name: spread * self._slope(name) for name, spread in spreads.items()}

    def _slope(self, name: str) -> float:
        """The derivative of an estimate by its combination of the weights."""
        return self.estimates[name] if self._quantities[name].is_factor else 1.0
