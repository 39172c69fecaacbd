"""Effective samples a second, with and without local moves."""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Note
from simulation.benchmarks.measuring import Timed, interleave

N_HARD, N_CLUMPED = 100, 60
LOCAL = {"step_size": "auto"}


def local_moves(quick: bool) -> Iterator[Finding]:
    """Effective samples a second with uniform and with local moves."""
    torus, steps = du.Torus(0, 0, 1, 1), 10**5 if quick else 2 * 10**6
    for packing in 0.4, 0.6:
        model = du.HardCore(torus, 1, math.sqrt(4 * packing / (math.pi * N_HARD)))
        options = {"n_points": N_HARD, "thin": 200, "observe": partial(_near, model.distance)}
        yield from _compare(f"hard discs at {packing}", model, "n_near", steps, options)
    quermass = partial(du.Quermass, du.Rectangle(0, 0, 15, 15), 0.8, 0.5)
    model = quermass({"perimeter": -3.0})
    yield from _compare("clumps, fixed count", model, "area", steps // 4, {"n_points": N_CLUMPED})
    model = quermass({"perimeter": -1.0})
    yield from _compare("loose clumps, free count", model, "area", steps // 4, {})


def _near(distance: float, points: du.Points) -> dict[str, int]:
    """The pairs within 1.2 diameters, since the statistics of hard discs never vary."""
    from scipy.spatial import KDTree

    tree = KDTree(points.locations % 1, boxsize=1)
    return {"n_near": (tree.count_neighbors(tree, 1.2 * distance) - len(points)) // 2}


def _compare(
    label: str, model: du.Model, statistic: str, steps: int, options: dict[str, Any]
) -> Iterator[Finding]:
    run: Callable[..., du.Chain] = partial(du.metropolis_hastings, model, rng=1, progress=False)
    start = run(steps // 4, **options | LOCAL | {"observe": None}).final
    ways = {"uniform": options, "local": options | LOCAL}
    chains = {name: run(steps, start=start, **own) for name, own in ways.items()}
    # Steps are timed in shorter runs, without the observer, and at the size that was tuned.
    trials = {}
    for name, own in ways.items():
        bare = own | {"observe": None, "step_size": chains[name].step_size}
        trials[name] = Timed(partial(run, steps // 20, start=start, **bare), per=steps // 20)
    seconds = interleave(trials, 7)
    for name, chain in chains.items():
        with warnings.catch_warnings(record=True) as doubts:
            warnings.simplefilter("always", du.ConvergenceWarning)
            mean = chain.means[statistic]
        per_step = np.nan_to_num(mean.ess) / (steps - chain.burn_in)
        yield Figure(f"{label}, {name}", per_step / seconds[name], "/s")
        accepted = ", ".join(f"{share:.2g} of {kind}s" for kind, share in chain.acceptance.items())
        doubt = "; not converged" if doubts else ""
        yield Note(f"  its {statistic}", f"{mean.mean:.4g} ± {mean.error:.2g}; {accepted}{doubt}")


ROWS = {"local-moves": local_moves}
