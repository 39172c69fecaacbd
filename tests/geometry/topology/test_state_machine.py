"""A diagram equals a fresh build of its discs, whatever came and went before."""

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

import discunion as du
from tests.geometry.helpers import assert_same, difference
from tests.geometry.oracles.validator import validate
from tests.geometry.strategies import any_discs, float_disc, lattice_disc

EMPTY = du.Characteristics(0, 0.0, 0.0, 0, 0, 0, 0, 0)


class Mirror:
    """A diagram beside a dict of its discs. Each operation is checked against a fresh build."""

    def __init__(self, discs=()):
        self.diagram, self.discs = du.PowerDiagram(discs), dict(enumerate(discs))
        self.expected = du.characteristics(discs)

    def add(self, disc, keep=True):
        after = du.characteristics([*self.discs.values(), disc])
        self._check_change(self.diagram.change_if_added(*disc), after)
        if keep:
            key = self.diagram.add(*disc)
            assert key not in self.discs
            self.discs[key], self.expected = disc, after
        assert_same(self.diagram.characteristics, self.expected)

    def remove(self, key, keep=True):
        after = du.characteristics([disc for other, disc in self.discs.items() if other != key])
        self._check_change(self.diagram.change_if_removed(key), after)
        if keep:
            self.diagram.remove(key)
            del self.discs[key]
            self.expected = after
        assert_same(self.diagram.characteristics, self.expected)

    def key(self, choice):
        return list(self.discs)[choice % len(self.discs)]

    def validate(self):
        validate(self.diagram)
        assert self.diagram.keys() == list(self.discs)
        assert list(map(tuple, np.asarray(self.diagram.discs))) == list(self.discs.values())

    def validate_empty(self):
        self.validate()
        assert self.diagram.characteristics == EMPTY
        assert len(self.diagram.dual_graph()) == 0

    def _check_change(self, change, after):
        larger = du.Characteristics(*map(max, self.expected, after))
        assert_same(change, difference(after, self.expected), relative_to=larger)


class DiagramMachine(RuleBasedStateMachine):
    choices = st.integers(0, 100)
    mostly = st.sampled_from([True, True, True, False])

    def __init__(self):
        super().__init__()
        self.mirror = Mirror()

    @initialize(family=any_discs, n_at_start=st.integers(0, 12))
    def build(self, family, n_at_start):
        # Discs of one family tie with each other, which independent draws seldom do.
        self.family = family
        self.mirror = Mirror(family[:n_at_start])
        self.mirror.validate()

    @precondition(lambda self: self.family)
    @rule(choice=choices, keep=mostly)
    def add_from_the_family(self, choice, keep):
        self.mirror.add(self.family[~choice % len(self.family)], keep)
        self.mirror.validate()

    @rule(disc=lattice_disc | float_disc, keep=mostly)
    def add_a_stranger(self, disc, keep):
        self.mirror.add(disc, keep)
        self.mirror.validate()

    @precondition(lambda self: self.mirror.discs)
    @rule(choice=choices, keep=mostly)
    def remove(self, choice, keep):
        self.mirror.remove(self.mirror.key(choice), keep)
        self.mirror.validate()

    def teardown(self):
        while self.mirror.discs:
            self.mirror.remove(self.mirror.key(7))
        self.mirror.validate_empty()


TestDiagramMachine = DiagramMachine.TestCase
TestDiagramMachine.settings = settings(max_examples=60, stateful_step_count=25)


def touching_lattice(rng):
    return *(2 * rng.integers(0, 16, 2)), 1


def pythagorean_lattice(rng):
    return 3 * rng.integers(0, 20), 4 * rng.integers(0, 20), rng.integers(0, 6)


def decimal_map_coordinates(rng):
    x, y, radius = 0.1 * rng.integers((0, 0, 1), (40, 40, 4))
    return 512345 + x, 6712345 + y, radius


def giants_among_small_discs(rng):
    return *rng.uniform(0, 20, 2), rng.uniform(8, 30) if rng.random() < 0.01 else rng.random()


def duplicates(rng):
    return *rng.integers(0, 4, 2), rng.choice([0.5, 1])


def collinear(rng):
    return rng.integers(0, 400), 0, rng.integers(1, 4)


@pytest.mark.parametrize(
    "draw",
    [
        touching_lattice,
        pythagorean_lattice,
        decimal_map_coordinates,
        giants_among_small_discs,
        duplicates,
        collinear,
    ],
)
def test_hundreds_of_discs_come_and_go(draw):
    rng, mirror = np.random.default_rng(1), Mirror()
    for share_of_additions, steps in (0.9, 300), (0.5, 200):
        for step in range(1, steps + 1):
            if not mirror.discs or rng.random() < share_of_additions:
                mirror.add(tuple(map(float, draw(rng))))
            else:
                mirror.remove(mirror.key(rng.integers(1000)))
            if step % 100 == 0:
                mirror.validate()
    assert len(mirror.discs) > 150
    for key in rng.permutation(list(mirror.discs)):
        mirror.remove(key)
    mirror.validate_empty()


def test_a_giant_hides_every_disc_and_gives_them_all_back():
    small = [(float(x), float(y), 0.5) for x in range(15) for y in range(15)]
    mirror = Mirror(small)
    mirror.add((7.0, 7.0, 1e9))
    mirror.validate()
    assert len(mirror.diagram.dual_graph()) == 1
    mirror.remove(112)  # while it is hidden, and at the giant's own centre
    mirror.remove(len(small))
    mirror.validate()
    assert len(mirror.diagram.dual_graph()) == len(small) - 1


def test_labels_are_recycled():
    """The hub's spokes need new labels each time it goes, and the supply of labels is finite."""
    mirror = Mirror([(3.0, 0.0, 1.0), (-3.0, 0.0, 1.0), (0.0, 3.0, 1.0), (0.0, -3.0, 1.0)])
    labels_in_use = []
    for _ in range(30):
        mirror.add((0.0, 0.0, 2.0))
        mirror.remove(mirror.key(-1))
        mirror.validate()
        labels_in_use.append(mirror.diagram._state[0].parts.tally["n_labels"][0])
    assert (np.diff(labels_in_use) < 0).sum() >= 2
