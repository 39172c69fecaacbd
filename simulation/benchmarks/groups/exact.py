"""Exact draws, beside spatstat's exact and approximate ones."""

import math
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

import discunion as du
from simulation.benchmarks import rmh, spatstat
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave
from simulation.benchmarks.workloads import area_interaction, strauss

RMH_DEFAULT_STEPS = 5 * 10**5


def strauss_draw(quick: bool) -> Iterator[Finding]:
    """An exact Strauss draw on the unit square and on 10 × 10, beside rStrauss."""
    side, few, many = (2, 2, 10) if quick else (10, 10, 1000)
    small, large = strauss(1), strauss(side)
    yield from _compare(small, many, "rStrauss", _r_strauss(small, many), many, 2 if quick else 5)
    yield from _compare(large, few, "rStrauss", _r_strauss(large, 1), 1, rounds=2)

    trials = {"small": _draws(small, many), "large": _draws(large, few)}
    seconds = interleave(trials, rounds=3)
    n, more = (np.mean([len(pattern) for pattern in trial.result]) for trial in trials.values())
    yield Note("growth of n log n", f"{more * math.log(more) / (n * math.log(n)):.0f}×")
    yield Figure("growth of the time", seconds["large"] / seconds["small"])
    peaks = np.array(
        [[_peak_bytes(model, seed) for seed in range(few)] for model in (small, large)]
    )
    yield Figure("growth of the peak memory", peaks[1].mean() / peaks[0].mean())
    yield Figure("peak memory of the larger draw", peaks[1] / 1e6, " MB")


def area_draw(quick: bool) -> Iterator[Finding]:
    """An exact area-interaction draw, beside a default run of rmh."""
    model, size, steps = area_interaction(1), *((5, 10**4) if quick else (200, RMH_DEFAULT_STEPS))
    yield from _compare(model, size, "rmh", rmh.call(model, steps, 100, track=False), 1, rounds=3)


def _compare(
    model: du.Model, size: int, peer: str, call: str, per: int, rounds: int
) -> Iterator[Finding]:
    trials = {"discunion": _draws(model, size)}
    with spatstat.running() as r:
        seconds = interleave(trials | ({peer: r.trial(call, per=per)} if r else {}), rounds)
    for name, values in seconds.items():
        yield Times(f"{name}, a draw on an area of {model.window.area:g}", values)
    if r:
        yield Figure(f"speed-up on {peer}", seconds[peer] / seconds["discunion"])
    else:
        yield Skipped(peer, spatstat.MISSING)


def _draws(model: du.Model, size: int) -> Timed:
    return Timed(partial(du.sample_exact, model, size, rng=1, progress=False), per=size)


def _r_strauss(model: du.Strauss, size: int) -> str:
    parameters = f"{model.beta}, {model.gamma}, {model.distance}, square({model.window.xmax})"
    return f"rStrauss({parameters}, expand=FALSE, nsim={size})"


def _peak_bytes(model: du.Model, seed: int) -> int:
    """Compiled code allocates nothing, so Python sees it all."""
    tracemalloc.start()
    try:
        du.sample_exact(model, rng=seed, progress=False)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


ROWS = {"strauss-draw": strauss_draw, "area-draw": area_draw}
