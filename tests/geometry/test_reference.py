"""Every reference case, reached by three routes."""

import numpy as np
import pytest

import discunion as du
from tests.geometry.cases import CASES
from tests.geometry.helpers import assert_same

pytestmark = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)

SEEDS = range(5)


def shuffled(items, rng):
    return [items[index] for index in rng.permutation(len(items))]


def intruders(discs, rng):
    """Discs that duplicate, hide, touch and cross the given ones, and one that hides them all."""
    discs = discs or [(0.0, 0.0, 1.0)]
    others = []
    for x, y, radius in shuffled(discs, rng)[:4]:
        dx, dy = radius * rng.uniform(-1.5, 1.5, 2)
        others += [
            (x, y, radius),
            (x, y, 2 * radius),
            (x + 2 * radius, y, radius),
            (x + dx, y + dy, radius * rng.uniform(0.1, 1.5)),
        ]
    x, y, _ = discs[0]
    reach = max(np.hypot(other[0] - x, other[1] - y) + other[2] for other in discs)
    return [*others, (x, y, 2 * reach)]


def test_at_once(case):
    assert_same(du.characteristics(case.discs), case.expected)
    assert_same(du.PowerDiagram(case.discs).characteristics, case.expected)


def test_disc_by_disc_in_shuffled_order(case):
    for seed in SEEDS:
        diagram = du.PowerDiagram()
        for disc in shuffled(case.discs, np.random.default_rng(seed)):
            diagram.add(*disc)
        assert_same(diagram.characteristics, case.expected)


def test_after_adding_and_removing_other_discs(case):
    for seed in SEEDS:
        rng = np.random.default_rng(seed)
        staying = [(disc, True) for disc in case.discs]
        passing = [(disc, False) for disc in intruders(case.discs, rng)]
        diagram = du.PowerDiagram()
        passing_keys = []
        for disc, stays in shuffled(staying + passing, rng):
            key = diagram.add(*disc)
            if not stays:
                passing_keys.append(key)
        # Reading now makes the removals update the components, however lazily they are kept.
        assert diagram.characteristics.n_discs == len(staying) + len(passing)
        for key in shuffled(passing_keys, rng):
            diagram.remove(key)
        assert_same(diagram.characteristics, case.expected)
