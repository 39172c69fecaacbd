"""Fits to patterns from known models: bias, spread, coverage, and the envelope test's level."""

import math
import warnings
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from joblib import Parallel, delayed
from matplotlib.figure import Figure
from scipy import stats
from tqdm import tqdm

import discunion as du


class Case(NamedTuple):
    """A model, and the true values of what is estimated."""

    model: du.Model
    truth: Mapping[str, float]


SQUARE, FIELD = du.Rectangle(0, 0, 2, 2), du.Rectangle(0, 0, 40, 40)
THETA = {"area": 0.3, "perimeter": -0.15, "euler": 0.2}
CASES = {
    "area": Case(du.AreaInteraction.from_eta(SQUARE, 50, 4, 0.04), {"spatstat_beta": 50, "eta": 4}),
    "Strauss": Case(du.Strauss(SQUARE, 150, 0.3, 0.06), {"beta": 150, "gamma": 0.3}),
    "quermass": Case(
        du.Quermass(FIELD, 0.2, stats.uniform(0.3, 0.9), THETA),
        {"intensity": 0.2, **THETA},
    ),
}
# Large discs are so costly that the mean radius seen is 0.7, where the reference law has 1.
REWEIGHTED = Case(
    du.Quermass(FIELD, 0.3, stats.uniform(0, 2), {"area": -0.3}),
    {"intensity": 0.3, "area": -0.3},
)
# A smooth hill, on pixels.
HILL = du.Raster(np.outer(*2 * [np.sin(np.linspace(0, math.pi, 25))]), SQUARE)
UPHILL = {"intercept": 4.3, "hill": 0.8, "x": 0.4}
EASTWARD = {"intercept": -1.6, "x": 0.025}
TRENDS = {
    "Strauss": Case(
        du.Strauss(SQUARE, du.LogLinear({"hill": HILL}, UPHILL, polynomial=["x"]), 0.3, 0.06),
        UPHILL | {"gamma": 0.3},
    ),
    "quermass": Case(
        du.Quermass(
            FIELD,
            du.LogLinear(coefficients=EASTWARD, polynomial=["x"]),
            stats.beta(3, 4, scale=1.6),
            THETA | {"area": -0.2},
        ),
        EASTWARD | THETA | {"area": -0.2, "radius_a": 3, "radius_b": 4},
    ),
}
ESTIMATORS = {
    "pseudolikelihood": partial(du.fit_pseudolikelihood, n_nodes=20_000),
    "Takacs-Fiksel": partial(du.fit_takacs_fiksel, n_nodes=20_000),
    "likelihood": partial(du.fit_likelihood, ess=100),
}
STEPS = 50_000  # over 100 for each point
N_SIMULATIONS = 19  # so that the envelope test has a level of exactly 5%


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write a table with a row for each model, estimator and parameter, and a figure."""
    rows, levels = [], []
    figure = Figure(figsize=(10, 7), layout="constrained")
    for (name, case), strip in zip(CASES.items(), figure.subfigures(len(CASES)), strict=True):
        n = 2 if quick else 200
        calls = (delayed(analyse)(case.model, seed) for seed in range(n))
        results = list(tqdm(Parallel(n_jobs, return_as="generator")(calls), name, n, disable=None))
        levels.append({"model": name, "rejected": np.mean([rejected for _, rejected in results])})
        fits = {method: [found[method] for found, _ in results] for method in ESTIMATORS}
        for ax, (parameter, truth) in zip(
            strip.subplots(1, len(case.truth), sharey=True), case.truth.items(), strict=True
        ):
            estimates = [[fit.estimates[parameter] for fit in each] for each in fits.values()]
            ax.boxplot(estimates, orientation="horizontal", tick_labels=list(fits), widths=0.6)
            ax.axvline(truth, color="tab:red", linestyle="--", linewidth=1)
            ax.set_xlabel(f"{name}: {parameter}")
            rows += [{"model": name, **summary(each, parameter, truth)} for each in fits.values()]
    figure.savefig(f"{stem}.png", dpi=80)
    write_rows(rows, f"{stem}.csv")
    write_rows(levels, f"{stem}-level.csv")
    run_with_unknown_radii(stem, 2 if quick else 200, n_jobs)
    run_with_trends(stem, 2 if quick else 200, n_jobs)


def run_with_trends(stem: Path, n: int, n_jobs: int) -> None:
    """Write the like table for `n` patterns of each model with a trend."""
    rows = []
    for name, case in TRENDS.items():
        calls = (delayed(analyse_with_trend)(case.model, seed) for seed in range(n))
        results = list(tqdm(Parallel(n_jobs, return_as="generator")(calls), name, n, disable=None))
        rows += [
            {"model": name, **summary([fits[method] for fits in results], parameter, truth)}
            for parameter, truth in case.truth.items()
            for method in ESTIMATORS
        ]
    write_rows(rows, f"{stem}-trends.csv")


def run_with_unknown_radii(stem: Path, n: int, n_jobs: int) -> None:
    """Write the like tables for `n` patterns whose law of the radii is estimated too."""
    calls = (delayed(analyse_with_unknown_radii)(seed) for seed in range(n))
    results = list(tqdm(Parallel(n_jobs, return_as="generator")(calls), "radii", n, disable=None))
    rows = [
        summary([fits[method] for fits, _ in results], parameter, truth) | {"method": method}
        for method in results[0][0]
        for parameter, truth in REWEIGHTED.truth.items()
    ]
    write_rows(rows, f"{stem}-radii.csv")
    level = {"test": "likelihood ratio", "rejected": np.mean([p <= 0.05 for _, p in results])}
    write_rows([level], f"{stem}-radii-level.csv")


def write_rows(rows: list[dict[str, Any]], path: str) -> None:
    """Write a table that is given row by row."""
    du.write_table({key: [row[key] for row in rows] for key in rows[0]}, path)


def analyse_with_unknown_radii(seed: int) -> tuple[dict[str, du.Fit], float]:
    """Each estimator's fit to one pattern, and the p-value of a term that is truly 0."""
    model, rng = REWEIGHTED.model, np.random.default_rng(seed)
    pattern = du.metropolis_hastings(model, STEPS, start="poisson", rng=rng).final
    bootstrap = partial(du.fit_pseudolikelihood, uncertainty="bootstrap", n_simulations=40)
    estimators = ESTIMATORS | {"bootstrap": partial(bootstrap, n_nodes=5000, progress=False)}
    wider = du.Quermass(FIELD, 1, 1, {"area": 0, "perimeter": 0})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", du.InputWarning)
        fits = {
            method: fit(model, pattern, empirical_radii=True, rng=rng)
            for method, fit in estimators.items()
        }
        larger = ESTIMATORS["likelihood"](wider, pattern, empirical_radii=True, rng=rng)
        return fits, du.likelihood_ratio_test(fits["likelihood"], larger, ess=100, rng=rng).p_value


def analyse_with_trend(model: du.Model, seed: int) -> dict[str, du.Fit]:
    """Each estimator's fit to one pattern. For discs, the law of the radii is fitted too."""
    rng = np.random.default_rng(seed)
    pattern = du.metropolis_hastings(model, STEPS, start="poisson", rng=rng).final
    law = "beta" if isinstance(pattern, du.Discs) else None
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", du.InputWarning)
        return {
            key: fit(model, pattern, radius_law=law, rng=rng) for key, fit in ESTIMATORS.items()
        }


def analyse(model: du.Model, seed: int) -> tuple[dict[str, du.Fit], bool]:
    """Each estimator's fit to one pattern, and whether the envelope test rejects the truth."""
    rng = np.random.default_rng(seed)
    pattern = du.metropolis_hastings(model, STEPS, start="poisson", rng=rng).final
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", du.InputWarning)  # doubtful fits count like any other
        fits = {method: fit(model, pattern, rng=rng) for method, fit in ESTIMATORS.items()}
    # The default curves for discs take far longer than all else here.
    distances = [0, 0.3, 0.6] if isinstance(pattern, du.Discs) else None
    test = du.envelope_test(
        model, pattern, distances=distances, n_simulations=N_SIMULATIONS, rng=rng, progress=False
    )
    return fits, test.rejected


def summary(fits: list[du.Fit], parameter: str, truth: float) -> dict[str, Any]:
    """How the estimates of one parameter lie about the truth."""
    estimates = np.array([fit.estimates[parameter] for fit in fits])
    low, high = np.transpose([fit.intervals()[parameter] for fit in fits])
    return {
        "method": fits[0].method,
        "parameter": parameter,
        "truth": truth,
        "bias": estimates.mean() - truth,
        "bias_error": estimates.std(ddof=1) / math.sqrt(len(fits)),
        "spread": estimates.std(ddof=1),
        "mean_error": np.mean([fit.errors[parameter] for fit in fits]),
        "coverage": np.mean((low <= truth) & (truth <= high)),
    }
