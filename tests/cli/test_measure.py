import csv
import inspect
import io
import json
import math
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
import shapely

import discunion as du
from discunion.cli.measure import measure


def rows_of(path):
    return list(csv.DictReader(io.StringIO(Path(path).read_text())))


def test_the_table_and_the_json_give_the_characteristics(run):
    expected = du.characteristics(du.read_discs("ring.csv"))._asdict()
    assert run("measure ring.csv --json").json() == expected
    status, out, err = run("measure ring.csv")
    table = {name: float(value) for name, value in map(str.split, out.splitlines())}
    assert (status, err) == (0, "")
    assert table == pytest.approx(expected, abs=1e-6)


def test_small_lengths_keep_their_digits(run, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("x,y,r\n0,0,1e-6\n"))
    assert "3.141593e-12" in run("measure -").out


def test_every_keyword_of_read_discs_has_a_flag():
    keywords = set(inspect.signature(du.read_discs).parameters) - {"source"}
    assert keywords <= {flag.name for flag in measure.params}


def test_reading_flags_reach_the_reader(run):
    Path("odd.txt").write_text("1 2 3\nlon!lat!a!b\n#1!0!2,000!7\n", "cp1251")
    flags = "--skip-lines 1 --delimiter ! --decimal , --encoding cp1251 --comment '' --planar"
    result = run(f"measure odd.txt {flags} --x-column 4 --y-column lat --diameter-column a --json")
    assert result.json()["area"] == pytest.approx(math.pi)


def test_bare_points_take_a_radius_and_grow(run):
    Path("points.csv").write_text("x,y\n0,0\n")
    result = run("measure points.csv --radius 1 --grow 2 --json")
    assert result.json()["area"] == pytest.approx(9 * math.pi)


def test_a_radius_of_zero_gets_a_note(run):
    Path("zero.csv").write_text("x,y,r\n0,0,0\n5,5,1\n")
    result = run("measure zero.csv --json")
    assert result.json()["n_components"] == 1
    assert result.err.startswith("discunion: note: radius 0 for 1 of 2 discs")
    assert run("measure zero.csv --grow 1").err == ""


def test_the_note_on_rounding_names_a_growth_that_settles_it(run):
    Path("pair.csv").write_text("x,y,r\n0.1,0,0.15\n0.4,0,0.15\n")
    doubtful = run("measure pair.csv --json")
    assert doubtful.json()["n_components"] == 2
    assert "n_components could be 1 to 2" in doubtful.err
    settled = run("measure pair.csv --json " + re.search(r"--grow \S+", doubtful.err)[0])
    assert (settled.json()["n_components"], settled.err) == (1, "")


@pytest.mark.parametrize(
    ("window", "share"),
    [
        ("--window 0 0 4 4", 1 / 4),
        ("--window -4 -4 4e0 0", 1 / 2),
        ("--window=-4,-4,4,0", 1 / 2),
        ("--window -4, -4, 4, 0", 1 / 2),
        ("--torus --window 0 0 4 4", 1),
        ("--window wedge.wkt", 1 / 8),
        ("--window wedge.json --planar", 1 / 8),
    ],
)
def test_windows_cut_a_disc(run, window, share):
    wedge = shapely.Polygon([(0, 0), (4, 0), (4, 4)])
    Path("wedge.wkt").write_text(wedge.wkt)
    Path("wedge.json").write_text(shapely.to_geojson(wedge))
    Path("disc.csv").write_text("x,y,r\n0,0,1\n")
    result = run(f"measure {window} disc.csv --json").json()
    assert result["area"] == pytest.approx(math.pi)
    assert result["coverage"]["area"] == pytest.approx(share * math.pi)


def test_a_window_far_from_the_discs_gets_a_note(run):
    result = run("measure ring.csv --window 50 50 60 60")
    assert "Inside the window" in result.out
    assert "cover none of the window" in result.err


def test_tables_sum_to_the_totals_and_text_stays_text(run):
    flags = "--disc-table d --component-table c --hole-table h --arc-table a"
    totals = run(f"measure ring.csv --json {flags}").json()
    discs, (component,), (hole,), arcs = map(rows_of, "dcha")
    assert sum(float(row["cell_area"]) for row in discs) == pytest.approx(totals["area"])
    assert discs[0]["label"] == "'=1+1"
    assert (component["component"], component["discs"], hole["hole"]) == ("0", "0 1 2", "0")
    lengths = [float(arc["radius"]) * float(arc["sweep"]) for arc in arcs]
    assert sum(lengths) == pytest.approx(totals["perimeter"])


def test_shapes_are_exported(run):
    flags = "--geojson u --holes-geojson h --cells-geojson c --svg s --crs EPSG:32633"
    area = run(f"measure ring.csv --json {flags} --tolerance 1e-6").json()["area"]
    union, holes, cells = (shapely.from_geojson(Path(name).read_text()).geoms for name in "uhc")
    assert (len(union[0].interiors), len(holes), len(cells)) == (1, 1, 3)
    assert union[0].area == pytest.approx(area, abs=1e-4)
    assert "32633" in json.loads(Path("u").read_text())["crs"]["properties"]["name"]
    assert ElementTree.parse("s").getroot().tag.endswith("svg")


def test_a_table_on_standard_output_has_it_to_itself(run):
    _, out, err = run("measure ring.csv --disc-table -")
    assert len(du.read_discs(io.StringIO(out))) == 3
    assert "perimeter" in err


@pytest.mark.parametrize("distances", ["0 0.5 1", "0,0.5,1", "0:1:3"])
def test_dilation_of_a_point(run, distances):
    Path("point.csv").write_text("x,y\n0,0\n")
    line = f"measure point.csv --radius 0 --dilation {distances}"
    areas = run(f"{line} --json --dilation-table t").json()["dilation"]["area"]
    assert areas == pytest.approx([0, math.pi / 4, math.pi])
    assert [float(row["area"]) for row in rows_of("t")] == areas
    assert run(line).out.splitlines()[-1].split()[:2] == ["1", "3.141593"]


def test_dilation_on_a_torus_is_strict_json_and_draws(run):
    line = "measure ring.csv --window 0 0 9 9 --torus --dilation 0 9 --dilation-plot d.png --json"
    assert run(line).json()["dilation"]["area_reference"][1] is None
    assert Path("d.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_has_its_layers_and_the_name_stays_text(run):
    Path("ring.csv").rename(name := "$a^$ 松.csv")
    result = run(f"measure '{name}' --plot p.SVG --show holes,tessellation --show dual-graph")
    ids = {element.get("id") for element in ElementTree.parse("p.SVG").iter()}
    assert (result.status, result.err) == (0, "")
    assert {"union", "holes", "tessellation", "dual-graph"} <= ids


def test_a_torus_has_every_characteristic(run):
    Path("disc.csv").write_text("x,y,r\n0,0,1\n")
    result = run("measure disc.csv --window 0 0 2 2 --torus --json").json()
    assert (result["n_holes"], result["torus"]["n_holes"], result["torus"]["euler"]) == (0, 1, -1)
