"""Coordinate systems, from a file through patterns and windows to what is written."""

import io
import json
import pickle
from pathlib import Path

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from matplotlib.figure import Figure

import discunion as du
from discunion.cli import main
from discunion.geometry.reprojection import pattern_for
from tests.io.tables.test_sources import geojson
from tests.io.test_cases import AREA, CASES, noted

FILE = CASES / "centimetres_utm.geojson"
DISCS = noted(du.read_discs, FILE)[0]
HALF = shapely.box(499990, 4299990, 500005, 4300020)
PLOT = geopandas.GeoSeries([HALF], crs=32617)
LOCAL = "+proj=tmerc +lat_0=38.8 +lon_0=-81.01 +datum=WGS84"


def plot_in(crs, name=None):
    """GeoJSON of the plot in `crs`, which it calls `name`."""
    document = PLOT.to_crs(crs)[0].__geo_interface__
    return json.dumps(document | {"crs": name and {"type": "name", "properties": {"name": name}}})


def test_patterns_keep_their_system():
    points, segments = du.read_points(FILE), du.Segments(DISCS.centers, 1, 0, crs=32617)
    kept = [du.DiscUnion(DISCS), *du.split_components(DISCS, HALF), du.Discs(points, 1)]
    for pattern in DISCS, points, segments:
        kept += [pattern, pattern[1:]]
    for each in kept:
        assert each.crs == pickle.loads(pickle.dumps(each)).crs == "EPSG:32617"
    assert shapely.get_srid(du.DiscUnion(DISCS).to_shapely()) == 32617
    assert du.Discs([(0, 0)], 1).crs is None


@pytest.mark.parametrize(
    "crs",
    [
        "EPSG:7844",
        "EPSG:9057",
        "EPSG:4979",
        "ESRI:104000",
        {"type": "EPSG", "properties": {"code": 6318}},
        {"type": "name", "properties": {"name": "http://www.opengis.net/def/crs/EPSG/0/6668"}},
    ],
    ids=range(6),
)
def test_every_geographic_system_is_refused_with_sizes_of_no_unit(crs):
    for read in du.read_discs, du.read_segments:
        with pytest.raises(du.InputError, match="longitude and latitude"):
            read(geojson([13.4, 52.5], crs=crs, r=1, l=1, angle=0))
    assert du.read_points(geojson([13.4, 52.5], crs=crs), planar=True).crs is None


def test_a_projected_system_with_a_code_like_a_geographic_one():
    assert du.read_points(geojson([10, 20], crs="EPSG:4087")).crs == "EPSG:4087"


def test_the_height_of_a_system_is_dropped():
    assert du.read_points(geojson([155e3, 463e3], crs="EPSG:7415")).crs == "EPSG:28992"


@pytest.mark.parametrize(("crs", "doubt"), [("EPSG:4326", "too large"), ("ours", "not known")])
def test_a_system_that_cannot_be_right_gets_a_note(crs, doubt):
    with pytest.warns(du.InputWarning, match=doubt):
        assert du.read_points(geojson([5e5, 4e6], crs=crs)).crs is None


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: du.read_points(FILE, crs=32616), "in EPSG:32617, but crs.*EPSG:32616"),
        (lambda: du.read_points(geojson([13.4, 52.5]), crs=32633), "longitude and latitude"),
        (lambda: du.read_discs({"x": [1], "y": [2], "r": [1]}, crs=4326), "longitude and latitude"),
        (lambda: du.Points([(0, 0)], crs=4326), "longitude and latitude"),
        (lambda: du.Points([(0, 0)], crs=4978), "must be the coordinate system of a map"),
        (lambda: du.Points([(0, 0)], crs=True), "must be the coordinate system of a map"),
        (lambda: du.write_geojson(DISCS, io.StringIO(), crs=32616), "differ"),
        (lambda: du.DiscUnion(DISCS).covers(du.Points([(0, 0)], crs=32616)), "differ"),
        (lambda: du.coverage(DISCS, PLOT), "read_window"),
        (lambda: du.read_window(PLOT.to_crs(7844)), "longitude and latitude; pass crs"),
        (lambda: du.read_window(PLOT, crs=4326), "longitude and latitude"),
        (lambda: du.read_window(io.StringIO(f"SRID=1;{HALF}\nSRID=2;{HALF}")), "several"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(du.InputError, match=cause):
        call()


@pytest.mark.parametrize(
    ("own", "given"), [(32616, None), (None, 32616), (32616, "epsg:32616"), (LOCAL, None)]
)
def test_written_geojson_has_the_system(tmp_path, own, given):
    du.write_geojson(du.Discs([(0, 0)], 1, crs=own), tmp_path / "u.geojson", crs=given)
    assert geopandas.read_file(tmp_path / "u.geojson").crs.equals(pyproj.CRS(own or given))


SOURCES = {
    "next zone": plot_in(32616, "EPSG:32616"),
    "feet": plot_in(2284, "EPSG:2284"),
    "esri": plot_in("ESRI:102003", "ESRI:102003"),
    "wkt": f"SRID=32616;{PLOT.to_crs(32616)[0]}",
    "layer": PLOT.to_crs(32616).to_frame("geometry"),
    "degrees": plot_in(4326),
    "no code": plot_in(LOCAL, LOCAL),
}


def covered(window):
    return pytest.approx(du.coverage(DISCS, window).area, rel=1e-6)


@pytest.mark.parametrize("name", SOURCES)
def test_a_window_is_read_into_the_system_of_the_data(name):
    window, notes = noted(du.read_window, SOURCES[name], crs=DISCS.crs)
    assert (shapely.get_srid(window), notes) == (32617, "")
    assert 0 < du.coverage(DISCS, HALF).area == covered(window) != AREA


@pytest.mark.parametrize("name", list(SOURCES)[:5])
def test_a_window_in_another_system_is_never_laid_over_the_data_as_it_is(name):
    window = pickle.loads(pickle.dumps(noted(du.read_window, SOURCES[name])[0]))
    with pytest.warns(du.InputWarning, match="reprojected from .* to the pattern's EPSG:32617"):
        assert covered(window) == du.coverage(DISCS, HALF).area
    with pytest.warns(du.InputWarning, match="reprojected"):
        assert du.split_components(DISCS, window) == du.split_components(DISCS, HALF)
    with pytest.raises(du.InputError, match=r"read_window\(file, crs=pattern.crs\)"):
        pattern_for(window, DISCS)


def test_a_window_in_a_system_with_no_code_is_refused():
    with pytest.raises(du.InputError, match="no known code"):
        du.coverage(DISCS, du.read_window(io.StringIO(SOURCES["no code"])))


def test_long_edges_follow_their_curve():
    box = shapely.box(-81.5, 38, -80.5, 39)
    window = du.read_window(geopandas.GeoSeries([box], crs=4326), crs=32617)
    middle = pyproj.Transformer.from_crs(4326, 32617).transform(38, -81.005)
    assert window.exterior.distance(shapely.Point(middle)) < 0.1  # the chord is 118 m away


def test_pictures_reproject_the_window():
    window, points = du.read_window(PLOT.to_crs(32616)), du.Points(DISCS.centers, crs=32617)
    segments = du.Segments(points, 1, 0)
    for plot, data in (
        (du.plot_union, DISCS),
        (du.plot_points, points),
        (du.plot_segments, segments),
    ):
        with pytest.warns(du.InputWarning, match="reprojected"):
            assert np.ptp(plot(data, window=window, ax=Figure().subplots()).get_xlim()) < 100


def test_a_model_file_keeps_the_system_of_its_window(tmp_path):
    du.write_model(du.Poisson(du.read_window(PLOT), 1), tmp_path / "model.json")
    assert shapely.get_srid(du.read_model(tmp_path / "model.json").window) == 32617


def test_the_command(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("plot").write_text(SOURCES["degrees"])
    du.write_discs(DISCS, "bare.csv")
    assert main(["measure", "bare.csv", "--window", "plot"]) == 1
    assert "pass --crs" in capsys.readouterr().err
    for data in [str(FILE)], ["bare.csv", "--crs", "32617"]:
        flags = ["--window=plot", "--json", "--grow=1e-9", "--geojson=u"]
        assert main(["measure", *data, *flags]) == 0
        assert json.loads(capsys.readouterr().out)["coverage"]["area"] == covered(HALF)
        assert "EPSG::32617" in Path("u").read_text()


@pytest.mark.parametrize(
    "call",
    [
        lambda model: model.statistics(DISCS),
        lambda model: du.fit_pseudolikelihood(model, DISCS),
        lambda model: du.fit_takacs_fiksel(model, DISCS, empirical_radii=True),
        lambda model: du.envelope_test(model, DISCS),
        lambda model: du.metropolis_hastings(model, 10, start=DISCS),
        lambda model: du.ConditionalOnComponents(model, HALF, DISCS),
    ],
)
def test_a_model_refuses_a_pattern_in_another_system(call):
    with pytest.raises(du.InputError, match="in EPSG:32617, but the window is in EPSG:32616"):
        call(du.Boolean(du.read_window(PLOT.to_crs(32616)), 0.1, 1))


@pytest.mark.parametrize(
    "measure",
    [
        lambda window: du.dilation_curves(DISCS, [1], window)["area"],
        lambda window: du.summary_curves(DISCS, [1], window, names="F")["F"],
        lambda window: du.estimate_boolean(DISCS, window).intensity,
    ],
)
def test_summaries_reproject_the_window(measure):
    with pytest.warns(du.InputWarning, match="reprojected"):
        found = measure(du.read_window(PLOT.to_crs(32616)))
    assert found == pytest.approx(measure(HALF), rel=1e-4)
