"""Fits, beside spatstat's ppm."""

import warnings
from collections.abc import Iterator

import numpy as np

import discunion as du
from simulation.benchmarks import spatstat
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, Trial, interleave

RADIUS, BORDER = 4.1, 8.2
PPM = f'ppm(swedishpines ~ 1, AreaInter({RADIUS}), correction="border", rbord={BORDER})'
REFERENCE = 0.02980, 0.003855  # β and η, from an independent program's exact areas on a fine grid


def area_fit(quick: bool) -> Iterator[Finding]:
    """Area interaction fitted to Strand's Swedish pines, beside ppm at its default grid."""
    with spatstat.running() as r:
        if not r:
            yield Skipped("ppm, and the data", spatstat.MISSING)
            return
        pines = r.numbers("rbind(swedishpines$x, swedishpines$y)").reshape(-1, 2)
        model = du.AreaInteraction(du.Rectangle(0, 0, 96, 100), 1, 0, RADIUS)
        ours = Timed(du.fit_pseudolikelihood, model, pines, BORDER)
        seconds = interleave({"discunion": ours, "ppm": r.trial(PPM)}, rounds=2 if quick else 7)
        theirs = np.exp(r.numbers(f"coef({PPM})"))
    found = {"discunion": (ours.result.model.spatstat_beta, ours.result.model.eta), "ppm": theirs}
    for name, estimates in found.items():
        yield Times(name, seconds[name])
        beta, eta = np.divide(estimates, REFERENCE) - 1
        yield Note(f"error of {name}", f"{beta:+.2%} in β, {eta:+.2%} in η")
    yield Figure("speed-up on ppm", seconds["ppm"] / seconds["discunion"])


def trend_fit(quick: bool) -> Iterator[Finding]:
    """A Poisson trend in two rasters of 101 × 201 pixels, fitted to about 3,600 points."""
    window, grid = du.Rectangle(0, 0, 1000, 500), du.Rectangle(-2.5, -2.5, 1002.5, 502.5)
    x, y = np.meshgrid(np.linspace(0, 1000, 201), np.linspace(500, 0, 101))
    elev = 145 + 9 * np.sin(x / 130) * np.cos(y / 90) + 3 * np.sin((x + 2 * y) / 35)
    maps = {"elev": elev, "grad": np.hypot(*np.gradient(elev, 5))}
    rasters = {name: du.Raster(values, grid) for name, values in maps.items()}
    truth = du.LogLinear(rasters, {"intercept": -8.7, "elev": 0.02, "grad": 5.8})
    data = du.sample_exact(du.Poisson(window, truth), rng=1)
    ours = Timed(du.fit_pseudolikelihood, du.Poisson(window, du.LogLinear(rasters)), data)
    steps = "xcol=seq(0, 1000, 5), yrow=seq(0, 500, 5)"
    setup = [f"{k} <- im(matrix({_vector(v[::-1].T)}, 101), {steps})" for k, v in maps.items()]
    setup.append(f"X <- ppp({_places(data)}, c(0, 1000), c(0, 500))")
    yield from _beside_ppm(ours, setup, "ppm(X ~ elev + grad)", 2 if quick else 7)


def multitype_fit(quick: bool) -> Iterator[Finding]:
    """A Strauss process with six types and 21 factors, fitted to about 2,200 points."""
    window, distance = du.Rectangle(0, 0, 1, 1), 0.0205
    truth = du.MultitypePairwise(window, (240, 1250, 920, 190, 620, 800), 0.8, distance)
    data = du.metropolis_hastings(truth, 10**6, rng=1).final
    ours = Timed(_quietly, du.MultitypePairwise(window, 6 * [1], 1, distance), data)
    setup = [f"X <- ppp({_places(data)}, marks=factor({_vector(data.types)}))"]
    call = f'ppm(X ~ marks, MultiStrauss(matrix({distance}, 6, 6)), method="logi")'
    yield from _beside_ppm(ours, setup, call, 1 if quick else 3)


def _quietly(model: du.Model, data: du.Points) -> du.Fit:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", du.InputWarning)  # a rare pair's factor may pass 1
        return du.fit_pseudolikelihood(model, data)


def _beside_ppm(ours: Timed, setup: list[str], call: str, rounds: int) -> Iterator[Finding]:
    with spatstat.running() as r:
        trials: dict[str, Trial] = {"discunion": ours}
        if r:
            for line in setup:
                r.numbers(f"{{{line}; 0}}")
            trials["ppm"] = r.trial(call)
        seconds = interleave(trials, rounds=rounds)
    yield from (Times(name, each) for name, each in seconds.items())
    if "ppm" in seconds:
        yield Figure("speed-up on ppm", seconds["ppm"] / seconds["discunion"])
    else:
        yield Skipped("ppm", spatstat.MISSING)


def _vector(values: np.ndarray) -> str:
    return f"c({','.join(map(repr, values.ravel().tolist()))})"


def _places(data: du.Points) -> str:
    return ", ".join(map(_vector, data.locations.T))


ROWS = {"fit": area_fit, "trend-fit": trend_fit, "multitype-fit": multitype_fit}
