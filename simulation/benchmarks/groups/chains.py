"""Steps of Markov chains, beside those of spatstat's rmh."""

from collections.abc import Iterator
from functools import partial

import numpy as np

import discunion as du
from simulation.benchmarks import rmh, spatstat
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave
from simulation.benchmarks.workloads import INTENSITY, LARGEST_RADIUS, area_interaction, strauss

THETA = {
    "area": 0.1,
    "perimeter": -0.1,
    "euler": 0.1,
    "n_holes": 0.1,
    "n_isolated": -0.1,
    "n_boundary_vertices": 0.02,
}
LARGE_SIDE, LARGE_SIDE_IF_QUICK = 10, 2
# rmh's step grows with the pattern, so it takes fewer there: too few to tell its mixing.
LARGE_PEER_SHARE = 10


def t_interaction_step(quick: bool) -> Iterator[Finding]:
    """A T-interaction step with six statistics, beside a step of rmh for areaint."""
    from scipy import stats

    radius = stats.uniform(0, LARGEST_RADIUS)
    model = du.TInteraction(du.Rectangle(0, 0, 30, 30), INTENSITY, radius, THETA)
    yield from _compare(model, area_interaction(1), quick)


def area_step(quick: bool) -> Iterator[Finding]:
    """An area-interaction step on the unit square and on 10 × 10, beside rmh."""
    small, large = area_interaction(1), area_interaction(_large_side(quick))
    yield from _compare(small, small, quick)
    yield from _compare(large, large, quick, is_large=True)


def strauss_step(quick: bool) -> Iterator[Finding]:
    """A Strauss step on the unit square and on 10 × 10, beside rmh."""
    small, large = strauss(1), strauss(_large_side(quick))
    yield from _compare(small, small, quick)
    yield from _compare(large, large, quick, is_large=True)


def _large_side(quick: bool) -> int:
    return LARGE_SIDE_IF_QUICK if quick else LARGE_SIDE


def _compare(
    model: du.Model, peer_model: du.Model, quick: bool, is_large: bool = False
) -> Iterator[Finding]:
    steps, rounds = (10**5, 2) if quick else (10**6, 9)
    peer_steps = steps // LARGE_PEER_SHARE if is_large else steps
    run = partial(du.metropolis_hastings, thin=rmh.THIN, rng=1, progress=False)
    start, peer_start = (run(m, steps, start="poisson").final for m in (model, peer_model))
    ours = Timed(partial(run, model, steps, start=start), per=steps)
    trials, n = {"discunion": ours}, len(peer_start)
    with spatstat.running() as r:
        if r:
            # A call has an overhead in R, which a run of one step shows.
            calls = (rmh.call(peer_model, k, n, track=False) for k in (peer_steps, 1))
            trials["rmh"] = r.trial(*calls, per=peer_steps)
        seconds = interleave(trials, rounds)
        peer_count = rmh.mean_count(r, peer_model, steps, n) if r and not is_large else None
    yield from _speed("discunion", seconds["discunion"], _count(ours.result), steps)
    if not r:
        yield Skipped("rmh", spatstat.MISSING)
        return
    if peer_count:
        yield from _speed("rmh", seconds["rmh"], peer_count, steps)
        exact = _count(run(peer_model, steps))
        yield Note("error of rmh's mean count", rmh.difference(peer_count, exact))
    else:
        yield Times(f"rmh, a step at {n:,} points", seconds["rmh"])
    yield Figure("speed-up on rmh", seconds["rmh"] / seconds["discunion"])


def _count(chain: du.Chain) -> du.Estimate:
    return next(iter(chain.means.values()))


def _speed(name: str, seconds: np.ndarray, count: du.Estimate, steps: int) -> Iterator[Finding]:
    yield Times(f"{name}, a step at {count.mean:,.0f} points", seconds)
    per_second = count.ess / (seconds * steps)
    yield Figure(f"{name}, effective samples of the count", per_second, "/s")


ROWS = {"chain-step": t_interaction_step, "area-step": area_step, "strauss-step": strauss_step}
