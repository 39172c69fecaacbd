"""Which coordinate systems are the same, which are in degrees, and which stretch lengths."""

import itertools
import pickle
import re

import geopandas
import numpy as np
import pyproj
import pytest
import rasterio
import shapely

import discunion as du
from discunion.patterns.crs import checked_crs, crs_name, is_same
from tests.io.test_cases import noted

MASTS = {"lon": [15, 15.01], "lat": [50, 50], "radius_m": [100, 100]}
PROJECTED = noted(du.read_discs, MASTS)[0]


def spellings(code):
    own, other = pyproj.CRS(code), rasterio.CRS.from_epsg(code)
    prj = other.to_wkt(version="WKT1_ESRI")
    texts = own.to_wkt("WKT1_ESRI"), own.to_wkt("WKT1_GDAL"), other.to_wkt(), prj
    return [own, *map(checked_crs, [*texts, rasterio.CRS.from_wkt(prj).to_wkt()])]


@pytest.mark.parametrize(
    "code",
    [3006, 3067]
    + [pytest.param(c, marks=pytest.mark.thorough) for c in (3035, 3301, 2180, 2193, 31467, 4326)],
)
def test_a_system_is_the_same_however_it_is_spelled(code):
    own, *others = spellings(code)
    assert all(is_same(own, other) and is_same(other, own) for other in others)
    assert crs_name(others[1]) == crs_name(others[2]) == f"EPSG:{code}"


@pytest.mark.parametrize(
    "codes",
    [
        (3006, 25833, 32633, 23033, 32634, "+proj=utm +zone=33 +ellps=GRS80 +towgs84=90,0,0"),
        (7855, 28355),  # one projection and ellipsoid, on datums 1.8 m apart
        (2263, 32118),  # feet and metres
        (2065, 5221),  # to the south and west, and to the east and north
        ("IAU_2015:49900", "IAU_2015:49901", "IAU_2015:49902", 4326, 4258),
    ],
)
def test_different_systems_are_told_apart(codes):
    for a, b in itertools.combinations(map(checked_crs, codes), 2):
        assert not is_same(a, b)
        assert crs_name(a) != crs_name(b)


def test_a_grid_goes_with_a_pattern_whose_axes_are_in_the_other_order(tmp_path):
    (tmp_path / "a.prj").write_text(pyproj.CRS(3006).to_wkt("WKT1_ESRI"))
    header = "ncols 2\nnrows 1\nxllcorner 500000\nyllcorner 6500000\ncellsize 10\n"
    (tmp_path / "a.asc").write_text(header + "1 2\n")
    elev = du.read_raster(tmp_path / "a.asc")
    assert du.read_raster(tmp_path / "a.asc", crs=3006).window == elev.window
    points = du.Points(np.add([(2, 2), (12, 3), (15, 8)], (5e5, 65e5)), crs=3006)
    start = du.Poisson(elev.window, du.LogLinear({"elev": elev}))
    assert du.fit_pseudolikelihood(start, points).estimates["elev"] == pytest.approx(
        np.log(2), 0.01
    )


@pytest.mark.parametrize(
    ("crs", "place", "stretch"),
    [
        ("EPSG:3035", (-16.6, 28.3), 0.037),
        ("ESRI:54008", (10, 50), 0.069),
        ("EPSG:3035", (10, 52), 0),
    ],
)
def test_a_stretch_in_any_direction_is_noted(crs, place, stretch):
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*place)
    notes = noted(du.read_discs, {"x": [x], "y": [y], "radius": [5]}, crs=crs)[1]
    found = re.search(r"is ([\d.]+) m on the ground", notes)
    assert (float(found[1]) - 1 if found else 0) == pytest.approx(stretch, abs=0.005)


@pytest.mark.parametrize("code", [49901, 49902])
def test_distances_on_mars_in_either_kind_of_latitude(code):
    crs, latitudes = pyproj.CRS(f"IAU_2015:{code}"), np.array([45, 45.2])
    columns = {"lon": [40, 40.2], "lat": latitudes, "radius_m": [9, 9]}
    discs = noted(du.read_discs, columns, crs=crs)[0]
    if code == 49902:
        ratio = crs.ellipsoid.semi_major_metre / crs.ellipsoid.semi_minor_metre
        latitudes = np.degrees(np.arctan(ratio**2 * np.tan(np.radians(latitudes))))
    apart = crs.get_geod().line_length(columns["lon"], latitudes)
    assert np.hypot(*np.diff(discs.centers, axis=0)[0]) == pytest.approx(apart, rel=1e-5)
    union = du.DiscUnion(discs)
    assert union.covers(columns).all()
    assert shapely.contains_xy(union.to_shapely(), columns["lon"], columns["lat"]).all()
    with pytest.raises(du.InputError, match="is in longitude and latitude"):
        du.Discs([(40, 45)], 1, crs=crs)


def test_a_power_diagram_keeps_the_system_and_takes_a_disc_in_degrees():
    diagram = pickle.loads(pickle.dumps(du.PowerDiagram(PROJECTED[:1])))
    assert diagram.crs == diagram.discs.crs == PROJECTED.crs
    assert diagram.change_if_added(15.001, 50, 100).n_components == 0
    diagram.add(15.01, 50, 100)
    diagram.add(*np.asarray(PROJECTED)[1])
    assert np.asarray(diagram.discs) == pytest.approx(np.asarray(PROJECTED)[[0, 1, 1]], rel=1e-12)
    with pytest.warns(du.InputWarning, match="the disc lies far from the centre"):
        diagram.add(25, 50, 100)
    with pytest.raises(du.InputError, match=r"\(15, 95\) is no place in OGC:CRS84"):
        diagram.add(15, 95, 100)


def test_covers_takes_points_in_degrees_however_far_they_spread():
    places = np.array([(15, 50), (15.005, 50), (25, 40), (-164.995, -50), (105, 0)])
    frame = geopandas.GeoDataFrame(geometry=shapely.points(places), crs=4326)
    columns = {"id": range(5), "lon": places[:, 0], "lat": places[:, 1]}
    expected = [True, False, False, False, False]
    for points in places, frame, frame.geometry, columns:
        assert du.DiscUnion(PROJECTED).covers(points).tolist() == expected
    in_utm = du.Discs([(5e5, 5538630.7)], 100, crs=32633)
    assert du.DiscUnion(in_utm).covers(frame).tolist() == expected
    found, notes = noted(du.DiscUnion([(15, 50, 1e-3)]).covers, frame)
    assert found.tolist() == expected
    assert "taken as planar, since the discs state no coordinate system" in notes
