"""`discunion measure` by plot and by group, and its depths, overlaps and gaps."""

import re
import subprocess
import sys
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import pytest
import shapely

pytestmark = pytest.mark.thorough

LENS = 2 * np.pi / 3 - np.sqrt(3) / 2  # of unit discs that are 1 apart
X, Y = 5e5, 43e5


@pytest.fixture
def forest(run):
    """Two oaks that overlap, on the line between two plots, and an ash in the second plot."""
    places = shapely.points([(X + 10, Y + 5), (X + 10, Y + 6), (X + 15, Y + 5)])
    columns = {"radius_m": [1, 1, 2], "species": ["oak", "oak", "=ash"]}
    stems = geopandas.GeoDataFrame(columns, geometry=places, crs=32617)
    boxes = shapely.box([X, X + 10], Y, [X + 10, X + 20], Y + 10)
    plots = geopandas.GeoDataFrame({"name": ["007", "b"], "area": 1}, geometry=boxes, crs=32617)
    stems.to_file("forest.gpkg", layer="stems")
    plots.to_file("forest.gpkg", layer="plots")
    stems.to_crs(4326).to_file("degrees.fgb")
    plots.to_crs(4326).to_file("plots.geojson")
    plots.to_wkt().to_csv("plots.csv", index=False)
    return run


HALF, ASH = np.pi - LENS / 2, 4 * np.pi
ON_GROUND = HALF + np.sqrt(3) / 2 * (1 / 0.9996 - 1)  # UTM has shrunk the step between the oaks
WINDOW = f"--window {X} {Y} {X + 20} {Y + 10}"


@pytest.mark.parametrize(
    ("stems", "plots", "half", "error"),
    [
        ("forest.gpkg", "forest.gpkg", HALF, 1e-9),
        ("forest.gpkg --layer stems", "plots.csv", HALF, 1e-9),
        ("forest.gpkg:stems", "plots.geojson", HALF, 1e-6),
        ("degrees.fgb", "forest.gpkg:plots", ON_GROUND, 1e-6),
    ],
)
def test_a_row_for_each_plot(forest, stems, plots, half, error):
    cover = forest(f"measure {stems} --plots {plots} --json").json()["cover"]
    assert (cover["name"], cover["area_2"]) == (["007", "b"], [1, 1])
    assert cover["area"] == pytest.approx([half, half + ASH], rel=error)


def test_layers_go_into_the_input_but_replace_none_that_is_read(forest):
    line = "measure forest.gpkg --plots forest.gpkg:plots --cover-table forest.gpkg"
    for _ in range(2):
        assert forest(f"{line} --component-table forest.gpkg --cover-plot a.png").status == 0
    assert {*pyogrio.list_layers("forest.gpkg")[:, 0]} == {"stems", "plots", "cover", "components"}
    cover = geopandas.read_file("forest.gpkg", layer="cover")
    assert cover.geom_equals(geopandas.read_file("forest.gpkg", layer="plots")).all()
    assert cover["fraction"].tolist() == pytest.approx([HALF / 100, (HALF + ASH) / 100])
    assert "'plots' is also an input" in forest(f"{line}:plots").err
    assert "'Stems' is also an input" in forest(f"{line}:Stems").err
    assert "is also where" in forest(f"{line} --hole-table forest.gpkg:cover").err
    assert "with FILE:LAYER" in forest("measure forest.gpkg --plots forest.gpkg").err


def test_a_grid_and_round_plots(forest):
    cover = forest(f"measure forest.gpkg {WINDOW} --grid 12 --json").json()["cover"]
    assert (cover["plot_area"], cover["column"]) == ([120, 80], [0, 1])
    assert cover["area"] == pytest.approx([2 * HALF, ASH])
    assert forest("measure degrees.fgb --grid 1 --cover-table grid.gpkg").status == 0
    cells = geopandas.read_file("grid.gpkg")
    assert cells["area"].sum() == pytest.approx(2 * ON_GROUND + ASH)
    assert geopandas.read_file("degrees.fgb").within(cells.union_all()).all()
    Path("round.csv").write_text(f"plot,x,y,size_cm\na,{X + 15},{Y + 5},300\n")
    for radius in "3", "size_cm":
        line = f"measure forest.gpkg --plots round.csv --plots-radius {radius} --json"
        assert forest(line).json()["cover"]["fraction"] == pytest.approx([4 / 9])
    line = "measure degrees.fgb --plots forest.gpkg:stems --plots-radius 0.5 --cover-table r.fgb"
    assert forest(line).status == 0
    assert geopandas.read_file("r.fgb")["fraction"].tolist() == pytest.approx([1] * 3)


def test_a_round_window(forest):
    lon, lat = geopandas.read_file("forest.gpkg", layer="stems").to_crs(4326).geometry[2].coords[0]
    for given in (
        f"forest.gpkg --window circle:{X + 15},{Y + 5},3",
        f"degrees.fgb --window circle:{lon},{lat},3",
    ):
        assert forest(f"measure {given} --json").json()["coverage"]["fraction"] == pytest.approx(
            4 / 9
        )


def test_groups(forest):
    line = "measure forest.gpkg --group-by species"
    assert forest(f"{line} {WINDOW} --depth 2 --gaps --cover-table a.csv").status == 0
    rows = pd.read_csv("a.csv")
    assert rows["species"].tolist() == ["oak", "'=ash"]
    expected = [[2 * HALF, LENS, 200 - 2 * HALF], [ASH, 0, 200 - ASH]]
    assert rows[["coverage_area", "depth_2", "gaps_area"]].to_numpy() == pytest.approx(
        np.array(expected)
    )
    cover = forest(f"{line} --plots forest.gpkg --json").json()["cover"]
    assert (cover["species"][1:3], cover["name"][1:3]) == (["oak", "=ash"], ["b", "007"])
    assert cover["area"] == pytest.approx([HALF, HALF, 0, ASH])


def test_groups_by_two_columns(run):
    rows = ["1,1,1,a,2020", "1,1,2,b,2020", "1,1,3,a,2021", "9,1,1,a,2020", "1,1,4,,2021"]
    Path("stems.csv").write_text("\n".join(["x,y,radius,plot,year", *rows]))
    line = "measure stems.csv --group-by plot --group-by year"
    outcome = run(f"{line} --json --cover-table a.csv")
    found, areas = outcome.json(), np.pi * np.array([2, 4, 9, 16])
    assert (found["n_groups"], outcome.err) == (4, "")
    assert found["cover"]["plot"][:3] == ["a", "b", "a"]
    assert (
        found["cover"]["year"] == pd.read_csv("a.csv")["year"].tolist() == [2020] * 2 + [2021] * 2
    )
    assert found["cover"]["area"] == pytest.approx(areas)
    assert run(f"{line} --group-by 4 --json").json() == found
    assert run(f"{line} --window -9 -9 31 11 --grid 20 --cover-table a.gpkg").status == 0
    cells = geopandas.read_file("a.gpkg")
    assert cells["year"].tolist() == [2020] * 4 + [2021] * 4
    assert cells["area"].tolist() == pytest.approx(np.outer(areas, [1, 0]).ravel())


def test_groups_far_apart_each_get_a_projection(run):
    Path("masts.csv").write_text(
        "lon,lat,radius_km,land\n13,52,1,de\n-170,-45,2,nz\n13,52.2,1,de\n"
    )
    assert "too far" in run("measure masts.csv").err
    outcome = run("measure masts.csv --group-by land --json")
    assert outcome.json()["cover"]["area"] == pytest.approx([2e6 * np.pi, 4e6 * np.pi], rel=2e-6)
    assert outcome.err.count("moved from") == outcome.err.count("for each group") == 1


def test_depth_overlap_and_gaps(forest):
    Path("later.csv").write_text(f"x,y,r\n{X + 15},{Y + 5},3\n")
    flags = f"{WINDOW} --depth 3 --overlap later.csv --gaps --gap-table gaps.parquet --plot a.png"
    found = forest(f"measure forest.gpkg {flags} --json").json()
    assert found["depth"] == pytest.approx([2 * HALF + ASH, LENS, 0])
    assert found["overlap"]["only_b"] == pytest.approx(5 * np.pi)
    assert found["gaps"]["area"] == pytest.approx(200 - 2 * HALF - ASH)
    assert geopandas.read_parquet("gaps.parquet")["touches_edge"].tolist() == [True]
    assert "2 times" in forest(f"measure forest.gpkg {flags}").out
    both = forest("measure degrees.fgb --overlap forest.gpkg:stems --json").json()["overlap"]
    assert both["intersection"] == pytest.approx(both["union"], rel=2e-3)  # UTM's own scale


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--gaps", "--gaps needs --window"),
        ("--grid 1 --plots plots.csv", "only one of"),
        ("--grid 1e-9", "more than the limit"),
        ("--group-by stand", "--group-by is 'stand', but"),
        ("--group-by species --svg a.svg", "--group-by does not take --svg"),
        ("--group-by species --cover-table a.gpkg", "needs --plots or --grid"),
        ("--plots degrees.fgb", "feature 1: a plot must be a polygon.*--plots-radius"),
        ("--plots ring.csv", "holds circles.*--plots-radius"),
        ("--window circle:1,2", "circle:X,Y,RADIUS"),
        ("--depth 0", "--depth"),
    ],
)
def test_refusals(forest, flags, cause):
    outcome = forest(f"measure forest.gpkg {flags}")
    assert outcome.status
    assert re.search(cause, outcome.err)


def test_the_command_needs_no_geopandas(forest):
    line = "measure degrees.fgb --plots forest.gpkg --cover-table a.gpkg --disc-table b.parquet"
    for absent in "geopandas", "pandas":  # the working folder comes first on the path
        Path(f"{absent}.py").write_text("raise ImportError")
    code = f"import sys; from discunion.cli import main; sys.exit(main({line.split()}))"
    subprocess.run([sys.executable, "-c", code], check=True)
    assert len(geopandas.read_file("a.gpkg")) == 2
