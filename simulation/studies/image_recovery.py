"""Fits to images of known quermass models: bias, spread, coverage, and the misfit test's level."""

import warnings
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from matplotlib.figure import Figure
from scipy import stats
from tqdm import tqdm

import discunion as du

WINDOW, SHAPE = du.Rectangle(0, 0, 10, 20), (512, 256)
SURROUNDINGS = du.Rectangle(-2, -2, 12, 22)  # a wider margin than the fit takes
RADII = stats.uniform(0.05, 0.45)
TERMS = "area", "perimeter", "euler"
CASES = {"Boolean": (2.4, 0, 0, 0), "clumped": (1.6, 2, -1, -0.5), "scattered": (5, -2, 0.5, 0.5)}
COLUMNS = "model", "parameter", "truth", "bias", "spread", "mean_error", "coverage"
STEPS = 400_000  # about 15 times as many as the clumped model takes to forget


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write a row for each model and parameter, the misfit test's level, and a figure."""
    fits = {}
    for name in ["Boolean"] if quick else CASES:
        n = 2 if quick else 50
        calls = (delayed(analyse)(name, seed) for seed in range(n))
        fits[name] = list(
            tqdm(Parallel(n_jobs, return_as="generator")(calls), name, n, disable=None)
        )
    report(fits, stem)


def image_of(name: str, rng: np.random.Generator) -> du.BinaryImage:
    """A picture of the middle of a larger pattern."""
    intensity, *weights = CASES[name]
    model = du.Quermass(SURROUNDINGS, intensity, RADII, dict(zip(TERMS, weights, strict=True)))
    chain = du.metropolis_hastings(model, STEPS, start="poisson", rng=rng, progress=False)
    return du.rasterize(chain.final, WINDOW, SHAPE)


def analyse(name: str, seed: int) -> du.Fit:
    """The fit of all three terms to one image."""
    rng = np.random.default_rng(seed)
    form = du.Quermass(WINDOW, 1, RADII, dict.fromkeys(TERMS, 0))
    with warnings.catch_warnings(action="ignore"):  # doubtful fits count like any other
        return du.fit_moments(form, image_of(name, rng), rng=rng, progress=False)


def report(fits: dict[str, list[du.Fit]], stem: Path) -> None:
    """Write the tables and the figure."""
    rows, levels = [], []
    figure = Figure(figsize=(11, 2.9 * len(fits)), layout="constrained")
    grid = figure.subplots(len(fits), 5, squeeze=False, width_ratios=[0.6, 1, 1, 1, 1])
    for (name, each), (picture, *axes) in zip(fits.items(), grid, strict=True):
        picture.imshow(image_of(name, np.random.default_rng(0)).mask, cmap="Greys")
        picture.set(title=name, xticks=[], yticks=[])
        for ax, parameter, truth in zip(axes, ["intensity", *TERMS], CASES[name], strict=True):
            ordered = sorted(each, key=lambda fit, key=parameter: fit.estimates[key])
            low, high = np.transpose([fit.intervals()[parameter] for fit in ordered])
            held = (low <= truth) & (truth <= high)
            found = np.array([fit.estimates[parameter] for fit in ordered])
            error = np.mean([fit.errors[parameter] for fit in each])
            spread = found.std(ddof=1)
            rows.append((name, parameter, truth, found.mean() - truth, spread, error, held.mean()))
            colors = np.where(held, "0.6", "tab:red")
            ax.hlines(range(len(each)), low, high, colors=colors.tolist(), linewidth=1)
            ax.plot(found, range(len(each)), "k.", ms=3)
            ax.axvline(truth, color="tab:blue", linestyle="--", linewidth=1)
            ax.set(xlabel=parameter, yticks=[])
            ax.locator_params("x", nbins=4)
        rejected = np.mean([fit.misfit_p_value <= 0.05 for fit in each])
        converged = np.mean([fit.converged for fit in each])
        levels.append((name, rejected, converged))
    figure.savefig(f"{stem}.png", dpi=80)
    du.write_table(dict(zip(COLUMNS, zip(*rows, strict=True), strict=True)), f"{stem}.csv")
    by_model = zip(["model", "rejected", "converged"], zip(*levels, strict=True), strict=True)
    du.write_table(dict(by_model), f"{stem}-level.csv")
