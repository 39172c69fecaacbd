"""Tables, boundary and covered points, against the oracle and closed forms."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings

import discunion as du
from tests.geometry.oracles import oracle
from tests.geometry.strategies import any_discs, generic_discs, is_supported, lattice_discs

TABLES = ("disc_table", "component_table", "hole_table", "curve_table", "arcs", "cell_edges")


def ring(n, distance, radius):
    angles = np.arange(n) * math.tau / n
    return [(distance * math.cos(angle), distance * math.sin(angle), radius) for angle in angles]


# A ring in the hole of a ring, two islands in its hole, and a disc outside them all.
NESTED = [*ring(24, 10, 1.5), *ring(12, 5, 1.5), (-1, 0, 0.5), (1.5, 0, 1), (20, 0, 1)]


def close(expected, scale=None):
    return pytest.approx(expected, rel=0, abs=1e-11 * (expected if scale is None else scale))


def check_components(discs):
    union, expected = du.DiscUnion(discs), oracle.measure(discs)
    table, curves = union.component_table(), union.curve_table()
    groups = [[discs[i] for i in members] for members in table["discs"]]
    assert sorted(groups) == sorted(oracle.split_into_components(discs))
    assert [members[0] for members in table["discs"]] == sorted(map(min, table["discs"]))
    for index, group in enumerate(groups):
        part, own = oracle.measure(group), curves["component"] == index
        assert (table["n_discs"][index], table["n_holes"][index]) == (len(group), part.n_holes)
        assert table["area"][index] == close(part.area)
        assert table["perimeter"][index] == close(part.perimeter)
        assert curves["is_hole"][own].tolist() == [False] + part.n_holes * [True]
        assert curves["area"][own].sum() == close(part.area)
        assert curves["length"][own].sum() == close(part.perimeter)
    assert curves["area"].sum() == close(union.characteristics.area)
    assert len(union.hole_table()["area"]) == expected.n_holes
    assert len(union.arcs()["disc"]) == expected.n_boundary_vertices + expected.n_isolated


def check_arcs(discs):
    arcs = du.DiscUnion(discs).arcs()
    rows = np.column_stack([arcs["x"], arcs["y"], arcs["radius"]])
    assert rows.tolist() == [list(discs[i]) for i in arcs["disc"]]
    assert (np.diff(arcs["curve"]) >= 0).all()
    for curve in np.unique(arcs["curve"]):
        own = {name: column[arcs["curve"] == curve] for name, column in arcs.items()}
        centers = own["x"] - own["x"][0] + 1j * (own["y"] - own["y"][0])
        starts = centers + own["radius"] * np.exp(1j * own["start"])
        ends = centers + own["radius"] * np.exp(1j * (own["start"] + own["sweep"]))
        assert abs(np.roll(starts, -1) - ends).max() <= 1e-11 * own["radius"].max()


def check_discs(discs):
    table, whole = du.DiscUnion(discs).disc_table(), oracle.measure(discs)
    assert table["cell_area"].sum() == close(whole.area)
    assert table["arc_length"].sum() == close(whole.perimeter)
    assert ((table["component"] == -1) == (table["radius"] == 0)).all()
    for i in range(0, len(discs), 3):
        rest = oracle.measure(discs[:i] + discs[i + 1 :])
        assert table["area_alone"][i] == close(whole.area - rest.area, whole.area)


def check_covers(discs):
    # The ends of each disc's axes are on its circle, or a rounding error from it.
    steps = [(0, 0), (1, 0), (0, -1), (-0.6, 0.8), (1, 1)]
    points = [(x + u * r, y + v * r) for x, y, r in discs for u, v in steps]
    points = [point for point in points if all(map(is_supported, point))]
    exact = [tuple(map(Fraction, disc)) for disc in discs if disc[2] > 0]
    expected = [
        any((Fraction(u) - x) ** 2 + (Fraction(v) - y) ** 2 <= r * r for x, y, r in exact)
        for u, v in points
    ]
    assert du.DiscUnion(discs).covers(points).tolist() == expected


CHECKS = [check_components, check_arcs, check_discs, check_covers]


@pytest.mark.parametrize("check", CHECKS)
@settings(max_examples=60)
@given(discs=any_discs)
def test_against_the_oracle(check, discs):
    check(discs)


@pytest.mark.slow
@pytest.mark.parametrize("check", CHECKS)
@settings(max_examples=1500)
@given(discs=any_discs)
def test_against_the_oracle_at_length(check, discs):
    check(discs)


@settings(max_examples=40)
@given(lattice_discs | generic_discs)
def test_power_edges_have_the_least_power_and_lie_in_the_union(discs):
    edges = du.DiscUnion(discs).cell_edges()
    x, y, radius = np.reshape(discs, (-1, 3)).T
    for end in "01":
        power = (edges["x" + end][:, None] - x) ** 2 + (edges["y" + end][:, None] - y) ** 2
        power = np.where(radius > 0, power - radius**2, np.inf)
        for row, a, b in zip(power, edges["disc"], edges["other"], strict=True):
            assert max(row[a], row[b]) <= min(row.min(), 0) + 1e-10


def test_cells_of_a_pair_are_discs_less_segments():
    union = du.DiscUnion([(0, 0, 13), (14, 0, 15)])  # the common chord is x = 5, |y| ≤ 12
    table, radius = union.disc_table(), np.array([13, 15])
    angle = np.arcsin(12 / radius)
    segment = radius**2 * angle - 12 * np.array([5, 9])
    assert table["cell_area"] == pytest.approx(math.pi * radius**2 - segment)
    assert table["area_alone"] == pytest.approx(math.pi * radius**2 - segment.sum())
    assert table["arc_length"] == pytest.approx(2 * (math.pi - angle) * radius)
    assert pd.DataFrame(union.cell_edges()).values.tolist() == [[0, 1, 5, -12, 5, 12]]


@pytest.mark.parametrize("offset", [0, 5e6])
def test_holes_between_touching_discs(offset):
    discs = [(offset + 2 * i, offset + 2 * j, 1) for i in range(9) for j in range(9)]
    holes = du.DiscUnion(discs).hole_table()
    assert holes["area"] == pytest.approx(64 * [4 - math.pi], rel=1e-13)
    assert holes["perimeter"] == pytest.approx(64 * [math.tau], rel=1e-13)


def test_islands_belong_to_the_hole_around_them():
    union = du.DiscUnion(NESTED)
    curves, holes = union.curve_table(), union.hole_table()
    assert curves["component"].tolist() == [0, 0, 1, 1, 2, 3, 4]
    assert curves["hole"].tolist() == [-1, 0, 0, 1, 1, 1, -1]
    assert (holes["component"].tolist(), holes["n_islands"].tolist()) == ([0, 1], [1, 2])
    inner, plugged = oracle.measure(NESTED[24:38]), oracle.measure([*NESTED[24:38], (0, 0, 5)])
    assert holes["area"][1] == close(plugged.area - inner.area)
    assert holes["perimeter"][1] == close(inner.perimeter - plugged.perimeter)


def test_many_discs_sum_to_the_totals():
    rng = np.random.default_rng(1)
    discs = du.Discs(rng.uniform(0, 200, (40_000, 2)).round(1), rng.integers(0, 11, 40_000) / 10)
    union = du.DiscUnion(discs)
    total, parts, table = du.characteristics(discs), union.component_table(), union.disc_table()
    assert union.characteristics == total
    for area in (parts["area"], table["cell_area"], union.curve_table()["area"]):
        assert area.sum() == close(total.area)
    assert parts["perimeter"].sum() == close(total.perimeter)
    assert (len(parts["area"]), parts["n_holes"].sum()) == (total.n_components, total.n_holes)
    assert union.covers(discs.centers)[discs.radii > 0].all()


@pytest.mark.parametrize("discs", [[], [(1, 1, 0)], [(0, 0, 1)], NESTED])
@pytest.mark.parametrize("name", TABLES)
def test_tables_suit_pandas_and_are_the_callers_own(discs, name):
    union = du.DiscUnion(discs)
    table = getattr(union, name)()
    frame = pd.DataFrame(table, copy=True)
    for column in table.values():
        assert column.shape == (len(frame),)
        column[:] = 0
    for same in (union, pickle.loads(pickle.dumps(union))):
        pd.testing.assert_frame_equal(pd.DataFrame(getattr(same, name)()), frame)


def test_attributes_follow_and_displace_nothing():
    discs = du.Discs([(0, 0), (5, 0)], 1, {"species": ["oak", "ash"], "component": [7, 8]})
    table = du.DiscUnion(discs).disc_table()
    assert table["species"].tolist() == ["oak", "ash"]
    assert (table["component"].tolist(), table["component_2"].tolist()) == ([0, 1], [7, 8])


@pytest.mark.parametrize("points", [[(0, math.nan)], [(0, 0, 0)], "here"])
def test_bad_points_are_refused(points):
    with pytest.raises(du.InputError, match="point"):
        du.DiscUnion([(0, 0, 1)]).covers(points)
