"""The ratio of two pseudolikelihoods: its scale, and its law under the smaller model."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from discunion import _checks
from discunion._checks import Floats
from discunion._parallel.replicates import replicate
from discunion.errors import FitError
from discunion.inference.fitting.equations import score
from discunion.inference.fitting.equations.quadrature import Quadrature
from discunion.inference.fitting.family import Family
from discunion.inference.fitting.observation import Observation
from discunion.inference.fitting.optimise import Maximum, maximise
from discunion.inference.fitting.profile import with_radius
from discunion.inference.fitting.pseudolikelihood import refit_nodes
from discunion.models.base.disc_model import DiscModel
from discunion.models.base.probing import allowed_items
from discunion.samplers.independent import Source, independent_source


class Nesting(NamedTuple):
    """A smaller model as the weights `origin` + `basis`·z of a larger, for z ≤ `largest`."""

    origin: Floats
    basis: Floats
    largest: Floats

    def maximum(self, quadrature: Quadrature) -> Maximum:
        """The smaller model's maximum of the pseudolikelihood, in the weights of the larger."""
        origin, basis, largest = self

        def objective(z: Floats) -> tuple[float, Floats, Floats]:
            value, gradient, hessian = score.log_pseudolikelihood(quadrature, origin + basis @ z)
            return value, basis.T @ gradient, basis.T @ hessian @ basis

        found = maximise(objective, np.zeros(len(largest)), largest)
        return found._replace(theta=origin + basis @ found.theta)


class CompositeRatio:
    """Twice the log ratio of a larger model's pseudolikelihood to a smaller's.

    `covariance` is that of the larger's estimate, or None for a Poisson model. `statistic` is the
    ratio made χ² by it, and `n_effective` says how many points that scaling is worth.
    """

    def __init__(
        self,
        seen: Observation,
        nesting: Nesting,
        covariance: Floats | None,
        rng: np.random.Generator,
    ) -> None:
        # One quadrature serves both, so that its error cancels.
        wider, quadrature, *_ = score.solve(seen, None, rng)
        self._seen, self._nesting, self._null = seen, nesting, nesting.maximum(quadrature)
        self.converged = wider.converged and self._null.converged
        self.statistic = self._plain = float(max(2 * (wider.value - self._null.value), 0.0))
        self.n_effective = np.inf
        if covariance is not None and self._plain > 0:
            factor = self._factor(quadrature, wider.theta, covariance)
            self.statistic *= factor
            # A factor above 1 is a difference of noisy terms, whose relative error grows with it.
            self.n_effective = self._n_informative(quadrature, wider.theta) / max(factor, 1) ** 2

    def simulated_p_value(
        self,
        n: int,
        radii: Sequence[float],
        rng: np.random.Generator,
        n_jobs: int,
        progress: bool | None,
    ) -> float:
        """The share of larger ratios in patterns of the smaller model, with the data as one more.

        Each pattern chooses among any `radii` as a profile does. One with no estimate is left
        out, since the data would not have been tested either.
        """
        seen, family = self._seen, self._seen.family
        law = seen.law(family.member(np.minimum(self._null.theta, family.largest)))
        start = law.reference.pattern(seen.items[allowed_items(law.potential, seen.items)])
        source = independent_source(law, rng, start, progress)
        task = partial(_simulated_ratio, seen, self._nesting, radii, source)
        with threadpool_limits(1):  # or a refit in one thread would lift it for the others
            ratios = np.array(replicate(task, n, rng, n_jobs, "refit", progress))
        return float((1 + np.sum(ratios >= self._plain)) / (1 + np.sum(ratios >= 0)))

    def _factor(self, quadrature: Quadrature, theta: Floats, covariance: Floats) -> float:
        """How much smaller the variance would be, if the points were independent.

        The ratio is too large by about as much (Pace, Salvan and Sartori 2011).
        """
        from scipy.linalg import null_space

        naive = np.linalg.inv(score.log_pseudolikelihood(quadrature, theta)[2])
        scale = np.sqrt(np.diag(naive))
        tested = null_space(self._nesting.basis.T / scale).T / scale
        gap = tested @ (theta - self._nesting.origin)
        true, assumed = (
            gap @ np.linalg.solve(tested @ each @ tested.T, gap) for each in (covariance, naive)
        )
        return float(true / assumed) if assumed > 0 else 0.0

    def _n_informative(self, quadrature: Quadrature, theta: Floats) -> float:
        """How many points the smaller model expects where the larger differs from it.

        With s the difference of their log intensities, that is (∫s²λ)² / ∫s⁴λ. The part of s that
        the smaller model could take up is left out.
        """
        masses, statistics = quadrature.masses(self._null.theta), quadrature.nodes.statistics
        own, gaps = statistics @ self._nesting.basis, statistics @ (theta - self._null.theta)
        gaps -= own @ np.linalg.solve((own.T * masses) @ own, (masses * gaps) @ own)
        return float((masses @ gaps**2) ** 2 / (masses @ gaps**4)) if gaps.any() else np.inf


def _simulated_ratio(
    seen: Observation,
    nesting: Nesting,
    radii: Sequence[float],
    source: Source,
    rng: np.random.Generator,
) -> float:
    """The unscaled ratio of a new pattern, at the best of any `radii`; NaN if it has none."""
    drawn, seed, solutions = source.draw(rng), _checks.seed(rng), []
    observers = [partial(_observed_at, seen, radius) for radius in radii] or [partial(seen.redrawn)]
    # BLAS rounds differently with more threads, and their number would follow n_jobs.
    with threadpool_limits(1):
        for observed in observers:
            with suppress(FitError):
                again = observed(drawn)
                nodes = refit_nodes(again, None)
                solutions.append(score.solve(again, nodes, np.random.default_rng(seed)))
        if not solutions:
            return np.nan
        wider, quadrature, *_ = max(solutions, key=lambda solution: solution.maximum.value)
        return max(2 * (wider.value - nesting.maximum(quadrature).value), 0.0)


def _observed_at(seen: Observation, radius: float, drawn: Any) -> Observation:
    """A new pattern under the family of `seen` at another radius, which any discs take too."""
    model = with_radius(seen.family.model, radius)
    data = drawn.centers if isinstance(model, DiscModel) else drawn
    return Observation(Family(model), data, seen.border)
