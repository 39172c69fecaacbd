"""Polygons are valid, within their tolerance, and have the union's components and holes."""

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import discunion as du
from tests.geometry.oracles import oracle
from tests.geometry.strategies import float_discs, generic_discs, lattice_discs
from tests.geometry.test_disc_union import NESTED

tolerances = st.sampled_from([1e-3, 0.1, 100.0])


def counts(shape):
    return len(shape.geoms), sum(len(part.interiors) for part in shape.geoms)


def check_shapes(discs, tolerance):
    union, expected = du.DiscUnion(discs), oracle.measure(discs)
    shape = union.to_shapely(tolerance)
    assert shape.is_valid
    assert counts(shape) == (expected.n_components, expected.n_holes)
    assert all(part.exterior.is_ccw for part in shape.geoms)
    assert -1e-9 <= expected.area - shape.area <= tolerance * expected.perimeter

    holes, table = union.holes_to_shapely(tolerance), union.hole_table()
    assert shapely.is_valid(holes).all()
    assert shapely.get_num_interior_rings(holes).tolist() == table["n_islands"].tolist()
    excess = shapely.area(holes) - table["area"]
    assert ((excess >= -1e-9) & (excess <= tolerance * table["perimeter"])).all()

    cells, table = union.cells_to_shapely(tolerance), union.disc_table()
    assert shapely.is_valid(cells).all()
    assert shapely.area(cells).sum() == pytest.approx(shape.area)
    shortfall = table["cell_area"] - shapely.area(cells)
    assert ((shortfall >= -1e-9) & (shortfall <= tolerance * table["arc_length"] + 1e-9)).all()


def check_valid(discs):
    union = du.DiscUnion(discs)
    shapes = [union.to_shapely(), *union.holes_to_shapely(), *union.cells_to_shapely()]
    assert shapely.is_valid(shapes).all()
    assert {shape.geom_type for shape in shapes} <= {"Polygon", "MultiPolygon"}
    if all(radius > 1e-6 * max(abs(x), abs(y)) for x, y, radius in discs):
        assert shapes[0].area == pytest.approx(oracle.measure(discs).area, rel=3e-3, abs=0)


@settings(max_examples=60)
@given(lattice_discs | generic_discs, tolerances)
def test_counts_and_areas(discs, tolerance):
    check_shapes(discs, tolerance)


@settings(max_examples=60)
@given(float_discs)
def test_valid_however_near_a_tie(discs):
    check_valid(discs)


@pytest.mark.slow
@settings(max_examples=1500)
@given(lattice_discs | generic_discs, tolerances, float_discs)
def test_both_at_length(discs, tolerance, near_ties):
    check_shapes(discs, tolerance)
    check_valid(near_ties)


@pytest.mark.parametrize("tolerance", [1e-4, 100])
def test_islands(tolerance):
    check_shapes(NESTED, tolerance)


def test_counts_in_map_coordinates():
    discs = np.random.default_rng(2).random((3000, 3)) * (50, 50, 1.2) + (5e5, 6e6, 0)
    total = du.characteristics(discs)
    assert counts(du.DiscUnion(discs).to_shapely(0.05)) == (total.n_components, total.n_holes)


@pytest.mark.parametrize("tolerance", [0.03, 1e-3, 1e-6])
def test_chords_use_their_tolerance_and_no_more(tolerance):
    outline = du.DiscUnion([(3, 4, 2)]).to_shapely(tolerance).boundary
    assert tolerance / 2 < 2 - outline.distance(shapely.Point(3, 4)) <= tolerance


@pytest.mark.parametrize(
    ("tolerance", "message"),
    [(0, "positive"), (np.nan, "NaN"), ("1", "number"), (1e-20, "finer"), (1e-12, "vertices")],
)
def test_bad_tolerances_are_refused(tolerance, message):
    with pytest.raises(du.InputError, match=message):
        du.DiscUnion([(3 * i, 0, 1) for i in range(50)]).to_shapely(tolerance)
