"""Comparisons of Monte Carlo estimates with known means."""

import math
import warnings

import numpy as np

import discunion as du
from discunion.samplers.estimates import estimate

STANDARD_ERRORS = 4


def z_score(estimate, expected, error=0):
    """How many combined standard errors `estimate` is from `expected`, whose own is `error`."""
    return (estimate.mean - expected) / math.hypot(estimate.error, error)


def assert_mean(estimate, expected, error=0):
    """Check that `estimate` is within four combined standard errors. An error of NaN fails."""
    __tracebackhide__ = True
    z = z_score(estimate, expected, error)
    assert abs(z) <= STANDARD_ERRORS, f"{estimate} is {z:+.1f} standard errors from {expected}"


def independent_mean(draws):
    """The `Estimate` from independent draws."""
    n = len(draws)
    return du.Estimate(float(np.mean(draws)), float(np.std(draws, ddof=1)) / math.sqrt(n), n)


def assert_poisson(count, mean):
    """Check one large Poisson count."""
    __tracebackhide__ = True
    assert_mean(du.Estimate(count, math.sqrt(mean), 1), mean)


def states_of(chain, n_states, gap):
    """Patterns from a chain, `gap` steps apart. Its `thin` should be large, to keep it light."""
    return [(chain := chain.resume(gap)).final for _ in range(n_states)]


def assert_gnz(model, patterns, weights=None):
    """Check the Georgii–Nguyen–Zessin identity on patterns from `model`.

    For any h, the sum of h(x, X − x) over the points has the mean of ∫ h(u, X)·λ(u, X) du. Here h
    is 1, a step in n, steps in λ, in x and in the mark, each damped so that h·λ is bounded.
    `weights` are for the states of a jump chain: how long each is held.
    """
    __tracebackhide__ = True
    rng, n_tried = np.random.default_rng(0), 24
    tried = model.reference.draw_items(rng, len(patterns) * n_tried).reshape(len(patterns), n_tried)
    # Uniform items have the density of the activity, less its thinning, over the mass.
    unthinned = tried.flatten()
    unthinned["log_thinning"] = 0
    volume = model.reference.mass / np.exp(model.reference.log_activity(unthinned))
    if model.reference.marks_follow_places:  # then the activity is worked out from the place
        volume *= np.exp(tried["log_thinning"].ravel())
    typical_n, typical = (
        np.mean([len(p) for p in patterns]),
        model.reference.mass / model.reference.window.area,
    )

    middle_x, mean_mark = np.median(tried["x"]), tried["mark"].mean()

    def test_functions(items, intensity, n):
        steps = [
            np.ones(len(items)),
            np.full(len(items), n < typical_n),
            intensity < 0.7 * typical,
            items["x"] < middle_x,
            items["mark"] > mean_mark,
        ]
        return np.array(steps) / (1 + intensity / (4 * typical))

    sums, integrals = [], []
    for pattern, items, weight in zip(patterns, tried, volume.reshape(tried.shape), strict=True):
        own = model.conditional_intensity(pattern)
        assert (own > 0).all(), "the model forbids this pattern"
        sums.append(
            test_functions(model.reference.unpack(pattern), own, len(pattern) - 1).sum(axis=1)
        )
        new = model.conditional_intensity(pattern, model.reference.pattern(items))
        integrals.append((test_functions(items, new, len(pattern)) * new * weight).mean(axis=1))
    weights = np.ones(len(patterns)) if weights is None else np.asarray(weights)
    residuals = (np.array(sums) - integrals) * weights[:, None] / weights.mean()
    # The variance of a rare count goes with its mean. So, as in a score test, it is taken at the
    # mean that the identity gives, where chance has left the sample with fewer.
    seen, expected = (np.average(each, axis=0, weights=weights) for each in (sums, integrals))
    shortfalls = np.maximum(expected / np.maximum(seen, 1 / len(patterns)), 1)
    for column, shortfall in zip(residuals.T, shortfalls, strict=True):
        if np.ptp(column) > 0:
            found = estimate(column)
            assert_mean(found._replace(error=found.error * math.sqrt(shortfall)), 0)
    # Too few or too similar patterns would pass on their wide errors alone.
    assert estimate(residuals[:, 0]).error < 0.05 * seen[0]


def means_of_short(chain):
    """The means of a run that is too short to trust, for a test of something else."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", du.ConvergenceWarning)
        return chain.means
