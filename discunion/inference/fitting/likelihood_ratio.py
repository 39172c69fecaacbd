"""The likelihood-ratio test between nested models."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks, _notebook
from discunion._checks import Columns, Floats
from discunion.errors import InputError, named, note
from discunion.inference.fitting.doubts import FitConvergenceWarning
from discunion.inference.fitting.family import Family
from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.likelihood import search
from discunion.inference.fitting.monte_carlo.importance import Sample
from discunion.inference.fitting.observation import Observation
from discunion.inference.reports.comparison import CompositeRatio, Nesting
from discunion.inference.reports.residuals import is_poisson
from discunion.patterns.tabular import framed_by_table, one_row

_LEAST_EFFICIENCY = 0.7
_LEVEL = 0.05
_FEWEST_EFFECTIVE = 10  # points; with fewer, small p-values come many times too often


@framed_by_table
class LikelihoodRatio(NamedTuple):
    """The result of `likelihood_ratio_test`.

    Attributes
    ----------
    statistic : float
        Twice the log of the ratio of the likelihoods. A ratio of pseudolikelihoods is scaled down
        for the dependence between the points.
    error : float
        Its Monte Carlo error. For pseudolikelihood it is 0, or NaN after a bootstrap.
    degrees_of_freedom : int
    p_value : float
        From the χ² approximation, which is conservative where the smaller model lies at the edge
        of the larger, as Poisson does in Strauss. It allows for the search of a profile. With
        `n_simulations` it comes from those.

    Examples
    --------
    >>> import discunion as du
    >>> print(du.LikelihoodRatio(3.84, 0.1, 1, 0.05))
    Likelihood-ratio test: statistic 3.84 ± 0.1 on 1 degree of freedom, p = 0.05
    """

    statistic: float
    error: float
    degrees_of_freedom: int
    p_value: float

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: the fields, in one row."""
        return one_row(self)

    def __str__(self) -> str:
        error = f" ± {self.error:.2g}" if self.error > 0 else ""
        freedom = f"{self.degrees_of_freedom} degree{'s' * (self.degrees_of_freedom != 1)}"
        p = f"= {self.p_value:.2g}" if self.p_value > 0 else "< 1e-300"
        return (
            f"Likelihood-ratio test: statistic {self.statistic:.4g}{error} "
            f"on {freedom} of freedom, p {p}"
        )

    def _repr_html_(self) -> str:
        return _notebook.page(str(self))


def likelihood_ratio_test(
    smaller: Fit,
    larger: Fit,
    *,
    ess: int = 1000,
    n_simulations: int | None = None,
    rng: Any = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> LikelihoodRatio:
    """Test a model against a larger one that contains it.

    Parameters
    ----------
    smaller, larger : Fit
        Both from `fit_pseudolikelihood` or both from `fit_likelihood`, on the same data.
        Pseudolikelihoods are compared within the border of the larger.
    ess : int
        The effective size of each of the chains that bridge two fits by likelihood.
    n_simulations : int, optional
        For pseudolikelihoods, take the p-value from so many patterns of the smaller model, each
        fitted as the data were. That holds with few points too, and is sharper after a profile.
        The p-value is then at least 1 / (`n_simulations` + 1).
    rng : seed or numpy.random.Generator
    n_jobs : int
        How many processes share the simulations; −1 is one for each core.
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    LikelihoodRatio

    Warns
    -----
    InputWarning
        If a p-value below 0.05 rests on too few points for the χ² approximation.

    Examples
    --------
    >>> import discunion as du
    >>> strauss = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=200, gamma=0.2, distance=0.05)
    >>> points = du.sample_exact(strauss, rng=1)
    >>> poisson = du.Poisson(strauss.window, intensity=100)
    >>> fits = [du.fit_likelihood(model, points, ess=200) for model in (poisson, strauss)]
    >>> du.likelihood_ratio_test(*fits, ess=200).p_value < 0.001
    True
    """
    ess, generator = _checks.count("ess", ess, minimum=100), _checks.generator(rng)
    _check_fits(smaller, larger)
    if n_simulations is not None:
        n_simulations = _checks.count("n_simulations", n_simulations, minimum=19)
    if larger.method == "pseudolikelihood":
        test, converged = _by_pseudolikelihood(
            smaller, larger, n_simulations, generator, n_jobs, progress
        )
    elif n_simulations is None:
        test, converged = _by_chains(smaller, larger, ess, generator, progress)
    else:
        raise InputError(f"{named('n_simulations')} is for fits by pseudolikelihood")
    if not (converged and larger.converged):
        message = "a fit did not converge, so the test is not to be trusted"
        warnings.warn(message, FitConvergenceWarning, stacklevel=2)
    return test


def _chi_squared(statistic: float, error: float, freedom: int) -> LikelihoodRatio:
    from scipy.special import chdtrc

    return LikelihoodRatio(statistic, error, freedom, float(chdtrc(freedom, statistic)))


def _by_pseudolikelihood(
    smaller: Fit,
    larger: Fit,
    n_simulations: int | None,
    rng: np.random.Generator,
    n_jobs: int,
    progress: bool | None,
) -> tuple[LikelihoodRatio, bool]:
    """The test, and whether it converged. The smaller is fitted again, in the larger's border."""
    family, null, outer = smaller._seen.family, smaller._theta, larger._seen
    if _has_observed_radii(family, outer.family):
        family = Family(family.model, outer.family.radii)
        null = np.pad(null, (0, len(family.start) - len(null)))
    origin = _embedded(family, null, outer, rng)
    moved: Any = [outer.family.embedded(family, null - unit) for unit in np.eye(len(null))]
    basis = np.transpose(origin - moved)
    covariance = None if is_poisson(larger.model) else larger._covariance
    if not is_poisson(larger.model) and (covariance is None or np.isnan(covariance).any()):
        raise InputError("the test needs the larger fit's covariance; fit it again, with errors")
    ratio = CompositeRatio(outer, Nesting(origin, basis, family.largest - null), covariance, rng)
    is_bootstrapped = covariance is not None and larger.uncertainty == "bootstrap"
    test = _chi_squared(
        ratio.statistic, math.nan if is_bootstrapped else 0.0, len(origin) - len(null)
    )
    radii = _searched_radii(family, larger)
    if n_simulations is not None:
        p_value = ratio.simulated_p_value(n_simulations, radii, rng, n_jobs, progress)
        return test._replace(p_value=p_value), ratio.converged
    if len(radii) > 1 and test.p_value < 1:
        # Šidák's bound on the chance of so small a p-value at any radius, however they correlate.
        test = test._replace(p_value=-math.expm1(len(radii) * math.log1p(-test.p_value)))
    if test.p_value < _LEVEL and ratio.n_effective < _FEWEST_EFFECTIVE:
        note(
            f"p = {test.p_value:.2g} may be far too small, since it rests on the equivalent of "
            f"only {ratio.n_effective:.1f} points; pass {named('n_simulations=999')} for a "
            "p-value from simulations",
            stacklevel=3,
        )
    return test, ratio.converged


def _searched_radii(smaller: Family, larger: Fit) -> list[float]:
    """The radii of the larger's profile, if its interaction is among the terms that are tested."""
    tested = set(larger._seen.family.statistics) - set(smaller.statistics)
    if larger.profile is None or tested.isdisjoint(larger.model.potential.theta):
        return []
    return larger.profile.distance.tolist()


def _by_chains(
    smaller: Fit, larger: Fit, ess: int, generator: np.random.Generator, progress: bool | None
) -> tuple[LikelihoodRatio, bool]:
    inner, null, converged = smaller._seen, smaller._theta, smaller.converged
    if _has_observed_radii(inner.family, larger._seen.family):
        # The ratio is of two maxima, so the law of the radii must be as free in both.
        inner = inner.with_free_radii()
        null, *_, converged = search(inner, ess, generator, progress)[0]
    theta, end = _embedded(inner.family, null, larger._seen, generator), larger._theta
    log_ratio, variance, mixed, left = 0.0, 0.0, True, 1.0
    path, behind = end - theta, 0.0
    # Each chain covers a stretch of the line between the fits, on both sides of itself.
    while left > 0 or behind > 0:
        sample = Sample(larger._seen, end - left * path, ess, generator, progress)
        ahead = left
        while sample.efficiency(sample.theta + ahead * path) < _LEAST_EFFICIENCY:
            ahead *= 0.9
        for sign, target in (1, sample.theta + ahead * path), (-1, sample.theta - behind * path):
            log_ratio += sign * sample.log_likelihood(target)[0]
        errors = [sample.value_error(sample.theta + s * path) for s in (ahead, -behind)]
        variance, mixed = variance + np.nansum(errors) ** 2, mixed and sample.mixed
        behind = min(ahead, left - ahead)
        left = left - ahead - behind
    if not mixed:
        message = "a chain between the two fits mixed too slowly for the test to be trusted"
        warnings.warn(message, FitConvergenceWarning, stacklevel=3)
    statistic = max(2 * log_ratio, 0.0)
    return _chi_squared(statistic, 2 * math.sqrt(variance), len(end) - len(null)), converged


def _check_fits(smaller: Fit, larger: Fit) -> None:
    methods = {fit.method if isinstance(fit, Fit) else None for fit in (smaller, larger)}
    if methods not in ({"likelihood"}, {"pseudolikelihood"}):
        raise InputError(
            "smaller and larger must both come from fit_likelihood, "
            "or both from fit_pseudolikelihood"
        )
    inner, outer = smaller._seen, larger._seen
    first, second = smaller.model.reference.window, larger.model.reference.window
    is_same_window = (first.bounds, first.area) == (second.bounds, second.area)
    is_same_border = inner.border == outer.border or methods == {"pseudolikelihood"}
    if inner.pattern != outer.pattern or not is_same_border or not is_same_window:
        raise InputError("the two fits must have the same data, window and value of complete")


def _has_observed_radii(smaller: Family, larger: Family) -> bool:
    """Whether `smaller` has no terms, and holds the table of radii that `larger` reweights."""
    if larger.radii is None or smaller.model.potential.theta:
        return False
    return larger.radii.is_observed(getattr(smaller.model, "radius", None))


def _embedded(
    smaller: Family, theta: Floats, outer: Observation, rng: np.random.Generator
) -> Floats:
    """Weights of the smaller family as those of the larger, once it is known to lie in that."""
    larger = outer.family
    if (smaller.radii is None) != (larger.radii is None):
        raise InputError(
            "the two fits must have the same value of empirical_radii, and of radius_law"
        )
    wider = larger.embedded(smaller, theta)
    if wider is not None:
        pattern, seed = larger.model.reference.pattern(outer.items), _checks.seed(rng)
        if _same_law(smaller.member(theta), larger.member(wider), pattern, seed):
            return wider
    raise InputError("the first model must be the second with some of its terms left out")


def _same_law(first: Any, second: Any, pattern: Any, seed: list[int]) -> bool:
    """Whether two models draw the same marks and give the same conditional intensities."""
    references = first.reference, second.reference
    tried = [r.pattern(r.draw_items(np.random.default_rng(seed), 200)) for r in references]
    # Random places would miss a thin feature of a raster, and so the data's own are tried too.
    logs = [
        np.concatenate(
            [model.conditional_intensity(pattern, at, log=True) for at in (tried[0], None)]
        )
        for model in (first, second)
    ]
    return tried[0] == tried[1] and np.allclose(logs[0], logs[1])
