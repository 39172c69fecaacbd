"""Compiled code cannot hear Ctrl-C, so each call does bounded work, however the discs lie."""

import numpy as np
import pytest
import shapely

import discunion as du
from discunion.geometry.overlay import areas, stack
from discunion.geometry.percolation import spanning
from discunion.geometry.shapes import covering_disc


def ring(n, radius):
    angles = 2 * np.pi * np.random.default_rng(1).random(n)
    return np.column_stack([np.cos(angles), np.sin(angles), np.full(n, radius)])


def recorded(monkeypatch, module, name, figure=lambda arguments, result: None):
    """A list that gets a `figure` of each call of the function."""
    function, figures = getattr(module, name), []

    def spy(*arguments):
        result = function(*arguments)
        figures.append(figure(arguments, result))
        return result

    monkeypatch.setattr(module, name, spy)
    return figures


N = 200
DEEP = ring(N, 1.001)  # every pair meets, and every disc is on the boundary
POLYGON = shapely.Point(0.1, 0).buffer(1.9, quad_segs=50)
CIRCLES = [du.Circle(x, 0, 1.9) for x in np.linspace(0, 0.1, 30)]


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("module", "name", "measure"),
    [
        (stack, "_find_arcs", lambda: du.coverage_by_depth(DEEP, max_depth=2)),
        (stack, "_find_arcs", lambda: du.overlap(DEEP[::2], DEEP[1::2])),
        (areas, "_measure", lambda: du.coverage_by_depth(DEEP, POLYGON, max_depth=N)),
        (areas, "_measure", lambda: du.coverage_table(DEEP, [POLYGON, *CIRCLES])["area"]),
    ],
    ids=["depth", "overlap", "one polygon", "plots"],
)
def test_overlays_pause_by_work_and_give_the_same(monkeypatch, module, name, measure):
    expected, budget = measure(), 1000
    monkeypatch.setattr(module, "WORK_PER_CALL", budget)
    work = recorded(monkeypatch, module, name, lambda arguments, _: int(arguments[0].work[0]))
    assert np.array_equal(measure(), expected)
    assert sum(work) > N * N / 4
    assert max(work) < budget + 4 * N  # the last item may meet every edge, and have every arc


def test_points_beside_a_disc_with_many_neighbours_are_taken_a_few_at_a_time(monkeypatch):
    n = 2000
    union = du.DiscUnion(np.vstack([ring(n, 1e-5), (0, 0, 0.5)]))
    done = recorded(monkeypatch, covering_disc, "_test_points", lambda _, result: result[0])
    radii = np.tile([0.49, 0.51, 0.51, 0.51], 1000)  # all in the cell of the middle disc
    assert np.array_equal(union.covers(radii[:, None] * ring(4000, 0)[:, :2]), radii < 0.5)
    assert len(done) > 1
    assert max(done) * n < 2 * covering_disc._NEIGHBORS_PER_CALL


@pytest.mark.parametrize("radius", [1e5, 1e7, 1e10])
def test_a_huge_disc_takes_percolation_few_steps(monkeypatch, radius):
    def count(*_):
        assert len(steps) < 50

    steps = recorded(monkeypatch, spanning, "least_growth", count)
    found = du.percolation([(radius, 0, radius), (0.5, 0.5, 0.1)], du.Rectangle(-1, 0, 1, 1))
    growths = found.horizontal_growth, found.vertical_growth
    assert growths == pytest.approx((1, 0.5 / radius - 1), abs=1e-9 + 1e-14 * radius)
