"""Berthelsen and Møller (2002), Figures 2 and 3: Strauss processes with two laws for the count."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats
from tqdm import tqdm

import discunion as du

SQUARE, DISTANCE = du.Rectangle(0, 0, 1, 1), 0.05
GAMMAS = [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 0.99, 1]
# Both laws have mean 100. Each comes with the sampler that the paper uses for it.
LAWS = {
    "Poisson": ({"beta": 100}, "dominated"),
    "geometric": ({"counts": stats.geom(1 / 101, loc=-1)}, "catastrophe"),
}


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write three patterns, the mean count against γ, and a table of each."""
    coupled_patterns(stem)
    size, gammas, rows = (20, [0, 0.5, 1], []) if quick else (500, GAMMAS, [])
    ax = Figure(figsize=(5, 3.3), layout="constrained").subplots()
    for law, (parameters, method) in LAWS.items():
        options = {"method": method, "n_jobs": n_jobs, "progress": False}
        for seed, gamma in enumerate(tqdm(gammas, f"{stem.name}, {law}", disable=None)):
            model = du.Strauss(SQUARE, gamma=gamma, distance=DISTANCE, **parameters)
            counts = [len(points) for points in du.sample_exact(model, size, rng=seed, **options)]
            row = {"counts": law, "gamma": gamma, "mean": np.mean(counts)}
            rows.append(row | {"error": stats.sem(counts)})
        means, errors = np.transpose([(row["mean"], row["error"]) for row in rows[-len(gammas) :]])
        ax.errorbar(gammas, means, errors, marker=".", label=law)
    ax.set(xlabel="γ", ylabel="mean number of points", ylim=(0, None))
    ax.legend()
    ax.figure.savefig(f"{stem}.png", dpi=90)
    du.write_table({key: [row[key] for row in rows] for key in rows[0]}, f"{stem}.csv")


def coupled_patterns(stem: Path) -> None:
    """Figure 2. With one seed, all three patterns are thinned from one dominating process."""
    figure, gammas = Figure(figsize=(9, 3.3), layout="constrained"), [1, 0.5, 0]
    models = [du.Strauss(SQUARE, 100, gamma, DISTANCE) for gamma in gammas]
    patterns = [du.sample_exact(model, method="dominated", rng=1) for model in models]
    for ax, gamma, points in zip(figure.subplots(1, 3), gammas, patterns, strict=True):
        ax.plot(*patterns[0].locations.T, "o", color="silver", fillstyle="none", markersize=6)
        du.plot_points(points, window=SQUARE, ax=ax).set_title(f"γ = {gamma}")
        ax.set_axis_off()
    figure.savefig(f"{stem}-patterns.png", dpi=90)
    sets = [set(map(tuple, points.locations)) for points in patterns]
    table = {"gamma": gammas, "n_points": [len(points) for points in sets]}
    for gamma, other in zip(gammas, sets, strict=True):
        table[f"not_in_{gamma}"] = [len(points - other) for points in sets]
    du.write_table(table, f"{stem}-patterns.csv")
