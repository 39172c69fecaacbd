"""The Poisson patterns that sweeps thin, drawn in Python for many sweeps at a time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats, Integers
from discunion._jit import Records, inlined
from discunion.models.base.mixture import Source
from discunion.samplers.sweeps.cell_lists import DISC

_DISCS_PER_BLOCK = 2**14


class Batches(NamedTuple):
    """A block of sweeps: sweep s has `discs[starts[t, s]:starts[t, s + 1]]` of type t."""

    discs: Records
    starts: Integers


def check_size(sources: Sequence[Source]) -> None:
    """Refuse sources too large to draw."""
    mass = sum(source.mass for source in sources)
    _checks.within_size_limit(mass, "points in a sweep, auxiliary ones included,")


def sweeps_per_block(sources: Sequence[Source]) -> int:
    """Enough sweeps to spread the cost of Python thinly, and few enough to be quick."""
    return int(_DISCS_PER_BLOCK / sum(source.mass + 1 for source in sources)) + 1


def draw_batches(sources: Sequence[Source], rng: np.random.Generator, n_sweeps: int) -> Batches:
    """For each of `n_sweeps`, a draw of each source. The number of the source is the type."""
    starts = np.zeros((len(sources), n_sweeps + 1), np.int64)
    centers = [_draw_centers(source, rng, starts[t]) for t, source in enumerate(sources)]
    discs, offset = np.empty(starts[:, -1].sum(), DISC), 0
    for t, (x, y) in enumerate(centers):
        part = discs[offset : offset + len(x)]
        part["x"], part["y"], part["type"] = x, y, t
        part["radius"] = sources[t].radii.draw(rng, len(x))
        starts[t] += offset
        offset += len(x)
    return Batches(discs, starts)


def _draw_centers(
    source: Source, rng: np.random.Generator, starts: Integers
) -> tuple[Floats, Floats]:
    """The centres for all sweeps. It fills in the `starts` of each."""
    starts[1:] = rng.poisson(source.mass, len(starts) - 1).cumsum()
    x, y = source.window._uniform(rng, int(starts[-1]))
    if source.intensity is None or source.intensity.is_constant:
        return x, y
    kept = np.flatnonzero(rng.random(len(x)) < np.exp(source.intensity.log_thinning(x, y)))
    starts[:] = np.searchsorted(kept, starts)
    return x[kept], y[kept]


@inlined
def batch(batches: Batches, of_type: int, sweep: int) -> slice:
    """Where the discs of one type are, for one sweep of the block."""
    return slice(batches.starts[of_type, sweep], batches.starts[of_type, sweep + 1])


@inlined
def n_offered(batches: Batches, sweep: int) -> int:
    """How many discs one sweep of the block has."""
    n = 0
    for of_type in range(len(batches.starts)):
        n += batches.starts[of_type, sweep + 1] - batches.starts[of_type, sweep]
    return n
