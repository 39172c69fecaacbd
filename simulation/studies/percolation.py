"""The percolation threshold of equal discs, with and without area interaction.

The filling η is the discs' summed area over the window's. At the threshold, the union winds round
a large square torus in a given direction with a known probability (Pinson 1994), and small tori
come very near it. So the threshold is where the winding probability reaches that value.
"""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from tqdm import tqdm

import discunion as du

AT_THRESHOLD, PUBLISHED = 0.521058, 1.128087  # the second is from Mertens and Moore (2012)
PATTERNS = {128: 8000, 512: 4000, 2048: 2000}  # by the mean number of discs
# log γ times the area of a disc, and a filling around which to try it
ATTRACTIONS = {-6: 0.85, -3: 0.95, 0: 1.1, 1: 1.25}
OFFSETS = np.array([-0.15, -0.05, 0.05, 0.15])
N_BATCHES, N_RESAMPLES = 50, 400  # for the standard errors
RADIUS = 1 / math.sqrt(math.pi)  # so that the filling is the number of discs per unit area


def run(stem: Path, quick: bool, n_jobs: int) -> None:
    """Write the figure, and tables of the thresholds by size and by interaction."""
    figure = Figure(figsize=(11, 4), layout="constrained")
    left, right = figure.subplots(1, 2)
    by_size = []
    for seed, (n, size) in enumerate(tqdm(PATTERNS.items(), stem.name, disable=None)):
        fillings = boolean_thresholds(n, size // 40 if quick else size, seed)
        by_size.append((n, len(fillings), *bootstrap(winding_point, fillings)))
        left.ecdf(fillings.ravel(), label=f"{n:,} discs")
    *_, thresholds, errors = np.transpose(by_size)
    pooled = np.average(thresholds, weights=errors**-2), np.sum(errors**-2) ** -0.5
    left.axhline(AT_THRESHOLD, color="0.5", linestyle=":")
    left.axvline(PUBLISHED, color="0.5", linestyle=":")
    left.set(xlim=(0.9, 1.35), xlabel="filling η", ylabel="probability of winding")
    left.set_title("Boolean model; dotted, the published values")
    left.legend()

    by_attraction = []
    for attraction, middle in tqdm(ATTRACTIONS.items(), stem.name, disable=None):
        traces = [trace(attraction, aim, 100 if quick else 800) for aim in middle + OFFSETS]
        by_attraction.append((attraction, *bootstrap(crossing_point, np.stack(traces, axis=1))))
    attractions, thresholds, errors = np.transpose(by_attraction)
    right.errorbar(attractions, thresholds, errors, fmt="o-", capsize=3)
    right.axhline(PUBLISHED, color="0.5", linestyle=":")
    right.set(xlabel="πr² log γ (negative repels, positive clusters)", ylabel="threshold of η")
    right.set_title("Area interaction")
    figure.savefig(f"{stem}.png", dpi=90)
    for suffix, names, rows in [
        ("", ["n_discs", "n_patterns"], by_size),
        ("-pooled", [], [pooled]),
        ("-interaction", ["attraction"], by_attraction),
    ]:
        columns = zip([*names, "threshold", "error"], np.transpose(rows), strict=True)
        du.write_table(dict(columns), f"{stem}{suffix}.csv")


def boolean_thresholds(n: int, size: int, seed: int) -> np.ndarray:
    """For each of some Poisson patterns, the fillings at which it first winds in x and in y."""
    rng, side = np.random.default_rng(seed), math.sqrt(n)
    torus, radius = du.Torus(0, 0, side, side), 1.25 * RADIUS  # any radius gives the same answer
    patterns = (du.Discs(rng.uniform(0, side, (k, 2)), radius) for k in rng.poisson(n, size))
    growths = np.array([du.percolation(discs, torus)[-2:] for discs in patterns])
    return math.pi * (radius + growths) ** 2


def winding_point(values: np.ndarray) -> float:
    """The value below which the patterns wind as often as at the threshold."""
    return float(np.quantile(values, AT_THRESHOLD))


def trace(attraction: float, aim: float, size: int) -> np.ndarray:
    """Rows of the filling and the two least growths, along a chain whose filling is near `aim`."""
    torus, thin = du.Torus(0, 0, 14, 14), 1500
    observe, beta = partial(growths_of, torus=torus), aim * math.exp(attraction * math.exp(-aim))
    seed = [round(100 * aim), list(ATTRACTIONS).index(attraction)]
    for _ in range(4):  # short runs correct that guess of the activity
        model = du.AreaInteraction(torus, beta, attraction, RADIUS)
        pilot = du.metropolis_hastings(model, 20_000, start="poisson", rng=seed)
        beta *= aim * torus.area / pilot.trace["n_points"][50:].mean()
    found = du.metropolis_hastings(
        model, size * thin, thin=thin, start=pilot.final, observe=observe, rng=[*seed, 1]
    ).trace
    return np.column_stack([found["n_points"] / torus.area, found["across"], found["up"]])


def growths_of(points: du.Points, torus: du.Torus) -> dict[str, float]:
    """By how much the radius must grow for the union to wind, in each direction."""
    *_, across, up = du.percolation(du.Discs(points.locations, 1.25 * RADIUS), torus)
    return {"across": across + 0.25 * RADIUS, "up": up + 0.25 * RADIUS}


def crossing_point(traces: np.ndarray) -> float:
    """The mean filling at which no growth is needed, by a parabola through the chains' values."""
    chains = traces.swapaxes(0, 1)
    growths = [winding_point(chain[:, 1:]) for chain in chains]
    return float(np.polyfit(growths, chains[:, :, 0].mean(axis=1), 2)[-1])


def bootstrap(statistic: Callable[[np.ndarray], float], rows: np.ndarray) -> tuple[float, float]:
    """A statistic and its standard error, from resampling batches of successive rows."""
    batches = rows.reshape(N_BATCHES, -1, *rows.shape[1:])
    picks = np.random.default_rng(0).integers(N_BATCHES, size=(N_RESAMPLES, N_BATCHES))
    values = [statistic(batches[pick].reshape(rows.shape)) for pick in picks]
    return statistic(rows), float(np.std(values, ddof=1))
