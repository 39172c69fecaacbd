"""The maximum of a smooth concave function, under upper bounds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from discunion._checks import Booleans, Floats

# The value, the gradient and the information, which is minus the Hessian.
Objective = Callable[[Floats], tuple[float, Floats, Floats]]

_TOLERANCE = 1e-4  # on the distance left to go, in standard errors
_MOST_ITERATIONS = 100


class Maximum(NamedTuple):
    """Where the maximum is. `free` is where it would be without the bounds."""

    theta: Floats
    value: float
    free: Floats
    converged: bool


def maximise(
    objective: Objective, start: Floats, largest: Floats, held: Booleans | None = None
) -> Maximum:
    """Maximise `objective` subject to θ ≤ `largest`, from a `start` at which it is finite.

    The weights that are `held` start at their bounds, and leave them only inwards.
    """
    held = np.zeros(len(start), np.bool_) if held is None else held.copy()
    free, converged = _newton(objective, start, held)
    theta = free
    for _ in range(_MOST_ITERATIONS):
        if (theta > largest).any():
            held |= theta > largest
        else:
            inward = np.where(held, objective(theta)[1], 0.0)
            if (inward >= 0).all():
                return Maximum(theta, objective(theta)[0], free, converged)
            held[np.argmin(inward)] = False
        theta, converged = _newton(objective, np.where(held, largest, start), held)
    return Maximum(np.minimum(theta, largest), objective(theta)[0], free, False)


def _newton(objective: Objective, start: Floats, held: Booleans) -> tuple[Floats, bool]:
    from scipy.optimize import minimize

    if held.all():
        return start, True
    # In these coordinates the information at the start is the identity.
    basis = np.eye(len(start))[:, ~held]
    basis = basis @ whitening(basis.T @ objective(start)[2] @ basis)
    last: dict[bytes, tuple[float, Floats, Floats]] = {}

    def negated(z: Floats) -> tuple[float, Floats, Floats]:
        if z.tobytes() not in last:
            with np.errstate(all="ignore"):
                value, gradient, information = objective(start + basis @ z)
            if not np.isfinite(information).all():
                value, gradient, information = -np.inf, 0 * start, np.eye(len(start))
            last[z.tobytes()] = -value, -basis.T @ gradient, basis.T @ information @ basis
        return last[z.tobytes()]

    found = minimize(
        lambda z: negated(z)[:2],
        np.zeros(basis.shape[1]),
        jac=True,
        hess=lambda z: negated(z)[2],
        method="trust-exact",
        options={"gtol": _TOLERANCE / 100, "maxiter": _MOST_ITERATIONS, "initial_trust_radius": 10},
    )
    _, gradient, information = negated(found.x)
    left = gradient @ np.linalg.lstsq(information, gradient, rcond=0)[0]
    return start + basis @ found.x, bool(left < _TOLERANCE**2)


def whitening(covariance: Floats) -> Floats:
    """A matrix B for which Bᵀ·`covariance`·B is the identity, whatever the units."""
    scale = np.sqrt(np.diag(covariance))
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    return vectors / np.sqrt(values) / scale[:, None]


def dependent_columns(covariance: Floats) -> Booleans:
    """Which variables are 0, or take part in an exact linear relation."""
    scale = np.sqrt(np.diag(covariance))
    if not scale.all():
        return scale == 0
    values, vectors = np.linalg.eigh(covariance / np.outer(scale, scale))
    return (np.abs(vectors[:, 0]) > 1e-4) & (values[0] < 1e-11)
