import io
import math
import random
import warnings

import numpy as np
import pytest

import discunion as du
from tests.io.tables.test_delimited import FORMS
from tests.io.tables.test_fuzz import mutated
from tests.io.tables.test_sources import geojson, npy, workbook

CELLS = du.Points([(0.5, 1), (2, 3)], ["on", "off"])


def written(write, pattern):
    write(pattern, file := io.StringIO())
    return io.StringIO(file.getvalue())


def points(text, **settings):
    return du.read_points(io.StringIO(text), **settings)


def segments(text, **settings):
    return du.read_segments(io.StringIO(text), **settings)


@pytest.mark.parametrize(
    "types",
    [
        None,
        [0, -7, 2**62],
        [True, False, True],
        ["on", "off", "été"],
        ["1", "2", "10"],
        ["1.5", "1.50", "007"],
        ["+", "-", "=A1"],
        ["NA", "", "nan"],
        ["'1", "'t Hof", "''"],
        ["a, b", '"', "# c"],
        ["Total", "mean", "Total"],
    ],
)
def test_points_read_back_bit_for_bit(types):
    pattern = du.Points(np.random.default_rng(1).normal(size=(3, 2)), types)
    for part in pattern, pattern[:1], pattern[:0]:
        assert du.read_points(written(du.write_points, part)) == part


def test_a_type_that_would_not_read_back_is_refused():
    with pytest.raises(du.InputError, match="'on ' would not read back"):
        written(du.write_points, du.Points([(0, 0)], ["on "]))


@pytest.mark.parametrize("n", [0, 200])
def test_segments_read_back_bit_for_bit(n):
    x, y, length, angle = np.random.default_rng(1).normal(size=(4, n))
    angle[:2] = [1e-300, np.nextafter(math.pi, 0)][:n]
    pattern = du.Segments(np.column_stack([x, y]), abs(length), angle)
    assert du.read_segments(written(du.write_segments, pattern)) == pattern


@pytest.mark.filterwarnings("ignore::discunion.InputWarning")
@pytest.mark.parametrize("name", FORMS)
def test_every_form_of_a_file_of_discs_gives_their_centres(name):
    try:
        found = points(FORMS[name])
    except du.InputError as error:  # three columns of numbers are one too many
        assert "there is no header" in str(error)  # noqa: PT017
    else:
        assert np.array_equal(found.locations, du.read_discs(io.StringIO(FORMS[name])).centers)


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        (io.StringIO("Type;Y;X\non;1;0,5\noff;3;2\n"), {}),
        (io.StringIO("0.5 1 on\n2 3 off\n"), {}),
        (io.StringIO("x,y,type,Species\n0.5,1,1,on\n2,3,1,off\n"), {"type_column": "species"}),
        (workbook(a=[["x", "y", "type"], [0.5, 1, "on"], [2, 3, "off"]]), {}),
        (npy(np.array([(0.5, 1, "on"), (2, 3, "off")], "f8,f8,S3")),
         {"x_column": 1, "y_column": 2, "type_column": 3}),
        ({"x": [0.5, 2], "y": [1, 3], "type": ["on", "off"]}, {}),
    ],
)  # fmt: skip
def test_types_are_found_in_every_format(source, settings):
    assert du.read_points(source, **settings) == CELLS


def test_types_by_position_from_geojson_and_not_at_all():
    assert points("0,1,2\n1,5,6\n1,7,8", type_column=1) == du.Points(
        [(1, 2), (5, 6), (7, 8)], [0, 1, 1]
    )
    assert du.read_points(geojson([5e5, 4e6], type="on")).types.tolist() == ["on"]
    assert points("x,y,type\n0,0,\n", type_column="").types is None
    assert points("x,y,name\n0,0,a\n").types is None


@pytest.mark.parametrize(
    "text",
    [
        "x,y,length,angle\n1,2,2,1.5707963267948966\n",
        "Angle (°);Length (m);X (m);Y (m)\n-90;2;1;2\n",
        f"x y len theta_rad\n1 2 2 {2.5 * math.pi}\n",
        "x0,y0,x1,y1\n1,1,1,3\n",
        "Fault traces\nX1,Y1,X2,Y2,length\n1,3,1,1,2\n",
        "start_x,start_y,end_x,end_y\n1,1,1,3\n",
    ],
)
def test_a_segment_by_its_centre_or_its_ends(text):
    np.testing.assert_allclose(segments(text), [(1, 2, 2, math.pi / 2)], rtol=1e-15)


def test_segments_without_a_header_get_a_note():
    with pytest.warns(du.InputWarning, match="not as ends"):
        assert segments("1,2,3,45", angle_unit="degrees") == du.Segments([(1, 2)], 3, math.pi / 4)


@pytest.mark.parametrize(
    ("read", "text", "settings", "cause"),
    [
        (points, "x,y,type\n0,0,a\n1,1,NA\n", {}, "line 3, column 'type': the type is missing"),
        (points, "x,y,type\n0,0,1\n1,1,\n", {}, "line 3, column 'type': the type is missing"),
        (points, "x,y,type\n0,0,1.5\n", {}, "'1.5' is not a whole number"),
        (points, "x,y\n0,0\n", {"type_column": "kind"}, "type_column is 'kind'"),
        (points, "x,y\n0,0\n", {"type_column": "x"}, "one column is chosen for two"),
        (segments, "x,y,angle\n0,0,1\n", {}, "no column for length"),
        (segments, "x,y,length,angle\n0,0,-1,1\n", {}, "line 2, column 'length'.* negative"),
        (segments, "x,y,length,angle\n0,0,1,45\n", {}, "line 2.* full turn .*angle_unit"),
        (segments, "x,y,length,angle\n0,0,1,nan\n", {}, "line 2.* not a finite number"),
        (segments, "x0,y0,x1,y1\n0,0,1,1\n", {"angle_unit": "degrees"}, "does not apply"),
        (segments, "", {"angle_unit": "grad"}, "angle_unit must be"),
        (lambda text: du.read_window(io.StringIO(text)), " \n", {}, "^the file: it is empty$"),
    ],
)
def test_a_fault_is_named(read, text, settings, cause):
    with pytest.raises(du.InputError, match=cause):
        read(text, **settings)


@pytest.mark.parametrize(
    ("read", "sample"),
    [
        (du.read_points, b'x,y,type\n1,2,"a, b"\n4.5,5,c\n'),
        (du.read_points, b"x y type\n1 2 1\n4.5 5 2\n"),
        (du.read_segments, b"x,y,length,angle\n1,2,3,1\n4.5,5,6,2\n"),
        (du.read_segments, b"x0;y0;x1;y1\n1;2;3;1\n4,5;5;6;2\n"),
    ],
)
def test_damaged_files_end_in_a_pattern_or_an_input_error(read, sample):
    rng, n_refused = random.Random(np.random.default_rng(1).random()), 0
    for _ in range(100):
        try:
            with warnings.catch_warnings(action="ignore", category=du.InputWarning):
                read(io.BytesIO(mutated(sample, rng)))
        except du.InputError:
            n_refused += 1
    assert 0 < n_refused < 100
