"""Häggström, van Lieshout and Møller (1999), §5: how long a window stays split between types."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view
from tqdm import tqdm

import discunion as du

SQUARE = du.Rectangle(0, 0, 1, 1)
SAMPLERS = {"Gibbs": du.two_component_gibbs, "Swendsen-Wang": du.swendsen_wang}
DISTANCES = [0.1, 0.07, 0.05]
CROWDING = 2.5  # βR², above the phase transition
# The split is gone once the commoner type has this share for so many sweeps in a row. One sweep
# would not do, since Swendsen–Wang may give the two halves one type and part them again.
MAJORITY, N_IN_A_ROW = 0.9, 10


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write a figure, and a table with a row for each sampler and distance."""
    n, distances, rows = (4, DISTANCES[:1], []) if quick else (30, DISTANCES, [])
    ax = Figure(figsize=(5, 3.3), layout="constrained").subplots()
    for name, sampler in SAMPLERS.items():
        for case, distance in enumerate(tqdm(distances, f"{stem.name}, {name}", disable=None)):
            calls = (delayed(sweeps_to_majority)(sampler, distance, [case, i]) for i in range(n))
            sweeps = np.array(Parallel(n_jobs)(calls))
            row = {"sampler": name, "distance": distance, "sweeps": sweeps.mean()}
            rows.append(row | {"error": sweeps.std(ddof=1) / np.sqrt(n)})
        means, errors = np.transpose([(r["sweeps"], r["error"]) for r in rows[-len(distances) :]])
        ax.errorbar(1 / np.array(distances), means, errors, marker=".", label=name)
    ax.set(xlabel="side of the window / R", ylabel="sweeps", yscale="log")
    ax.legend()
    ax.figure.savefig(f"{stem}.png", dpi=90)
    du.write_table({key: [row[key] for row in rows] for key in rows[0]}, f"{stem}.csv")


def sweeps_to_majority(sampler: Callable, distance: float, seed: list[int]) -> int:
    """Start with one type in each half of the window, and run until either has taken over."""
    rng, beta = np.random.default_rng(seed), CROWDING / distance**2
    places = du.sample_exact(du.Poisson(SQUARE, beta), rng=rng).locations
    places = places[abs(places[:, 1] - 0.5) > distance / 2]
    start = du.Points(places, (places[:, 1] > 0.5).astype(int))
    model = du.WidomRowlinson(SQUARE, (beta, beta), distance)
    chain = sampler(model, 16, start=start, rng=rng, progress=False)
    while True:
        share = chain.trace["n_points_0"] / chain.trace["n_points"]
        runs = sliding_window_view(np.maximum(share, 1 - share), N_IN_A_ROW)
        if (taken := runs.min(axis=1) >= MAJORITY).any():
            return int(taken.argmax()) + 1
        chain = chain.resume(chain.steps // 2, progress=False)
