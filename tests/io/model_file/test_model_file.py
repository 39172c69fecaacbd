import copy
import dataclasses
import io
import json
import math
from pathlib import Path

import numpy as np
import pytest
import shapely
from scipy import stats

import discunion as du
from discunion.io.model_file.json_laws import Truncated
from tests.models.cases import POLYGON

# Files as version 1 wrote them. They must stay readable for good, so never edit or remove one.
VERSION_1 = json.loads(Path(__file__).with_name("models_version_1.json").read_text("utf-8"))

SQUARE, TORUS = du.Rectangle(0, 0, 1, 1), du.Torus(-1, 0, 1, 1.5)
ISLANDS = shapely.MultiPolygon([POLYGON, shapely.box(2, 2, 3, 3)])
TABLE = stats.rv_discrete(values=([0.05, 0.1, 1 / 3], [1 / 3, 1 / 2, 1 / 6]))
QUERMASS = du.Quermass(SQUARE, 20, stats.uniform(0.02, scale=0.03), {"euler": -0.5, "area": 0.1})
SEEN = [(0.5, 0.5, 0.04), (0.05, 0.3, 0.03)]
MODELS = {
    "poisson": du.Poisson(ISLANDS, 1 / 3),
    "boolean": du.Boolean(TORUS, 20, Truncated(stats.gamma(2, scale=0.1), 0.3)),
    "quermass": QUERMASS,
    "t-interaction": du.TInteraction(POLYGON, 20, TABLE, {"n_holes": 1}),
    "area": du.AreaInteraction(SQUARE, 100, -80, 0.05, clip=True),
    "steps": du.GeneralAreaInteraction.from_steps(POLYGON, 100, [0.02, 0.06], [-260, 40]),
    "measure": du.GeneralAreaInteraction(SQUARE, 9, 3, 0.1, [(SQUARE, 1), (POLYGON, 2.5)]),
    "cluster": du.RandomCluster(SQUARE, 50, 0.5, stats.truncnorm(-2, math.inf, 0.1, 0.05)),
    "strauss": du.Strauss(TORUS, 100, 0, 0.05),
    "counts": du.Strauss(SQUARE, gamma=0.5, distance=0.05, counts=stats.geom(0.1, loc=-1)),
    "hard core": du.HardCore(SQUARE, 50, 0.05),
    "geyer": du.Geyer(TORUS, 50, 1.5, 0.05, 2.5),
    "mixture": du.WidomRowlinson(SQUARE, (30, 20), 0.1),
    "numbered": du.MultitypePairwise(SQUARE, {7: 30, 3: 20}, None, 0.1, "cauchy"),
    "named": du.MultitypePairwise(SQUARE, {"1": 30, "é": 20}, [[0.1, 1], [1, 0.2]], np.eye(2) / 8),
    "candy": du.Candy(SQUARE, 50, stats.uniform(0.1, 0.1), 0.5, 0.25, delta=0.2, tau=0.3),
    "border": du.ConditionalOnBorder(QUERMASS, SQUARE, SEEN),
    "components": du.ConditionalOnComponents(QUERMASS, POLYGON, []),
}


def text_of(model):
    du.write_model(model, file := io.StringIO())
    return file.getvalue()


def read(document):
    return du.read_model(io.StringIO(json.dumps(document)))


def contents(value):
    """A model in a form that compares, with draws in place of its distributions."""
    if isinstance(value, du.Model):
        given = [field.name for field in dataclasses.fields(value) if field.init]
        return type(value), {name: contents(getattr(value, name)) for name in given}
    if isinstance(value, Truncated):
        return contents(value.law), value.largest
    return value.rvs(size=50, random_state=1).tolist() if hasattr(value, "rvs") else value


@pytest.mark.parametrize("name", MODELS)
def test_a_model_reads_back_the_same(name):
    assert contents(du.read_model(io.StringIO(text_of(MODELS[name])))) == contents(MODELS[name])


@pytest.mark.parametrize("name", VERSION_1)
def test_a_file_of_version_1_means_what_it_did(name):
    assert contents(read(VERSION_1[name])) == contents(MODELS[name])


def test_every_model_of_the_package_is_covered():
    public = [getattr(du, name) for name in du.__all__]
    kinds = {kind for kind in public if isinstance(kind, type) and issubclass(kind, du.Model)}
    assert kinds - {du.Model, du.CustomModel, du.CustomFamily} == set(map(type, MODELS.values()))


class Mine(du.Strauss):
    pass


class Impostor(stats.rv_continuous):
    def _pdf(self, x):
        return 2 * x


@pytest.mark.parametrize(
    ("model", "reason"),
    [
        (du.Poisson(SQUARE, lambda x, y: x, intensity_bound=1), "intensity .* a Python function"),
        (du.GeneralAreaInteraction(SQUARE, 1, 1, min, radius_bound=1), "radius .* Python function"),
        (du.Boolean(SQUARE, 1, Impostor(a=0, b=1, name="uniform")()), "radius .* has no name"),
        (Mine(SQUARE, 1, 0.5, 0.1), "a Mine cannot be saved"),
    ],
)
def test_what_cannot_be_saved_is_refused_and_the_old_file_stays(tmp_path, model, reason):
    (path := tmp_path / "model.json").write_text("old")
    with pytest.raises(du.InputError, match=reason):
        du.write_model(model, path)
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("strauss", '"version": 1', '"version": 2', "format version '2'"),
        ("strauss", '"version": 1,', "", "lacks the field 'version'"),
        ("strauss", '"version"', '"note": 0, "version"', "unknown field 'note'"),
        ("strauss", "discunion-model", "geojson", "not a model file"),
        ("strauss", "Strauss", "eval", "model must be one of .*not 'eval'"),
        ("strauss", '"gamma"', '"gama"', "unknown field 'gama'"),
        ("strauss", '"gamma"', '"beta"', "'beta' is given twice"),
        ("strauss", "0.05", '"0.05"', "distance must be a number"),
        ("strauss", "0.05", "NaN", "distance is NaN"),
        ("strauss", "0.05", "-1", "distance must be positive"),
        ("strauss", "0.05", "0.05,", "line 10, column 3: invalid JSON"),
        ("strauss", ", 1.5]", "]", "window.torus must have 4 numbers"),
        ("area", "true", "1", "clip must be True or False"),
        ("quermass", '"uniform"', '"describe"', "radius: 'describe' is no distribution"),
        ("quermass", '"loc"', '"low"', "radius.parameters has the unknown field 'low'"),
        ("t-interaction", "0.5, 0.1666", "0.6, 0.1666", "radius.probabilities must"),
        ("numbered", "[7, 3]", "[7, 7]", "beta.types must differ"),
        ("border", '"euler": -0.5', '"euler": true', "model.theta.euler must be a number"),
    ],
)
def test_a_fault_is_named(name, old, new, cause):
    with pytest.raises(du.InputError, match=f"^the file: .*{cause}"):
        du.read_model(io.StringIO(text_of(MODELS[name]).replace(old, new)))


def places(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(len(value), 1)):
            yield (*path, key)
            yield from places(value[key], (*path, key))


@pytest.mark.parametrize("name", VERSION_1)
def test_any_value_in_any_place_ends_in_a_model_or_an_input_error(name):
    n_refused = 0
    for *path, last in places(VERSION_1[name]):
        for junk in None, "x", -1, 0, [], {}, [[1], [1, 2]]:
            parent = document = copy.deepcopy(VERSION_1[name])
            for key in path:
                parent = parent[key]
            parent[last] = junk
            try:
                read(document)
            except du.InputError:
                n_refused += 1
    assert n_refused > 30


def test_a_fit_in_the_place_of_its_model_is_told_the_remedy(tmp_path):
    fit = du.fit_pseudolikelihood(du.Poisson(SQUARE, 1), [(0.2, 0.3), (0.6, 0.5)])
    with pytest.raises(du.InputError, match=r"not Fit; pass its \.model"):
        du.write_model(fit, tmp_path / "model.json")
