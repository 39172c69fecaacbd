"""Häggström, van Lieshout and Møller (1999), Figures 1–3: exact draws of the symmetric mixture."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from tqdm import tqdm

import discunion as du

SQUARE = du.Rectangle(0, 0, 1, 1)
BETAS = {0.2: [5, 10, 20, 30, 40, 50, 60, 70, 80], 0.1: [10, 20, 50, 100, 125, 150, 175, 200]}
SHOWN = [(0.2, 30), (0.2, 80), (0.1, 100), (0.1, 200)]  # distance and beta in Figure 2
QUANTILES = [0.05, 0.25, 0.75, 0.95]
# The paper's tries start 2, 4, 8, … sweeps back.
OPTIONS = {"method": "gibbs", "first": 2, "report": True, "max_jumps": 10**8, "progress": False}


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write the curves, four patterns, and a table with a row for each model and statistic."""
    size, rows = 4 if quick else 100, []
    cases = [(distance, beta) for distance, betas in BETAS.items() for beta in betas]
    patterns = Figure(figsize=(11, 3), layout="constrained")
    for seed, (distance, beta) in enumerate(tqdm(cases, stem.name, disable=None)):
        if quick and beta * distance**2 > 1.7:  # draws are slow from here on
            continue
        model = du.WidomRowlinson(SQUARE, (beta, beta), distance)
        draws = du.sample_exact(model, size, rng=seed, n_jobs=n_jobs, **OPTIONS)
        for name, values in statistics(draws).items():
            row = {"distance": distance, "beta": beta, "statistic": name, "mean": values.mean()}
            row["error"] = values.std(ddof=1) / np.sqrt(size)
            rows.append(row | {f"q{q}": np.quantile(values, q) for q in QUANTILES})
        if (distance, beta) in SHOWN:
            ax = patterns.add_subplot(1, 4, SHOWN.index((distance, beta)) + 1)
            du.plot_points(draws[0].pattern, window=SQUARE, ax=ax).get_legend().remove()
            ax.set_title(f"β = {beta}, R = {distance}")
            ax.set_axis_off()
    table = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    curves(table).savefig(f"{stem}.png", dpi=90)
    patterns.savefig(f"{stem}-patterns.png", dpi=90)
    du.write_table(table, f"{stem}.csv")


def statistics(draws: list[du.ExactDraw]) -> dict[str, np.ndarray]:
    """For each draw, the paper's φ, p and I, and the sweeps that the last try took."""
    counts = np.array([np.bincount(draw.pattern.types, minlength=2) for draw in draws])
    n, sweeps = counts.sum(axis=1), np.array([draw.coalescence_time for draw in draws])
    return {
        "like_pairs": (counts * (counts - 1)).sum(axis=1) / np.maximum(n * (n - 1), 1),
        "majority": counts.max(axis=1) / np.maximum(n, 1),
        "tries": np.log2(sweeps),
        "sweeps": sweeps,
    }


def curves(table: dict[str, np.ndarray]) -> Figure:
    """Figures 1 and 3: means against log β, with bands between the quantiles."""
    labels = {
        "like_pairs": "φ, the share of pairs of one type",
        "majority": "p, the share of the commoner type",
        "tries": "I, the tries until coalescence",
    }
    figure = Figure(figsize=(11, 5.4), layout="constrained")
    for axes, distance in zip(figure.subplots(2, 3, sharey="col"), BETAS, strict=True):
        for ax, (name, label) in zip(axes, labels.items(), strict=True):
            chosen = (table["distance"] == distance) & (table["statistic"] == name)
            theta = np.log(table["beta"][chosen])
            for low, high in ("q0.05", "q0.95"), ("q0.25", "q0.75"):
                ax.fill_between(theta, table[low][chosen], table[high][chosen], fc="C0", alpha=0.2)
            ax.plot(theta, table["mean"][chosen], ".-")
            ax.set(title=label, xlabel=f"log β, at R = {distance}")
    return figure
