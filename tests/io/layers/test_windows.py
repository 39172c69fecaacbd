"""Windows from GeoJSON and WKT files."""

import contextlib
import io
import json
import warnings

import numpy as np
import pytest
import shapely

import discunion as du

FRAME = shapely.box(500, 500, 510, 510) - shapely.box(504, 504, 506, 506)
OTHER = shapely.box(520, 500, 521, 501)
BOTH = FRAME | OTHER
SMALL = shapely.box(0, 0, 1, 1)


def collection(*shapes, **members):
    features = [{"type": "Feature", "geometry": shape.__geo_interface__} for shape in shapes]
    return json.dumps({"type": "FeatureCollection", "features": features, **members})


FORMS = [
    (FRAME.wkt, FRAME),
    (f"SRID=32633;{BOTH.wkt.lower()}\r\n", BOTH),
    (f"{FRAME.wkt}\n{OTHER.wkt}\n", BOTH),
    (shapely.force_3d(FRAME, 7).wkt, FRAME),
    (shapely.GeometryCollection([BOTH]).wkt, BOTH),
    (SMALL.wkt, SMALL),
    ("Easting;Northing\n0;0\n1;0\n1;1\n0;1\n", SMALL),
    ("plot,x,y\na,0,0\na,1,0\na,1,1\nb,0,0\nb,1,1\nb,0,1\nb,0,0\n", SMALL),
    (f'name,WKT\na,"{FRAME.wkt}"\nb,"{OTHER.wkt}"\n', BOTH),
    (shapely.to_geojson(BOTH), BOTH),
    (shapely.to_geojson(shapely.GeometryCollection([FRAME, OTHER])), BOTH),
    (collection(FRAME, OTHER, OTHER), BOTH),
    (collection(SMALL, crs={"type": "name", "properties": {"name": "EPSG:32633"}}), SMALL),
]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(("text", "expected"), FORMS)
def test_forms(tmp_path, text, expected, encoding):
    (tmp_path / "plot").write_bytes(text.encode(encoding))
    assert du.read_window(tmp_path / "plot").equals(expected)


@pytest.mark.parametrize("text", [collection(SMALL), f"SRID=4326;{SMALL.wkt}"])
def test_degrees_are_refused_unless_planar(text):
    with pytest.raises(du.InputError, match="project them first"):
        du.read_window(io.StringIO(text))
    assert du.read_window(io.StringIO(text), planar=True).equals(SMALL)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "it is empty"),
        ("x,y\n1,2", "line 2: .*at least three vertices"),
        ("x,y\n0,0\n1,1\n1,0\n0,1", "from line 2 on crosses itself"),
        ("a plot", "neither GeoJSON nor"),
        (FRAME.wkt[:-1], "neither GeoJSON nor"),
        ("POLYGON EMPTY", "no polygon"),
        ("POINT (1 2)", "not a Point"),
        ("POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))", "Self-intersection"),
        ("POLYGON ((0 0, nan 1, 1 0, 0 0))", "NaN"),
        ("GEOMETRYCOLLECTION (" * 10**4, "too many collections"),
        (collection(), "no polygon"),
        (collection(FRAME, FRAME.exterior), "feature 2: the geometry must be a polygon"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1, 1]]]}', "at least three"),
        ('{"type": "Polygon", "coordinates": [[0, 0], [1, 1]]}', "not a pair of numbers"),
        ('{"type": "Polygon",\n]', "line 2, column 1"),
    ],
    ids=lambda text: text[:24],
)
def test_errors_name_the_file(tmp_path, text, message):
    (tmp_path / "plot.txt").write_text(text)
    with pytest.raises(du.InputError, match=f"plot.txt: .*{message}"):
        du.read_window(tmp_path / "plot.txt")


def test_fuzz_ends_in_a_window_or_an_input_error():
    rng, n_read = np.random.default_rng(0), 0
    pieces = [b"", b"0", b"-", b"e99", b"e999", b",", b"(", b"[", b"]", b"null", b"\0", b"\xff"]
    for _ in range(1500):
        data = bytearray(FORMS[rng.integers(len(FORMS))][0].encode())
        for at in rng.integers(len(data), size=rng.integers(1, 3)):
            data[at : at + rng.integers(4)] = pieces[rng.integers(len(pieces))]
        with contextlib.suppress(du.InputError), warnings.catch_warnings():
            warnings.simplefilter("ignore", du.InputWarning)
            assert du.read_window(io.BytesIO(data)).is_valid
            n_read += 1
    assert n_read > 20
