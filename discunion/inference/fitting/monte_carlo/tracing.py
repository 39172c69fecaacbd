"""A family's sufficient statistics, in a pattern and along a chain."""

import math

import numpy as np

from discunion._checks import Floats
from discunion._jit import Records
from discunion._parallel.progress import pieces
from discunion.inference.fitting.family import Family
from discunion.models.base.model import Model
from discunion.models.reference.items import joined
from discunion.samplers.estimates import estimate
from discunion.samplers.independent import first_run, growth, least_ess, settled_chain
from discunion.samplers.mcmc.metropolis_hastings import metropolis_hastings

_BURN_IN_DIVISOR = 10


def statistics_of(family: Family, law: Model, items: Records) -> Floats:
    """The statistics of a pattern of `law`."""
    return np.concatenate(
        [law.potential.measure(items)[family.columns], family.untraced(items).sum(axis=0)]
    )


def chain_statistics(
    family: Family,
    law: Model,
    start: Records,
    ess: float,
    rng: np.random.Generator,
    progress: bool | None,
) -> tuple[Floats, bool]:
    """Rows of a chain after its burn-in, and whether they came to be worth `ess` draws."""
    pattern = law.reference.pattern(start)
    if not family.has_untraced:
        chain = settled_chain(law, ess, rng, pattern, progress)
        traced = np.column_stack([chain.trace[name] for name in family.statistics])
        return traced[chain.burn_in // chain.thin :], least_ess(chain) >= ess

    # No trace has a trend or a law of radii, so this chain stops at every row to show its pattern.
    process = metropolis_hastings(law, 0, start=pattern, rng=rng)._process
    (thin, wanted), row = first_run(len(start), ess), np.zeros((1, len(law.potential.statistics)))
    rows: list[Floats] = []
    while True:
        for first, stop in pieces(len(rows), wanted, "state", progress):
            entries, patterns = [], []
            for _ in range(first, stop):
                process.advance(0, thin, thin, row)
                entries.append(row[0, family.columns])
                patterns.append(process.items().copy())
            ends = np.cumsum([len(each) for each in patterns])[:-1]
            added = np.split(family.untraced(joined(*patterns)), ends)
            rows += [np.append(a, b.sum(axis=0)) for a, b in zip(entries, added, strict=True)]
        kept = np.array(rows[wanted // _BURN_IN_DIVISOR :])
        reached = np.nanmin([math.inf, *(estimate(column).ess for column in kept.T)])
        if not (factor := growth(wanted, reached, ess)):
            return kept, bool(reached >= ess)
        wanted = math.ceil(wanted * factor)
