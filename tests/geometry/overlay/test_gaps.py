"""The uncovered pieces of a window."""

import math

import numpy as np
import pytest
import shapely

import discunion as du
from discunion.geometry.overlay.gaps import Gaps
from discunion.patterns.discs import as_discs
from tests.geometry.oracles.slabs import overlay
from tests.geometry.overlay.scenes import forest, scene

pytestmark = pytest.mark.thorough


def gaps_of(discs, window):
    return Gaps(as_discs(discs), window)


@pytest.mark.parametrize("seed", range(108))
def test_against_the_oracle(seed):
    discs, shape, window = scene(seed)
    gaps, expected = gaps_of(discs, window), np.reshape(overlay(discs, (), shape)[2], (-1, 3))
    table, polygons = gaps.table(), gaps.to_shapely(1e-4)
    found = np.column_stack([table["area"], table["perimeter"], table["edge_length"]])
    found, expected = (rows[np.argsort(rows @ (1, 0.7, 0.3))] for rows in (found, expected))
    np.testing.assert_allclose(found, expected, rtol=1e-11, atol=1e-11)
    assert table["touches_edge"].sum() == (expected[:, 2] > 0).sum()
    assert shapely.is_valid(polygons).all()
    assert (abs(shapely.area(polygons) - table["area"]) <= 1e-4 * table["perimeter"]).all()


@pytest.mark.parametrize("n", [100, 500, 1500])
@pytest.mark.parametrize(
    "window", [du.Circle(20, 20, 19), shapely.box(0, 0, 40, 40) - shapely.Point(9, 9).buffer(5)]
)
def test_gaps_sum_to_what_is_left(n, window):
    discs = forest(n, n)
    table, covered = gaps_of(discs, window).table(), du.coverage(discs, window)
    assert table["area"].sum() == pytest.approx(window.area - covered.area, rel=1e-11)
    shores = table["perimeter"] - table["edge_length"]
    assert shores.sum() == pytest.approx(covered.perimeter, rel=1e-11)
    assert (np.diff(table["area"]) <= 0).all()


def test_islands_belong_to_the_gap_around_them():
    angles = np.arange(24) * math.tau / 24
    rings = [(r * math.cos(a), r * math.sin(a), r / 6) for r in (3, 6) for a in angles]
    discs, window = [*rings, (0, 0, 1), (4.2, 0, 0.3), (8, 0, 0.5)], du.Circle(0, 0, 9)
    gaps = gaps_of(discs, window)
    expected = sorted(overlay(discs, (), (0, 0, 9))[2], reverse=True)
    assert gaps.table()["area"] == pytest.approx([gap[0] for gap in expected], rel=1e-11)
    assert gaps.table()["touches_edge"].tolist() == [True, False, False]
    assert [len(polygon.interiors) for polygon in gaps.to_shapely()] == [2, 2, 1]


def test_a_bare_window_a_covered_one_and_a_torus():
    window = du.Rectangle(0, 0, 3, 2)
    assert [column.tolist() for column in gaps_of([], window).table().values()] == [
        [6], [10], [10], [True]
    ]  # fmt: skip
    assert gaps_of([], window).to_shapely()[0].equals(shapely.box(0, 0, 3, 2))
    assert len(gaps_of([(0, 0, 1e30)], window).to_shapely()) == 0
    with pytest.raises(du.InputError, match="Torus"):
        gaps_of([], du.Torus(0, 0, 1, 1))
