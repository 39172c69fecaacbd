"""The terms of the conditional intensity at the data, and at the nodes of an integral."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from discunion._checks import Floats, Integers
from discunion._jit import Records
from discunion._parallel.progress import counted
from discunion.errors import FitError
from discunion.inference.fitting.equations.strata import GOLDEN, Strata, strata_of
from discunion.inference.fitting.observation import Observation
from discunion.models.base.model import Model
from discunion.models.base.probing import probe_items
from discunion.models.reference.items import new_items
from discunion.models.reference.typed import TypedReference
from discunion.patterns.raster import rasters_called

N_LATTICES = 4  # shifted independently, so that their spread shows the error
_BATCH = 2**14
_WORTH_MERGING = 0.6  # the largest share of a batch that may be left
_LARGEST_WASTE = 64  # nodes of the bounding box for each that falls in the window
_N_TRIED = 64  # points at which the integrand shows which rasters it reads
_SHORTFALL = 4  # a stratum with so many times too few nodes gets its own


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


class _Places(NamedTuple):
    x: Floats
    y: Floats
    serial: Integers  # the number along its lattice
    lattice: Integers
    weights: Floats


class _Nodes(NamedTuple):
    items: Records
    statistics: Floats
    offset: Floats
    weights: Floats
    lattice: Integers

    def chosen(self, which: Any) -> "_Nodes":
        return _Nodes._make(column[which] for column in self)


def new_quadrature(
    seen: Observation,
    n_nodes: int,
    rng: np.random.Generator,
    merge: bool = False,
    covariate: Callable[[Records], Any] | None = None,
) -> Quadrature:
    """About `n_nodes` nodes inside the border, with random marks or with each type in turn.

    With `merge`, one node may stand for all of a lattice that have the same terms. The nodes
    follow the pixels of the model's rasters, and of those in a further `covariate`.
    """
    neutral = seen.law(seen.family.neutral)  # with all weights 0, nothing overflows
    items, lattice, weights = _nodes(seen, neutral, n_nodes, rng, _strata(seen, neutral, covariate))
    state = neutral.potential.admitting(items).new_state(seen.items, len(seen.items) + 1)
    parts = []
    for start in counted(range(0, len(items), _BATCH), "batch", seen.progress):
        part = slice(start, start + _BATCH)
        found = probe_items(neutral.reference, neutral.potential, seen.items, items[part], state)
        statistics = seen.family.added_by(items[part], found.contributions)
        nodes = _Nodes(items[part], statistics, found.log_intensity, weights[part], lattice[part])
        if not (allowed := nodes.offset > -np.inf).all():
            nodes = nodes.chosen(allowed)
        parts.append(_merged(nodes) if merge else nodes)
        merge = merge and len(parts[-1].items) <= _WORTH_MERGING * len(nodes.items)
    if not any(len(part.items) for part in parts):
        raise FitError("no estimate exists: inside the border there is no room for another point")
    nodes = _Nodes(*map(np.concatenate, zip(*parts, strict=True)))
    nodes = _merged(nodes) if merge else nodes
    return Quadrature(_at_data(seen, neutral), Terms(*nodes[:3]), nodes.weights, nodes.lattice)


def _strata(seen: Observation, neutral: Model, covariate: Any) -> Strata | None:
    """Those of all the rasters that the integrand reads, if it reads any."""
    items = seen.items[seen.used]
    items = items[:: math.ceil(len(items) / _N_TRIED)]
    with rasters_called() as rasters:
        neutral.reference.located(items, drawing=False)
        for trend, _ in seen.family.trends.values():
            trend.columns(items["x"], items["y"])
        if covariate is not None:
            covariate(items)
    window = seen.family.model.reference.window
    return strata_of(rasters, window, seen.width) if rasters else None


def _nodes(
    seen: Observation, neutral: Model, n_nodes: int, rng: np.random.Generator, strata: Strata | None
) -> tuple[Records, Integers, Floats]:
    """The items, the lattice of each, and the area that each stands for."""
    reference = neutral.reference
    n_types = len(reference.labels) if isinstance(reference, TypedReference) else 1
    n_places = math.ceil(n_nodes / n_types)
    x, y, cell_area = _lattices(neutral, seen.width, n_places, rng)
    kept = reference.window._contains(x, y)
    kept[kept] = seen.is_used(new_items(x[kept], y[kept])) if seen.width else True
    serial: Integers = np.flatnonzero(kept)
    places = _Places(
        x[kept], y[kept], serial, serial // (len(x) // N_LATTICES), np.full(len(serial), cell_area)
    )
    if strata is not None:
        places = _stratified(places, strata, seen.items[seen.used], n_places, rng)
    x, y, serial, lattice, weights = places
    items = reference.located(new_items(x, y))
    if n_types > 1:
        items, lattice = np.repeat(items, n_types), np.repeat(lattice, n_types)
        weights = np.repeat(weights, n_types)
        items["mark"] = np.arange(len(items)) % n_types
    elif seen.family.radii is None:
        reference.draw_marks(rng, items)
    else:  # each radius has an integral of its own, so they are spread as evenly as the places
        levels = serial * math.sqrt(2) + rng.random(N_LATTICES)[lattice]
        items["mark"] = seen.family.radii.base_quantiles(levels % 1)
    return items, lattice, weights


def _stratified(
    places: _Places, strata: Strata, data: Records, n_places: int, rng: np.random.Generator
) -> _Places:
    """`places`, with weights by which each lattice gives each stratum its true area.

    A stratum that they serve badly for its area or its share of the `data` gets new places.
    """
    areas, label = strata.areas, strata.at(places.x, places.y)
    of_data = np.bincount(strata.at(data["x"], data["y"]), minlength=len(areas)) / len(data)
    shares = np.maximum(areas / areas.sum(), of_data).clip(min=1 / (_SHORTFALL * len(areas)))
    wanted = np.ceil(shares * n_places / N_LATTICES).astype(np.intp) * (areas > 0)
    counts = np.bincount(places.lattice * len(areas) + label, minlength=N_LATTICES * len(areas))
    counts = counts.reshape(N_LATTICES, -1)
    is_served = (_SHORTFALL * counts.min(axis=0) >= wanted) & (areas > 0)
    counts[:, ~is_served] = own = wanted[~is_served]
    each = areas / (N_LATTICES * np.maximum(counts, 1))
    places = places._replace(weights=each[places.lattice, label])
    parts = [_Places._make(column[is_served[label]] for column in places)]
    weights = np.repeat(each[0, ~is_served], own)
    for lattice in range(N_LATTICES):
        x, y = strata.spread(wanted * ~is_served, rng)
        parts.append(_Places(x, y, np.arange(len(x)), np.full(len(x), lattice), weights))
    return _Places._make(map(np.concatenate, zip(*parts, strict=True)))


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
    y = ymin + border + height * ((np.arange(n) * GOLDEN + across) % 1)
    return x.ravel(), y.ravel(), width * height / x.size
