"""Residuals of a point process (Baddeley, Turner, Møller and Hazelton 2005)."""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Booleans, Columns, Floats
from discunion._jit import Records
from discunion._parallel.replicates import replicate
from discunion.errors import FitError, InputError, named, note
from discunion.inference.fitting.equations.quadrature import new_quadrature
from discunion.inference.fitting.equations.score import first_nodes
from discunion.inference.fitting.equations.weighting import TestFunctions, values_of
from discunion.inference.fitting.monte_carlo.tracing import statistics_of
from discunion.inference.fitting.observation import Observation
from discunion.inference.fitting.optimise import whitening
from discunion.inference.reports.maps import Shape, grid_on, type_number
from discunion.models.base.model import Model
from discunion.models.reference.functions import values_at
from discunion.patterns.raster import Raster
from discunion.patterns.tabular import framed_by_table
from discunion.samplers.independent import Source, independent_source
from discunion.windows import Torus

_POWERS = {"raw": 0.0, "pearson": -0.5, "inverse": -1.0}  # of λ, by which each place counts
_LEAST_NODES = 2**17
_N_LEVELS = 200
_BANDWIDTHS_ACROSS = 12  # the root of the window's area, by default

Covariate = Callable[[Records], Floats]


class Estimation(NamedTuple):
    """How a fit found its weights. What a pickle did not keep is None."""

    method: str
    test_functions: TestFunctions | None = None  # for Takacs–Fiksel
    monte_carlo: Floats | None = None  # the covariance of the weights over other seeds


class _Measure(NamedTuple):
    """Points and then nodes. The residual is the sum of `factors` times `masses`."""

    items: Records
    masses: Floats  # 1 at a point, and at a node minus the number of points expected there
    factors: Floats
    statistics: Floats
    tests: Any = None  # the values of the test functions, if any were asked for


def _measure(
    power: float,
    mark: int | None,
    theta: Floats,
    seen: Observation,
    n_nodes: int,
    rng: Any,
    functions: TestFunctions | None = None,
    covariate: Covariate | None = None,
) -> _Measure:
    quadrature = new_quadrature(seen, n_nodes, rng, covariate=covariate)
    both = quadrature.data, quadrature.nodes
    items = np.concatenate([terms.items for terms in both])
    intensity = np.concatenate([terms.intensity(theta) for terms in both])
    counted = (intensity > 0) & (mark is None or items["mark"] == mark)
    factors = counted * np.where(counted, intensity, 1) ** power
    masses = np.append(np.ones(len(quadrature.data.items)), -quadrature.masses(theta))
    tests = np.vstack(values_of(functions, seen, quadrature, theta)) if functions else None
    return _Measure(items, masses, factors, np.vstack([terms.statistics for terms in both]), tests)


@framed_by_table
class Residuals:
    """The points that were seen, less those that a fit expects. `Fit.residuals` makes them.

    Attributes
    ----------
    kind : str
        "raw", "pearson" or "inverse".
    total : float
        The residual of the whole window inside the border.
    """

    _estimation: Estimation | None = None

    def __init__(
        self,
        seen: Observation,
        model: Model,
        theta: Floats,
        solved: Booleans,
        kind: str,
        of_type: Any,
        *,
        estimation: Estimation | None = None,
    ) -> None:
        """`solved` marks the weights that were estimated, and not held at the edge."""
        if not isinstance(kind, str) or kind not in _POWERS:
            raise _checks.refusal("kind", f"must be one of {', '.join(_POWERS)}, not {kind!r}")
        mark = None if of_type is None else type_number(model.reference, of_type)
        self._seen, self._model, self._solved, self.kind = seen, model, solved, kind
        self._estimation = estimation
        self._measure_of = partial(_measure, _POWERS[kind], mark, theta)
        self._measure = self._of_the_data()
        self._values = self._measure.factors * self._measure.masses
        self.total = float(self._values.sum())

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: x, y, residual, and is_point for the data's rows.

        The other rows are the nodes of an integral. A region's residual is the sum of its rows.
        """
        kept, items = self._measure.factors > 0, self._measure.items
        columns = {"x": items["x"], "y": items["y"], "residual": self._values}
        columns["is_point"] = self._measure.masses > 0
        return {name: column[kept] for name, column in columns.items()}

    def smoothed(self, bandwidth: float | None = None, shape: Shape = None) -> Raster:
        """The residual per unit area, averaged by a Gaussian kernel. It is NaN in the border.

        Parameters
        ----------
        bandwidth : float, optional
            The kernel's standard deviation. The default is a twelfth of the root of the area.
        shape : (int, int), optional
            Rows and columns. By default there are about 40,000 square pixels.

        Returns
        -------
        Raster
            Positive where there are more points than the model expects.
        """
        window, items = self._model.reference.window, self._measure.items
        usual = window.area**0.5 / _BANDWIDTHS_ACROSS
        bandwidth = usual if bandwidth is None else _checks.distance("bandwidth", bandwidth)
        box, pixels, inside = grid_on(window, shape)
        inside[inside] = self._seen.is_used(pixels[inside])
        sides = np.array([box.ymax - box.ymin, box.xmax - box.xmin]) / inside.shape
        if bandwidth < sides.max() or not inside.any():
            raise InputError(
                f"pixels of {sides.max():.3g} are too coarse for a {named('bandwidth')} of "
                f"{bandwidth:.3g} inside this border; give a finer {named('shape')}"
            )
        spans = (-box.ymax, -box.ymin), (box.xmin, box.xmax)
        sums = np.histogram2d(-items["y"], items["x"], inside.shape, spans, weights=self._values)[0]
        down, across = map(
            partial(_kernel, isinstance(window, Torus)), sums.shape, bandwidth / sides
        )
        mass, area = (down @ each @ across for each in (sums, inside * sides.prod()))
        return Raster(np.where(inside, mass, np.nan) / np.where(inside, area, 1), box)

    def lurking(
        self,
        covariate: Any = "x",
        *,
        n_simulations: int = 100,
        rng: Any = 0,
        n_jobs: int = 1,
        progress: bool | None = None,
    ) -> Columns:
        """The residual of the part of the window where a covariate is at most each level.

        Parameters
        ----------
        covariate : str, Raster or function of x and y
            A name is "x", "y" or one of the trend's covariates.
        n_simulations, rng, n_jobs, progress
            For the errors of a model with interaction, or of a fit by your own test functions.
            The others have a formula.

        Returns
        -------
        dict
            Columns for `pandas.DataFrame`: level, residual, and error, which is the residual's
            standard deviation if the model is right and is fitted by the same method.
        """
        n = _checks.count("n_simulations", n_simulations, minimum=10)
        at, used, solved = _as_covariate(self._model, covariate), self._fitted(), self._solved
        measure = self._of_the_data(used.test_functions, at)
        values = at(measure.items)
        levels = np.linspace(values.min(), values.max(), _N_LEVELS)
        cumulative = partial(_cumulative, levels, values)
        expected, statistics = np.maximum(-measure.masses, 0), measure.statistics[:, solved]

        # To first order the weights are off by `influence` times the residuals of the test
        # functions, and the curve falls by `slopes` times that. The fit has `taken` this much.
        tests = measure.tests if used.test_functions else statistics
        spread = (tests.T * expected) @ tests
        basis = whitening(spread)
        influence = np.linalg.pinv(basis.T @ (tests.T * expected) @ statistics) @ basis.T
        slopes = cumulative(statistics.T * (measure.factors * expected))
        taken = influence.T @ slopes
        if is_poisson(self._model) and isinstance(used.test_functions, str | None):
            shared = cumulative(tests.T * (measure.factors * expected))
            variance = cumulative(measure.factors**2 * expected)
            variance += (taken * (spread @ taken - 2 * shared)).sum(axis=0)
        else:
            generator, law = _checks.generator(rng), self._seen.law(self._model)
            start = law.reference.pattern(self._seen.items)
            source = independent_source(law, generator, start, progress)
            measure_of = partial(self._measure_of, functions=used.test_functions, covariate=at)
            by_likelihood = used.method == "likelihood"
            task = partial(
                _simulated, self._seen, measure_of, source, at, levels, solved, by_likelihood
            )
            n += len(taken) * by_likelihood  # which the regression uses up
            runs = replicate(task, n, generator, n_jobs, "simulation", progress)
            variance = _variance_left(runs, taken, by_likelihood)
        if used.monte_carlo is not None:
            variance += (slopes * (used.monte_carlo[np.ix_(solved, solved)] @ slopes)).sum(axis=0)
        residual = cumulative(measure.factors * measure.masses)
        return {"level": levels, "residual": residual, "error": np.sqrt(np.maximum(variance, 0))}

    def plot(self, ax: Any = None, *, bandwidth: float | None = None) -> Any:
        """Draw the `smoothed` map, red where there are too many points. Returns the axes."""
        draw = import_module("discunion.plot.fields").draw_residuals
        label = f"{self.kind} residual per unit area"
        return draw(self.smoothed(bandwidth), self._model.reference.window, label, ax)

    def plot_lurking(self, covariate: Any = "x", ax: Any = None, **options: Any) -> Any:
        """Draw `lurking`, which takes the `options`, in a band of two errors. Returns the axes."""
        draw = import_module("discunion.plot.fields").draw_lurking
        name = covariate if isinstance(covariate, str) else "covariate"
        return draw(self.lurking(covariate, **options), name, self.kind, ax)

    def __repr__(self) -> str:
        return f"<Residuals: {self.kind}, of {type(self._model).__name__}>"

    def _repr_html_(self) -> str:
        return _notebook.page(repr(self)[1:-1], _notebook.picture(self.plot))

    def _of_the_data(self, *more: Any) -> _Measure:
        n_nodes = max(first_nodes(self._seen), _LEAST_NODES)
        return self._measure_of(self._seen, n_nodes, np.random.default_rng(0), *more)

    def _fitted(self) -> Estimation:
        """The estimation that the band allows for, with a note if a pickle has lost it."""
        found = self._estimation
        if found is None:  # an older pickle has solved weights only if it is by pseudolikelihood
            if not self._solved.any():
                note(
                    "these residuals were saved without their fit's method, so the band is too "
                    "wide; make them again from the fit",
                    stacklevel=3,
                )
            return Estimation("pseudolikelihood")
        if found.method != "takacs-fiksel":
            return found
        if found.test_functions is None:
            note(
                "this fit was saved without its test functions, so the band is that for 'damped'; "
                "if it had others, fit it again",
                stacklevel=3,
            )
            return found._replace(test_functions="damped")
        if isinstance(found.test_functions, str):
            return found
        return found._replace(test_functions=list(found.test_functions))  # which workers can get


def is_poisson(model: Model) -> bool:
    """Whether the form of a model has no interaction, so that the pseudolikelihood is exact."""
    return not model.potential.theta and model.reference.counts is None


def _kernel(wraps: bool, n: int, width: float) -> Floats:
    """The symmetric weights between n pixels in a line, for a standard deviation of `width`."""
    gaps = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    return np.exp(-0.5 * ((np.minimum(gaps, n - gaps) if wraps else gaps) / width) ** 2)


def _cumulative(levels: Floats, covariate: Floats, values: Floats) -> Floats:
    """The sums of `values`, or of each row, where the covariate is at most each level."""
    bins = np.minimum(np.searchsorted(levels, covariate), len(levels) - 1)
    sums = [np.bincount(bins, row, len(levels)) for row in np.atleast_2d(values)]
    return np.reshape(sums, (*values.shape[:-1], len(levels))).cumsum(axis=-1)


def _simulated(
    seen: Observation,
    measure_of: Callable[..., _Measure],
    source: Source,
    at: Covariate,
    levels: Floats,
    solved: Booleans,
    by_likelihood: bool,
    rng: np.random.Generator,
) -> tuple[Floats, Floats] | None:
    """A new pattern's curve and the sums that a fit goes by, at the weights that made it."""
    try:
        again = seen.redrawn(source.draw(rng))
        measure = measure_of(again, max(2**12, 32 * len(again.items)), rng)
    except FitError:
        return None
    curve = _cumulative(levels, at(measure.items), measure.factors * measure.masses)
    if by_likelihood:
        return curve, statistics_of(seen.family, seen.law(seen.family.model), again.items)[solved]
    tests = measure.statistics[:, solved] if measure.tests is None else measure.tests
    return curve, measure.masses @ tests


def _variance_left(runs: list[Any], taken: Floats, by_likelihood: bool) -> Floats:
    """That of the simulated curves, once a fit has `taken` its share for each of their sums."""
    usable = [run for run in runs if run and len(run[1]) == len(taken)]
    freedom = len(usable) - 1 - len(taken) * by_likelihood
    if len(usable) <= len(runs) / 2 or freedom < 1:
        return np.full(_N_LEVELS, np.nan)
    curves, sums = (each - np.mean(each, axis=0) for each in zip(*usable, strict=True))
    if by_likelihood:  # its influence on the curve is the regression on the statistics
        taken = np.linalg.lstsq(sums, curves)[0]
    return ((curves - sums @ taken) ** 2).sum(axis=0) / freedom


def _as_covariate(model: Model, covariate: Any) -> Covariate:
    if isinstance(covariate, str):
        known: dict[str, Any] = {"x": _x, "y": _y}
        for parameter in model.family().parameters:
            known |= getattr(parameter.value, "covariates", {})
        if covariate not in known:
            raise _checks.refusal("covariate", f"is {covariate!r}, not one of {', '.join(known)}")
        covariate = known[covariate]
    if not callable(covariate):
        raise _checks.refusal("covariate", "must be a name, a Raster or a function of x and y")
    if getattr(covariate, "classes", None):
        raise _checks.refusal("covariate", "has classes, which have no order")
    return partial(_finite_values, covariate)


def _finite_values(covariate: Any, items: Records) -> Floats:
    values = values_at(covariate, "covariate", items["x"], items["y"])
    if len(gaps := items[~np.isfinite(values)]):
        place = f"({gaps['x'][0]:.10g}, {gaps['y'][0]:.10g})"
        raise _checks.refusal("covariate", f"has no value at {place}, which is in the window")
    return values


def _x(x: Floats, _y: Floats) -> Floats:
    return x


def _y(_x: Floats, y: Floats) -> Floats:
    return y
