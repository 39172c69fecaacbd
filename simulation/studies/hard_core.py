"""Berthelsen and Møller (2002), Figure 8: how far back three exact samplers must start."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats
from tqdm import tqdm

import discunion as du

SQUARE = du.Rectangle(0, 0, 1, 1)
DISTANCES = [0.005, 0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.07, 0.075, 0.08]
SAMPLERS = {
    "clan of ancestors": {"method": "clan"},
    "doubling": {"method": "dominated", "scheme": "doubling", "first": 1},
    "refined doubling": {"method": "dominated", "scheme": "refined", "first": 1},
}


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write a figure, and a table with a row for each sampler and hard-core distance."""
    size, distances, rows = (10, [0.01, 0.08], []) if quick else (500, DISTANCES, [])
    ax = Figure(figsize=(5, 3.3), layout="constrained").subplots()
    for name, method in SAMPLERS.items():
        options = {**method, "report": True, "n_jobs": n_jobs, "progress": False}
        for seed, distance in enumerate(tqdm(distances, f"{stem.name}, {name}", disable=None)):
            model = du.Strauss(SQUARE, beta=100, gamma=0, distance=distance)
            jumps = [draw.n_jumps for draw in du.sample_exact(model, size, rng=seed, **options)]
            row = {"sampler": name, "distance": distance, "jumps": np.mean(jumps)}
            rows.append(row | {"error": stats.sem(jumps)})
        means, errors = np.transpose([(r["jumps"], r["error"]) for r in rows[-len(distances) :]])
        ax.errorbar(distances, means, errors, marker=".", label=name)
    ax.set(xlabel="R", ylabel="mean jumps to coalescence", yscale="log")
    ax.legend()
    ax.figure.savefig(f"{stem}.png", dpi=90)
    du.write_table({key: [row[key] for row in rows] for key in rows[0]}, f"{stem}.csv")
