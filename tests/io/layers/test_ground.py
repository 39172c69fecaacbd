"""Longitude and latitude, and Web Mercator, against geodesic circles."""

import io
import pickle
import re
from functools import partial

import geopandas
import numpy as np
import pyproj
import pytest
import shapely
from scipy import stats

import discunion as du
from discunion.geometry.reprojection import discs_for
from tests.io.test_cases import AREA, CASES, noted

GEOD = pyproj.Geod(ellps="WGS84")
PLACES = {
    "temperate": (13.4, 52.5),
    "equator": (0, 0),
    "antimeridian": (180, -17),
    "north pole": (0, 90),
    "near the south pole": (40, -89.7),
}
places = pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)


def scene(place, reach, n=12, seed=0):
    rng = np.random.default_rng(seed)
    ways = rng.uniform(0, 360, n), reach * np.sqrt(rng.random(n))
    lon, lat, _ = GEOD.fwd(*np.full((n, 2), place).T, *ways)
    return {"lon": lon, "lat": lat, "radius_m": reach * rng.uniform(0.2, 0.5, n)}


def geodesic_union(columns, place, n=4000):
    """The sampled circles are joined in a gnomonic map, and measured on the ellipsoid."""
    plane = pyproj.Proj(proj="gnom", lon_0=place[0], lat_0=place[1], R=6.4e6)
    circles = [
        GEOD.fwd(*np.full((n, 2), (lon, lat)).T, np.arange(n) * 360 / n, np.full(n, radius))[:2]
        for lon, lat, radius in zip(*columns.values(), strict=True)
    ]
    union = shapely.union_all([shapely.Polygon(np.transpose(plane(*each))) for each in circles])
    return ground_measures(union, lambda x, y: plane(x, y, inverse=True))


def ground_measures(shape, to_degrees=lambda x, y: (x, y)):
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    return np.sum([GEOD.polygon_area_perimeter(*to_degrees(*ring.xy)) for ring in rings], axis=0)


@pytest.mark.parametrize("name", ["degrees.geojson", "web_mercator.geojson"])
def test_the_ground_area_with_one_note_and_shapes_in_place(name):
    discs, notes = noted(du.read_discs, CASES / name)
    assert du.characteristics(discs).area == pytest.approx(AREA, rel=1e-6)
    assert re.fullmatch("moved from EPSG:.* stereographic .*149.1.*right to a millionth", notes)
    du.write_geojson(pickle.loads(pickle.dumps(discs[::-1])), written := io.StringIO())
    shapes, points = geopandas.read_file(written.getvalue()), geopandas.read_file(CASES / name)
    assert shapes.crs == points.crs
    assert points.within(shapes.union_all()).all()
    assert ground_measures(shapes.to_crs(4326).union_all())[0] == pytest.approx(AREA, rel=2e-3)


@pytest.mark.thorough
@places
@pytest.mark.parametrize(("reach", "limit"), [(2e3, 1e-4), (5e4, 1e-4), (8e5, 0.05)])
def test_geodesic_circles_agree_within_the_stated_bound(place, reach, limit):
    columns = scene(place, reach)
    discs, notes = noted(du.read_discs, columns, max_distortion=limit)
    stated = re.search(r"right to ([\d.]+)%", notes)
    bound = float(stated[1]) / 100 if stated else 1e-6
    found = du.characteristics(discs)
    assert bound <= limit
    assert [found.area, found.perimeter] == pytest.approx(geodesic_union(columns, place), rel=bound)


@pytest.mark.thorough
@places
def test_shapes_go_back_and_return_as_windows(place):
    columns = scene(place, 3e4)
    union = du.DiscUnion(noted(du.read_discs, columns)[0])
    shape, area = union.to_shapely(0.5), union.characteristics.area
    assert shape.is_valid
    assert shapely.get_srid(shape) == 4326
    assert shapely.box(-180, -90, 180, 90).covers(shape)
    assert shapely.intersects_xy(shape, columns["lon"], columns["lat"]).all()
    assert union.covers(np.column_stack([columns["lon"], columns["lat"]])).all()
    inside = du.coverage(union.discs, shape)
    assert (inside.area, inside.fraction) == pytest.approx((area, 1), rel=2e-4)
    cells = geopandas.GeoSeries(union.cells_to_shapely(0.5), crs=4326)
    assert cells.is_valid.all()
    assert du.coverage(union.discs, du.read_window(cells, crs=union.crs)).area == pytest.approx(
        area, rel=2e-4
    )


@pytest.mark.parametrize(
    ("place", "box"),
    [
        ((180, -17), (179.99, -17.01, -179.99, -16.99)),
        ((0, 90), (-180, 89.99, 180, 90)),
    ],
)
def test_a_window_across_the_seam(place, box):
    columns = {"lon": [place[0]], "lat": [place[1]], "radius_km": [5]}
    west, south, east, north = box
    dense = shapely.segmentize(shapely.box(west, south, east + 360 * (east < west), north), 0.01)
    inside = du.coverage(noted(du.read_discs, columns)[0], shapely.box(*box))
    assert inside.area == pytest.approx(ground_measures(dense)[0], rel=3e-6)


def test_a_rectangle_in_the_coordinates_of_the_file_still_serves():
    file, half = (
        CASES / "web_mercator.geojson",
        du.Rectangle(16597700, -4204719, 16597800, -4204000),
    )
    discs = noted(du.read_discs, file)[0]
    upper = discs[discs.attributes["map_y"] > -4204719]
    assert du.coverage(discs, half).area == pytest.approx(du.characteristics(upper).area)
    own = du.Rectangle(*discs.centers.min(axis=0) - 5, *discs.centers.max(axis=0) + 5)
    assert du.coverage(discs, own).area == pytest.approx(AREA)
    with pytest.warns(du.InputWarning, match="torus.*straight"):
        wrapped = du.coverage(discs, du.Torus(16597700, -4204750, 16597800, -4204650))
    assert (wrapped.area, wrapped.fraction) == pytest.approx((AREA, AREA / 81.6**2), rel=3e-3)
    assert noted(du.read_discs, file, planar=True)[0].crs == "EPSG:3857"


@pytest.mark.thorough
def test_a_model_on_the_map_of_the_file_still_takes_its_discs():
    discs = noted(du.read_discs, CASES / "web_mercator.geojson")[0]
    window = du.Rectangle(16597700, -4204750, 16597800, -4204650)
    model = du.Quermass(window, 1, stats.uniform(0, 9), {"area": 0})
    found, notes = noted(model.statistics, discs)
    assert found["area"] == pytest.approx(AREA / 0.816**2, rel=3e-3)  # a metre there is 0.816 m
    assert "went back to that map" in notes
    fitting = partial(du.fit_pseudolikelihood, du.Boolean(window, 1, model.radius), complete=True)
    fit = noted(fitting, discs)
    assert fit[0].estimates["intensity"] == pytest.approx(6 / 100**2)
    assert len(noted(partial(du.ConditionalOnComponents, model, window), discs)[0].inner) == 6


@pytest.mark.thorough
@pytest.mark.parametrize("crs", [4807, 4269, "ESRI:102100", "+proj=longlat +ellps=GRS80"])
def test_other_systems_and_units(crs):
    points = geopandas.GeoSeries.from_xy([2.35, 2.3501], [48.85, 48.85], crs=4326).to_crs(crs)
    layer = points.to_frame("geometry")
    discs = noted(du.read_discs, layer, radius=20, radius_unit="ft")[0]
    assert discs.radii == pytest.approx(6.096)
    apart = GEOD.inv(2.35, 48.85, 2.3501, 48.85)[2]
    assert np.hypot(*np.diff(discs.centers, axis=0)[0]) == pytest.approx(apart, rel=1e-4)
    assert points.within(du.DiscUnion(discs).to_shapely()).all()


def test_a_second_set_is_brought_into_the_projection_of_the_first():
    columns = scene(PLACES["temperate"], 4e4)
    first = noted(du.read_discs, columns)[0]
    second = noted(du.read_discs, {name: column[:2] for name, column in columns.items()})[0]
    assert np.asarray(discs_for(first, second)) == pytest.approx(np.asarray(first[:2]), rel=1e-7)


@pytest.mark.thorough
@places
def test_the_crs_means_to_a_gis_what_it_means_here(place):
    columns = scene(place, 3e4)
    discs = pickle.loads(pickle.dumps(noted(du.read_discs, columns)[0]))
    points = geopandas.GeoSeries.from_xy(columns["lon"], columns["lat"], crs=4326)
    assert np.abs(points.to_crs(discs.crs).get_coordinates() - discs.centers).max(axis=None) < 1e-6
    around = du.Circle(*points[0].coords[0], 2 * columns["radius_m"][0])
    assert du.coverage(discs[:1], around).fraction == pytest.approx(1 / 4)


def test_points_and_the_ends_of_segments_need_no_unit():
    apart = GEOD.inv(13.4, 52.5, 13.41, 52.51)[2]
    line = '{"type": "LineString", "coordinates": [[13.4, 52.5], [13.41, 52.51]]}'
    assert noted(du.read_segments, line)[0].lengths == pytest.approx([apart])
    points = noted(du.read_points, "Latitude,Longitude\n52.5,13.4\n52.51,13.41\n")[0]
    assert np.hypot(*np.diff(points.locations, axis=0)[0]) == pytest.approx(apart)


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        ("lon,lat,r\n13,52,1", {}, "longitude and latitude.*radius_unit"),
        ("lon,lat,r_px\n13,52,1", {}, "radius_unit"),
        ("lon,lat\n13,52", {"radius": 5}, "radius_unit"),
        ("lon,lat,r_m\n13,52,1", {"radius_unit": "ft"}, "is in m, but radius_unit is ft"),
        ("lon,lat,r_m\n13,52,1\n17,52,1", {}, "too far.* 0.025%.*0.01%.*max_distortion"),
        ("lon,lat,r_m\n0,0,1\n180,0,1", {}, "too far.*100% or more"),
        ("lon,lat,r_m\n52,113,1", {}, "line 2, column 'lat'.*beyond a pole"),
        ("lon,lat,r_m\n13,52,1", {"x_column": "lat", "y_column": "lon"}, "x must be the longitude"),
        ("lon,lat,r_m\n5e5,4e6,1", {}, "planar=True"),
        ("lon,lat,r_m\n13,,1", {}, "skip_missing"),
    ],
)
def test_refusals(text, settings, cause):
    with pytest.raises(du.InputError, match=cause):
        du.read_discs(io.StringIO(text), **settings)


@pytest.mark.parametrize(
    ("text", "said"),
    [("x,y,r\n0,0,1\n3,0,1", "state the unit"), ("x,y,r_m\n0,0,1\n1e6,0,1", "too far")],
)
def test_web_mercator_that_cannot_be_projected_stays_as_it_is(text, said):
    discs, notes = noted(du.read_discs, text, crs=3857)
    assert (discs.crs, discs.radii.tolist()) == ("EPSG:3857", [1, 1])
    assert said in notes
