"""Adding and removing one disc: from Python, and as the steps of a chain on a large union."""

import math
import time
from collections.abc import Iterator
from functools import partial

import numpy as np

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Note, Times
from simulation.benchmarks.groups.chains import THETA
from simulation.benchmarks.measuring import Timed, interleave
from simulation.benchmarks.workloads import INTENSITY, LARGEST_RADIUS, side_for, standard_discs

FEW, MANY, MANY_IF_QUICK = 200, 10**5, 2000
THRESHOLD = 0.18  # the intensity at which the discs begin to percolate under THETA
GAIN = 1.2  # the discs that THETA brings for each of the reference process
SETTLING_STEPS_PER_DISC = 10


def from_python(quick: bool) -> Iterator[Finding]:
    """`PowerDiagram.add` and `remove`, called from Python on the standard workload."""
    n_calls, rounds = (200, 2) if quick else (5000, 9)
    for n in 1000, MANY_IF_QUICK if quick else MANY:
        diagram, rng = du.PowerDiagram(standard_discs(n)), np.random.default_rng(1)
        batch = n // 100  # so that the density stays as it is
        high = side_for(n), side_for(n), LARGEST_RADIUS
        seconds = np.zeros((1 + rounds, 2))
        for row in seconds:
            for discs in rng.uniform(0, high, (n_calls // batch, batch, 3)).tolist():
                row += _add_then_remove(diagram, discs)
        for name, microseconds in zip(
            ("add", "remove"), 1e6 * seconds[1:].T / n_calls, strict=True
        ):
            yield Figure(f"{name}, among {n:,} discs", microseconds, " µs")


def _add_then_remove(diagram: du.PowerDiagram, discs: list[list[float]]) -> tuple[float, float]:
    """The seconds to add `discs`, and to remove as many of the oldest."""
    oldest = diagram.keys()[: len(discs)]
    start = time.perf_counter()
    for x, y, radius in discs:
        diagram.add(x, y, radius)
    middle = time.perf_counter()
    for key in oldest:
        diagram.remove(key)
    return middle - start, time.perf_counter() - middle


def large_union_step(quick: bool) -> Iterator[Finding]:
    """A T-interaction step with six statistics, at 100,000 discs against 200."""
    many, steps, rounds = (MANY_IF_QUICK, 10**4, 2) if quick else (MANY, 3 * MANY, 3)
    for name, intensity in ("standard intensity", INTENSITY), ("near percolation", THRESHOLD):
        chains = [_settled(n, intensity) for n in (FEW, many)]
        trials = {str(i): partial(_step_seconds, chain, steps) for i, chain in enumerate(chains)}
        few_seconds, many_seconds = interleave(trials, rounds).values()
        yield Times(f"{name}, at {len(chains[0].final):,} discs", few_seconds)
        sizes = du.DiscUnion(chains[1].final).component_table()["n_discs"]
        yield Figure(f"  at {sizes.sum():,}", many_seconds / few_seconds)
        yield Note("  in its largest component", f"{sizes.max() / sizes.sum():.0%} of the discs")


def _settled(n: int, intensity: float) -> du.Chain:
    from scipy import stats

    side = math.sqrt(n / (GAIN * intensity))
    window = du.Rectangle(0, 0, side, side)
    model = du.TInteraction(window, intensity, stats.uniform(0, LARGEST_RADIUS), THETA)
    steps = SETTLING_STEPS_PER_DISC * max(n, MANY_IF_QUICK)
    return du.metropolis_hastings(model, steps, start="poisson", rng=1, progress=False)


def _step_seconds(chain: du.Chain, steps: int) -> float:
    """Resuming copies the chain and builds the final pattern, which is no part of a step."""
    resume = partial(chain.resume, progress=False)
    return Timed(resume, steps, per=steps)() - Timed(resume, 0, per=steps)()


ROWS = {"updates": from_python, "union-step-scaling": large_union_step}
