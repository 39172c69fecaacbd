"""GeoPackage, Shapefile, FlatGeobuf and GeoParquet, to and from GeoPandas."""

import contextlib
import datetime
import io
import sys
import zipfile
from pathlib import Path

import geopandas
import numpy as np
import pyogrio
import pytest
import shapely

import discunion as du
from tests.io.test_cases import AREA, CASES, SIX, noted

TEXTS = ["007", "=1+1", "Åsa 木", "1E5", "-1", "a,'b\""]
ORIGIN = np.array([5e5, 43e5])
STEMS = geopandas.GeoDataFrame(
    {"radius": SIX.radii, "tag": TEXTS}, geometry=shapely.points(SIX.centers + ORIGIN), crs=32617
)
BOX = shapely.box(*ORIGIN, *ORIGIN + 10)
PLOT = geopandas.GeoDataFrame({"name": ["a"]}, geometry=[BOX], crs=32617)
DISCS = du.read_discs(STEMS)
formats = pytest.mark.parametrize(
    "suffix",
    [".gpkg"]
    + [
        pytest.param(suffix, marks=pytest.mark.thorough)
        for suffix in (".shp", ".shp.zip", ".fgb", ".parquet", ".geojson")
    ],
)


def saved(frame, path, **settings):
    settings |= {"SPATIAL_INDEX": "NO"} if path.suffix == ".fgb" else {}
    (frame.to_parquet if path.suffix == ".parquet" else frame.to_file)(path, **settings)
    return path


def loaded(path):
    return (geopandas.read_parquet if path.suffix == ".parquet" else geopandas.read_file)(path)


@formats
def test_every_reader_takes_the_layer(tmp_path, suffix):
    stems = saved(STEMS, tmp_path / f"stems{suffix}")
    discs = du.read_discs(stems)
    assert (discs, discs.crs, list(discs.attributes["tag"])) == (DISCS, "EPSG:32617", TEXTS)
    assert du.read_points(stems, type_column="tag").types.tolist() == TEXTS
    line = shapely.LineString([ORIGIN, np.add(ORIGIN, (3, 4))])
    lines = saved(PLOT.set_geometry([line], crs=32617), tmp_path / f"lines{suffix}")
    assert du.read_segments(lines).lengths == [5]
    window = du.read_window(saved(PLOT, tmp_path / f"plot{suffix}"))
    assert (window.equals(BOX), shapely.get_srid(window)) == (True, 32617)
    with pytest.raises(du.InputError, match="feature 1: the geometry must be a Point"):
        du.read_discs(lines)
    if suffix != ".shp":
        assert du.read_discs(io.BytesIO(stems.read_bytes())) == DISCS


@formats
@pytest.mark.parametrize("crs", [32617, pytest.param(4326, marks=pytest.mark.thorough)])
def test_geopandas_finds_each_written_layer_in_its_place(tmp_path, suffix, crs):
    ring = np.add([(0, 0), (4, 0), (2, 3.5), (0.1, 0), (9, 9), (9, 9.5)], ORIGIN)
    stems = STEMS.set_geometry(shapely.points(ring), crs=32617).to_crs(crs)
    stems["radius"] = [2, 2.1, 2.1, 0.5, 1, 1]
    union = du.DiscUnion(noted(du.read_discs, stems, radius_unit="m")[0])
    window, path = du.read_window(PLOT.to_crs(crs), crs=union.crs), tmp_path / f"out{suffix}"
    whole = shapely.union_all(shapely.buffer(shapely.points(ring), stems["radius"], quad_segs=64))
    filled = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(whole.geoms)))
    expected = {"components": whole, "holes": filled - whole, "gaps": BOX - whole, "cells": whole}
    for layer, shape in expected.items():
        within = {"window": window} if layer == "gaps" else {}
        path.unlink(missing_ok=True)
        notes = noted(du.write_layer, union, path=path, tolerance=1e-4, layer=layer, **within)[1]
        assert not notes or "ten letters" in notes
        for found in loaded(path), union.to_geopandas(layer, 1e-4, **within):
            assert found.crs.equals(stems.crs, ignore_axis_order=True)
            placed = found.to_crs(32617)
            assert (placed.union_all() ^ shape).area < 0.04  # UTM's scale gives 0.03
            areas = found["cell_area" if layer == "cells" else "area"]
            assert placed.area.fillna(0).tolist() == pytest.approx(areas.tolist(), rel=0.02)
    assert loaded(path)["tag"].tolist() == TEXTS


@formats
@pytest.mark.parametrize("source", [STEMS, CASES / "degrees.geojson"], ids=["utm", "degrees"])
def test_patterns_come_back(tmp_path, suffix, source):
    discs, path = noted(du.read_discs, source)[0], tmp_path / f"a{suffix}"
    du.write_layer(discs, path, layer="discs")
    assert du.characteristics(noted(du.read_discs, path)[0]).area == pytest.approx(AREA, rel=1e-6)
    du.write_layer(du.Segments(discs.centers, 2, 1, discs.crs), path)
    assert noted(du.read_segments, path)[0].lengths == pytest.approx([2] * 6)


@formats
def test_an_empty_layer_and_one_with_no_system(tmp_path, suffix):
    du.write_layer(DISCS, path := tmp_path / f"a{suffix}")
    du.write_layer([(1e3, 0, 1)], path, layer="discs", name="components")
    assert du.read_discs(path).crs is None
    du.write_layer([(0, 0, 1)], path, layer="holes", name="components")
    assert len(loaded(path)) == 0


def test_a_geopackage_keeps_its_other_layers_whatever_happens(tmp_path, monkeypatch):
    path = saved(PLOT, saved(STEMS, tmp_path / "a.gpkg", layer="stems"), layer="plots")
    du.write_layer(DISCS, path)
    du.write_layer(DISCS[:1], path, name="Components")
    assert len(geopandas.read_file(path, layer="components")) == 1
    assert du.read_discs(path) == DISCS
    assert du.read_window(path, layer="plots").equals(BOX)
    with pytest.raises(du.InputError, match=r"'plots', 'components'; choose one with layer="):
        du.read_window(path)
    with pytest.raises(du.InputError, match=r"layer is 'x', but it has 'stems', "):
        du.read_discs(path, layer="x")

    def fail(features, target, **_):
        Path(target).write_bytes(b"half")
        raise RuntimeError("the disk is full")

    before = path.read_bytes()
    monkeypatch.setattr(pyogrio.raw, "write_arrow", fail)
    with pytest.raises(du.InputError, match=r"cannot write .*a\.gpkg: the disk is full"):
        du.write_layer(DISCS, path)
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])


@pytest.mark.thorough
def test_awkward_columns_are_kept(tmp_path):
    day = datetime.date(2020, 2, 29)
    own = {"fid": [7, 7], "geom": ["a", None], "geometry": [1, "b"], "day": [day, None]}
    discs = du.Discs([(0, 0), (3, 0)], 1, {k: np.array(v, object) for k, v in own.items()}, 32617)
    du.write_layer(discs, tmp_path / "a.gpkg", layer="discs")
    back = {k: v.tolist() for k, v in du.read_discs(tmp_path / "a.gpkg").attributes.items()}
    assert back == {k: own[k] for k in ("fid", "geom", "day")} | {"geometry_2": ["1", "b"]} | {
        "fid_2": [1, 2]
    }
    long = du.Discs([(0, 0)], 1, {"crown_class_a": ["é" * 200], "crown_class_b": ["x"]})
    notes = noted(du.write_layer, long, path=tmp_path / "a.shp", layer="discs")[1]
    assert "'crown_clas', 'crown_cl_2'" in notes
    assert "truncated" in notes


@pytest.mark.thorough
def test_shapefiles_as_they_are_passed_around(tmp_path):
    saved(STEMS, tmp_path / "a.shp")
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for part in list(tmp_path.iterdir()):
            archive.write(part, f"data/gis/{part.name.upper()}")
            archive.writestr(f"__MACOSX/data/gis/._{part.name}", "junk")
    assert du.read_discs(io.BytesIO(packed.getvalue())) == DISCS
    (tmp_path / "a.shx").unlink()
    with pytest.raises(du.InputError, match=r"'a\.shx' is missing"):
        du.read_discs(tmp_path / "a.shp")


@pytest.mark.thorough
def test_gaps_and_multipoints(tmp_path):
    shapes = [shapely.MultiPoint([(1e3, 0), (1e3, 5)]), None, shapely.Point(1e3, 9, 1)]
    path = saved(STEMS[:3].set_geometry(shapes, crs=32617), tmp_path / "a.gpkg")
    with pytest.raises(du.InputError, match=r"feature 2.*skip_missing"):
        du.read_discs(path)
    assert noted(du.read_discs, path, skip_missing=True)[0].radii.tolist() == [2.29, 2.29, 2.09]


@pytest.mark.thorough
@pytest.mark.parametrize("suffix", [".gpkg", ".shp.zip", ".fgb", ".parquet"])
def test_a_file_cut_short_is_refused(tmp_path, suffix):
    data = saved(STEMS, tmp_path / f"a{suffix}").read_bytes()
    for size in np.linspace(20, len(data) - 10, 12).astype(int):
        with contextlib.suppress(du.InputError):
            assert du.read_discs(io.BytesIO(data[:size])) == DISCS


@pytest.mark.parametrize(("module", "start"), [("pyogrio", b"fgb\3fgb"), ("pyarrow", b"PAR1\x15")])
def test_the_missing_extra_is_named(monkeypatch, tmp_path, module, start):
    for name in module, f"{module}.parquet":
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(du.InputError, match=rf"needs {module}.*\[gis\]"):
        du.read_discs(io.BytesIO(start))
    with pytest.raises(du.InputError, match=rf"needs {module}.*\[gis\]"):
        du.write_layer(DISCS, tmp_path / "a.gpkg")


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("tree,Distance (m),Azimuth,radius_cm\n1,2,90,100\n2,3,180,50", {}),
        ("LON;LAT;DIST;AZIMUTH;r\n13,1;52,1;2;90;1\n13,1;52,1;3;180;0,5", {}),
        ("dist,azimuth (gon),d\n2,100,2\n3,200,1", {}),
        (
            "x,y,far,way,r\n7,7,2,90,1\n7,7,3,180,.5",
            {"distance_column": 3, "azimuth_column": "way"},
        ),
    ],
)
def test_stems_by_distance_and_azimuth(text, settings):
    discs = noted(du.read_discs, text, **settings)[0]
    assert np.asarray(discs) == pytest.approx(np.array([(2, 0, 1), (0, -3, 0.5)]))


def test_doubtful_azimuths():
    with pytest.raises(du.InputError, match=r"line 2.*exceeds a full turn.*gon"):
        du.read_points(io.StringIO("distance,azimuth\n1,380"))
    assert "radians" in noted(du.read_points, "distance,azimuth\n1,1\n2,3.1\n2,5")[1]
    assert "centres of plots" in noted(du.read_points, "x,y,dist,az\n7,7,1,10\n7,7,2,30")[1]
