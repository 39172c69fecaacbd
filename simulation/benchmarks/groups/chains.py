"""Steps of Markov chains."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

import discunion as du
from discunion.samplers.estimates import estimate
from simulation.benchmarks import spatstat
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave
from simulation.benchmarks.workloads import INTENSITY, LARGEST_RADIUS

THETA = {
    "area": 0.1,
    "perimeter": -0.1,
    "euler": 0.1,
    "n_holes": 0.1,
    "n_isolated": -0.1,
    "n_boundary_vertices": 0.02,
}
BETA, ETA, RADIUS = 100, 2, 0.05  # the peer's area interaction, on the unit square
THIN = 100


def t_interaction_step(quick: bool) -> Iterator[Finding]:
    """A T-interaction step with six statistics, beside a step of rmh for areaint."""
    from scipy import stats

    steps, rounds = (20_000, 2) if quick else (10**6, 5)
    radius = stats.uniform(0, LARGEST_RADIUS)
    model = du.TInteraction(du.Rectangle(0, 0, 30, 30), INTENSITY, radius, THETA)
    ours = Timed(_chain, model, steps, per=steps)
    if not spatstat.is_installed():
        seconds = interleave({"discunion": ours}, rounds)["discunion"]
        yield from _speed("discunion", seconds, ours.result.means["n_discs"], steps)
        yield Skipped("rmh", spatstat.MISSING)
        return
    with spatstat.running() as r:
        trials = {"discunion": ours, "rmh": partial(_rmh_seconds_per_step, r, steps)}
        seconds = interleave(trials, rounds)
        count = _rmh_mean_count(r, steps)
    yield from _speed("discunion", seconds["discunion"], ours.result.means["n_discs"], steps)
    yield from _speed("rmh", seconds["rmh"], count, steps)
    yield Figure("speed-up on rmh", seconds["rmh"] / seconds["discunion"], at_least=1)
    yield Note("error of rmh's mean count", _difference(count, _exact_area_mean_count(steps)))


def _chain(model: du.TInteraction, steps: int) -> du.Chain:
    return du.metropolis_hastings(model, steps, thin=THIN, rng=1, progress=False)


def _speed(name: str, seconds: np.ndarray, count: du.Estimate, steps: int) -> Iterator[Finding]:
    yield Times(f"{name}, a step at {count.mean:.0f} discs", seconds)
    per_second = count.ess / (seconds * steps)
    yield Figure(f"{name}, effective samples of the count", per_second, "/s")


def _rmh(steps: int, track: bool) -> str:
    model = f'list(cif="areaint", par=list(beta={BETA}, eta={ETA}, r={RADIUS}), w=c(0, 1, 0, 1))'
    control = f"list(nrep={steps}, track={str(track).upper()}, {spatstat.RMH_CONTROL})"
    return f"rmh({model}, start=list(n.start={BETA}), control={control}, verbose=FALSE)"


def _rmh_seconds_per_step(r: spatstat.Spatstat, steps: int) -> float:
    """The cost of a step alone. A call has an overhead in R, which a run of one step shows."""
    return (r.seconds(_rmh(steps, track=False)) - r.seconds(_rmh(1, track=False))) / steps


def _rmh_mean_count(r: spatstat.Spatstat, steps: int) -> du.Estimate:
    changes = 'h$accepted * ifelse(h$proposaltype == "Birth", 1, -1)'
    counts = r.numbers(
        f'x <- {_rmh(steps, track=True)}; h <- attr(x, "history"); n <- cumsum({changes}); '
        f"(n - n[{steps}] + x$n)[seq({THIN}, {steps}, {THIN})]"
    )
    return estimate(counts[len(counts) // 10 :])


def _exact_area_mean_count(steps: int) -> du.Estimate:
    """The peer's model, with exact areas in place of its grid."""
    theta = {"area": -math.log(ETA) / (math.pi * RADIUS**2)}
    model = du.TInteraction(du.Rectangle(0, 0, 1, 1), BETA * ETA, RADIUS, theta)
    return _chain(model, steps).means["n_discs"]


def _difference(peer: du.Estimate, exact: du.Estimate) -> str:
    error = math.hypot(peer.error, exact.error)
    return f"{peer.mean - exact.mean:+.2f} ± {error:.2f}, on {exact.mean:.2f} with exact areas"


ROWS = {"chain-step": t_interaction_step}
