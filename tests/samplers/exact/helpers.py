"""Checks that serve for every exact method."""

import numpy as np
from scipy import stats

import discunion as du
from discunion.samplers.estimates import estimate
from discunion.samplers.exact import choice
from tests.samplers.laws import assert_mean, independent_mean

LEVEL = 1e-4  # about that of four standard errors


def suits(method):
    """For `models_where`: whether `method` accepts a model."""
    return lambda model: not choice.load(method).obstacle(model)


def assert_count_law(counts, pmf):
    """Check independent counts against their distribution, by χ² with the rare ones pooled."""
    __tracebackhide__ = True
    values = np.arange(max(counts) + 1)
    observed, expected = np.bincount(counts), len(counts) * pmf(values)
    assert not observed[expected == 0].any()
    common = expected >= 5
    observed = np.append(observed[common], observed[~common].sum())
    expected = np.append(expected[common], len(counts) - expected[common].sum())
    kept = expected > 1e-6
    assert stats.chisquare(observed[kept], expected[kept]).pvalue > LEVEL


def assert_like_a_long_chain(model, patterns, steps=10**6, thin=100):
    """Check every statistic's mean, and the whole distribution of the count."""
    __tracebackhide__ = True
    chain = du.metropolis_hastings(model, steps, thin=thin, rng=1)
    found = [model.statistics(pattern) for pattern in patterns]
    for name, expected in chain.means.items():
        if not np.isnan(expected.error):
            drawn = independent_mean([each[name] for each in found])
            assert_mean(drawn, expected.mean, expected.error)
    traced, counts = next(iter(chain.trace.values())), np.array([len(p) for p in patterns])
    for level in np.unique(np.quantile(traced, [0.05, 0.25, 0.5, 0.75, 0.9], method="lower")):
        below = estimate(1.0 * (traced <= level)[len(traced) // 10 :])
        if not np.isnan(below.error):
            error = np.sqrt(below.mean * (1 - below.mean) / len(counts))
            assert_mean(below, np.mean(counts <= level), error)
