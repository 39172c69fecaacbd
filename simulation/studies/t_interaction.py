"""Møller and Helisová (2008), Figure 3: six T-interaction processes on a 30 × 30 square."""

from pathlib import Path

from matplotlib.figure import Figure
from scipy import stats
from tqdm import tqdm

import discunion as du

WINDOW, INTENSITY, RADIUS = du.Rectangle(0, 0, 30, 30), 0.2, stats.uniform(0, 2)
PANELS = {
    "a": {},
    "b": {"area": 0.1},
    "c": {"area": -0.1},
    "d": {"area": 0.6, "perimeter": -1, "n_components": 1},
    "e": {"area": 0.6, "perimeter": -1, "n_components": 2},
    "f": {"area": 0.6, "perimeter": -1, "n_components": 5},
}
STATISTICS = "n_discs", "area", "perimeter", "n_components", "n_holes"


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write a pattern of each process, and a table with a row for each panel and statistic."""
    steps, rows = 20_000 if quick else 2 * 10**6, []
    # If chains from a bare and from a covered window agree, neither is stuck in one phase.
    starts = ["empty", du.sample_exact(du.Boolean(WINDOW, 3 * INTENSITY, RADIUS), rng=0)]
    options = {"starts": starts, "burn_in": steps // 4, "n_jobs": n_jobs, "progress": False}
    figure = Figure(figsize=(9, 6.4), layout="constrained")
    for seed, (panel, theta) in enumerate(tqdm(PANELS.items(), stem.name, disable=None), 1):
        model = du.TInteraction(WINDOW, INTENSITY, RADIUS, theta)
        chains = du.run_chains(du.metropolis_hastings, model, steps, rng=seed, **options)
        for name in STATISTICS:
            rows.append((panel, name, *chains.means[name], chains.r_hat[name]))
        ax = figure.add_subplot(2, 3, seed)
        du.plot_union(chains[0].final, window=WINDOW, ax=ax)
        du.plot_tessellation(chains[0].final, ax=ax)
        weights = ", ".join(f"{name} {weight}" for name, weight in theta.items())
        ax.set_title(f"({panel}) {weights or 'no interaction'}", fontsize=9)
        ax.set(xlim=(-2, 32), ylim=(-2, 32))
        ax.set_axis_off()
    figure.savefig(f"{stem}.png", dpi=90)
    columns = "panel", "statistic", "mean", "error", "ess", "r_hat"
    du.write_table(dict(zip(columns, zip(*rows, strict=True), strict=True)), f"{stem}.csv")
