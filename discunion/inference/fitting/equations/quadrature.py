"""The terms of the conditional intensity at the data, and at the nodes of an integral."""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import Records
from discunion.errors import FitError
from discunion.inference.fitting.observation import Observation
from discunion.models.base.model import Model
from discunion.models.base.probing import probe_items
from discunion.models.reference.items import new_items

N_LATTICES = 4  # shifted independently, so that their spread shows the error
_GOLDEN = (math.sqrt(5) - 1) / 2
_LARGEST_WASTE = 64  # nodes of the bounding box for each that falls in the window


class Terms(NamedTuple):
    """At each of `items`, the log of the conditional intensity is `offset` + `statistics`·θ."""

    items: Records
    statistics: Floats
    offset: Floats

    def intensity(self, theta: Floats) -> Floats:
        """The conditional intensity."""
        with np.errstate(over="ignore"):
            return np.exp(self.offset + self.statistics @ theta)


class Quadrature(NamedTuple):
    """Terms at the data inside the border, and at the nodes, each with its weight and lattice."""

    data: Terms
    nodes: Terms
    weights: Floats
    lattice: Integers

    def masses(self, theta: Floats) -> Floats:
        """Each node's share of the integral of the conditional intensity."""
        return self.weights * self.nodes.intensity(theta)


def new_quadrature(seen: Observation, n_nodes: int, rng: np.random.Generator) -> Quadrature:
    """About `n_nodes` nodes inside the border, with random marks."""
    # With all weights 0 nothing overflows, and types are drawn evenly.
    neutral = seen.law(seen.family.member(np.zeros(len(seen.family.names))))
    x, y, cell_area = _lattices(neutral, seen.width, n_nodes, rng)
    lattice = np.arange(len(x)) // (len(x) // N_LATTICES)
    items = new_items(x, y)
    kept = neutral.reference.window._contains(x, y)
    kept[kept] = seen.is_used(items[kept])
    items, lattice = neutral.reference.located(items[kept]), lattice[kept]
    if seen.family.radii is None:
        neutral.reference.draw_marks(rng, items)
    else:  # each radius has an integral of its own, so they are spread as evenly as the places
        levels = np.flatnonzero(kept) * math.sqrt(2) + rng.random(N_LATTICES)[lattice]
        items["mark"] = seen.family.radii.observed_quantiles(levels % 1)

    nodes = _terms(seen, neutral, items)
    allowed = nodes.offset > -np.inf
    if not allowed.any():
        raise FitError("no estimate exists: inside the border there is no room for another point")
    nodes = Terms(*(column[allowed] for column in nodes))
    # A node stands for all marks: for their law, or for each of the types.
    log_share = neutral.reference.log_activity(nodes.items) - nodes.items["log_thinning"]
    weights = cell_area * neutral.reference.intensity.bound / np.exp(log_share)
    data = Terms(*(column[seen.used] for column in _terms(seen, neutral)))
    return Quadrature(data, nodes, weights, lattice[allowed])


def _terms(seen: Observation, law: Model, candidates: Records | None = None) -> Terms:
    """Those of `candidates` beside the data, or by default of each point beside the others."""
    log_intensity, contributions = probe_items(law.reference, law.potential, seen.items, candidates)
    items = seen.items if candidates is None else candidates
    return Terms(items, seen.family.added_by(items, contributions), log_intensity)


def _lattices(
    model: Model, border: float, n_nodes: int, rng: np.random.Generator
) -> tuple[Floats, Floats, float]:
    """Shifted Fibonacci lattices on the bounding box less the border, and the area of a node."""
    xmin, ymin, xmax, ymax = model.reference.window.bounds
    waste = min((xmax - xmin) * (ymax - ymin) / model.reference.window.area, _LARGEST_WASTE)
    width, height = xmax - xmin - 2 * border, ymax - ymin - 2 * border
    if min(width, height) <= 0:
        raise FitError(f"no estimate exists: a border of {border:g} leaves no area")
    n = math.ceil(n_nodes * waste / N_LATTICES)
    along, across = rng.random((2, N_LATTICES, 1))
    x = xmin + border + width * (np.arange(n) + along) / n
    y = ymin + border + height * ((np.arange(n) * _GOLDEN + across) % 1)
    return x.ravel(), y.ravel(), width * height / x.size
