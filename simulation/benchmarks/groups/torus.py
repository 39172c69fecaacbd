"""The union on a torus, beside the same work in the plane."""

from collections.abc import Iterator
from functools import partial

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Times
from simulation.benchmarks.groups.chains import THETA
from simulation.benchmarks.measuring import Timed, interleave
from simulation.benchmarks.workloads import INTENSITY, LARGEST_RADIUS, side_for, standard_discs


def measuring(quick: bool) -> Iterator[Finding]:
    """All the characteristics on a torus, beside those in the plane."""
    n = 1000 if quick else 10**6
    discs, torus = standard_discs(n), du.Torus(0, 0, side_for(n), side_for(n))
    trials = {"plane": Timed(du.characteristics, discs)}
    yield from _compare(f"{n:,} discs", trials | {"torus": Timed(du.characteristics, discs, torus)})


def stepping(quick: bool) -> Iterator[Finding]:
    """A T-interaction step with six statistics on a torus, beside one in its rectangle."""
    from scipy import stats

    steps, radius = 10**4 if quick else 300_000, stats.uniform(0, LARGEST_RADIUS)
    run = partial(du.metropolis_hastings, steps=steps, thin=100, rng=1, progress=False)
    for side in (30,) if quick else (30, 100, 300):
        trials = {}
        for name, kind in ("plane", du.Rectangle), ("torus", du.Torus):
            model = du.TInteraction(kind(0, 0, side, side), INTENSITY, radius, THETA)
            start = run(model, start="poisson").final
            trials[name] = Timed(partial(run, model, start=start), per=steps)
        yield from _compare(f"a step on {side} × {side}", trials)


def _compare(work: str, trials: dict[str, Timed]) -> Iterator[Finding]:
    seconds = interleave(trials, rounds=5)
    yield Times(f"{work}, in the plane", seconds["plane"])
    yield Figure("on a torus, over that", seconds["torus"] / seconds["plane"])


ROWS = {"torus": measuring, "torus-step": stepping}
