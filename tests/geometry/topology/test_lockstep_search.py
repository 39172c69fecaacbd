"""The lists of neighbours, and the search through them for the pieces of a component."""

import math

import numpy as np
import pytest

import discunion as du
from discunion._jit import NONE
from discunion.geometry.topology.adjacency import CROWDED, ROOM
from discunion.geometry.topology.keys import in_order


def scattered(rng):
    return *rng.uniform(0, 20, 2), rng.uniform(0, 2)


def giants_among_dwarfs(rng):
    return *rng.uniform(0, 15, 2), 3 if rng.random() < 0.03 else 0.6


def lattice(rng):
    return *rng.integers(0, 14, 2).tolist(), int(rng.choice([1, 2, 4], p=[0.7, 0.25, 0.05])) / 2


def check_lists(diagram):
    """Returns how many sites are crowded."""
    engine, keys = diagram._state
    lists, graph = engine.parts.neighbors, diagram.dual_graph()
    sites = dict(zip(*in_order(keys), strict=True))
    assert not lists["n"][keys.rows["key"] == NONE].any()
    for key, site in sites.items():
        expected = sorted(sites[other] for other in graph.adj.get(key, ()))
        if len(expected) > ROOM:
            assert lists["n"][site] == CROWDED
        else:
            assert lists["n"][site] == len(expected)
            assert sorted(lists["sites"][site, : len(expected)]) == expected
    return (lists["n"] == CROWDED).sum()


@pytest.mark.parametrize("draw", [scattered, giants_among_dwarfs, lattice])
def test_lists_and_components_follow_the_updates(draw):
    rng = np.random.default_rng(1)
    diagram = du.PowerDiagram([draw(rng) for _ in range(130)])
    n_crowded = 0
    for step in range(600):
        diagram.change_if_removed(rng.choice(diagram.keys()))
        diagram.remove(rng.choice(diagram.keys()))
        diagram.add(*draw(rng))
        assert diagram.characteristics[3:] == du.characteristics(diagram.discs)[3:]
        if step % 20 == 0:
            n_crowded += check_lists(diagram)
    assert n_crowded or draw is not giants_among_dwarfs


def test_a_search_goes_all_the_way_round_a_crowded_disc():
    """Two wheels of many spokes, and a disc between two of their tips."""
    tips = [(10.2 * math.cos(a), 10.2 * math.sin(a), 0.3) for a in np.arange(80) * math.tau / 80]
    wheel = np.array([(0, 0, 10), *tips])
    diagram = du.PowerDiagram(np.vstack([(10.8, 0, 0.4), wheel, wheel + np.array([21.6, 0, 0])]))
    assert diagram.characteristics.n_components == 1
    diagram.remove(0)
    assert diagram.characteristics.n_components == 2
    for x, y, _ in tips:
        for hub in 0, 21.6:  # a disc on a tip and its wheel would join two different labels
            assert diagram.change_if_added(hub + 1.02 * x, 1.02 * y, 0.5).n_components == 0
    assert diagram.change_if_added(10.8, 0, 0.4).n_components == -1
