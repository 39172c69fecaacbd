"""GeoJSON, SVG and CSV exports, read back by other means."""

import io
import json
import math
import re
from xml.etree import ElementTree

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import discunion as du
from tests.geometry.oracles import oracle
from tests.geometry.test_disc_union import NESTED

SVG = "{http://www.w3.org/2000/svg}"
ON_A_MAP = np.add(NESTED, (512345, 6712345, 0))


def written(write, *arguments, **options):
    file = io.StringIO()
    write(arguments[0], file, *arguments[1:], **options)
    return file.getvalue()


@pytest.mark.parametrize(
    ("layer", "table"), [("components", "component"), ("holes", "hole"), ("cells", "disc")]
)
def test_a_gis_reads_geojson_back(tmp_path, layer, table):
    union, path = du.DiscUnion(ON_A_MAP), tmp_path / "shapes.geojson"
    du.write_geojson(union, path, 0.01, layer=layer, crs="EPSG:32633")
    frame = geopandas.read_file(path)
    assert frame.crs.to_epsg() == 32633
    assert shapely.equals_exact(frame.geometry, getattr(union, f"{layer}_to_shapely")(0.01)).all()
    assert frame.geometry.exterior.is_ccw.all()
    assert frame[table].tolist() == list(range(len(frame)))
    for name, column in getattr(union, f"{table}_table")().items():
        assert all(map(np.array_equal, frame[name], column))


def test_geojson_is_strict_json_whatever_the_attributes():
    attributes = {
        'a "name"': ['"}],\n', "Åsa"],
        "height": [math.nan, math.inf],
        "seen": np.array(["2020-01-02", "NaT"], "datetime64[D]"),
        "disc": [b"a", b"\xff"],
    }
    text = written(du.write_geojson, du.Discs([(0, 0), (0, 0)], [2, 1], attributes), layer="cells")
    outer, hidden = json.loads(text, parse_constant=pytest.fail)["features"]
    assert list(outer["properties"].values())[-4:] == ['"}],\n', None, "2020-01-02", "a"]
    assert list(hidden["properties"].values())[-4:] == ["Åsa", None, None, "\ufffd"]
    assert (hidden["properties"]["disc"], hidden["geometry"]) == (1, None)


@pytest.mark.parametrize("options", [{"layer": "rings"}, {"crs": "metres"}, {"tolerance": -1}])
def test_a_refusal_leaves_the_file_alone(tmp_path, options):
    path = tmp_path / "shapes.geojson"
    path.write_text("old")
    with pytest.raises(du.InputError, match=next(iter(options))):
        du.write_geojson(NESTED, path, **options)
    assert path.read_text() == "old"


def test_empty_unions_give_empty_documents():
    assert json.loads(written(du.write_geojson, []))["features"] == []
    assert not list(ElementTree.fromstring(written(du.write_svg, [])).iter(SVG + "path"))


def path_measures(data):
    """The area and the length of SVG path data, by the specification's reading of its arcs."""
    area = length = 0.0
    for command, numbers in re.findall(r"([MA])([^MAZ]*)", data):
        *arc, x, y = map(float, numbers.split())
        if command == "M":
            start = complex(x, y)
            continue
        radius, other_radius, _, large, sweep = arc
        assert (other_radius, large) == (radius, 0)
        end = complex(x, y)
        angle = 2 * math.asin(abs(end - start) / (2 * radius))
        segment = radius**2 * (angle - math.sin(angle))
        area += ((start.conjugate() * end).imag + (segment if sweep else -segment)) / 2
        length, start = length + radius * angle, end
    return abs(area), length


@pytest.mark.parametrize("discs", [ON_A_MAP.tolist(), [(0, 0, 1), (2, 0, 1)]])
def test_svg_arcs_have_the_exact_area_and_length(discs):
    root = ElementTree.fromstring(written(du.write_svg, discs))
    unit = float(re.search(r"\+ (\S+) u", root.find(SVG + "desc").text)[1])
    measures = [path_measures(path.get("d")) for path in root.iter(SVG + "path")]
    expected = oracle.measure(discs)
    assert len(measures) == expected.n_components
    area, length = np.sum(measures, axis=0) * (unit**2, unit)
    assert (area, length) == pytest.approx((expected.area, expected.perimeter), rel=1e-9)


def test_csv_lists_every_disc_of_a_component():
    table = du.DiscUnion([(i, 0, 1) for i in range(2000)]).component_table()
    frame = pd.read_csv(io.StringIO(written(du.write_table, table)))
    assert frame["discs"][0].split() == list(map(str, range(2000)))
