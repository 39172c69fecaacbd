"""The covariance of an estimate that solves an equation: by the sandwich form or the bootstrap."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from discunion import _checks
from discunion._checks import Floats
from discunion._parallel.replicates import replicate
from discunion.errors import FitError, InputError, note
from discunion.inference.envelopes.resemblance import far_off
from discunion.inference.fitting.equations import sandwich_variance
from discunion.inference.fitting.equations.quadrature import Quadrature, Terms
from discunion.inference.fitting.family import listed
from discunion.inference.fitting.observation import Observation
from discunion.models.base.probing import allowed_items
from discunion.samplers.independent import Source, independent_source

Estimator = Callable[[Observation, np.random.Generator], Floats]

_CHOICES = ("auto", "sandwich", "bootstrap", "none")
_TOLERATED_FAILURES = 0.05


@dataclass(frozen=True)
class Uncertainty:
    """A user's wishes for the standard errors."""

    method: str
    n_simulations: int
    n_jobs: int
    progress: bool | None

    def __post_init__(self) -> None:
        if self.method not in _CHOICES:
            choices = ", ".join(_CHOICES)
            raise _checks.refusal("uncertainty", f"must be one of {choices}, not {self.method!r}")
        n = _checks.count("n_simulations", self.n_simulations, minimum=10)
        _checks.within_size_limit(n, "simulations")

    def covariance(
        self,
        seen: Observation,
        quadrature: Quadrature,
        theta: Floats,
        tests: Callable[[Terms], Floats] | None,
        estimator: Estimator,
        rng: np.random.Generator,
    ) -> tuple[Floats, str]:
        """The covariance of θ, and the method that gave it. A user's own `tests` are None."""
        if self.method == "none":
            return np.full((len(theta), len(theta)), np.nan), "none"
        if self.method != "bootstrap":
            obstacle = (
                sandwich_variance.obstacle(seen) if tests else "the test functions are your own"
            )
            if tests and not obstacle:
                found = sandwich_variance.covariance(seen, quadrature, theta, tests)
                if found is not None:
                    return found, "sandwich"
                obstacle = "it is not positive for these data"
            if self.method == "sandwich":
                raise InputError(f"the sandwich form does not serve: {obstacle}; use 'bootstrap'")
        return self._bootstrap(seen, theta, estimator, rng), "bootstrap"

    def _bootstrap(
        self, seen: Observation, theta: Floats, estimator: Estimator, rng: np.random.Generator
    ) -> Floats:
        law, n = seen.law(seen.family.member(theta)), int(self.n_simulations)
        # A factor of 0 may forbid some pairs in the border.
        start = law.reference.pattern(seen.items[allowed_items(law.potential, seen.items)])
        source = independent_source(law, rng, start, self.progress)
        task = partial(_refit, seen, source, estimator)
        with threadpool_limits(1):  # or a refit in one thread would lift it for the others
            refits = replicate(task, n, rng, self.n_jobs, "refit", self.progress)
        if mismatch := far_off({"count": len(seen.items)}, [{"count": n} for n, _ in refits]):
            note(f"the bootstrap's errors are not to be trusted: {mismatch}", stacklevel=4)
        found = np.array([refit for _, refit in refits if refit is not None])
        if len(found) < (1 - _TOLERATED_FAILURES) * n:
            note(
                f"{n - len(found)} of {n} patterns from the fitted model have no estimate, "
                "so the standard errors are too small",
                stacklevel=4,
            )
        if len(found) < n / 2:
            return np.full((len(theta), len(theta)), np.nan)
        if not np.isnan(found).any():
            return np.atleast_2d(np.cov(found.T))
        if (rare := np.isnan(found).mean(axis=0) > _TOLERATED_FAILURES).any():
            note(
                "many patterns from the fitted model have no close pairs for "
                f"{listed(seen.family.names, rare)}, so those standard errors are too small",
                stacklevel=4,
            )
        return np.ma.cov(np.ma.masked_invalid(found).T).filled(np.nan)


def _refit(
    seen: Observation, source: Source, estimator: Estimator, rng: np.random.Generator
) -> tuple[int, Floats | None]:
    """The size of a new pattern, and its estimate if it has one, with NaN for a factor of 0."""
    drawn = source.draw(rng)
    try:
        # BLAS rounds differently with more threads, and their number would follow n_jobs.
        with threadpool_limits(1):
            again = seen.redrawn(drawn).without_absent_pairs()
            theta = np.full(len(seen.family.names), np.nan)
            theta[np.isin(seen.family.names, again.family.names)] = estimator(again, rng)
            return len(drawn), theta
    except FitError:
        return len(drawn), None
