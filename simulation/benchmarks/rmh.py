"""Calls of spatstat's rmh for our models, and the means that they give."""

import math

import discunion as du
from discunion.samplers.estimates import estimate
from simulation.benchmarks.spatstat import Spatstat

THIN = 100
# Births and deaths alone, for the law on the window itself.
_CONTROL = "p=0, q=0.5, expand=1, periodic=FALSE"


def call(model: du.Strauss | du.AreaInteraction, steps: int, n_start: int, track: bool) -> str:
    """The R expression for a chain that starts from `n_start` uniform points."""
    if isinstance(model, du.Strauss):
        cif, par = "strauss", f"beta={model.beta}, gamma={model.gamma}, r={model.distance}"
    else:
        cif, par = "areaint", f"beta={model.spatstat_beta}, eta={model.eta}, r={model.radius}"
    xmin, ymin, xmax, ymax = model.window.bounds
    described = f'list(cif="{cif}", par=list({par}), w=c({xmin}, {xmax}, {ymin}, {ymax}))'
    control = f"list(nrep={steps}, track={str(track).upper()}, {_CONTROL})"
    return f"rmh({described}, start=list(n.start={n_start}), control={control}, verbose=FALSE)"


def mean_count(
    r: Spatstat, model: du.Strauss | du.AreaInteraction, steps: int, n_start: int
) -> du.Estimate:
    """The mean number of points in a chain, after its first tenth."""
    changes = 'h$accepted * ifelse(h$proposaltype == "Birth", 1, -1)'
    counts = r.numbers(
        f'x <- {call(model, steps, n_start, track=True)}; h <- attr(x, "history"); '
        f"n <- cumsum({changes}); (n - n[{steps}] + x$n)[seq({THIN}, {steps}, {THIN})]"
    )
    return estimate(counts[len(counts) // 10 :])


def difference(peer: du.Estimate, exact: du.Estimate) -> str:
    """How far a peer's mean is from ours."""
    error = math.hypot(peer.error, exact.error)
    return f"{peer.mean - exact.mean:+.2f} ± {error:.2f}, on {exact.mean:.2f}"
