"""Discs that share a centre."""

import sys

import numpy as np
import pytest

import discunion as du
from discunion.geometry import power_diagram
from tests.geometry.helpers import assert_same
from tests.geometry.oracles.validator import validate

ORDERS = {
    "outwards": lambda n: np.arange(n),
    "inwards": lambda n: np.arange(n)[::-1],
    "shuffled": lambda n: np.random.default_rng(n).permutation(n),
    "identical": lambda n: np.zeros(n),
}


@pytest.mark.parametrize("seed", range(3))
def test_heaps_that_hide_and_free_one_another_match_a_fresh_build(seed):
    rng = np.random.default_rng(seed)
    centres = [(0, 0), (1, 0), (2, 0), (1, 1), (1, -2)]

    def disc():
        return *centres[rng.integers(5)], int(rng.geometric(0.3) - 1) / 2

    diagram = du.PowerDiagram([disc() for _ in range(20)])
    for step in range(150):
        keys = diagram.keys()
        if keys and rng.random() < (0.35 if step < 70 else 0.8):
            largest = keys[np.argmax(diagram.discs.radii)]
            key = largest if rng.random() < 0.4 else rng.choice(keys)
            diagram.change_if_removed(key)
            diagram.remove(key)
        else:
            diagram.change_if_added(*disc())
            diagram.add(*disc())
        assert_same(diagram.characteristics, du.characteristics(diagram.discs))
        if step % 5 == 0:
            validate(diagram)


def calls_made(monkeypatch, action):
    """The work of `action`, as the calls it makes when its update is interpreted."""
    count = 0

    def note(frame, event, argument):
        nonlocal count
        count += event == "call"

    with monkeypatch.context() as patch:
        update = power_diagram._update
        while hasattr(update, "__wrapped__"):
            update = update.__wrapped__
        patch.setattr(power_diagram, "_update", update)
        previous = sys.getprofile()
        sys.setprofile(note)
        try:
            action()
        finally:
            sys.setprofile(previous)
    return count


@pytest.mark.parametrize("cover", [[], [(0.5, 0, 1e6), (-0.5, 1, 1e6), (-0.5, -1, 1e6)]])
@pytest.mark.parametrize("order", ORDERS)
def test_the_work_of_an_update_hardly_grows_with_the_heap(monkeypatch, order, cover):
    def work(n):
        diagram = du.PowerDiagram(cover)
        keys = [diagram.add(0, 0, 1 + radius) for radius in ORDERS[order](n)]
        largest = keys[np.argmax(ORDERS[order](n))]

        def updates():
            diagram.change_if_removed(largest)
            diagram.remove(diagram.add(0, 0, 2 * n))
            for key in {largest, keys[0], keys[n // 2], keys[-1]}:
                diagram.remove(key)

        diagram.remove(diagram.add(0, 0, 2 * n))
        return calls_made(monkeypatch, updates)

    assert 0 < work(1000) < 2 * work(30)
