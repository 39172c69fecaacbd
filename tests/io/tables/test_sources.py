import bz2
import gzip
import io
import json
import lzma
import sys
import tarfile
import zipfile

import numpy as np
import openpyxl
import pytest

import discunion as du
from discunion import _checks
from discunion.errors import InputError, InputWarning
from discunion.io.disc_files import read_discs
from discunion.io.text import read_text
from discunion.patterns.discs import Discs

TEXT = "x,y,r,name\n1.234,2,3,Épicéa\n"
EXPECTED = Discs([(1.234, 2)], 3)


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return io.BytesIO(file.getvalue())


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return io.BytesIO(file.getvalue())


def geojson(position, kind="Point", crs=None, **properties):
    feature = {"geometry": {"type": kind, "coordinates": position}, "properties": properties}
    return io.StringIO(json.dumps({"type": "FeatureCollection", "features": [feature], "crs": crs}))


def test_paths_open_files_and_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "discs"
    path.write_bytes(TEXT.encode())
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(TEXT.encode("utf-16"))))
    for source in [path, str(path), "-", io.StringIO("\ufeff" + TEXT)]:
        assert read_discs(source) == EXPECTED


def test_a_frame_takes_the_same_settings():
    assert read_discs({"a": [1.234], "y": [2]}, x_column="a", radius=3) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_setting(encoding):
    assert read_text(io.BytesIO(TEXT.encode(encoding))) == TEXT


def test_a_code_page_is_guessed_with_a_note_or_given():
    with pytest.warns(InputWarning, match="line 2 is not UTF-8.*encoding="):
        assert read_text(io.BytesIO(TEXT.encode("cp1252"))) == TEXT
    source = io.BytesIO("x,y,r,name\n1,2,3,ель".encode("cp1251"))
    assert read_discs(source, encoding="cp1251").attributes["name"][0] == "ель"


@pytest.mark.parametrize(
    ("contents", "settings", "message"),
    [
        (None, {}, "discs.csv: cannot read it: No such file"),
        (b"\x1f\x8b\x08", {}, "discs.csv: it is compressed, and damaged or cut short"),
        (bytes(range(256)), {}, "not text"),
        (b"PK\x03\x04 broken", {}, "not an xlsx workbook"),
        (b"\x93NUMPY broken", {}, "not a .npy array"),
        (b'{"type": "Point",\n', {}, "line 2, column 1: invalid JSON"),
        (b"[" * 100_000, {}, "nested too deeply"),
        (b"x,y,r\n\xff", {"encoding": "utf-8"}, "line 2 is not utf-8"),
        (b"1,2,3", {"encoding": "klingon"}, "encoding.*unknown"),
        (b"1,2,3", {"delimiter": "ab"}, "delimiter must"),
        (b"1,2,3", {"decimal": ";"}, "decimal must"),
        (b"1,2,3", {"sheet": 1}, "not a workbook"),
        (b"1,2,3", {"radius": "r"}, "radius_column"),
        (b"1,2,3", {"radius": 1, "diameter_column": 3}, "only one of"),
    ],
    ids=range(14),
)
def test_unusable_files_and_settings(tmp_path, contents, settings, message):
    path = tmp_path / "discs.csv"
    if contents is not None:
        path.write_bytes(contents)
    with pytest.raises(InputError, match=message):
        read_discs(path, **settings)


def test_too_many_lines_are_refused_before_parsing(monkeypatch):
    monkeypatch.setattr(_checks, "MAX_DISCS", 10)
    with pytest.raises(InputError, match="more lines than the limit of 10"):
        read_discs(io.StringIO("unparsable\n" * 2000))


def test_xlsx_finds_the_sheet_with_the_table():
    rows = [["Plot 7"], [], ["id", "R", "X", "Y"], ["007", "3,0", 1.234, 2]]
    discs = read_discs(workbook(notes=[["measured", 2024, 5]], trees=rows))
    assert discs == EXPECTED  # the stored 1.234 keeps its point beside a typed decimal comma
    assert discs.attributes["id"][0] == "007"


def test_xlsx_with_two_tables_needs_a_choice():
    sheets = {"a": [["x", "y", "r"], [1, 2, None]], "b": [["x", "y", "r"], [1.234, 2, 3]]}
    with pytest.raises(InputError, match=r"'a', 'b' each hold a table; pass sheet"):
        read_discs(workbook(**sheets))
    with pytest.raises(InputError, match="sheet 'a': line 2, column 'r': the number is missing"):
        read_discs(workbook(**sheets), sheet="a")
    assert read_discs(workbook(**sheets), sheet=3) == EXPECTED


def test_xlsx_without_openpyxl_names_the_command(monkeypatch):
    source = workbook()
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(InputError, match="pip install openpyxl"):
        read_discs(source)


def test_npy():
    assert read_discs(npy([[1.234, 2, 3]])) == EXPECTED
    assert read_discs(npy([[1.234, 2]]), radius=3) == EXPECTED
    assert read_discs(npy(np.rec.fromrecords([(6, 2, 1.234)], names="d,y,x"))) == EXPECTED


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.ones((2, 4)), "4 columns"),
        (np.ones(3), r"shape \(3,\)"),
        (np.array([[1, 2, 3]], dtype=object), "not a .npy array of numbers"),
        ([[1, 2, 3], [1, 2, -3]], "row 1, column 3: the radius is negative"),
    ],
)
def test_faulty_npy(array, message):
    with pytest.raises(InputError, match=message):
        read_discs(npy(array))


def test_geojson_points():
    discs = read_discs(geojson([5e5, 4e6, 12], Diameter=6, name="oak"))
    assert discs == Discs([(5e5, 4e6)], 3)
    assert discs.attributes["name"][0] == "oak"
    assert read_discs(geojson([[1.234, 2]], "MultiPoint", crs="EPSG:32633", r=3)) == EXPECTED
    assert read_discs(geojson([1.234, 2]), radius=3, planar=True) == EXPECTED
    assert len(read_discs(io.StringIO('{"type": "FeatureCollection", "features": []}'))) == 0


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (geojson([13.4, 52.5], r=1), "state the unit.*planar=True"),
        (geojson([13.4, 52.5], crs="urn:ogc:def:crs:OGC:1.3:CRS84", r=1), "state the unit"),
        (geojson([], "LineString"), "feature 1: the geometry must be a Point, not 'LineString'"),
        (geojson([5e5, None]), "feature 1: .* not a pair of numbers"),
        (geojson([5e5, 4e6], r=None), "feature 1, column 'r'"),
    ],
)
def test_faulty_geojson(source, message):
    with pytest.raises(InputError, match=message):
        read_discs(source)


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_compressed_tables_in_every_reader(module):
    def packed(text, cut=None):
        halves = text[:9].encode(), text[9:].encode()  # as parallel compressors write them
        return io.BytesIO(b"".join(map(module.compress, halves))[:cut])

    assert read_discs(packed(TEXT)) == EXPECTED
    assert len(du.read_points(packed(TEXT))) == 1
    assert du.read_segments(packed("x0,y0,x1,y1\n0,0,3,4\n")).lengths == [5]
    assert du.read_window(packed("x,y\n0,0\n4,0\n0,3\n")).area == 6
    assert du.read_window(packed("POLYGON ((0 0, 4 0, 0 3, 0 0))")).area == 6
    with pytest.raises(InputError, match="damaged or cut short"):
        read_discs(packed(TEXT, -3))


def test_the_limits_hold_for_what_is_unpacked(monkeypatch):
    monkeypatch.setattr("discunion.io.source.MAX_BYTES", 1000)
    with pytest.raises(InputError, match="larger than the limit"):
        read_discs(io.BytesIO(gzip.compress(b"1,2,3\n" * 1000)))


def zipped(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, TEXT)
    return file.getvalue()


@pytest.mark.parametrize("read", [read_discs, du.read_points, du.read_segments, du.read_window])
@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (b'<?xml version="1.0"?>\n<kml xmlns="k"><Point>1,2,3</Point></kml>', "KML.*GeoPackage"),
        ('<?xml version="1.0"?><gpx version="1.1"/>'.encode("utf-16"), "GPX.*GeoPackage"),
        (b"<!-- <a> -->\n<!DOCTYPE svg>\n<svg:svg>\n1 2 3\n</svg:svg>", "it is SVG"),
        (gzip.compress(b"<svg></svg>"), "it is SVG"),
        (zipped("doc.kml"), "it is KMZ"),
        (zipped("a.csv"), "zip archive of 'a.csv'; unpack it"),
        (gzip.compress(b"\x89PNG\r\n"), "compressed image or archive; unpack it"),
        (gzip.compress(tarfile.TarInfo("a.csv").tobuf()), "compressed image or archive"),
        (b"\x28\xb5\x2f\xfd\0", "Zstandard; unpack it"),
    ],
    ids=range(9),
)
def test_other_formats_are_refused_by_name(read, contents, message):
    with pytest.raises(InputError, match=message):
        read(io.BytesIO(contents))
