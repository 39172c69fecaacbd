"""The likelihood-ratio test between nested models."""

import math
import warnings
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Columns, Floats
from discunion.errors import InputError
from discunion.inference.fitting.doubts import FitConvergenceWarning
from discunion.inference.fitting.family import Family
from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.likelihood import search
from discunion.inference.fitting.monte_carlo.importance import Sample
from discunion.inference.fitting.observation import Observation
from discunion.inference.reports.comparison import composite_ratio
from discunion.inference.reports.residuals import is_poisson
from discunion.patterns.tabular import framed_by_table, one_row

_LEAST_EFFICIENCY = 0.7
_Ratio = tuple[float, float, int, bool]  # the statistic, its error, its freedom, and convergence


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
        of the larger, as Poisson does in Strauss.

    Examples
    --------
    >>> import discunion as du
    >>> du.LikelihoodRatio(3.84, 0.1, 1, 0.05).p_value
    0.05
    """

    statistic: float
    error: float
    degrees_of_freedom: int
    p_value: float

    def table(self) -> Columns:
        """Columns for `pandas.DataFrame`: the fields, in one row."""
        return one_row(self)


def likelihood_ratio_test(
    smaller: Fit, larger: Fit, *, ess: int = 1000, rng: Any = 0, progress: bool | None = None
) -> LikelihoodRatio:
    """Test a model against a larger one that contains it.

    Parameters
    ----------
    smaller, larger : Fit
        Both from `fit_pseudolikelihood` or both from `fit_likelihood`, on the same data.
        Pseudolikelihoods are compared within the border of the larger.
    ess : int
        The effective size of each of the chains that bridge two fits by likelihood.
    rng : seed or numpy.random.Generator
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    LikelihoodRatio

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
    from scipy.special import chdtrc

    ess, generator = _checks.count("ess", ess, minimum=100), _checks.generator(rng)
    _check_fits(smaller, larger)
    if larger.method == "likelihood":
        statistic, error, freedom, converged = _by_chains(smaller, larger, ess, generator, progress)
    else:
        statistic, error, freedom, converged = _by_pseudolikelihood(smaller, larger, generator)
    if not (converged and larger.converged):
        message = "a fit did not converge, so the test is not to be trusted"
        warnings.warn(message, FitConvergenceWarning, stacklevel=2)
    return LikelihoodRatio(statistic, error, freedom, float(chdtrc(freedom, statistic)))


def _by_pseudolikelihood(smaller: Fit, larger: Fit, rng: np.random.Generator) -> _Ratio:
    """The smaller model is fitted again, within the border of the larger."""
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
    ratio, converged = composite_ratio(outer, origin, basis, family.largest - null, covariance, rng)
    is_simulated = covariance is not None and larger.uncertainty == "bootstrap"
    return ratio, math.nan if is_simulated else 0.0, len(origin) - len(null), converged


def _by_chains(
    smaller: Fit, larger: Fit, ess: int, generator: np.random.Generator, progress: bool | None
) -> _Ratio:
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
    return max(2 * log_ratio, 0.0), 2 * math.sqrt(variance), len(end) - len(null), converged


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
    logs = [model.conditional_intensity(pattern, tried[0], log=True) for model in (first, second)]
    return tried[0] == tried[1] and np.allclose(*logs)
