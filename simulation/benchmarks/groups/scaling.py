"""How the cost of a chain grows with its pattern, at equal density."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import discunion as du
from simulation.benchmarks.findings import Figure, Finding, Times
from simulation.benchmarks.measuring import Timed, interleave

FEW, MANY, MANY_IF_QUICK = 10**2, 10**5, 10**3
STEPS_PER_TRACE_ENTRY = 100
WARM_UP_STEPS_PER_POINT = 5


# Each model has about one point per unit area.
def _strauss(window: du.Rectangle) -> du.Model:
    return du.Strauss(window, beta=1.5, gamma=0.5, distance=0.5)


def _mixture(window: du.Rectangle) -> du.Model:
    return du.WidomRowlinson(window, beta=(1.1, 1.1), distance=0.7)


def _attractive(window: du.Rectangle) -> du.Model:
    return du.AreaInteraction(window, beta=2, log_gamma=2, radius=0.5, clip=True)


def _repulsive(window: du.Rectangle) -> du.Model:
    return du.AreaInteraction(window, beta=0.7, log_gamma=-1, radius=0.5, clip=True)


def _clusters(window: du.Rectangle) -> du.Model:
    return du.RandomCluster(window, beta=1.1, gamma=0.5, radius=0.35)


def _geometric(window: du.Rectangle) -> du.Model:
    """Any interaction would empty the window long before a catastrophe chain had filled it."""
    from scipy import stats

    return du.Strauss(window, gamma=1, distance=0.5, counts=stats.geom(1 / window.area, loc=-1))


def _ripley(model: du.Strauss, steps: int, **options: Any) -> du.Chain:
    return du.ripley(model, steps, n_points=round(model.window.area), **options)


class Pairing(NamedTuple):
    """A sampler, the model for a window, and whether a step is a sweep."""

    sampler: Callable[..., du.Chain]
    model: Callable[[du.Rectangle], du.Model]
    sweeps: bool = False


PAIRINGS = {
    "Metropolis–Hastings, Strauss": Pairing(du.metropolis_hastings, _strauss),
    "Metropolis–Hastings, area": Pairing(du.metropolis_hastings, _attractive),
    "Metropolis–Hastings, clusters": Pairing(du.metropolis_hastings, _clusters),
    "Ripley": Pairing(_ripley, _strauss),
    "constant death rate": Pairing(du.birth_death, _strauss),
    "constant birth rate": Pairing(partial(du.birth_death, constant="birth"), _strauss),
    "coupled births and deaths": Pairing(du.coupled_birth_death, _strauss),
    "multiple births and deaths": Pairing(du.multiple_birth_death, _strauss),
    "births and catastrophes": Pairing(du.birth_catastrophe, _geometric),
    "Gibbs, mixture": Pairing(du.two_component_gibbs, _mixture, sweeps=True),
    "Gibbs, area": Pairing(du.two_component_gibbs, _attractive, sweeps=True),
    "inhibitory Gibbs": Pairing(du.two_component_gibbs, _repulsive, sweeps=True),
    "Swendsen–Wang, mixture": Pairing(du.swendsen_wang, _mixture, sweeps=True),
    "Swendsen–Wang, clusters": Pairing(du.swendsen_wang, _clusters, sweeps=True),
}


def scaling(quick: bool) -> Iterator[Finding]:
    """A step, or a sweep over its points, with 100,000 points against 100."""
    many, updates, rounds = (MANY_IF_QUICK, 10**4, 2) if quick else (MANY, 4 * MANY, 5)
    for name, pairing in PAIRINGS.items():
        trials = {f"{n:,}": _trial(pairing, n, updates) for n in (FEW, many)}
        few_seconds, many_seconds = interleave(trials, rounds).values()
        yield Times(f"{name}, at {FEW}", few_seconds)
        yield Figure(f"  at {many:,}", many_seconds / few_seconds)


def _trial(pairing: Pairing, n: int, updates: int) -> Callable[[], float]:
    """Seconds for each of about `updates` points, in a chain of about `n` that has settled."""
    model = pairing.model(du.Rectangle(0, 0, math.sqrt(n), math.sqrt(n)))
    options: dict[str, Any] = {"start": "poisson", "rng": 1, "progress": False}
    if pairing.sweeps:
        # No trace: its Python overhead at 100 points would flatter the ratio.
        chain = pairing.sampler(model, 20, thin=10**9, **options)
        steps = math.ceil(updates / n)
        per = steps * n
    else:
        warm_up = WARM_UP_STEPS_PER_POINT * n
        chain = pairing.sampler(model, warm_up, thin=STEPS_PER_TRACE_ENTRY, **options)
        steps = per = updates
    resume = partial(chain.resume, progress=False)
    # Resuming copies the chain and builds the final pattern, which is no part of a step.
    whole, overhead = Timed(resume, steps, per=per), Timed(resume, 0, per=per)
    return lambda: whole() - overhead()


ROWS = {"step-scaling": scaling}
