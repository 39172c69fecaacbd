"""Takacs–Fiksel estimation (Baddeley and van Lieshout 1995, §5.3)."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import FitError, InputError
from discunion.inference.fitting.equations import score
from discunion.inference.fitting.equations.uncertainty import Uncertainty
from discunion.inference.fitting.equations.weighting import (
    OwnFunctions,
    TestFunctions,
    built_in,
    values_of,
)
from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.observation import Observation, chosen_border, form_for, observe
from discunion.inference.fitting.optimise import Maximum, dependent_columns, whitening
from discunion.inference.fitting.pseudolikelihood import criterion_at, refit_nodes, warn_if_coarse
from discunion.models.base.model import Model

_UNSOLVED = 1e-6  # a squared residual, in variances, that is more than rounding


def fit_takacs_fiksel(
    model: Model,
    data: Any,
    border: float | str | None = None,
    *,
    test_functions: TestFunctions = "damped",
    complete: bool = False,
    empirical_radii: bool = False,
    radius_law: str | None = None,
    uncertainty: str = "auto",
    n_simulations: int = 200,
    n_nodes: int | None = None,
    rng: Any = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Fit:
    """Fit a model by matching the two sides of the Georgii–Nguyen–Zessin identity.

    For each test function h, the sum of h over the points should equal the integral of h times the
    conditional intensity. With more functions than parameters, the weighted squares are minimised.

    Parameters
    ----------
    model, data, border
        As for `fit_pseudolikelihood`.
    test_functions : "damped", "score" or a sequence of functions
        A function takes a pattern and candidates, as `Model.conditional_intensity` does, and gives
        a number for each candidate. "score" is what a point adds to each statistic, which gives
        the pseudolikelihood estimate. "damped" divides that by 1 + λ/ρ, where λ is from that
        estimate and ρ is the mean intensity, so that the most crowded places do not dominate.
    complete, empirical_radii, radius_law
        As for `fit_pseudolikelihood`.
    uncertainty, n_simulations, n_nodes, rng, n_jobs, progress
        As for `fit_pseudolikelihood`. Your own functions need the bootstrap.

    Returns
    -------
    Fit

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Strauss(du.Rectangle(0, 0, 3, 3), beta=100, gamma=0.5, distance=0.05)
    >>> fit = du.fit_takacs_fiksel(model, du.sample_exact(model, rng=1))
    >>> abs(fit.estimates["gamma"] - 0.5) < 4 * fit.errors["gamma"]
    True
    """
    wishes = Uncertainty(uncertainty, n_simulations, n_jobs, progress)
    n_nodes, generator = score.checked_nodes(n_nodes), _checks.generator(rng)
    model = form_for(model, data, empirical_radii, radius_law)
    seen = observe(
        model, data, chosen_border(model, border, complete), empirical_radii, radius_law, progress
    )
    _check_functions(test_functions, len(seen.family.parameters))
    pilot = score.solve(seen, n_nodes, generator, merge=isinstance(test_functions, str))
    warn_if_coarse(pilot, n_nodes)
    best = _solve(seen, pilot, test_functions)
    tests = built_in(test_functions, pilot.quadrature, pilot.maximum.theta)
    refit = partial(_estimate, test_functions, refit_nodes(seen, n_nodes))
    found = wishes.covariance(seen, pilot.quadrature, best.theta, tests, refit, generator)
    fit = Fit(seen, "takacs-fiksel", best, *found, criterion=criterion_at(pilot, best.theta))
    fit._test_functions = (
        test_functions if isinstance(test_functions, str) else OwnFunctions(test_functions)
    )
    return fit


def _check_functions(functions: Any, n_parameters: int) -> None:
    if isinstance(functions, str) and functions in ("damped", "score"):
        return
    if isinstance(functions, str) or not (
        isinstance(functions, Sequence) and all(map(callable, functions))
    ):
        raise InputError("test_functions must be 'damped', 'score' or a sequence of functions")
    if len(functions) < n_parameters:
        raise InputError(f"test_functions has {len(functions)}, for {n_parameters} parameters")


def _solve(seen: Observation, pilot: score.Solution, functions: TestFunctions) -> Maximum:
    from scipy.optimize import least_squares

    quadrature, start, largest = pilot.quadrature, pilot.maximum.theta, seen.family.largest
    at_data, at_nodes = values_of(functions, seen, quadrature, start)
    spread = (at_nodes.T * quadrature.masses(start)) @ at_nodes
    if (tied := dependent_columns(spread)).any():
        raise FitError(f"no estimate exists: test functions {np.flatnonzero(tied)} are collinear")
    total, at_nodes = at_data.sum(axis=0) @ whitening(spread), at_nodes @ whitening(spread)
    scale = np.diag(score.log_pseudolikelihood(quadrature, start)[2]) ** -0.5

    def solved(held: Any) -> Any:
        def whole(z: Floats) -> Floats:
            theta = np.where(held, largest, start)
            theta[~held] += scale[~held] * z
            return theta

        def jacobian(z: Floats) -> Floats:
            slopes = (at_nodes.T * quadrature.masses(whole(z))) @ quadrature.nodes.statistics
            return -(slopes * scale)[:, ~held]

        found = least_squares(
            lambda z: total - quadrature.masses(whole(z)) @ at_nodes,
            np.zeros((~held).sum()),
            jacobian,
        )
        if dependent_columns(found.jac.T @ found.jac).any():
            raise FitError(
                "no estimate exists: the test functions do not tell the parameters apart"
            )
        has_root = held.any() or len(total) > len(start) or 2 * found.cost < _UNSOLVED
        return whole(found.x), found.success and has_root

    held = np.zeros(len(start), np.bool_)
    free, converged = solved(held)
    theta = free
    while (theta > largest).any():
        held |= theta > largest
        theta, converged = (largest, True) if held.all() else solved(held)
    return Maximum(theta, np.nan, free, converged)


def _estimate(
    functions: TestFunctions, n_nodes: int, seen: Observation, rng: np.random.Generator
) -> Floats:
    return _solve(
        seen, score.solve(seen, n_nodes, rng, merge=isinstance(functions, str)), functions
    ).free
