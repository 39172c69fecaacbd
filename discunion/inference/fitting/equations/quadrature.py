"""The terms of the conditional intensity at the data, and at the nodes of an integral."""

import math
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import Records
from discunion._parallel.progress import counted
from discunion.errors import FitError
from discunion.inference.fitting.observation import Observation
from discunion.models.base.model import Model
from discunion.models.base.probing import probe_items
from discunion.models.reference.items import new_items
from discunion.models.reference.typed import TypedReference

N_LATTICES = 4  # shifted independently, so that their spread shows the error
_GOLDEN = (math.sqrt(5) - 1) / 2
_BATCH = 2**14
_WORTH_MERGING = 0.6  # the largest share of a batch that may be left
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


class _Nodes(NamedTuple):
    items: Records
    statistics: Floats
    offset: Floats
    weights: Floats
    lattice: Integers

    def chosen(self, which: Any) -> "_Nodes":
        return _Nodes._make(column[which] for column in self)


def new_quadrature(
    seen: Observation, n_nodes: int, rng: np.random.Generator, merge: bool = False
) -> Quadrature:
    """About `n_nodes` nodes inside the border, with random marks or with each type in turn.

    With `merge`, one node may stand for all of a lattice that have the same terms.
    """
    neutral = seen.law(seen.family.neutral)  # with all weights 0, nothing overflows
    items, lattice, cell_area = _nodes(seen, neutral, n_nodes, rng)
    state = neutral.potential.admitting(items).new_state(seen.items, len(seen.items) + 1)
    parts = []
    for start in counted(range(0, len(items), _BATCH), "batch", seen.progress):
        part = slice(start, start + _BATCH)
        found = probe_items(neutral.reference, neutral.potential, seen.items, items[part], state)
        statistics = seen.family.added_by(items[part], found.contributions)
        weights = np.full(len(statistics), cell_area)
        nodes = _Nodes(items[part], statistics, found.log_intensity, weights, lattice[part])
        if not (allowed := nodes.offset > -np.inf).all():
            nodes = nodes.chosen(allowed)
        parts.append(_merged(nodes) if merge else nodes)
        merge = merge and len(parts[-1].items) <= _WORTH_MERGING * len(nodes.items)
    if not any(len(part.items) for part in parts):
        raise FitError("no estimate exists: inside the border there is no room for another point")
    nodes = _Nodes(*map(np.concatenate, zip(*parts, strict=True)))
    nodes = _merged(nodes) if merge else nodes
    return Quadrature(_at_data(seen, neutral), Terms(*nodes[:3]), nodes.weights, nodes.lattice)


def _nodes(
    seen: Observation, neutral: Model, n_nodes: int, rng: np.random.Generator
) -> tuple[Records, Integers, float]:
    """The items, the lattice of each, and the area that each stands for."""
    reference = neutral.reference
    n_types = len(reference.labels) if isinstance(reference, TypedReference) else 1
    x, y, cell_area = _lattices(neutral, seen.width, math.ceil(n_nodes / n_types), rng)
    lattice = np.arange(len(x)) // (len(x) // N_LATTICES)
    items = new_items(x, y)
    kept = reference.window._contains(x, y)
    kept[kept] = seen.is_used(items if kept.all() else items[kept])
    if not kept.all():
        items, lattice = items[kept], lattice[kept]
    items = reference.located(items)
    if n_types > 1:
        items, lattice = np.repeat(items, n_types), np.repeat(lattice, n_types)
        items["mark"] = np.arange(len(items)) % n_types
    elif seen.family.radii is None:
        reference.draw_marks(rng, items)
    else:  # each radius has an integral of its own, so they are spread as evenly as the places
        levels = np.flatnonzero(kept) * math.sqrt(2) + rng.random(N_LATTICES)[lattice]
        items["mark"] = seen.family.radii.base_quantiles(levels % 1)
    return items, lattice, cell_area


def _at_data(seen: Observation, neutral: Model) -> Terms:
    """The terms of each point inside the border, beside the others."""
    items = neutral.reference.located(seen.items.copy()) if seen.family.trends else seen.items
    offset, added = probe_items(neutral.reference, neutral.potential, items)
    items = items[seen.used]
    return Terms(items, seen.family.added_by(items, added[seen.used]), offset[seen.used])


def _merged(nodes: _Nodes) -> _Nodes:
    """Counts of neighbours and the values of pixels repeat, so few nodes differ in their terms."""
    mixers = np.random.default_rng(0).integers(
        2**64, size=nodes.statistics.shape[1] + 1, dtype=np.uint64
    )
    keys = nodes.lattice.astype(np.uint64)
    for column, mixer in zip([*nodes.statistics.T, nodes.offset], mixers, strict=True):
        bits = column.view(np.uint64)
        keys += (bits ^ bits >> 32) * (mixer | 1)
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    return nodes.chosen(first)._replace(weights=np.bincount(group, nodes.weights).astype(float))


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
