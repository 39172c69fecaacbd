"""The union on a torus, measured at once and under updates, against the oracle."""

import math
import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

import discunion as du
from tests.geometry.helpers import difference
from tests.geometry.oracles.torus_oracle import measure_on_torus

PI = math.pi
thorough = pytest.mark.thorough


def assert_close(got, expected):
    __tracebackhide__ = True
    assert tuple(got) == pytest.approx(tuple(expected), rel=1e-12, abs=1e-10)


def seeds(n_thorough, n_slow):
    tiers = [thorough] * n_thorough + [pytest.mark.slow] * n_slow
    return [pytest.param(seed, marks=tier) for seed, tier in enumerate(tiers)]


def row(xs, y):
    return [(x, y, 1) for x in xs]


@pytest.mark.parametrize(
    ("discs", "sides", "expected"),
    [
        ([], (6, 8), (0, 0, 0, 0, 0, 0, 0)),
        ([(0, 0, 0)], (6, 8), (0, 0, 0, 0, 0, 0, 0)),
        ([(0, 0, 1)], (4, 4), (PI, 2 * PI, 1, 1, 0, 1, 0)),
        ([(-41, 7, 1)], (2, 4), (PI, 2 * PI, 0, 1, 0, 0, 2)),  # a band
        ([(1, 1, 1)], (2, 2), (PI, 2 * PI, -1, 1, 1, 0, 4)),  # a net, with one mesh
        ([(1, 1, 5)], (6, 8), (48, 0, 0, 1, 0, 0, 0)),
        (row((0, 2), 0) + row((1, 3), 4), (4, 8), (4 * PI, 8 * PI, 0, 2, 0, 0, 8)),  # two bands
        (row((0, 2), 0) + row((0, 2), 2), (4, 8), (4 * PI, 8 * PI, -2, 1, 2, 0, 12)),  # a ladder
        (row((-1, 1), -1) + row((-1, 1), 1), (8, 8), (4 * PI, 8 * PI, 0, 1, 1, 0, 8)),  # a ring
    ],
)
def test_closed_forms(discs, sides, expected):
    assert_close(du.characteristics(discs, du.Torus(0, 0, *sides)), (len(discs), *expected))
    assert_close(measure_on_torus(discs, *sides), (len(discs), *expected))


def test_a_vast_disc_covers_the_torus():
    assert du.characteristics([(1, 1, 1e20)], du.Torus(0, 0, 6, 8)) == (1, 48, 0, 0, 1, 0, 0, 0)


@pytest.mark.parametrize("seed", seeds(3, 20))
def test_measured_at_once(seed):
    """Whole numbers make ties of every kind, on the seam too, and large discs touch themselves."""
    rng = np.random.default_rng(seed)
    for _ in range(40):
        sides, n, step = rng.integers(2, 13, 2), rng.integers(1, 10), rng.choice([1, 0.5, 2**-20])
        radii = rng.uniform(0, rng.choice([0.2, 0.4, 0.7]) * min(sides), n)
        discs = (np.column_stack([rng.uniform(-20, 20, (n, 2)), radii]) / step).round() * step
        found = du.characteristics(discs, du.Torus(3, -1, *(sides + np.array([3, -1]))))
        assert_close(found, measure_on_torus(discs.tolist(), *sides.tolist()))


def random_updates(rng, torus, new_disc, size, n_steps):
    """Yield a diagram after each update, whose foretold change is checked."""
    diagram = du.PowerDiagram([new_disc() for _ in range(rng.integers(size))], torus)
    for _ in range(n_steps):
        before = diagram.characteristics
        if rng.random() * 2 * size < len(diagram):
            key = int(rng.choice(diagram.keys()))
            change = diagram.change_if_removed(key)
            diagram.remove(key)
        else:
            disc = new_disc()
            change = diagram.change_if_added(*disc)
            diagram.add(*disc)
        assert_close(change, difference(diagram.characteristics, before))
        yield diagram


@pytest.mark.parametrize("seed", seeds(9, 90))
def test_any_order_of_updates(seed):
    rng = np.random.default_rng(seed)
    sides, step, radii, size = [
        ((9, 9), 1, (1, 2), 14),
        ((10, 12), 2, (1, 1, 1, 2), 22),
        ((6, 6), 2, (1,), 10),  # mostly identical discs
        ((5, 14), 0.5, (0, 0.5, 1, 1), 35),
        ((24, 32), 4, (3, 4, 5), 18),
        ((8, 8), 2**-20, (0.25, 1, 1.99), 16),
        ((8, 8), 2**-20, (math.nextafter(2, 0),), 6),
        ((30, 30), 1, (1, 1, 1, 1, 1, 1, 2), 250),  # near percolation
        ((13, 13), 0.25, (*[0.5] * 25, 3), 200),  # some discs have very many neighbours
    ][seed % 9]

    def new_disc():
        return *(rng.uniform(-1, 2, 2) * sides / step).round() * step, rng.choice(radii)

    torus = du.Torus(0, 0, *sides)
    for i, diagram in enumerate(random_updates(rng, torus, new_disc, size, 600)):
        assert_close(diagram.characteristics, du.characteristics(diagram.discs, torus))
        if i % (3 * size) == 0:
            expected = measure_on_torus(np.array(diagram.discs).tolist(), *sides)
            assert_close(diagram.characteristics, expected)
            assert nx.number_connected_components(diagram.dual_graph()) == expected.n_components
    for key in diagram.keys():  # noqa: SIM118
        diagram.remove(key)
    assert diagram.characteristics == (0,) * 8


@pytest.mark.parametrize("seed", seeds(2, 10))
def test_near_ties_are_decided_alike_at_every_copy(seed):
    """Tenths are no floats, so each contact of this lattice hangs on the rounding."""
    rng = np.random.default_rng(seed)
    torus = du.Torus(0.1, -0.3, 0.1 + 0.1 * (5 + seed), 0.4)
    sides = [Fraction(torus.xmax - torus.xmin), Fraction(torus.ymax - torus.ymin)]
    quanta = [Fraction(2 * math.ulp(side)) for side in sides]

    def new_disc():
        return *0.1 * rng.integers(-20, 20, 2), rng.choice([0.05, 0.05, 0.1])

    def rounded(value, side, quantum):
        return round((Fraction(value) - round(Fraction(value) / side) * side) / quantum) * quantum

    for i, diagram in enumerate(random_updates(rng, torus, new_disc, 25, 400)):
        assert_close(diagram.characteristics, du.characteristics(diagram.discs, torus))
        if i % 100 == 0:
            discs = [
                (*map(rounded, (x, y), sides, quanta), r) for x, y, r in np.array(diagram.discs)
            ]
            lengths = [side - side % quantum for side, quantum in zip(sides, quanta, strict=True)]
            assert_close(diagram.characteristics, measure_on_torus(discs, *lengths))


@thorough
def test_a_diagram_keeps_its_torus_and_its_discs_as_given():
    torus = du.Torus(0, 0, 10, 10)
    diagram = du.PowerDiagram([(0.1, 0, 1), (5, 5, 1), (29.3, 0, 1)], torus)
    diagram.remove(1)
    copy = pickle.loads(pickle.dumps(diagram))
    assert (copy.torus, copy.keys(), copy.add(5, 5, 2)) == (torus, [0, 2], 3)
    assert copy.table()["x"].tolist() == [0.1, 29.3, 5]
    assert list(copy.dual_graph().edges) == [(0, 2)]
    with pytest.raises(du.InputError, match=r"quarter of the shorter side, 2\.5, but reaches 2\.5"):
        copy.add(0, 0, 2.5)
    assert copy.characteristics.n_components == 2


@pytest.mark.parametrize("build", [du.characteristics, du.PowerDiagram])
@pytest.mark.parametrize(
    ("torus", "message"),
    [(du.Rectangle(0, 0, 9, 9), "must be a Torus"), (du.Torus(-1e30, 0, 1e30, 9), "sides of a")],
)
def test_bad_tori(build, torus, message):
    with pytest.raises(du.InputError, match=message):
        build([(0, 0, 1)], torus)
