"""Monte Carlo maximum likelihood (Baddeley and van Lieshout 1995, §5.2)."""

from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import FitError
from discunion.inference.fitting.equations import score
from discunion.inference.fitting.family import listed
from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.monte_carlo.importance import Sample
from discunion.inference.fitting.observation import COMPONENTS, Observation, form_for, observe
from discunion.inference.fitting.optimise import Maximum, dependent_columns, maximise
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.model import Model
from discunion.windows import Torus

_SEARCH_ESS = 100
_LEAST_EFFICIENCY = 0.3  # a step goes no further than leaves this much of the sample effective
_FINAL_EFFICIENCY = 0.7
_MOST_ROUNDS = 40


def fit_likelihood(
    model: Model,
    data: Any,
    *,
    complete: bool = False,
    empirical_radii: bool = False,
    radius_law: str | None = None,
    ess: int = 1000,
    rng: Any = 0,
    progress: bool | None = None,
) -> Fit:
    """Fit a model by Monte Carlo maximum likelihood.

    From the pseudolikelihood estimate it runs a chain, moves as far as the importance weights
    allow, and repeats. The standard errors come from the Fisher information of the last chain.

    Parameters
    ----------
    model, data, empirical_radii, radius_law
        As for `fit_pseudolikelihood`.
    complete : bool
        Declare that a pattern of discs has nothing outside the window. Otherwise the components
        that cross its edge are conditioned on. Points and segments are always taken as complete.
    ess : int
        The effective size of the last chain. The Monte Carlo error is about the standard error
        over its square root.
    rng : seed or numpy.random.Generator
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
    >>> fit = du.fit_likelihood(model, du.sample_exact(model, rng=1))
    >>> fit.monte_carlo_errors["gamma"] < 0.1 * fit.errors["gamma"]
    True
    """
    ess, generator = _checks.count("ess", ess, minimum=_SEARCH_ESS), _checks.generator(rng)
    model = form_for(model, data, empirical_radii, radius_law)
    has_edge = not complete and not isinstance(model.reference.window, Torus)
    border = COMPONENTS if has_edge and isinstance(model, DiscModel) else 0.0
    seen = observe(model, data, border, empirical_radii, radius_law, progress)
    best, sample = search(seen, ess, generator, progress)
    covariance = np.linalg.inv(sample.log_likelihood(best.theta)[2]).astype(float)
    monte_carlo = covariance @ sample.gradient_covariance(best.theta) @ covariance
    return Fit(seen, "likelihood", best, covariance, "fisher", monte_carlo)


def search(
    seen: Observation, ess: int, rng: np.random.Generator, progress: bool | None
) -> tuple[Maximum, Sample]:
    """The maximum of the likelihood, and the last sample on the way there."""
    pilot = score.solve(seen, score.first_nodes(seen), rng).maximum
    theta, size = pilot.theta, _SEARCH_ESS
    for _ in range(_MOST_ROUNDS):
        sample = Sample(seen, theta, size, rng, progress)
        best = _step(seen, sample)
        theta = best.theta
        settled = best.converged and size == ess and sample.efficiency(theta) > _FINAL_EFFICIENCY
        if settled or not sample.mixed:
            break
        size = ess if best.converged else _SEARCH_ESS
    # Past the edge there is no model and so no likelihood; the pseudolikelihood can say how far.
    beyond = (theta >= seen.family.largest) & (pilot.free > seen.family.largest)
    free = np.where(beyond, pilot.free, best.free)
    return best._replace(free=free, converged=settled and sample.mixed), sample


def _step(seen: Observation, sample: Sample) -> Maximum:
    """The maximum of the sample's likelihood, or a point on the way if that is out of its reach."""
    family, information = seen.family, sample.log_likelihood(sample.theta)[2]
    if (tied := dependent_columns(information)).any():
        raise FitError(
            f"no estimate was found: near it, {listed(family.statistics, tied)} "
            "never varied independently in the model's chain"
        )

    # This approximation has a maximum even if the data lie outside the sample.
    def gaussian(theta: Floats) -> tuple[float, Floats, Floats]:
        step, slope = theta - sample.theta, -sample.excess.mean(axis=0)
        return slope @ step - step @ information @ step / 2, slope - information @ step, information

    rough = maximise(gaussian, sample.theta, family.largest)
    if sample.efficiency(rough.theta) >= _LEAST_EFFICIENCY:
        held = rough.theta >= family.largest
        best = maximise(sample.log_likelihood, rough.theta, family.largest, held)
        if best.converged and sample.efficiency(best.theta) >= _LEAST_EFFICIENCY:
            return best._replace(free=rough.free if held.any() else best.free)
    step = rough.theta - sample.theta
    while sample.efficiency(sample.theta + step) < _LEAST_EFFICIENCY:
        step *= 0.8
    return Maximum(sample.theta + step, np.nan, sample.theta + step, False)
