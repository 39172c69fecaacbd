"""The grid's queries, run as plain Python, against all pairs."""

import math

import numpy as np
import pytest

import discunion as du
from discunion.models.compiled import grid
from discunion.models.reference.items import new_items


@pytest.mark.parametrize("kind", [du.Rectangle, du.Torus])
@pytest.mark.parametrize("reach", [0.125, 0.25, 0.3, 0.45, 0.9, math.inf])
def test_a_query_finds_each_item_in_reach_once(kind, reach):
    # On eighths, many points lie on the edges of the window, and many pairs exactly at the reach.
    places = np.random.default_rng(1).integers(0, [9, 17], (40, 2)) / 8
    cells = grid.new_grid(kind(0, 0, 1, 2), reach, len(places))
    for slot, item in enumerate(new_items(*places.T)):
        grid.load(cells, slot, item)
        grid.link(cells, slot)
    for slot in range(0, len(places), 3):
        grid.unlink(cells, slot)
    for slot, place in enumerate(places):
        gaps = np.abs(places - place)
        gaps = np.minimum(gaps, [1, 2] - gaps) if kind is du.Torus else gaps
        close = np.flatnonzero((gaps**2).sum(axis=1) <= reach**2)
        found = cells.found[: grid.find_neighbours(cells, slot)]["slot"]
        assert sorted(found) == [other for other in close if other % 3 and other != slot]
