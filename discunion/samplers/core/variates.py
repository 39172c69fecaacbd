"""Random items and uniform numbers, drawn ahead in Python for compiled loops to use up.

So any scipy distribution and any Python function can take part in a compiled chain. The streams
are fixed by the seed, however a run is cut into pieces.
"""

import math
from typing import NamedTuple

import numpy as np

from discunion._checks import Floats
from discunion._jit import Record, Records, inlined, record_type
from discunion.models.reference.items import ITEM, joined
from discunion.samplers.core.births import Births

_FIRST_BLOCK, _LARGEST_BLOCK = 2**8, 2**14
_UNIFORMS_PER_ITEM = 4
_CURSOR = record_type(
    next_item=np.int64,
    next_pick=np.int64,
    next_uniform=np.int64,
    items_wanted=np.int64,
    uniforms_wanted=np.int64,
)


class Variates(NamedTuple):
    """What has been drawn, and how much of it is used. `picks` are uniforms that choose items."""

    items: Records
    picks: Floats
    uniforms: Floats
    cursor: Records


class VariateSource:
    """Keeps a `Variates` stocked."""

    def __init__(self, births: Births, rng: np.random.Generator) -> None:
        self._births = births
        self._item_rng, self._uniform_rng, self._pick_rng = rng.spawn(3)
        self._block = _FIRST_BLOCK
        self._variates = Variates(np.empty(0, ITEM), np.empty(0), np.empty(0), np.zeros(1, _CURSOR))

    def restocked(self) -> Variates:
        """The variates, with at least what the last failed `has_left` asked for."""
        items, picks, uniforms, cursor = self._variates
        next_item, next_pick, next_uniform, items_wanted, uniforms_wanted = cursor.item()
        while len(items) - next_item < items_wanted:
            fresh = self._births.draw(self._item_rng, self._block)
            items = joined(items[next_item:], fresh) if next_item < len(items) else fresh
            next_item, self._block = 0, min(2 * self._block, _LARGEST_BLOCK)
        if next_pick == len(picks):
            picks, next_pick = self._pick_rng.random(self._block), 0
        if len(uniforms) - next_uniform < uniforms_wanted:
            left = uniforms[next_uniform:]
            uniforms = np.empty(len(left) + uniforms_wanted + _UNIFORMS_PER_ITEM * self._block)
            uniforms[: len(left)], next_uniform = left, 0
            self._uniform_rng.random(out=uniforms[len(left) :])
        cursor[0] = next_item, next_pick, next_uniform, items_wanted, uniforms_wanted
        self._variates = Variates(items, picks, uniforms, cursor)
        return self._variates


@inlined
def has_left(variates: Variates, n_items: int, n_uniforms: int) -> bool:
    """Whether this much is left, and a pick. If not, the loop must return to Python for more."""
    at = variates.cursor[0]
    at.items_wanted, at.uniforms_wanted = n_items, n_uniforms
    has_items = at.next_item + n_items <= len(variates.items) and at.next_pick < len(variates.picks)
    return has_items and at.next_uniform + n_uniforms <= len(variates.uniforms)


@inlined
def take_item(variates: Variates) -> Record:
    """The next item. The caller may change it."""
    at = variates.cursor[0]
    at.next_item += 1
    return variates.items[at.next_item - 1]


@inlined
def take_pick(variates: Variates) -> float:
    """The next pick, from [0, 1)."""
    at = variates.cursor[0]
    at.next_pick += 1
    return variates.picks[at.next_pick - 1]


@inlined
def take_uniform(variates: Variates) -> float:
    """The next number from [0, 1)."""
    at = variates.cursor[0]
    at.next_uniform += 1
    return variates.uniforms[at.next_uniform - 1]


@inlined
def take_exponential(variates: Variates) -> float:
    """The next uniform number, as an exponential one of mean 1."""
    return -math.log(1 - take_uniform(variates))
