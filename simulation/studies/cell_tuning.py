"""van Lieshout and Stoica (2006), Tables 1 and 2: tuning exact Metropolis–Hastings on cells."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy import stats
from tqdm import tqdm

import discunion as du

RATE = 50
MODEL = du.Poisson(du.Rectangle(0, 0, 1, 1), RATE)
# Birth probability and mesh, with the paper's mean steps and jumps. Table 1 adapts the mesh.
PAPER = {
    (0.01, None): (34471.94, 690.80),
    (0.10, None): (4816.90, 965.64),
    (0.25, None): (4048.90, 2023.12),
    (0.45, None): (24707.07, 22233.11),
    (0.10, 25): (6520.83, 1304.47),
    (0.10, 30): (9437.18, 1890.16),
    (0.10, 35): (13828.10, 2768.14),
    (0.10, 40): (17580.03, 3518.75),
}


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write both tables as one, with the paper's figures, and a plot of ours against those."""
    size, rows = 10 if quick else 1000, []
    options = {"method": "metropolis", "report": True, "n_jobs": n_jobs, "progress": False}
    for seed, ((p, mesh), paper) in enumerate(tqdm(PAPER.items(), stem.name, disable=None)):
        mesh = mesh or math.ceil(math.sqrt(RATE * (1 - p) / p))
        draws = du.sample_exact(MODEL, size, birth_probability=p, mesh=mesh, rng=seed, **options)
        costs = np.transpose([(draw.coalescence_time, draw.n_jumps) for draw in draws])
        row = {"birth_probability": p, "mesh": mesh}
        for name, ours, theirs in zip(["steps", "jumps"], costs, paper, strict=True):
            row |= {name: ours.mean(), f"{name}_error": stats.sem(ours), f"{name}_paper": theirs}
        rows.append(row)
    table = {key: [row[key] for row in rows] for key in rows[0]}
    ax = Figure(figsize=(4, 3.6), layout="constrained").subplots()
    for name in "steps", "jumps":
        ax.errorbar(
            table[f"{name}_paper"], table[name], table[f"{name}_error"], fmt=".", label=name
        )
    ax.plot([500, 50_000], [500, 50_000], color="silver", zorder=0)
    ax.set(xlabel="the paper's mean", ylabel="our mean", xscale="log", yscale="log")
    ax.legend()
    ax.figure.savefig(f"{stem}.png", dpi=90)
    du.write_table(table, f"{stem}.csv")
