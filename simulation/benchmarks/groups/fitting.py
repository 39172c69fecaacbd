"""A fit, beside spatstat's ppm."""

from collections.abc import Iterator

import numpy as np

import discunion as du
from simulation.benchmarks import spatstat
from simulation.benchmarks.findings import Figure, Finding, Note, Skipped, Times
from simulation.benchmarks.measuring import Timed, interleave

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


ROWS = {"fit": area_fit}
