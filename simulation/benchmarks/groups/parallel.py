"""Independent work on two cores."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import joblib

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave

STRAUSS = du.Strauss(du.Rectangle(0, 0, 3, 3), beta=100, gamma=0.5, distance=0.05)


def two_cores(quick: bool) -> Iterator[Finding]:
    """Long work with n_jobs=2 beside n_jobs=1, once the workers have started."""
    if joblib.cpu_count() < 2:
        yield Skipped("two cores", "there is only one")
        return
    # Work that shares nothing shows what the machine's second core is worth at the time.
    n = 10**4 if quick else 10**8
    bare = {"bare one": Timed(_two_sums, n, 1), "bare two": Timed(_two_sums, n, 2)}
    for name, call in _calls(quick).items():
        one, two = (Timed(partial(call, n_jobs=n_jobs)) for n_jobs in (1, 2))
        seconds = interleave({"one": one, "two": two} | bare, rounds=1 if quick else 5)
        yield Times(f"{name}, one job", seconds["one"])
        yield Figure("speed-up with two", seconds["one"] / seconds["two"])
        yield Figure("that of a bare loop", seconds["bare one"] / seconds["bare two"])
        yield Note("results", "identical" if one.result == two.result else "DIFFERENT")


def _two_sums(n: int, n_jobs: int) -> None:
    joblib.Parallel(n_jobs)(joblib.delayed(sum)(range(n)) for _ in range(2))


def _calls(quick: bool) -> dict[str, Callable[..., Any]]:
    """Each takes `n_jobs`, and returns something that can be compared."""
    n_draws, steps, n_curves, n_refits = (20, 10**4, 19, 10) if quick else (3000, 10**7, 499, 300)
    data, shared = du.sample_exact(STRAUSS, rng=0), {"rng": 1, "progress": False}

    def chains(n_jobs: int) -> Any:
        sampler = du.metropolis_hastings
        return du.run_chains(sampler, STRAUSS, steps, thin=1000, n_jobs=n_jobs, **shared).means

    def envelope(n_jobs: int) -> Any:
        test = du.envelope_test(STRAUSS, data, "L", n_simulations=n_curves, n_jobs=n_jobs, **shared)
        return test.upper["L"].tobytes()

    def bootstrap(n_jobs: int) -> Any:
        options = {"uncertainty": "bootstrap", "n_simulations": n_refits, **shared}
        return du.fit_pseudolikelihood(STRAUSS, data, n_jobs=n_jobs, **options).errors

    return {
        f"{n_draws:,} exact draws": partial(du.sample_exact, STRAUSS, n_draws, **shared),
        f"4 chains of {steps:,} steps": chains,
        f"envelope of {n_curves} simulations": envelope,
        f"bootstrap of {n_refits} fits": bootstrap,
    }


ROWS = {"parallel": two_cores}
