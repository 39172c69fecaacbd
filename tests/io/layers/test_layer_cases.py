"""Sound layers of unusual kinds, and damaged ones. The samples hold the same twenty discs."""

import contextlib
import json
import sqlite3
import struct
from pathlib import Path

import numpy as np
import pyogrio
import pytest
import shapely

import discunion as du
from discunion.cli import main
from discunion.io.layers import gis_reading
from tests.io.layers.test_gis_files import DISCS, PLOT, STEMS, saved
from tests.io.test_cases import noted

CASES = Path(__file__).parent / "cases"
MAPS = Path(__file__).parents[2] / "promises/releases/0.2.0.dev0/maps"
AREA = du.characteristics(np.loadtxt(CASES / "twenty.csv", delimiter=",", skiprows=1)).area


def measured(capsys, line):
    status, (out, err) = main(["measure", *line.split(), "--json"]), capsys.readouterr()
    assert status == 0, err
    return json.loads(out), err


@pytest.mark.parametrize(
    ("line", "area", "notes"),
    [
        ("mars.csv --crs IAU_2015:49902", 1e4 * AREA, ["from IAU_2015:49902 to a stereo"]),
        (
            "craters.csv",
            1e4 * AREA,
            ["converted", "is the Earth, and --crs can name another"],
        ),
        ("deleted_row.shp", AREA, []),
        ("drawn_circles.gpkg", AREA, ["the polygons are circles"]),
        ("twenty.csv --window multisurface.gpkg", AREA, []),
        ("twenty.csv --window curvepolygon.gpkg", AREA, []),
        ("twenty.csv --window feature_list.geojson", AREA, []),
    ],
)
def test_each_case_gives_its_area(capsys, monkeypatch, line, area, notes):
    monkeypatch.chdir(CASES)
    found, err = measured(capsys, line)
    assert found.get("coverage", found)["area"] == pytest.approx(area, rel=1e-6)
    assert all(note in err for note in notes)
    # The layers lie far from the middle of EPSG:3035, where it does stretch lengths.
    assert len([each for each in err.splitlines() if "a metre of" not in each]) == len(notes)


def test_a_curved_window_keeps_its_area_or_says_how_well(monkeypatch):
    window, notes = noted(du.read_window, CASES / "curvepolygon.gpkg")
    assert window.area == pytest.approx(np.pi * 75**2, rel=1e-6)
    assert "chords" not in notes
    assert pyogrio.get_gdal_config_option("OGR_ARC_STEPSIZE") is None
    monkeypatch.setattr(gis_reading, "_MOST_CHORDS", 180)
    window, notes = noted(du.read_window, CASES / "curvepolygon.gpkg")
    assert 1 - 2.1e-4 < window.area / (np.pi * 75**2) < 1 - 1e-4
    assert "chords of 2°, so the area of a circle is right only to 0.021%" in notes
    assert "chords" not in noted(du.read_window, CASES / "multisurface.gpkg")[1]


def test_a_curved_circle_is_a_disc():
    discs = noted(du.read_discs, CASES / "curvepolygon.gpkg")[0]
    assert np.asarray(discs)[0] == pytest.approx([250, 250, 75], rel=1e-9)


@pytest.mark.thorough
@pytest.mark.parametrize("suffix", ["fgb", "geojson", "parquet", "shp", "zip", "gpkg"])
def test_released_cells_with_a_missing_shape_serve_as_window_and_plots(capsys, monkeypatch, suffix):
    monkeypatch.chdir(MAPS)
    name = "all.gpkg:crowns_cells" if suffix == "gpkg" else f"crowns_cells.{suffix}"
    whole = du.read_window("crowns_components.parquet").area
    found = measured(capsys, f"crowns_discs.parquet --window {name}")[0]["coverage"]
    assert found["area"] == pytest.approx(whole)
    assert found["fraction"] == pytest.approx(1)
    found, err = measured(capsys, f"crowns_discs.parquet --plots {name}")
    assert found["cover"]["disc"] == [0, 1, 2]
    assert found["cover"]["fraction"] == pytest.approx([1] * 3)
    assert "left out 1 of 4 plots with no geometry" in err


def test_rows_keep_their_columns_around_a_missing_shape_in_flatgeobuf(tmp_path):
    stems = STEMS.copy()
    stems.loc[[0, 3], "geometry"] = None
    discs = noted(du.read_discs, saved(stems, tmp_path / "a.fgb"), skip_missing=True)[0]
    assert discs == DISCS[[1, 2, 4, 5]]
    assert list(discs.attributes["tag"]) == list(stems["tag"][[1, 2, 4, 5]])


def test_a_table_of_wkt_may_lack_a_shape():
    text = f'id,wkt\n1,"{shapely.box(0, 0, 2, 3)}"\n2,\n3,"{shapely.box(4, 0, 5, 1)}"\n'
    assert noted(du.read_window, text)[0].area == 7


@pytest.mark.parametrize("part", [".shp", ".shx", ".dbf"])
def test_a_shapefile_that_is_cut_short_is_damaged(tmp_path, part):
    path = saved(STEMS, tmp_path / "a.shp")
    path.with_suffix(part).write_bytes(path.with_suffix(part).read_bytes()[:-3])
    with pytest.raises(du.InputError, match="it is damaged"):
        du.read_discs(path, skip_missing=True)


def test_sound_files_are_not_called_damaged(tmp_path):
    with contextlib.closing(sqlite3.connect(path := saved(STEMS, tmp_path / "a.gpkg"))) as database:
        database.executescript("UPDATE gpkg_ogr_contents SET feature_count = 2")
    assert du.read_discs(path) == DISCS
    unclosed = np.array([struct.pack("<BIII6d", 1, 3, 1, 3, 0, 0, 2, 0, 0, 3)], object)
    assert gis_reading._shapes(unclosed)[0].area == 3
    triangle = PLOT.set_geometry([shapely.Polygon([(0, 0, 0), (1, 0, 0), (0, 1, 1)])])
    with pytest.raises(du.InputError, match=r"shp: feature 1: .* surfaces in three dimensions"):
        du.read_window(saved(triangle, tmp_path / "a.shp", SHPT="MULTIPATCH"))
    late = STEMS.assign(felled=np.datetime64("12020-01-01", "s"))
    with pytest.raises(du.InputError, match=r"parquet: it cannot be read \(date"):
        du.read_discs(saved(late, tmp_path / "a.parquet"))


def test_a_window_is_not_advised_settings_that_it_lacks():
    with pytest.raises(du.InputError, match=r"no column for x among 'a', 'b', 'c'$"):
        noted(du.read_window, "a,b,c\n0,0,1\n1,0,1\n0,1,1\n")
