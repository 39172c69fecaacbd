"""Patterns and results to and from pandas, and the spelling of types."""

import io

import numpy as np
import pandas as pd
import pytest

import discunion as du

DISCS = du.Discs([(1, 2), (9, 4)], [1, 2], {"x": ["oak", "ash"]})
POINTS = du.Points(DISCS.centers, ["on", "off"])
SEGMENTS = du.Segments(DISCS.centers, 2, 1)
SQUARE = du.Rectangle(0, 0, 10, 10)
COMPOSED, DECOMPOSED = "\xe9rable", "e\u0301rable"


@pytest.mark.parametrize(
    ("make", "last_row"),
    [
        (lambda: DISCS, {"x": 9, "y": 4, "radius": 2, "x_2": "ash"}),
        (lambda: POINTS, {"x": 9, "y": 4, "type": "off"}),
        (lambda: SEGMENTS, {"x": 9, "y": 4, "length": 2, "angle": 1}),
        (lambda: du.Coverage(6.0, 0.5, 2.0, 1), {"area": 6, "fraction": 0.5, "euler": 1}),
        (lambda: du.characteristics(DISCS), {"n_discs": 2, "n_holes": 0}),
        (lambda: du.DiscUnion(DISCS), {"radius": 2, "component": 1}),
        (lambda: du.split_components(DISCS, SQUARE), {"part": "crossing", "x": 9, "x_2": "ash"}),
    ],
)
def test_a_frame_comes_from_table_and_never_without_names(make, last_row):
    assert pd.DataFrame(make().table()).iloc[-1][list(last_row)].to_dict() == last_row
    with pytest.raises(TypeError, match=r"DataFrame\(result.table\(\)\)"):
        pd.DataFrame(make())


def test_other_ways_into_numpy_and_pandas_stay_open():
    seen = du.Coverage(6.0, 0.5, 2.0, 1)
    assert list(pd.DataFrame([seen, seen])) == list(seen._fields)
    assert pd.DataFrame(seen, index=seen._fields)[0]["area"] == 6
    assert pd.DataFrame({"pattern": [DISCS, POINTS]}).shape == (2, 1)
    assert np.asarray(DISCS).tolist() == [[1, 2, 1], [9, 4, 2]]
    assert list(DISCS) == [DISCS[0], DISCS[1]]


@pytest.mark.parametrize("names", [("y", "x"), ("Northing", "Easting"), ("plot_y", "plot_x")])
def test_constructors_go_by_the_names_of_columns(names):
    frame = pd.DataFrame(DISCS.centers[:, ::-1], columns=names)
    assert du.Points(frame, POINTS.types) == POINTS
    assert du.Discs(frame, DISCS.radii) == DISCS
    assert du.Segments(frame, 2, 1) == SEGMENTS
    assert du.DiscUnion(DISCS).covers(frame).all()


def test_a_frame_alone_gives_the_whole_pattern():
    discs = du.Discs(pd.DataFrame(DISCS.table()).iloc[:, ::-1])
    assert (discs, list(discs.attributes)) == (DISCS, ["x_2"])
    assert du.Points(pd.DataFrame(POINTS.table()).iloc[:, ::-1]) == POINTS
    with pytest.raises(du.InputError, match="radii must be given"):
        du.Discs(DISCS.centers)


def test_two_columns_whose_names_say_nothing_or_raise_a_doubt():
    assert du.Points(pd.DataFrame([(1, 2)])) == du.Points([(1, 2)])
    with pytest.warns(du.InputWarning, match="taken as x and y, in that order"):
        assert du.Points(pd.DataFrame({"y": [1], "z": [2]})) == du.Points([(1, 2)])
    with pytest.warns(du.InputWarning, match="longitude and latitude"):
        assert du.Points(pd.DataFrame({"lat": [1], "lon": [2]})) == du.Points([(2, 1)])


def test_types_that_differ_in_normal_form_are_one():
    text = f"x,y,type\n1,2,{COMPOSED}\n9,4,{DECOMPOSED}\n"
    for points in du.read_points(io.StringIO(text)), du.Points(DISCS.centers, [DECOMPOSED] * 2):
        assert points.types.tolist() == [COMPOSED] * 2


@pytest.mark.parametrize("label", [COMPOSED, DECOMPOSED])
def test_a_model_knows_its_types_in_either_form(label):
    model = du.WidomRowlinson(SQUARE, {"oak": 1, label: 2}, 0.1)
    assert model.types == ("oak", COMPOSED)
    assert model.reference.unpack(du.Points(DISCS.centers, [COMPOSED, DECOMPOSED]))[
        "mark"
    ].tolist() == [
        1,
        1,
    ]
    assert model.marginal(DECOMPOSED).beta == model.beta[COMPOSED]
    with pytest.warns(du.InputWarning, match="differ only in Unicode normal form"):
        du.WidomRowlinson(SQUARE, {COMPOSED: 1, DECOMPOSED: 2}, 0.1)
