import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import discunion as du
from discunion.errors import InputError, InputWarning
from discunion.patterns.discs import Discs, as_discs
from discunion.patterns.points import as_points

COLUMNS = {"Diameter": [2.0, 5.0], "y": [3, 4], "x": [1.0, 2.0]}
EXPECTED = Discs([(1, 3), (2, 4)], [1, 2.5])


@pytest.mark.parametrize(
    "frame",
    [
        COLUMNS,
        pd.DataFrame(COLUMNS, index=[7, 3]),
        pd.DataFrame(COLUMNS).convert_dtypes(),
        pd.DataFrame(COLUMNS).astype(str),
        pd.DataFrame(COLUMNS).to_records(index=False),
    ],
)
def test_columns_are_found_by_name(frame):
    assert as_discs(frame) == EXPECTED


def test_a_frame_is_never_read_by_position():
    with pytest.raises(InputError, match="no column for x among '0', '1', '2'"):
        as_discs(pd.DataFrame(np.ones((2, 3))))


def test_other_columns_become_attributes_without_fixed_width():
    attributes = as_discs({**COLUMNS, "id": ["007", "a" * 1000]}).attributes
    assert list(attributes) == ["id"]
    assert attributes["id"][0] == "007"
    assert attributes["id"].dtype == object


@pytest.mark.parametrize(
    ("column", "message"),
    [
        ([1, np.nan], "row 1, column 'x': the x is NaN"),
        ([1, None], "row 1, column 'x': 'None' is not a number"),
        (pd.array([1, None], dtype="Int64"), "row 1, column 'x'"),
        (np.ma.array([1, 2], mask=[False, True]), "row 1, column 'x'"),
        ([True, False], "row 0, column 'x': 'True' is not a number"),
        (np.array([1, 2], dtype="datetime64[ns]"), "row 0, column 'x'"),
        ([1], "differ in length"),
        (3, "one dimension"),
    ],
)
def test_faulty_columns(column, message):
    with pytest.raises(InputError, match=message):
        as_discs({**COLUMNS, "x": column})


def test_units_are_converted_to_that_of_x():
    with pytest.warns(InputWarning, match=r"converted 'd \(cm\)' to m"):
        discs = as_discs({"d (cm)": [70], "x (m)": [1], "y (m)": [2]})
    assert discs == Discs([(1, 2)], [0.35])


def test_units_without_a_ratio_are_refused():
    with pytest.raises(InputError, match="differ in unit"):
        as_discs({"x (px)": [1], "y (px)": [2], "r (mm)": [3]})


def points(crs):
    geometry = shapely.points(EXPECTED.centers)
    return geopandas.GeoDataFrame({"r": [1, 2.5], "x": [9, 9]}, geometry=geometry, crs=crs)


@pytest.mark.parametrize("crs", [None, 32633])
def test_geometry_gives_the_centres(crs):
    discs = as_discs(points(crs))
    assert discs == EXPECTED
    assert list(discs.attributes) == ["x"]


def test_geographic_points_are_refused():
    with pytest.raises(InputError, match=r"longitude and latitude.*state the unit of the radii"):
        as_discs(points(4326))


def test_other_geometries_are_refused():
    frame = points(None)
    with pytest.raises(InputError, match="row 0: the geometry must be a Point or a circle"):
        as_discs(frame.set_geometry(frame.buffer(1).envelope))


CELLS = pd.DataFrame({"Type": ["on", "off", "on"], "y": [0.5, 0.5, 0.6], "x": [0.4, 0.5, 0.5]})
SQUARE = du.Rectangle(0, 0, 1, 1)


@pytest.mark.parametrize("frame", [CELLS, CELLS.astype({"Type": "category"})])
def test_a_frame_of_points_keeps_its_types(frame):
    assert as_points(frame) == du.Points(CELLS[["x", "y"]], ["on", "off", "on"])


def test_summaries_see_the_types_of_a_frame():
    of_frame, of_points = (
        du.summary_curves(cells, [0.12], SQUARE, names="K[on,off]").table()
        for cells in (CELLS, du.read_points(CELLS))
    )
    np.testing.assert_equal(of_frame, of_points)


def test_a_missing_type_matters_only_where_types_do():
    gappy = CELLS.assign(Type=["on", None, "on"])
    with pytest.raises(InputError, match="none missing"):
        as_points(gappy)
    assert du.Strauss(SQUARE, 1, 0.5, 0.12).statistics(gappy)["n_close_pairs"] == 2
