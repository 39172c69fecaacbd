"""van Lieshout and Stoica (2006), Figures 1–4: the cost of four exact samplers on four models."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from scipy import stats
from tqdm import tqdm

import discunion as du


class Panel(NamedTuple):
    """A model on a grid of parameters, and the options of `sample_exact`."""

    title: str
    model: str
    betas: list[int]
    ranges: list[float]
    options: dict[str, Any]


SQUARE = du.Rectangle(0, 0, 1, 1)
MODELS = "Widom-Rowlinson", "Strauss", "Cauchy", "Candy"
BETAS = [10, 25, 50, 75, 100, 125, 150]
RANGES = [0.005, 0.02, 0.04, 0.06, 0.08, 0.1, 0.125, 0.15]
LATTICE_RANGES = [0.005, 0.055, 0.075, 0.105, 0.115, 0.155]
DOMINATED = {"method": "dominated", "scheme": "time"}
METROPOLIS = {"method": "metropolis", "birth_probability": 0.1}
MONOTONE = {"method": "lattice", "mesh": 20}
MULTIGAMMA = {**MONOTONE, "form": "multigamma"}
FIGURES = {
    "dominated": [Panel(model, model, BETAS, RANGES, DOMINATED) for model in MODELS],
    "clan": [
        Panel(
            f"{model}, by {by}", model, BETAS[:5], RANGES[:5], {"method": "clan", "ancestors": by}
        )
        for by in ("range", "incompatibility")
        for model in ("Strauss", "Candy")
    ],
    "metropolis": [Panel(model, model, BETAS, RANGES, METROPOLIS) for model in MODELS],
    "lattice": [
        *(Panel(model, model, BETAS[:5], LATTICE_RANGES, MONOTONE) for model in MODELS[:3]),
        Panel("Candy, multigamma", "Candy", BETAS[:5], LATTICE_RANGES[:4], MULTIGAMMA),
    ],
}
PLOTTED = {"dominated": "jumps", "clan": "jumps", "metropolis": "time", "lattice": "time"}


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write a figure for each sampler, and a table with a row for each point in them."""
    rows = []
    for sampler, panels in FIGURES.items():
        figure, unit = Figure(figsize=(11, 2.8), layout="constrained"), PLOTTED[sampler]
        axes = figure.subplots(1, 4, sharey=True, subplot_kw={"yscale": "log"})
        for ax, panel in zip(
            axes, tqdm(panels, f"{stem.name}, {sampler}", disable=None), strict=True
        ):
            ranges, size = (panel.ranges[1:3], 8) if quick else (panel.ranges, 25)
            for beta in panel.betas[2:3] if quick else panel.betas:
                line = [mean_cost(panel, beta, reach, size, n_jobs) for reach in ranges]
                color = colormaps["viridis"](beta / 160)
                ax.plot(ranges, [row[unit] for row in line], ".-", color=color, label=f"β = {beta}")
                rows += [{"sampler": sampler, "panel": panel.title, **row} for row in line]
            ax.set_title(panel.title, fontsize=10)
            ax.set_xlabel("range")
        axes[0].set_ylabel(f"mean {unit}")
        figure.legend(*ax.get_legend_handles_labels(), loc="outside right", reverse=True)
        figure.savefig(f"{stem}-{sampler}.png", dpi=90)
    du.write_table({key: [row[key] for row in rows] for key in rows[0]}, f"{stem}.csv")


def mean_cost(panel: Panel, beta: int, reach: float, size: int, n_jobs: int) -> dict[str, float]:
    """The mean coalescence time and jumps. All panels share a seed, to sharpen comparisons."""
    model, seed = new_model(panel.model, beta, reach), [beta, round(1000 * reach)]
    options = {**panel.options, "report": True, "max_jumps": 10**8, "progress": False}
    draws = du.sample_exact(model, size, rng=seed, n_jobs=n_jobs, **options)
    costs = np.transpose([(draw.coalescence_time, draw.n_jumps) for draw in draws])
    row = {"beta": beta, "range": reach}
    for name, values in zip(["time", "jumps"], costs, strict=True):
        row |= {name: values.mean(), f"{name}_error": stats.sem(values)}
    return row


def new_model(name: str, beta: float, reach: float) -> du.Model:
    """The models of §6.1. The paper draws each type with chance 1/2, so its activity is β/2."""
    activities, between_types = (beta / 2, beta / 2), [[0, reach], [reach, 0]]
    if name == "Widom-Rowlinson":
        return du.WidomRowlinson(SQUARE, activities, reach)
    if name == "Strauss":
        return du.MultitypePairwise(SQUARE, activities, gamma=0.5, distance=between_types)
    if name == "Cauchy":
        return du.MultitypePairwise(
            SQUARE, activities, distance=between_types, interaction="cauchy"
        )
    return du.Candy(SQUARE, beta, length=0.8 * reach, gamma_r=0.5, gamma_o=0.5)
