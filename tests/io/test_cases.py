"""Kinds of file that invite a wrong answer. Each sample holds the same six discs."""

import io
import json
import re
import warnings
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import discunion as du
from discunion.cli import main
from discunion.cli.measure import EXAMPLE
from tests.io.tables.test_sources import geojson, npy, workbook

CASES = Path(__file__).parent / "cases"
AREA, IN_SURVEY_FEET = 54.781267028, 589.658292166
SIX = du.Discs(
    [(5.73, 2.43), (0.37, 0.15), (7.32, 8.21), (5.46, 6.57), (4.89, 8.42), (7.34, 0.02)],
    [2.29, 1.05, 2.09, 1.26, 2.29, 1.81],
)


def noted(read, source, **settings):
    """What is read from a path, a frame or text, and all its notes."""
    source = io.StringIO(source) if isinstance(source, str) else source
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always", du.InputWarning)
        return read(source, **settings), "\n".join(str(note.message) for note in notes)


def rows(form, head=""):
    """Text with a line in this `form` for each of the six discs."""
    lines = [form.format(i=i, x=x, y=y, r=r) for i, (x, y, r) in enumerate(np.asarray(SIX), 1)]
    return head + "\n".join(lines) + "\n"


def measured(capsys, name, settings):
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in settings.items()]
    status = main(
        ["measure", str(CASES / name), "--json", *(f.removesuffix("=True") for f in flags)]
    )
    out, err = capsys.readouterr()
    return None if status else json.loads(out)["area"], err


@pytest.mark.parametrize(
    ("name", "settings", "area", "note"),
    [
        ("centimetres_utm.geojson", {}, AREA, "converted 'radius_cm' to metre"),
        ("metres_in_feet.geojson", {}, IN_SURVEY_FEET, "converted 'radius_m' to US survey foot"),
        ("centimetres.csv", {"xy_unit": "m"}, AREA, "converted 'radius_cm' to m"),
        ("centimetres.csv", {"crs": 32616}, AREA, "converted 'radius_cm' to metre"),
        ("planar_and_degrees.csv", {}, AREA, None),
        ("planar_and_degrees.csv", {"planar": True}, AREA, None),
        ("colours.csv", {"radius_column": "size"}, AREA, None),
        ("stem_and_crown.csv", {"diameter_column": "CRWIDTH"}, AREA, None),
        ("count_line.txt", {}, AREA, None),
        ("particles.dump", {}, AREA, None),
        ("particles.dump", {"frame": -1}, AREA, None),
        ("areas.csv", {}, AREA, "radii from the areas in 'Area'.*area[_-]column"),
        ("areas.csv", {"area_column": "Area"}, AREA, None),
        ("wkt.csv", {}, AREA, None),
        ("gaps.csv", {"skip_missing": True}, AREA, "left out 2 of 8 rows.*line 2"),
    ],
)
def test_the_right_area_from_python_and_the_command(capsys, name, settings, area, note):
    discs, notes = noted(du.read_discs, CASES / name, **settings)
    for found, said in (du.characteristics(discs).area, notes), measured(capsys, name, settings):
        assert found == pytest.approx(area, rel=1e-9)
        assert len(said.splitlines()) == bool(note)
        assert re.search(note or "", said)


@pytest.mark.parametrize(
    ("name", "settings", "note"),
    [
        ("web_mercator.geojson", {"planar": True}, "a metre of EPSG:3857 is 0.81. m on the ground"),
        ("centimetres.csv", {}, "'radius_cm' states a unit but x and y do not.*xy[_-]unit"),
        ("degrees_as_xy.csv", {}, "look like longitude and latitude"),
        ("degrees_as_xy.csv", {"xy_unit": "m"}, "look like longitude and latitude"),
        ("degrees_as_xy.csv", {"crs": 32755}, "look like longitude and latitude"),
        ("numbered_points.txt", {}, "taken for x looks like row numbers.*x[_-]column"),
        ("stem_and_crown.csv", {}, "from 'DIA', not 'CRWIDTH'"),
    ],
)
def test_a_doubtful_area_gets_a_note(capsys, name, settings, note):
    assert re.search(note, noted(du.read_discs, CASES / name, **settings)[1])
    assert re.search(note, measured(capsys, name, settings)[1])


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("colours.csv", "no column for radius.*'size'.*radius[_-]column"),
        ("gaps.csv", "line 2.*skip[_-]missing"),
    ],
)
def test_refusals(capsys, name, cause):
    with pytest.raises(du.InputError, match=cause):
        du.read_discs(CASES / name)
    area, said = measured(capsys, name, {})
    assert area is None
    assert re.search(cause, said)


@pytest.mark.parametrize("name", ["degrees.geojson", "web_mercator.geojson"])
def test_the_advice_to_project_gives_the_ground_area(name):
    points = geopandas.read_file(CASES / name)
    discs = du.read_discs(points.to_crs(points.estimate_utm_crs()))
    assert du.characteristics(discs).area == pytest.approx(AREA, rel=1e-4)  # UTM's own scale


def test_the_advice_on_row_numbers_gives_the_centres():
    found = du.read_discs(CASES / "numbered_points.txt", x_column=2, y_column=3, radius=1)
    assert found == du.Discs(SIX.centers, 1)


def test_clean_files_get_no_note():
    assert len(du.read_discs(EXAMPLE)) == 204
    for head in (
        "x,y,radius,dbh",
        "x,y,r,area",
        "x,y,radius_m,crown_class",
        "x,y,r_px,b",
        "gx,gy,r,z",
    ):
        assert du.read_discs(io.StringIO(rows("{x},{y},{r},{i}", head + "\n"))) == SIX
    grid = np.array([(x, y, 0.5) for x in range(4) for y in range(4)])
    assert len(du.read_discs(npy(grid))) == 16
    assert len(du.read_discs(npy(grid[::4]))) == 4  # in a row, at x = 0, 1, 2, 3


@pytest.mark.parametrize(
    ("header", "value", "settings", "radius"),
    [
        ("radiusCm", 50, {"xy_unit": "metres"}, 0.5),
        ("d (in)", 24, {"xy_unit": "ft"}, 1),
        ("DBH [mm]", 300, {"crs": "EPSG:32616", "diameter_column": "dbh"}, 0.15),
        ("Area (cm²)", np.pi * 1e4, {"xy_unit": "m"}, 1),
        ("area_sq_ft", np.pi, {"xy_unit": "m"}, 0.3048),
        ("area [m^2]", np.pi, {"xy_unit": "cm"}, 100),
        ("area_ha", np.pi, {"xy_unit": "m"}, 100),
    ],
)
def test_sizes_are_converted(header, value, settings, radius):
    discs, notes = noted(du.read_discs, {"x": [1], "y": [2], header: [value]}, **settings)
    assert discs.radii == pytest.approx([radius], rel=1e-14)
    assert "converted" in notes


def test_feet_are_those_of_the_system():
    assert du.read_discs({"x": [6e6], "y": [2e6], "r_ft": [3]}, crs=2227).radii == [3]


def test_the_lengths_of_segments_are_converted_or_doubted():
    text = "x,y,length_cm,angle (deg)\n1,2,50,90\n"
    assert "xy_unit" in noted(du.read_segments, text)[1]
    assert noted(du.read_segments, text, xy_unit="m")[0].lengths == [0.5]


@pytest.mark.parametrize(
    ("read", "source", "note"),
    [
        (du.read_discs, rows("{x},{y},{r}e2", "x,y,r\n"), "radius is 195, out of proportion"),
        (du.read_discs, rows("{x},{y},{r}e-7", "x,y,r\n"), "out of proportion"),
        (du.Discs, SIX.table() | {"radius": SIX.radii * 100}, "out of proportion"),
        (du.read_segments, rows("{x},{y},{r}e2,1", "x,y,l,angle\n"), "length is 195, out of"),
        (du.read_discs, rows("{x},{y},{r},1", "x,y,d,size\n"), "from 'd', not 'size'"),
        (du.read_discs, rows("{x},{y},{r},1", "x,y,diameter,CrownWidth\n"), "not 'CrownWidth'"),
        (du.read_discs, rows("{x} {y} {i}"), "taken for radius looks like row numbers"),
        (du.read_discs, rows("{i}7 {x} {y}"), "taken for x looks like row numbers"),
        (du.read_discs, rows("{x} {y} {r}", "6 10 10\n"), "number of the other rows"),
        (du.read_discs, rows("C {x} {y} {r}", "6\nframe\n"), "in an XYZ file it is z"),
        (du.read_points, rows("{i} {x}"), "row numbers"),
        (du.read_points, CASES / "degrees_as_xy.csv", "look like longitude"),
        (du.read_points, CASES / "web_mercator.geojson", "on the ground"),
        (du.read_points, "x,y,marks\n0,0,a\n", "'marks' is not used.*type_column"),
        (du.Points, {"x": [0], "y": [0], "marks": ["a"]}, "'marks' is not used"),
        (lambda text: du.read_discs(text, radius=1), "x,y,marks\n0,0,2\n", "'marks' is not used"),
    ],
    ids=range(16),
)
def test_every_reader_has_its_doubts(read, source, note):
    assert re.search(note, noted(read, source)[1])


@pytest.mark.parametrize("head", ["x,y,r,R,G,B", "x,y,radius,r,g,b"])
def test_red_is_no_rival(head):
    assert du.read_discs(io.StringIO(rows("{x},{y},{r},9,9,9", head + "\n"))) == SIX


def test_planar_columns_beside_degrees_are_advised_by_name():
    text = rows("{x},{y},1,2,{r}", "plot_x,plot_y,lon,lat,r\n")
    with pytest.raises(du.InputError, match="use 'plot_x' and 'plot_y', with x_column") as error:
        du.read_discs(io.StringIO(text))
    assert "planar=True" not in str(error.value)
    assert du.read_discs(io.StringIO(text), x_column="plot_x", y_column="plot_y") == SIX
    assert "not 'plot_x' and 'plot_y'" in noted(du.read_discs, text, planar=True)[1]


def dump(columns, form, box="ff ff pp\n-3 12\n-3 12"):
    head = f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n6\nITEM: BOX BOUNDS {box}\n-1 1\n"
    return rows(form, f"{head}ITEM: ATOMS {columns}\n")


PLAIN, MOVED = "{x} {y} {r}", "{y} {x} {r}"
SHAPES = pd.DataFrame({"shape": shapely.points(SIX.centers), "r": SIX.radii})


@pytest.mark.parametrize(
    ("source", "settings"),
    [
        (rows("{r},{x},{y}", "# r,x,y\n6,,\n"), {}),
        (rows(PLAIN, "6\nx y r\n"), {}),
        (rows(PLAIN, "6\n") + "0\n", {}),
        (rows(PLAIN, "2024\nx y r\n"), {}),
        (rows(MOVED, "6\n") + rows(PLAIN, "6\n"), {"frame": 2}),
        (rows("C {x} {y} 0 {r}", "6\nProperties=species:S:1:pos:R:3:radius:R:1\n"), {}),
        (dump("x y radius", MOVED) + dump("xu yu radius", PLAIN), {"frame": -1}),
        (dump("x y radius", PLAIN) + dump("x y radius", MOVED), {"frame": 1}),
        (
            rows("Point ({x} {y});{r}", "Survey\ngeom;r\n")
            .replace(";2.", ";2,")
            .replace(";1.", ";1,"),
            {},
        ),
        (rows("{i}\tPOINT Z ({x} {y} 7)\t{r}\t9", "id\tplace\tr\tz\n"), {}),
        (rows('"MULTIPOINT (({x} {y}))",1,2,{r}', "WKT,lon,lat,r\n"), {}),
        (rows("POINT(0 0),{x},{y},{r}", "WKT,x,y,r\n"), {}),
        (rows("SRID=32616;POINT({x} {y}),{r}"), {}),
        (workbook(a=[["WKT", "r"], *SHAPES.astype({"shape": str}).to_numpy().tolist()]), {}),
        (SHAPES, {}),
    ],
    ids=range(15),
)
def test_counts_frames_and_shapes(source, settings):
    assert noted(du.read_discs, source, **settings) == (SIX, "")


def test_a_dump_in_fractions_of_its_box():
    points = du.read_points(io.StringIO(dump("type xs ys", "1 {x} {y}", "ff ff pp\n1 3\n0 10")))
    np.testing.assert_allclose(points.locations, SIX.centers * (2, 10) + (1, 0), rtol=1e-15)
    assert points.types.tolist() == [1] * 6


def test_a_dump_that_is_deep_or_periodic_gets_a_note():
    assert "not flat" in noted(du.read_points, dump("x y z", PLAIN))[1]
    assert "periodic" in noted(du.read_points, dump("x y r", PLAIN, "pp pp pp\n0 9\n0 9"))[1]


def test_segments_and_windows_in_a_column_of_wkt():
    segments = du.read_segments(io.StringIO('WKT,length\n"LINESTRING (1 1,1 3)",2\n'))
    assert segments == du.Segments([(1, 2)], 2, np.pi / 2)
    text = 'WKT,name\n"POLYGON ((0 0,4 0,0 3,0 0))",a\n"Polygon ((5 0,9 0,5 3,5 0))",b\n'
    assert du.read_window(io.StringIO(text)).area == 12
    assert (
        du.read_window(
            io.StringIO(text.replace('",', ";").replace('"', "").replace("T,", "T;"))
        ).area
        == 12
    )
    with pytest.raises(du.InputError, match=r"line 2: .* is not the WKT of a polygon"):
        du.read_window(io.StringIO(text.replace("POLYGON", "oops")))


@pytest.mark.parametrize(
    ("source", "settings", "cause"),
    [
        (rows(PLAIN, "7\n"), {}, "line 1 counts 7 rows, but there are 6.*skip_lines"),
        (rows(PLAIN, "6 10\n"), {}, "line 1 has 2 cells.*skip_lines= with 1"),
        (rows(PLAIN, "6\n") * 2, {}, "2 frames; pass frame"),
        (dump("x y r", PLAIN) * 3, {"frame": 4}, "3 frames.*from 1 to 3"),
        (dump("x y r", PLAIN)[:-15], {}, "line 4 counts 6 rows, but there are 5"),
        (dump("x y r", "{x} oops {r}"), {}, "line 10, column 'y'"),
        (dump("xs ys r", PLAIN, "xy xz yz pp pp pp\n0 1 1\n0 1 0"), {}, "tilted"),
        (rows(PLAIN), {"frame": 2}, "1 frame;"),
        (rows(PLAIN), {"frame": 0}, "frame must"),
        (rows(PLAIN), {"xy_unit": "rods"}, "xy_unit"),
        ("x_ft,y_ft,r\n1,2,3", {"xy_unit": "m"}, "in m by xy_unit.*in ft by 'x_ft'"),
        ('WKT,r\n"LINESTRING (0 0,1 1)",1', {}, "line 2, column 'WKT'.*must be a Point"),
        ("WKT,r\nPOINT (0 0),1\n,2", {}, "line 3.*skip_missing"),
        ("WKT,r\nPIONT (0 0),1\nPOINT (1 1),2", {}, "line 2.*must be a Point"),
        ("PIONT (0 0),1\nPOINT (1 1),2", {}, "line 1.*must be a Point"),
        ("x,y,r\n1,2,oops", {"skip_missing": True}, "'oops' is not a number$"),
        ("x,y,r\n1,,3\n1,2,-3", {"skip_missing": True}, "line 3.*negative"),
        ("x,y,area\n1,2,-4", {}, "the area is negative: -4"),
    ],
    ids=range(18),
)
def test_faults_are_named(source, settings, cause):
    with pytest.raises(du.InputError, match=cause):
        noted(du.read_discs, source, **settings)


def with_null_geometry():
    document = json.load(geojson([5e5, 2], r=3))
    document["features"].append({"geometry": None, "properties": {"r": 1}})
    return json.dumps(document)


@pytest.mark.parametrize(
    ("read", "source"),
    [
        (du.read_discs, "x;y;r;t\n1;-;3;a\n5e5;2;3,0;\n"),
        (du.read_discs, "x y r\nnan 2 3\n5e5 2 3\n"),
        (du.read_discs, "WKT,r\n,1\nPOINT (5e5 2),3\n"),
        (du.read_discs, with_null_geometry()),
        (du.read_discs, pd.DataFrame({"x": [1, 5e5], "y": 2, "r": [None, 3]}).convert_dtypes()),
        (
            du.read_discs,
            geopandas.GeoDataFrame({"r": [1, 3]}, geometry=[None, shapely.Point(5e5, 2)]),
        ),
        (du.read_points, "x,y,type\n1,2,NA\n5e5,2,-\n"),
        (du.read_points, {"x": [1, 5e5], "y": [2, 2], "type": [None, "a"]}),
        (du.read_segments, "x,y,length,angle\n1,2,3,\n5e5,2,3,1\n"),
    ],
    ids=range(9),
)
def test_the_advice_to_skip_gaps_works_in_every_reader(read, source):
    with pytest.raises(du.InputError, match="skip_missing"):
        noted(read, source)
    pattern, notes = noted(read, source, skip_missing=True)
    assert np.asarray(pattern)[:, :2].tolist() == [[5e5, 2]]
    assert notes.startswith("left out 1 of 2 rows")


# These files hold twenty other discs.
TWENTY = 1644.28936732609


@pytest.mark.parametrize(
    ("name", "settings", "area", "note"),
    [
        ("nautical_miles.csv", {}, 1e4 * TWENTY, r"'Radius \(NM\)' from nautical miles.*\n.*moved"),
        ("hectares.csv", {"area_column": "Hectares"}, TWENTY, "converted 'Hectares' to m"),
        ("acres.csv", {"area_column": "Acres"}, TWENTY, "converted 'Acres' to m"),
        ("two_images.csv", {}, TWENTY, "'Image' lie over each other.*--group-by 'Image'"),
        ("boxes.csv", {}, TWENTY, "as boxes.*ellipse"),
        ("regions.csv", {}, TWENTY, "radii from the areas"),
        ("hough.npy", {}, TWENTY, "^$"),
        ("packed.csv.gz", {}, TWENTY, "^$"),
    ],
)
def test_the_right_area_of_twenty_discs(capsys, name, settings, area, note):
    discs, notes = noted(du.read_discs, CASES / name, **settings)
    for found, said in (du.characteristics(discs).area, notes), measured(capsys, name, settings):
        assert found == pytest.approx(area, rel=1e-5)  # the projection, and OpenCV's float32
        assert re.search(note, said)
    if name != "nautical_miles.csv":
        assert discs.centers[0] == pytest.approx([260.96, 212.27])


@pytest.mark.parametrize(
    ("name", "code", "note", "n_left"),
    [
        ("coded_places.csv", "-9999.0", "line 2, column 'x': -9999 is far.* 3 of 20", 17),
        ("coded_size.csv", "999.0", "line 6, column 'diameter': 999 is far.* 1 of 20", 19),
    ],
)
def test_a_code_is_quoted_and_the_advice_works(capsys, name, code, note, n_left):
    assert re.search(f"{note}.*empty.*--skip-missing", measured(capsys, name, {})[1])
    blanked = (CASES / name).read_text().replace(code, "")
    discs, notes = noted(du.read_discs, blanked, skip_missing=True)
    assert len(discs) == n_left
    assert "is far" not in notes


def test_the_advice_to_group_images_works(capsys):
    assert not main(["measure", str(CASES / "two_images.csv"), "--json", "--group-by", "Image"])
    out, err = capsys.readouterr()
    assert (json.loads(out)["cover"]["n_discs"], err) == ([10, 10], "")
