"""Takacs–Fiksel estimation (Baddeley and van Lieshout 1995, §5.3)."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from discunion import _checks
from discunion._checks import Floats
from discunion.errors import FitError, InputError
from discunion.inference.fitting.equations import score
from discunion.inference.fitting.equations.quadrature import Quadrature, Terms
from discunion.inference.fitting.equations.uncertainty import Uncertainty
from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.observation import Observation, chosen_border, form_for, observe
from discunion.inference.fitting.optimise import Maximum, dependent_columns, whitening
from discunion.inference.fitting.pseudolikelihood import criterion_at, refit_nodes, warn_if_coarse
from discunion.models.base.model import Model

TestFunctions = str | Sequence[Callable[[Any, Any], Any]]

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
    best, tests = _solve(seen, pilot, test_functions), _built_in(test_functions, pilot)
    refit = partial(_estimate, test_functions, refit_nodes(seen, n_nodes))
    found = wishes.covariance(seen, pilot.quadrature, best.theta, tests, refit, generator)
    return Fit(seen, "takacs-fiksel", best, *found, criterion=criterion_at(pilot, best.theta))


def _check_functions(functions: Any, n_parameters: int) -> None:
    if isinstance(functions, str) and functions in ("damped", "score"):
        return
    if isinstance(functions, str) or not (
        isinstance(functions, Sequence) and all(map(callable, functions))
    ):
        raise InputError("test_functions must be 'damped', 'score' or a sequence of functions")
    if len(functions) < n_parameters:
        raise InputError(f"test_functions has {len(functions)}, for {n_parameters} parameters")


def _built_in(functions: TestFunctions, pilot: score.Solution) -> Callable[[Terms], Floats] | None:
    if not isinstance(functions, str):
        return None
    if functions == "score":
        return attrgetter("statistics")
    theta, quadrature = pilot.maximum.theta, pilot.quadrature
    mean = quadrature.masses(theta).sum() / quadrature.weights.sum()
    return lambda terms: terms.statistics / (1 + terms.intensity(theta) / mean)[:, None]


def _own_values(seen: Observation, quadrature: Quadrature, functions: Any) -> tuple[Floats, Floats]:
    """The user's functions at each point beside the others, and at the nodes."""
    as_pattern = seen.family.model.reference.pattern

    def values(items: Any, candidates: Any) -> Floats:
        pattern, tried = as_pattern(items), as_pattern(candidates)
        columns = []
        for i, function in enumerate(functions):
            column = _checks.float_array(
                f"test function {i}", 1 * np.asarray(function(pattern, tried))
            )
            if column.shape not in ((), (len(tried),)) or not np.isfinite(column).all():
                raise InputError(
                    f"test function {i} must give one finite number for each candidate"
                )
            columns.append(np.broadcast_to(column, len(tried)))
        return np.column_stack(columns)

    at_data = [values(np.delete(seen.items, i), seen.items[[i]]) for i in np.flatnonzero(seen.used)]
    at_nodes = values(seen.items, quadrature.nodes.items)
    return _with_untraced(seen, quadrature, np.concatenate(at_data), at_nodes)


def _with_untraced(
    seen: Observation, quadrature: Quadrature, at_data: Floats, at_nodes: Floats
) -> tuple[Floats, Floats]:
    """The functions, and those that a trend or a free law of the radii needs besides them."""
    for j in range(len(seen.family.parameters), len(seen.family.names)):
        wider = np.column_stack([at_nodes, quadrature.nodes.statistics[:, j]])
        if not dependent_columns(wider.T @ wider).any():
            at_data, at_nodes = np.column_stack([at_data, quadrature.data.statistics[:, j]]), wider
    return at_data, at_nodes


def _solve(seen: Observation, pilot: score.Solution, functions: TestFunctions) -> Maximum:
    from scipy.optimize import least_squares

    quadrature, start, largest = pilot.quadrature, pilot.maximum.theta, seen.family.largest
    if tests := _built_in(functions, pilot):
        at_data, at_nodes = tests(quadrature.data), tests(quadrature.nodes)
    else:
        at_data, at_nodes = _own_values(seen, quadrature, functions)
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
