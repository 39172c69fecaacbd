"""A plot of cost against the size of the pattern."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import discunion as du
from simulation.benchmarks import rmh, spatstat
from simulation.benchmarks.findings import Finding, Note, Skipped
from simulation.benchmarks.groups.characteristics import lifted_hull, shapely_union
from simulation.benchmarks.measuring import Timed, Trial, interleave
from simulation.benchmarks.workloads import area_interaction, standard_discs, strauss

PLOT = Path("build/benchmarks/cost.png")
# Each way to measure a union, and the most discs that it is given.
MEASURERS = {
    "discunion": (du.characteristics, 10**6),
    "ConvexHull": (lifted_hull, 10**5),
    "shapely": (shapely_union, 10**4),
}
SIDES, LARGEST_SIDE_FOR_RMH = (1, 3, 10, 30), 10


def growth(quick: bool) -> Iterator[Finding]:
    """A plot of the cost of a disc and of a step, against the size of the pattern."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.4), layout="constrained")
    left, right = figure.subplots(1, 2)
    _plot_measuring(left, [100, 1000] if quick else [10**k for k in range(2, 7)])
    with spatstat.running() as r:
        _plot_steps(right, r, *((SIDES[:2], 10**4) if quick else (SIDES, 10**6)))
    if not r:
        yield Skipped("rmh", spatstat.MISSING)
    left.set(title="All characteristics", xlabel="discs", ylabel="µs for each disc")
    right.set(title="Metropolis–Hastings", xlabel="points", ylabel="µs for each step")
    for ax in left, right:
        ax.legend(frameon=False, fontsize="small")
    PLOT.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(PLOT, dpi=90)
    yield Note("written to", str(PLOT))


def _plot_measuring(ax: Any, sizes: list[int]) -> None:
    for name, (measure, most) in MEASURERS.items():
        trials = {n: Timed(measure, standard_discs(n), per=n) for n in sizes if n <= most}
        _draw(ax, trials, label=name)


def _plot_steps(ax: Any, r: spatstat.Spatstat | None, sides: tuple[int, ...], steps: int) -> None:
    for name, on_square, color in ("Strauss", strauss, "C0"), ("area", area_interaction, "C1"):
        ours, theirs, few = {}, {}, steps // 10
        for side in sides:
            model = on_square(side)
            chain = du.metropolis_hastings(model, steps, start="poisson", rng=1, progress=False)
            n = len(chain.final)
            ours[n] = Timed(partial(chain.resume, steps, progress=False), per=steps)
            if r and side <= LARGEST_SIDE_FOR_RMH:
                theirs[n] = r.trial(
                    *(rmh.call(model, k, n, track=False) for k in (few, 1)), per=few
                )
        _draw(ax, ours, label=f"discunion, {name}", color=color)
        if theirs:
            _draw(ax, theirs, label=f"rmh, {name}", color=color, linestyle="--")


def _draw(ax: Any, trials: dict[Any, Trial], **style: Any) -> None:
    seconds = interleave(trials, rounds=3)
    ax.loglog(list(seconds), 1e6 * np.median(list(seconds.values()), axis=1), marker="o", **style)


ROWS = {"growth": growth}
