"""Units, codes, boxes, pooled images and labels, in every reader."""

import io

import geopandas
import numpy as np
import pandas as pd
import pytest

import discunion as du
from discunion.cli import main
from tests.io.test_cases import CASES, noted

DISCS = du.read_discs(CASES / "packed.csv.gz")
FRAME = pd.DataFrame(DISCS.table())
SEGMENTS = FRAME.rename(columns={"radius": "length"}).assign(angle=1.0)
READERS = {
    "discs": lambda frame: du.read_discs(io.StringIO(frame.to_csv(index=False)), radius=1),
    "points": lambda frame: du.read_points(io.StringIO(frame.to_csv(index=False))),
    "segments": du.read_segments,
    "Discs": lambda frame: du.Discs(frame.rename(columns={"length": "radius"})),
    "Points": du.Points,
}


@pytest.mark.parametrize(
    ("x", "size", "settings", "radius"),
    [
        ("x_m", "radius (NM)", {}, 1852),
        ("x_m", "RadiusNM", {}, 1852),
        ("x_m", "radius_nmi", {}, 1852),
        ("x_m", "Radius (nautical miles)", {}, 1852),
        ("x_m", "radius_naut_mi", {}, 1852),
        ("x_m", "radius in miles", {}, 1609.344),
        ("x_m", "radius", {"radius_unit": "NM"}, 1852),
        ("x_m", "radius (NM)", {"radius_unit": "nmi"}, 1852),
        ("x_km", "radius_nm", {}, 1.852),
        ("x", "radius_nm", {"crs": 32633}, 1852),
        ("x", "radius", {"crs": 32633, "radius_unit": "nm"}, 1852),
        ("x (NM)", "radius_km", {}, 1 / 1.852),
        ("x (NM)", "radius (NM)", {"xy_unit": "nautical miles"}, 1),
        ("x_m", "radius (nm)", {}, 1e-9),
        ("X_UM", "RADIUS_NM", {}, 1e-3),
        ("X_NM", "RADIUS_UM", {}, 1e3),
        ("x_m", "Feet", {"radius_column": "Feet"}, 0.3048),
        ("x_m", "cm", {"diameter_column": 3}, 0.005),
        ("x_m", "km²", {"area_column": 3}, 1000 / np.pi**0.5),
        ("x_m", "SqFt", {"area_column": 3}, 0.3048 / np.pi**0.5),
        ("x_m", "ha", {"area_column": 3}, 100 / np.pi**0.5),
        ("x_m", "AreaHa", {}, 100 / np.pi**0.5),
        ("x_m", "Area (ac)", {}, (4046.8564224 / np.pi) ** 0.5),
    ],
)
def test_the_unit_of_a_size(x, size, settings, radius):
    discs, _ = noted(du.read_discs, {x: [5e5], "y": [2], size: [1]}, **settings)
    assert discs.radii == pytest.approx([radius], rel=1e-12, abs=0)


def test_a_header_that_is_a_unit_serves_lengths_and_distances():
    text = "x_m,y_m,Feet,angle\n0,0,10,1\n"
    assert noted(du.read_segments, text, length_column="Feet")[0].lengths == pytest.approx([3.048])
    text = "Feet,azimuth,radius_m\n10,90,3.048\n"
    assert noted(du.read_discs, text, distance_column="Feet")[0].radii == pytest.approx([10])
    with pytest.raises(du.InputError, match=r"'Hectares' holds areas.*area_column"):
        du.read_discs(CASES / "hectares.csv", radius_column="Hectares")


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize("code", [-9999, -999.25, 9999.99, -32768, -1e30])
def test_coded_places(reader, code):
    frame = SEGMENTS.copy()
    frame.loc[[3, 7], "y"] = code
    assert f"'y': {code:.15g} is far" in noted(READERS[reader], frame)[1]


@pytest.mark.parametrize(
    ("read", "frame", "cells", "note"),
    [
        (du.read_discs, FRAME + np.array([5e5, 4e6, 0]), {"x": 0, "y": 0}, "'x': 0 is far"),
        (du.read_discs, FRAME, {"radius": 99}, "'radius': 99 is far"),
        (du.read_discs, FRAME.assign(radius=[999] + [2] * 19), {"radius": 9999}, "9999 is far"),
        (du.read_segments, SEGMENTS, {"length": 99.9}, "'length': 99.9 is far"),
    ],
)
def test_other_codes(read, frame, cells, note):
    frame = frame.copy()
    frame.loc[4, list(cells)] = list(cells.values())
    assert note in noted(read, frame)[1]


def test_a_negative_code_for_a_size_is_refused_with_advice():
    with pytest.raises(du.InputError, match=r"negative.*if -9999 stands for a missing value"):
        du.read_discs({"x": [0], "y": [0], "diameter": [-9999]})


def test_a_code_among_degrees_is_refused_with_advice():
    with pytest.raises(du.InputError, match=r"line 3, column 'lat': -9999 is no .*skip_missing"):
        du.read_points(io.StringIO("lon,lat\n13.4,52.5\n13.5,-9999\n"))


def test_nines_among_their_like_are_no_codes():
    steps = np.arange(0, 1000, 111)
    du.read_discs({"x": steps, "y": -steps, "radius": steps // 111 * 10 + 9})
    du.read_window(io.StringIO("x,y\n0,0\n999,0\n999,999\n0,999\n0,0\n"))
    du.read_points({"x": [0, 1, 2, 99], "y": [5, 70, 30, 90]})


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    ("header", "labels"),
    [("Slice", [1, 2]), ("ImageNumber", [1, 2]), ("plot_id", "ab"), ("Label", ["a.tif", "b.tif"])],
)
def test_images_over_each_other_are_noted_and_tiles_are_not(reader, header, labels):
    labels = np.array(list(labels))
    pooled = SEGMENTS.assign(**{header: np.tile(labels, 10)})
    assert f"--group-by '{header}'" in noted(READERS[reader], pooled)[1]
    tiles = SEGMENTS.assign(**{header: labels[(FRAME["x"] > 250).astype(int)]})
    assert noted(READERS[reader], tiles)[1] == ""


def test_one_image_a_photo_of_each_and_images_as_types_are_not_noted():
    du.read_discs(FRAME.assign(image="a.tif", photo=range(20), species=["oak", "ash"] * 10))
    du.read_points(CASES / "two_images.csv", type_column="Image")


def test_groups_that_still_pool_images_or_look_alike_are_noted(tmp_path, capsys):
    frame = FRAME.assign(frame=[1, 2] * 10, species=["Oak", "Oak", "OAK", "OAK"] * 5)
    frame.to_csv(path := tmp_path / "a.csv", index=False)
    main(["measure", str(path), "--group-by", "species"])
    err = capsys.readouterr().err
    assert "--group-by 'frame'" in err
    assert "'Oak' and 'OAK' in 'species'" in err


@pytest.mark.parametrize("reader", ["points", "Points"])
@pytest.mark.parametrize("labels", [["OAK", "Oak"], ["red oak", "Red  Oak"], ["ｏａｋ", "oak."]])
def test_types_that_look_alike(reader, labels):
    points, notes = noted(READERS[reader], FRAME.assign(type=labels * 10))
    assert set(points.types) == set(labels)
    assert f"{labels[0]!r} and {labels[1]!r} in 'type' were kept apart" in notes


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("xmin,ymin,xmax,ymax", "1,10,9,12"),
        ("x_max,x_min,y_max,y_min", "9,1,12,10"),
        ("minx,miny,maxx,maxy", "1,10,9,12"),
        ("x1,y1,x2,y2,area", "1,10,9,12,16"),
        ("left,top,right,bottom", "1,12,9,10"),
        ("label,bbox-0,bbox-1,bbox-2,bbox-3", "1,10,1,12,9"),
        ("xmin,ymin,xmax,ymax,geometry", '1,10,9,12,"POLYGON ((1 10,9 10,9 12,1 12,1 10))"'),
    ],
)
def test_boxes(header, row):
    text = f"{header}\n{row}\n"
    for source in text, pd.read_csv(io.StringIO(text)):
        discs, notes = noted(du.read_discs, source, radius_unit="cm", xy_unit="m")
        assert discs == du.Discs([(5, 11)], 2)
        assert "as boxes" in notes
        assert noted(du.read_points, source)[0] == du.Points([(5, 11)])


def test_boxes_yield_to_other_places_and_sizes():
    box = {"xmin": [1], "ymin": [10], "xmax": [9], "ymax": [12]}
    assert noted(du.read_discs, box | {"d": [6]})[0] == du.Discs([(5, 11)], 3)
    assert noted(du.read_discs, box, radius=7)[0] == du.Discs([(5, 11)], 7)
    assert du.read_discs(box | {"x": [0], "y": [0], "r": [1]}) == du.Discs([(0, 0)], 1)
    layer = geopandas.GeoDataFrame(box, geometry=geopandas.points_from_xy([0], [0]))
    assert du.read_points(layer) == du.Points([(0, 0)])


@pytest.mark.parametrize(
    ("text", "settings", "cause"),
    [
        ("x1,y1,x2,y2\n0,0,1,1\n5,0,4,1\n", {}, "line 3: 'x2' is less than 'x1'"),
        ("xmin,ymin,xmax,ymax\n0,0,1,1\n", {"crs": 4326, "radius_unit": "m"}, "longitude"),
        ("centroid-0,centroid-1,centroid-2,area\n1,2,3,4\n", {}, "x_column"),
        ("bbox-0,bbox-1,bbox-2,bbox-3,bbox-4,bbox-5\n1,2,3,4,5,6\n", {}, "x_column"),
    ],
)
def test_what_only_looks_like_boxes_or_centroids(text, settings, cause):
    with pytest.raises(du.InputError, match=cause):
        du.read_discs(io.StringIO(text), **settings)


def test_numbered_centroids():
    assert du.Points({"centroid-0": [2], "centroid-1": [1]}) == du.Points([(1, 2)])
    assert du.read_points(io.StringIO("Centroid_1,Centroid_2\n1,2\n")) == du.Points([(1, 2)])
