"""Comparisons of Monte Carlo estimates with known means."""

import math

import numpy as np

import discunion as du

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
