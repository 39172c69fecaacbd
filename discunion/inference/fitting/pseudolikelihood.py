"""Maximum pseudolikelihood (Besag 1977; Baddeley and van Lieshout 1995, §5.4)."""

from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import ArrayLike, Floats
from discunion.errors import note
from discunion.inference.fitting.equations import score
from discunion.inference.fitting.equations.uncertainty import Uncertainty
from discunion.inference.fitting.fit import Criterion, Fit
from discunion.inference.fitting.observation import Observation, chosen_border, form_for, observe
from discunion.inference.fitting.profile import search_profile
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.model import Model
from discunion.models.reference.items import locations_of


def fit_pseudolikelihood(
    model: Model,
    data: Any,
    border: float | str | None = None,
    *,
    complete: bool = False,
    empirical_radii: bool = False,
    radius_law: str | None = None,
    profile: ArrayLike | None = None,
    uncertainty: str = "auto",
    n_simulations: int = 200,
    n_nodes: int | None = None,
    rng: Any = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Fit:
    """Fit a model by maximum pseudolikelihood.

    Parameters
    ----------
    model : Model
        The form and the start; its window is that of the data. Its activities and interaction
        terms are free. A function as activity gets a free factor, and a `LogLinear` has all its
        coefficients free. Held as given are distances, radii and a γ of 0.
    data : Points, Discs or Segments
    border : float or "components", optional
        Points nearer than this to the window's edge only serve as neighbours. The default is the
        model's range. Where that is infinite, it is "components": the components of the union that
        cross the edge are conditioned on, as in `ConditionalOnComponents`.
    complete : bool
        Declare that there is nothing outside the window, so that no border is needed.
    empirical_radii : bool
        For a disc process, estimate the law of the reference radii too, on the data's radii.
    radius_law : "gamma", "lognormal", "normal", "exponential" or "beta", optional
        Or estimate a law of this kind, on the range of the model's `radius`.
    profile : array_like, optional
        Values to try for the model's `radius` or `distance`, with one border for all. The best is
        kept. The standard errors do not allow for that choice.
    uncertainty : "auto", "sandwich", "bootstrap" or "none"
        "auto" takes the sandwich form where that serves, and else the parametric bootstrap.
    n_simulations : int
        For the bootstrap.
    n_nodes : int, optional
        Of the quadrature. By default, enough to move no estimate by 3% of its error.
    rng : seed or numpy.random.Generator
        For the quadrature and the bootstrap.
    n_jobs : int
        How many processes share the bootstrap; −1 is one for each core.
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    Fit

    Raises
    ------
    FitError
        If the estimate does not exist.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 3, 3), beta=100, gamma=0.5, distance=0.05)
    >>> fit = du.fit_pseudolikelihood(model, du.sample_exact(model, rng=1))
    >>> abs(fit.estimates["gamma"] - 0.5) < 4 * fit.errors["gamma"]
    True
    """
    wishes = Uncertainty(uncertainty, n_simulations, n_jobs, progress)
    n_nodes, generator = score.checked_nodes(n_nodes), _checks.generator(rng)
    model, curve = form_for(model, data, empirical_radii, radius_law), None
    if profile is not None:
        if isinstance(model, DiscModel):  # the data's discs take each radius that is tried
            data = locations_of(model.reference.unpack(data))
        model, border, curve = search_profile(
            model, data, border, complete, profile, n_nodes, generator, progress
        )
    seen = observe(
        model, data, chosen_border(model, border, complete), empirical_radii, radius_law, progress
    )
    solution = score.solve(seen, n_nodes, generator)
    warn_if_coarse(solution, n_nodes)
    theta, refit = solution.maximum.theta, partial(_estimate, refit_nodes(seen, n_nodes))
    tests = attrgetter("statistics")
    found = wishes.covariance(seen, solution.quadrature, theta, tests, refit, generator)
    criterion = criterion_at(solution, theta)
    fit = Fit(seen, "pseudolikelihood", solution.maximum, *found, criterion=criterion)
    fit.profile = curve
    return fit


def criterion_at(solution: score.Solution, theta: Floats) -> Criterion:
    """The log pseudolikelihood at `theta`, on the quadrature of `solution`."""
    value, _, sensitivity = score.log_pseudolikelihood(solution.quadrature, theta)
    return Criterion(value, sensitivity)


def refit_nodes(seen: Observation, n_nodes: int | None) -> int:
    """Nodes for the bootstrap, whose spread a coarser quadrature hardly adds to."""
    return n_nodes or max(2**12, 64 * len(seen.items))


def warn_if_coarse(solution: score.Solution, n_nodes: int | None) -> None:
    """Say so if the default quadrature fell well short of its aim."""
    if n_nodes is None and solution.quadrature_error > 3 * score.TOLERANCE:
        message = (
            f"even with {solution.n_nodes:,} nodes, the quadrature moves the estimates by "
            f"{solution.quadrature_error:.0%} of their errors"
        )
        note(message, stacklevel=3)


def _estimate(n_nodes: int, seen: Observation, rng: np.random.Generator) -> Floats:
    return score.solve(seen, n_nodes, rng).maximum.free
