"""A Poisson envelope of F, G and L, beside spatstat's."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

import discunion as du
from simulation.benchmarks import spatstat
from simulation.benchmarks.findings import Figure, Finding, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave
from simulation.benchmarks.workloads import lobed_polygon

# One set of simulations serves all three, each with the border correction alone, as ours does.
ENVELOPES = (
    '{e <- envelope(X, Fest, nsim=19, correction="rs", savepatterns=TRUE, verbose=FALSE); '
    'envelope(X, Gest, nsim=19, correction="rs", simulate=e, verbose=FALSE); '
    'envelope(X, Lest, nsim=19, correction="border", simulate=e, verbose=FALSE)}'
)


def poisson_envelopes(quick: bool) -> Iterator[Finding]:
    """Clustered points against 19 Poisson patterns, in a polygon and in a rectangle."""
    import shapely

    polygon, rectangle = lobed_polygon(23, 131), shapely.box(0, 0, 1000, 500)
    cases = {
        "1,036 points in a polygon": (polygon, polygon, 1036),
        "3,604 points in a rectangle": (rectangle, du.Rectangle(*rectangle.bounds), 3604),
    }
    with spatstat.running() as r:
        if not r:
            yield Skipped("envelope", spatstat.MISSING)
        for name, (shape, window, n) in cases.items():
            points = _clustered(shape, n)
            test = partial(du.envelope_test, n_simulations=19, rng=1)
            trials: dict[str, Any] = {
                "ours": Timed(test, du.Poisson(window, n / shape.area), points)
            }
            if r:
                corners = _as_list(shapely.get_coordinates(shape)[:-1])
                r.numbers(f"area(W <- rescue.rectangle(owin(poly={corners})))")
                r.numbers(f"npoints(X <- as.ppp({_as_list(points)}, W))")
                trials["theirs"] = r.trial(ENVELOPES)
            seconds = interleave(trials, rounds=1 if quick else 7)
            yield Times(name, seconds["ours"])
            if r:
                yield Times("the same by envelope", seconds["theirs"])
                yield Figure("speed-up on envelope", seconds["theirs"] / seconds["ours"])


def _clustered(shape: Any, n: int) -> np.ndarray:
    import shapely

    rng, spread = np.random.default_rng(0), shape.area**0.5 / 40
    parents = rng.uniform(shape.bounds[:2], shape.bounds[2:], (100, 2))
    points = rng.normal(rng.choice(parents, 4 * n), spread)
    return points[shapely.contains_xy(shape, *points.T)][:n]


def _as_list(points: np.ndarray) -> str:
    x, y = (",".join(map(repr, column)) for column in points.T.tolist())
    return f"list(x=c({x}), y=c({y}))"


ROWS = {"envelope": poisson_envelopes}
