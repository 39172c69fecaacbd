"""Every call that takes `n_jobs`, on models that hold lambdas. Each returns plain data."""

from scipy import stats

import discunion as du
from tests.models.cases import POLYGON

SLOPED = du.Strauss(POLYGON, lambda x, y: 90 - 40 * x, 0.5, 0.07, beta_bound=90)
STRAUSS = du.Strauss(du.Rectangle(0, 0, 1, 1), beta=100, gamma=0.5, distance=0.05)
DISCS = du.TInteraction(du.Rectangle(0, 0, 8, 8), 0.8, stats.uniform(0.2, 0.4), {"area": 0.3})
CUSTOM = du.CustomModel(
    POLYGON, 40, 0.1, lambda _, near: -len(near), log_bound=0, behavior="repulsive", check=False
)


def exact_draws(n_jobs, model=SLOPED):
    return [draw.locations for draw in du.sample_exact(model, 41, rng=1, n_jobs=n_jobs)]


def chains(n_jobs, model=SLOPED):
    begun = du.run_chains(du.metropolis_hastings, model, 1000, n_chains=3, rng=1, n_jobs=n_jobs)
    return begun.resume(1000, n_jobs=n_jobs).draws


def envelope(n_jobs, summary="L"):
    data = du.sample_exact(SLOPED, rng=1)
    found = du.envelope_test(SLOPED, data, summary, n_simulations=19, rng=2, n_jobs=n_jobs)
    return found.p_value, [(found.lower[name], found.upper[name]) for name in found.observed]


def bootstrap(n_jobs, fit=du.fit_pseudolikelihood, model=STRAUSS, n_nodes=20_000):
    data = du.metropolis_hastings(model, 10**4, rng=1).final
    options = {"uncertainty": "bootstrap", "n_simulations": 10, "n_nodes": n_nodes}
    errors = dict(fit(model, data, rng=2, n_jobs=n_jobs, **options).errors)
    assert all(error > 0 for error in errors.values())
    return errors


CALLS = {
    "exact draws": exact_draws,
    "exact draws of a custom model": lambda n_jobs: exact_draws(n_jobs, CUSTOM),
    "chains": chains,
    "chains of a custom model": lambda n_jobs: chains(n_jobs, CUSTOM),
    "chains of discs": lambda n_jobs: chains(n_jobs, DISCS),
    "envelope": envelope,
    "envelope of a lambda": lambda n_jobs: envelope(n_jobs, lambda p: p.locations.mean(axis=0)),
    "pseudolikelihood": bootstrap,
    "Takacs–Fiksel": lambda n_jobs: bootstrap(n_jobs, du.fit_takacs_fiksel, DISCS),
}
