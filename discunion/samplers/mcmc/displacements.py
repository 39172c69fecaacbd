"""Local moves: an item goes to a uniform place in a small disc around it, and keeps its marks.

In a box where all places are alike, compiled code makes the proposal. Elsewhere only Python can
say what a new place is like, so it *plans* moves ahead. A plan moves no item twice, and nothing
is born or dies until it is used up, so each move still starts where it was planned.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import SMALLEST_LENGTH, Floats, Integers
from discunion._jit import Record, Records, inlined, record_type
from discunion.models.reference.items import ITEM, copy_marks, new_items
from discunion.models.reference.process import Reference
from discunion.models.reference.typed import TypedReference
from discunion.samplers.core.births import Births
from discunion.samplers.core.population import Population, n_alive, try_replacement
from discunion.samplers.core.proposals import random_rank
from discunion.samplers.core.variates import Variates, take_exponential, take_uniform
from discunion.windows import Rectangle, Torus, Window

_AXIS = record_type(low=np.float64, high=np.float64, wraps=np.bool_)
_BOX = record_type(x=_AXIS, y=_AXIS)
# Where an item started, and the square of the farthest that it has been from there.
_JOURNEY = record_type(x=np.float64, y=np.float64, farthest=np.float64)


class Plan(NamedTuple):
    """Moves to come. `log_ratios` of the activities has a column for each type that differs."""

    slots: Integers
    places: Records
    log_ratios: Floats
    n_used: Integers


class Mover(NamedTuple):
    """The window's box, room for a proposal, and by slot the journeys if the count is fixed."""

    box: Records
    proposal: Records
    journeys: Records


def new_mover(window: Window, followed: Records) -> Mover:
    """A mover that follows these items, which keep the first slots."""
    (xmin, ymin, xmax, ymax), wraps = window.bounds, isinstance(window, Torus)
    journeys = np.zeros(len(followed), _JOURNEY)
    journeys["x"], journeys["y"] = followed["x"], followed["y"]
    box = np.array([((xmin, xmax, wraps), (ymin, ymax, wraps))], _BOX)
    return Mover(box, np.zeros(1, ITEM), journeys)


def needs_plans(reference: Reference) -> bool:
    """Whether places differ in any way that compiled code cannot see."""
    is_box = isinstance(reference.window, Rectangle | Torus)
    return not (is_box and reference.intensity.is_constant and not reference.locators)


def no_plan() -> Plan:
    """An empty plan."""
    return Plan(np.zeros(0, np.int64), np.zeros(0, ITEM), np.zeros((0, 1)), np.zeros(1, np.int64))


def new_plan(
    reference: Reference,
    births: Births,
    population: Population,
    size: float,
    most: int,
    rng: np.random.Generator,
) -> Plan:
    """A move for each item in random order, or for `most` of them."""
    n, window = n_alive(population), reference.window
    slots = population.order[rng.choice(n, min(n, most), replace=False)].astype(np.int64)
    old, (share, turn) = population.items.take(slots), rng.random((2, len(slots)))
    shift = size * np.sqrt(share) * np.exp(math.tau * 1j * turn)
    x, y = old["x"] + shift.real, old["y"] + shift.imag
    if isinstance(window, Torus):
        x = window.xmin + (x - window.xmin) % (window.xmax - window.xmin)
        y = window.ymin + (y - window.ymin) % (window.ymax - window.ymin)
    x[abs(x) < SMALLEST_LENGTH] = y[abs(y) < SMALLEST_LENGTH] = 0.0
    # A user's function need not be defined outside the window, so the old place stands in there.
    inside = window._contains(x, y)
    new = reference.located(new_items(np.where(inside, x, old["x"]), np.where(inside, y, old["y"])))
    if isinstance(reference, TypedReference) and reference.marks_follow_places:
        log_ratios = reference.log_activities(new) - reference.log_activities(old)
    else:
        log_ratios = (new["log_thinning"] - old["log_thinning"] - births.log_excess(old))[:, None]
    log_ratios[~inside] = -np.inf
    return Plan(
        slots, births.corrected(new), np.ascontiguousarray(log_ratios), np.zeros(1, np.int64)
    )


@inlined
def try_displacement(
    population: Population, variates: Variates, mover: Mover, plan: Plan, size: float
) -> bool:
    """Propose the next move of the plan, or one at random if it is empty. Uses three uniforms."""
    new = mover.proposal[0]
    if len(plan.slots):
        slot, log_ratio = _take_planned(population, plan, mover.proposal)
    else:
        slot = population.order[random_rank(population, variates)]
        mover.proposal[0] = population.items[slot]
        log_ratio = 0.0 if _displace(new, mover.box[0], size, variates) else -math.inf
    needed = -log_ratio - take_exponential(variates)
    if needed == math.inf or not try_replacement(population, slot, new, needed):
        return False
    if len(mover.journeys):
        _follow(mover.journeys[slot], mover.box[0], new)
    return True


@inlined
def _take_planned(population: Population, plan: Plan, proposal: Records) -> tuple[int, float]:
    i = plan.n_used[0]
    plan.n_used[0] += 1
    old, proposal[0] = population.items[plan.slots[i]], plan.places[i]
    copy_marks(old, proposal[0])
    return plan.slots[i], plan.log_ratios[i, int(old.mark) if plan.log_ratios.shape[1] > 1 else 0]


@inlined
def _displace(item: Record, box: Record, size: float, variates: Variates) -> bool:
    """Returns whether the item is still in the box."""
    distance, angle = size * math.sqrt(take_uniform(variates)), math.tau * take_uniform(variates)
    item.x = _wrapped(box.x, item.x + distance * math.cos(angle))
    item.y = _wrapped(box.y, item.y + distance * math.sin(angle))
    return box.x.low <= item.x <= box.x.high and box.y.low <= item.y <= box.y.high


@inlined
def _wrapped(axis: Record, coordinate: float) -> float:
    if axis.wraps and not axis.low <= coordinate <= axis.high:
        coordinate = axis.low + (coordinate - axis.low) % (axis.high - axis.low)
    return coordinate if abs(coordinate) >= SMALLEST_LENGTH else 0.0


@inlined
def _follow(journey: Record, box: Record, item: Record) -> None:
    dx, dy = _apart(box.x, item.x, journey.x), _apart(box.y, item.y, journey.y)
    journey.farthest = max(journey.farthest, dx * dx + dy * dy)


@inlined
def _apart(axis: Record, a: float, b: float) -> float:
    return min(abs(a - b), axis.high - axis.low - abs(a - b)) if axis.wraps else abs(a - b)
