import csv
import io

import numpy as np
import pyproj
import pytest

import discunion as du
from discunion.errors import InputError, InputWarning
from discunion.io.disc_files import read_discs
from discunion.io.write import write_discs, write_table
from discunion.patterns.discs import Discs


def rows_written(table):
    file = io.StringIO()
    write_table(table, file)
    return list(csv.reader(io.StringIO(file.getvalue())))


@pytest.mark.parametrize("n", [0, 1, 20_000])
@pytest.mark.parametrize("name", ["discs.csv", "discs.tsv"])
def test_discs_read_back_bit_for_bit(tmp_path, n, name):
    rng = np.random.default_rng(n)
    values = rng.uniform(1, 10, (n, 3)) * 10.0 ** rng.integers(-29, 29, (n, 3)) * (-1, 1, 1)
    values[:1, 1] = -0.0
    write_discs(values, tmp_path / name)
    assert np.asarray(read_discs(tmp_path / name)).tobytes() == values.tobytes()


@pytest.mark.parametrize("name", ["discs.csv", "discs.tsv"])
def test_attributes_read_back(tmp_path, name):
    attributes = {
        "name, full": ['É "a"\nb', "#1", "007"],
        "height": [-1.5, np.nan, 1e-7],
        "n": [1, -2, 3],
    }
    write_discs(discs := Discs(np.full((3, 2), 1.125), 2.375, attributes), tmp_path / name)
    assert read_discs(tmp_path / name) == discs
    read = read_discs(tmp_path / name).attributes
    assert repr({name: column.tolist() for name, column in read.items()}) == repr(attributes)


def test_attributes_never_displace_the_geometry(tmp_path):
    discs = Discs([(1, 2)], 3, {"X": [7], "radius": [8], "diameter": [9]})
    write_discs(discs, tmp_path / "discs.csv")
    with pytest.warns(InputWarning, match="not 'diameter'"):
        read = read_discs(tmp_path / "discs.csv")
    assert read == discs
    assert list(read.attributes) == ["X_2", "radius_2", "diameter"]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "\tx", '=A1&","'])
def test_formulas_stay_text(text):
    assert rows_written({text: [text]}) == [["'" + text], ["'" + text]]


def test_numbers_stay_numbers_and_gaps_stay_rows():
    rows = rows_written({"a": [-1.5, "-2e-3", None, np.nan, -4]})
    assert rows == [["a"], ["-1.5"], ["-2e-3"], [""], [""], ["-4"]]


def test_standard_output_is_utf8_in_any_locale(monkeypatch):
    stdout = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr("sys.stdout", stdout)
    write_table({"é": [1]}, "-")
    assert stdout.buffer.getvalue() == "é\n1\n".encode()


@pytest.mark.parametrize(
    ("write", "data", "name", "advised"),
    [
        (write_table, {"a": [1]}, "a.xlsx", "a.csv"),
        (write_discs, [(0, 0, 1)], "a.gpkg", "a.csv"),
        (du.write_points, [(0, 0)], "a.npy", "a.csv"),
        (du.write_segments, du.Segments([(0, 0)], 1, 0), "a.csv.gz", "a.csv"),
        (du.write_geojson, [(0, 0, 1)], "a.kml", "a.geojson"),
        (du.write_svg, [(0, 0, 1)], "a.png", "a.svg"),
        (du.write_model, du.Poisson(du.Rectangle(0, 0, 1, 1), 1), "a.csv", "a.json"),
    ],
)
def test_a_name_of_another_format_is_refused(tmp_path, write, data, name, advised):
    with pytest.raises(InputError, match=f"name it .*{advised}$"):
        write(data, tmp_path / name)
    write(data, tmp_path / advised)
    assert [path.name for path in tmp_path.iterdir()] == [advised]


def test_columns_of_unequal_length_are_refused():
    with pytest.raises(InputError, match="differ in length"):
        rows_written({"a": [1], "b": [1, 2]})


@pytest.mark.parametrize(
    ("write", "message"),
    [(write_table, "table must be a mapping"), (write_discs, "not the text or path 'out.csv'")],
)
def test_swapped_arguments_are_refused_by_name(write, message):
    with pytest.raises(InputError, match=message):
        write("out.csv", {"x": [0], "y": [0], "radius": [1]})


@pytest.mark.parametrize("path", [None, 1, b"out.csv"])
def test_what_is_no_destination_is_refused(path):
    with pytest.raises(InputError, match="path must be a file name or an open text file"):
        write_discs([(0, 0, 1)], path)


def test_geojson_names_a_system_from_older_wkt_by_its_own_code():
    crs = pyproj.CRS(3035).to_wkt("WKT1_GDAL")
    du.write_geojson([(4e6, 3e6, 1)], file := io.StringIO(), crs=crs)
    assert '"urn:ogc:def:crs:EPSG::3035"' in file.getvalue()
