"""Häggström, van Lieshout and Møller (1999), §5: how fast Swendsen–Wang and Gibbs mix."""

import itertools
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from matplotlib.figure import Figure
from tqdm import tqdm

import discunion as du

SQUARE = du.Rectangle(0, 0, 1, 1)
SAMPLERS = {"Gibbs": du.two_component_gibbs, "Swendsen-Wang": du.swendsen_wang}
DISTANCES = [0.1, 0.05]
CROWDINGS = [1, 1.75, 2.5]  # βR² below, near and above the phase transition
# Swapping the types changes the first count and not the second.
COUNTS = {"n_points_0": "points of one type", "n_points": "all points"}


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write a figure, and a table with a row for each model, sampler and measure."""
    n, sweeps, rows = (2, 100, []) if quick else (5, 15_000, [])
    cases = list(itertools.product(DISTANCES[:1] if quick else DISTANCES, CROWDINGS, SAMPLERS))
    for case, (distance, crowding, name) in enumerate(tqdm(cases, stem.name, disable=None)):
        model = du.WidomRowlinson(SQUARE, 2 * [crowding / distance**2], distance)
        calls = (delayed(measure)(SAMPLERS[name], model, sweeps, [case, i]) for i in range(n))
        results = Parallel(n_jobs)(calls)
        for key in results[0]:
            values = np.array([result[key] for result in results])
            row = {"distance": distance, "crowding": crowding, "sampler": name, "measure": key}
            rows.append(row | {"mean": values.mean(), "error": values.std(ddof=1) / np.sqrt(n)})
    table = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    curves(table).savefig(f"{stem}.png", dpi=90)
    du.write_table(table, f"{stem}.csv")


def measure(sampler: Callable, model: du.Model, sweeps: int, seed: list[int]) -> dict[str, float]:
    """Integrated autocorrelation times, from two chains that start with opposite types.

    One chain that never changes its type would seem to mix well. If these two never do, the
    time for one type comes out near the length of a chain, and is only a lower bound.
    """
    rng = np.random.default_rng(seed)
    places = du.sample_exact(du.Poisson(SQUARE, model.beta[0]), rng=rng).locations
    starts = [du.Points(places, np.full(len(places), label)) for label in model.types]
    sampler(model, 1, start=starts[0], rng=0)  # so that compiling is not timed
    began = time.process_time()
    chains = du.run_chains(sampler, model, sweeps, starts=starts, rng=rng, progress=False)
    seconds_per_sweep = (time.process_time() - began) / (2 * sweeps)
    with warnings.catch_warnings(action="ignore", category=du.ConvergenceWarning):
        means = chains.means  # poor mixing is what is being measured
    times = {}
    for name in COUNTS:
        times[f"{name} sweeps"] = 2 * (sweeps - chains[0].burn_in) / means[name].ess
        times[f"{name} seconds"] = times[f"{name} sweeps"] * seconds_per_sweep
    return times


def curves(table: dict[str, np.ndarray]) -> Figure:
    """Each autocorrelation time against βR²."""
    figure = Figure(figsize=(11, 3.3), layout="constrained")
    panels = itertools.product(COUNTS, ["sweeps", "seconds"])
    for ax, (count, unit) in zip(figure.subplots(1, 4), panels, strict=True):
        for (i, name), distance in itertools.product(enumerate(SAMPLERS), DISTANCES):
            chosen = (table["sampler"] == name) & (table["distance"] == distance)
            chosen &= table["measure"] == f"{count} {unit}"
            style = f"C{i}.--" if distance == DISTANCES[0] else f"C{i}.-"
            x, y, error = (table[key][chosen] for key in ("crowding", "mean", "error"))
            ax.errorbar(x, y, error, fmt=style, label=f"{name}, R = {distance}")
        ax.set(title=COUNTS[count], xlabel="βR²", ylabel=unit, xticks=CROWDINGS, yscale="log")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure
