"""The lattice Gibbs sampler from the past: Algorithm 4 of van Lieshout and Stoica (2006).

It is exact for the lattice approximation of a model, and not for the model.

The values of a site, empty or one of the marks, stand in a row. An update inverts their conditional
distribution function. Each site keeps the lowest and the highest value that it can have; all marks
in between are in the upper pattern, and a mark that is certain is in the lower one too.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Floats, Integers
from discunion._jit import Records, entry, inlined, kernel, record_type
from discunion.errors import InputError
from discunion.models.base.model import Model
from discunion.models.compiled.pair_rule import FUNCTION, PairRule
from discunion.models.compiled.sandwich import Sandwich, enter, leave, log_bounds
from discunion.models.potentials.local_potential import LocalPotential
from discunion.samplers.exact.cells.cell_mesh import obstacle_to_cells
from discunion.samplers.exact.cells.lattice_sites import Sites, new_sites
from discunion.samplers.exact.method import Budget, Draw

_FORMS = ("monotone", "multigamma")
_RANGE = record_type(low=np.int32, high=np.int32)
# Bounds on the log weight of a value, and on that of all the values above it.
_WEIGHT = record_type(**dict.fromkeys(["least", "most", "least_above", "most_above"], np.float64))

obstacle = obstacle_to_cells


class Coupler(NamedTuple):
    """The place of "empty" in the row, and the logits between which an update is sure to give it.

    Multigamma forgets all about a site whose distribution is in any doubt.
    """

    empty: int
    empty_from: float
    empty_to: float
    multigamma: bool


class Field(NamedTuple):
    """The range of each site, the sandwich of their items, and room for one site's weights."""

    sandwich: Sandwich
    sites: Sites
    coupler: Coupler
    ranges: Records
    weights: Records


class Updates:
    """The site of each update, the latest first, and the logit of its uniform number."""

    def __init__(self, n_sites: int, rng: np.random.Generator) -> None:
        self._n_sites, self._rng = n_sites, rng
        self.visited: Integers = np.empty(0, np.int32)
        self.logits: Floats = np.empty(0)

    def reach(self, n: int) -> None:
        """Have at least `n`, in blocks that depend on the lattice alone."""
        while len(self.visited) < n:
            more = max(16 * self._n_sites, len(self.visited) // 2)
            visited = self._rng.integers(self._n_sites, size=more, dtype=np.int32)
            self.visited = np.concatenate([self.visited, visited])
            self.logits = np.concatenate([self.logits, self._rng.logistic(size=more)])


def draw(
    model: Model,
    rng: np.random.Generator,
    budget: Budget,
    *,
    form: str = "monotone",
    mesh: Any = None,
    mark_bins: int | None = None,
    angle_bins: int | None = None,
    first: int = 1,
) -> Draw:
    """Start `first` updates back, then twice as many, until every site is certain at time 0."""
    n = _checks.count("first", first, minimum=1)
    sites = new_sites(model, mesh, mark_bins, angle_bins)
    coupler, n_sites = new_coupler(model, sites, form), len(sites.items)
    budget.gap = f"each of the {n_sites:,} sites needs an update"
    budget.check(n_sites)
    updates = Updates(n_sites, rng)
    while n < n_sites:
        n *= 2
    while True:
        n = min(n, budget.max_jumps)
        updates.reach(n)
        field = start_field(model, sites, coupler)
        for start, stop in budget.pieces(n):
            advance(field, updates.visited, updates.logits, n - start, n - stop)
        values = field.ranges["low"]
        if not (n_open := np.count_nonzero(values != field.ranges["high"])):
            marks = values - (values > coupler.empty)
            taken = np.flatnonzero(values != coupler.empty)
            return Draw(sites.items[taken, marks[taken]], n, n)
        budget.gap = f"from {n:,} updates back, {n_open:,} of the {n_sites:,} sites end undecided"
        budget.check(n + 1)
        n *= 2


def new_coupler(model: Model, sites: Sites, form: str) -> Coupler:
    """The coupler of this form. "Empty" comes first, or between two types that it orders."""
    if not isinstance(form, str) or form not in _FORMS:
        raise InputError(f"form must be one of {', '.join(_FORMS)}, not {form!r}")
    empty = int(form == "monotone" and _has_two_opposed_types(model))
    largest = sites.log_weights.max(axis=0) + model.potential.stability.log_bound
    below, above = np.logaddexp.reduce(largest[:empty]), np.logaddexp.reduce(largest[empty:])
    return Coupler(empty, float(below), -float(above), form == "multigamma")


def _has_two_opposed_types(model: Model) -> bool:
    """Whether only unlike points interact, so that first type < empty < second type is monotone."""
    potential = model.potential
    rule = potential.new_rule(0) if isinstance(potential, LocalPotential) else None
    if not isinstance(rule, PairRule) or len(rule.pairs) != 2:
        return False
    alike = rule.pairs.diagonal()
    neutral = (alike["gamma"] == 1) & (rule.form != FUNCTION)
    return bool((neutral | (alike["range_squared"] < 0)).all())


def start_field(model: Model, sites: Sites, coupler: Coupler) -> Field:
    """A field in which every site may have any value."""
    n_sites, n_marks = sites.items.shape
    ranges, weights = np.empty(n_sites, _RANGE), np.empty(n_marks + 1, _WEIGHT)
    sandwich = model.coupling().new_sandwich(n_sites * n_marks + 1)
    field = Field(sandwich, sites, coupler, ranges, weights)
    _open_all(field)
    return field


@entry
def _open_all(field: Field) -> None:
    for site in range(len(field.ranges)):
        _set(field, site, 0, len(field.weights) - 1)


@entry
def advance(field: Field, visited: Integers, logits: Floats, n_before: int, n_after: int) -> None:
    """Go forwards, from `n_before` updates before time 0 to `n_after`."""
    coupler = field.coupler
    for update in range(n_before - 1, n_after - 1, -1):
        site, logit = visited[update], logits[update]
        surely_empty = coupler.empty_from <= logit < coupler.empty_to
        if surely_empty and field.ranges[site].low == field.ranges[site].high == coupler.empty:
            continue
        _clear(field, site)
        if surely_empty:
            low = high = coupler.empty
        elif _weigh(field, site) or not coupler.multigamma:
            low, high = _inverted(field.weights, logit)
        else:
            low, high = 0, len(field.weights) - 1
        _set(field, site, low, high)


@inlined
def _weigh(field: Field, site: int) -> bool:
    """Bound the weights in (10) of the values of a cleared site. Returns whether all are known."""
    least_above, most_above, known = -math.inf, -math.inf, True
    for value in range(len(field.weights) - 1, -1, -1):
        least = most = 0.0 if value == field.coupler.empty else -math.inf
        if _is_item(field, site, value):
            mark, slot = _mark_and_slot(field, site, value)
            least, most = log_bounds(field.sandwich, slot, field.sites.items[site, mark])
            least += field.sites.log_weights[site, mark]
            most += field.sites.log_weights[site, mark]
        weight, known = field.weights[value], known and least == most
        weight.least, weight.most = least, most
        weight.least_above, weight.most_above = least_above, most_above
        least_above, most_above = _log_sum(least_above, least), _log_sum(most_above, most)
    return known


@inlined
def _inverted(weights: Records, logit: float) -> tuple[int, int]:
    """The lowest and highest value: how many logits of the distribution function `logit` passes."""
    low, high, least, most = 0, 0, -math.inf, -math.inf
    for weight in weights[:-1]:
        least, most = _log_sum(least, weight.least), _log_sum(most, weight.most)
        low += int(logit >= most - weight.least_above)
        high += int(logit >= least - weight.most_above)
    return low, high


@kernel
def _log_sum(a: float, b: float) -> float:
    smaller, larger = min(a, b), max(a, b)
    return larger if smaller == -math.inf else larger + math.log1p(math.exp(smaller - larger))


@kernel
def _set(field: Field, site: int, low: int, high: int) -> None:
    field.ranges[site].low, field.ranges[site].high = low, high
    for value in range(low, high + 1):
        if _is_item(field, site, value):
            mark, slot = _mark_and_slot(field, site, value)
            enter(field.sandwich, slot, field.sites.items[site, mark], low == high)


@inlined
def _clear(field: Field, site: int) -> None:
    for value in range(field.ranges[site].low, field.ranges[site].high + 1):
        if _is_item(field, site, value):
            leave(field.sandwich, _mark_and_slot(field, site, value)[1])


@inlined
def _is_item(field: Field, site: int, value: int) -> bool:
    """Whether `value` is a mark, and one that the model can have at `site`."""
    if value == field.coupler.empty:
        return False
    return field.sites.log_weights[site, _mark_and_slot(field, site, value)[0]] > -math.inf


@inlined
def _mark_and_slot(field: Field, site: int, value: int) -> tuple[int, int]:
    mark = value - int(value > field.coupler.empty)
    return mark, site * (len(field.weights) - 1) + mark
