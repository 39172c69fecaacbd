"""Every study runs in its quick mode, writes something sensible, and uses the public API alone."""

import ast
import inspect
import math

import pandas as pd
import pytest
import shapely
from click.testing import CliRunner
from matplotlib.image import imread

import discunion as du
from simulation.__main__ import STUDIES, main
from simulation.studies import phase_transition


def check_tessellation(read):
    table = read()
    discs = shapely.buffer(shapely.points(table.x, table.y), table.radius.array, quad_segs=256)
    assert table.cell_area.sum() == pytest.approx(shapely.union_all(discs).area, rel=1e-4)
    assert (table.cell_area == 0).sum() == 1


def check_t_interaction(read):
    table = read().set_index(["statistic", "panel"])
    count, area = table.loc["n_discs", "a"], table["mean"]["area"]
    assert abs(count["mean"] - 0.2 * 30**2) < 4 * count.error
    assert area["c"] < area["a"] < area["b"] < min(area["d"], area["e"])
    assert table["mean"]["n_components"].idxmax() == "f"


def check_area_interaction(read):
    table = read().set_index("pattern")
    assert list(table.gamma) == pytest.approx([0.9711, 1, 1.02975], abs=1e-5)
    assert table.area.clustered < table.area.independent < table.area.ordered < 100 * 25 * math.pi


def check_phase_transition(read):
    mean = read().set_index(["statistic", "distance", "beta"])["mean"]
    assert mean["like_pairs", 0.1, 20] == pytest.approx(0.5, abs=0.1)
    assert 1 <= mean["tries", 0.1, 20] < mean["tries", 0.1, 150]


def check_percolation(read):
    table = read()
    assert ((table.threshold - 1.1281).abs() < 4 * table.error).all()
    assert (table.error < 0.025).all()
    assert read("-pooled").error.item() < table.error.min()
    thresholds = read("-interaction").threshold
    assert thresholds[0] < thresholds[2] < thresholds[3]
    free = read("-interaction").set_index("attraction").loc[0]
    assert abs(free.threshold - 1.1281) < 4 * free.error < 0.1


def check_mixing(read):
    mean = read().set_index(["measure", "crowding", "sampler"])["mean"]
    assert mean["n_points_0 sweeps", 2.5, "Gibbs"] > 50
    assert mean["n_points_0 sweeps", 2.5, "Swendsen-Wang"] < 3


def check_split_start(read):
    sweeps = read().set_index("sampler").sweeps
    assert sweeps["Gibbs"] > 5 * sweeps["Swendsen-Wang"]


def check_strauss(read):
    table = read().set_index(["counts", "gamma"])
    poisson, spatstat = table.loc["Poisson"], [59.81, 74.75, 100]
    assert (abs(poisson["mean"] - spatstat) < 4 * poisson.error).all()
    assert table["mean"]["geometric", 0.5] < 20
    assert list(read("-patterns").not_in_1) == [0, 0, 0]


def check_hard_core(read):
    jumps = read().set_index(["distance", "sampler"]).jumps
    assert jumps[0.01, "clan of ancestors"] < jumps[0.01, "doubling"]
    assert jumps[0.08, "clan of ancestors"] > jumps[0.08, "doubling"]


def check_cell_tuning(read):
    table = read()
    assert list(table.mesh) == [71, 22, 13, 8, 25, 30, 35, 40]
    assert (table.steps / table.steps_paper).between(2 / 3, 3 / 2).all()
    assert (table.jumps / table.jumps_paper).between(2 / 3, 3 / 2).all()


def check_exact_costs(read):
    table = read()
    assert list(table.groupby("sampler").panel.nunique()) == [4, 4, 4, 4]
    clan = table[table.sampler == "clan"].pivot(index="range", columns="panel", values="jumps")
    assert (clan["Strauss, by range"] == clan["Candy, by range"]).all()
    assert clan["Strauss, by incompatibility"].sum() < clan["Strauss, by range"].sum()


def check_recovery(read):
    table = read()
    assert len(table) == 3 * (2 + 2 + 4)
    assert (table.bias.abs() < 4 * table.mean_error).all()
    assert list(read("-level").model) == ["area", "Strauss", "quermass"]
    table = read("-trends")
    assert len(table) == 3 * (4 + 7)
    assert (table.bias.abs() < 4 * table.mean_error).all()


def check_image_recovery(read):
    table = read()
    assert list(table.parameter) == ["intensity", "area", "perimeter", "euler"]
    assert (table.bias.abs() < 3 * table.mean_error).all()
    assert read("-level").converged.item() == 1


@pytest.mark.thorough
@pytest.mark.parametrize("name", STUDIES)
def test_the_quick_mode(name, tmp_path):
    arguments = [name, "--quick", "--output", str(tmp_path)]
    assert CliRunner().invoke(main, arguments, catch_exceptions=False).exit_code == 0
    assert min(imread(picture)[..., :3].std() for picture in tmp_path.glob("*.png")) > 0
    check = globals()[f"check_{name.replace('-', '_')}"]
    check(lambda suffix="": pd.read_csv(tmp_path / f"{name}{suffix}.csv"))


def test_the_statistics_of_the_mixture_are_the_papers():
    patterns = [du.Points([(i, 0) for i in range(len(t))], t) for t in ([1, 0, 1, 1], [0])]
    found = phase_transition.statistics([du.ExactDraw(p, "gibbs", 8, 0) for p in patterns])
    assert list(found["like_pairs"]) == [3 / 6, 0]
    assert list(found["majority"]) == [3 / 4, 1]
    assert list(found["tries"]) == [3, 3]


def private_uses(source):
    """What a script takes from the project, other than public names after `du.`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            line = ast.unparse(node)
            if line != "import discunion as du" and ("discunion" in line or "simulation" in line):
                yield line
        elif isinstance(node, ast.Attribute):
            is_unlisted = ast.unparse(node.value) == "du" and node.attr not in du.__all__
            if is_unlisted or node.attr.startswith("_"):
                yield ast.unparse(node)


@pytest.mark.parametrize("name", STUDIES)
def test_a_study_uses_public_names_alone(name):
    assert list(private_uses(inspect.getsource(STUDIES[name]))) == []


@pytest.mark.parametrize(
    "line",
    ["from discunion.io import read", "import discunion.io", "du.models", "chain._process"],
)
def test_a_private_name_is_noticed(line):
    assert list(private_uses(line)) == [line]
