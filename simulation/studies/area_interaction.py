"""Baddeley and van Lieshout (1995), Figure 1: ordered and clustered patterns of 100 points."""

import math
from pathlib import Path

from matplotlib.figure import Figure
from tqdm import tqdm

import discunion as du

WINDOW, RADIUS, N_POINTS = du.Rectangle(0, 0, 256, 256), 5, 100
# γ^(−πr²), the factor that a lone disc adds to the density. The paper has no middle panel.
FACTORS = {"ordered": 10, "independent": 1, "clustered": 0.1}


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write a pattern for each γ, and a table with the mean area of the union."""
    steps, rows = 5000 if quick else 10**6, []
    figure = Figure(figsize=(9, 3.3), layout="constrained")
    for seed, (name, factor) in enumerate(tqdm(FACTORS.items(), stem.name, disable=None), 1):
        log_gamma = -math.log(factor) / (math.pi * RADIUS**2)
        # With the number of points fixed, beta plays no part.
        model = du.AreaInteraction(WINDOW, beta=1e-3, log_gamma=log_gamma, radius=RADIUS)
        chain = du.ripley(model, steps, n_points=N_POINTS, rng=seed, progress=False)
        gamma, area = math.exp(log_gamma), chain.means["area"]
        rows.append({"pattern": name, "gamma": gamma, "area": area.mean, "error": area.error})
        discs = du.Discs(chain.final.locations, RADIUS)
        ax = du.plot_union(discs, window=WINDOW, ax=figure.add_subplot(1, 3, seed))
        ax.set(title=f"{name}, γ = {gamma:.5f}", xlim=(-6, 262), ylim=(-6, 262))
        ax.set_axis_off()
    figure.savefig(f"{stem}.png", dpi=90)
    du.write_table({key: [row[key] for row in rows] for key in rows[0]}, f"{stem}.csv")
