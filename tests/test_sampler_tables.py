"""The manual's tables of models against methods say what the code accepts and refuses."""

import functools
import inspect
import re
from pathlib import Path

import pytest
from scipy import stats

import discunion as du
from discunion.samplers.core.walk import Walk
from discunion.samplers.exact.choice import METHODS
from discunion.samplers.sweeps.sweeper import Sweeper

PAGE = Path(__file__).parents[1] / "docs" / "samplers" / "choosing.md"
SQUARE = du.Rectangle(0, 0, 1, 1)


def discs(**theta):
    return du.TInteraction(SQUARE, 10, 0.05, theta)


def area(log_gamma, clip):
    return du.AreaInteraction(SQUARE, 10, log_gamma, 0.05, clip=clip)


def counted(counts):
    return du.Strauss(SQUARE, gamma=0.5, distance=0.05, counts=counts)


def custom(**options):
    return du.CustomModel(SQUARE, 10, 0.1, lambda point, near: -len(near), check=False, **options)


def family(**options):
    pairs = lambda point, near: (len(near),)  # noqa: E731
    return du.CustomFamily(SQUARE, 10, 0.1, pairs, {"a": -1}, check=False, **options)


MODELS = {
    "Poisson": du.Poisson(SQUARE, 10),
    "Boolean": du.Boolean(SQUARE, 10, 0.05),
    "Strauss": du.Strauss(SQUARE, 10, 0.5, 0.05),
    "HardCore": du.HardCore(SQUARE, 10, 0.05),
    "Strauss with hard_core": du.Strauss(SQUARE, 10, 0.5, 0.05, hard_core=0.01),
    "Geyer": du.Geyer(SQUARE, 10, 1.2, 0.05, 2),
    "MultitypePairwise": du.MultitypePairwise(SQUARE, (5, 5), 0.5, 0.05),
    "Candy": du.Candy(SQUARE, 10, 0.1, 0.5, 0.5),
    "terms of one sign": du.GeneralAreaInteraction(SQUARE, 10, [9, 9], [0.02, 0.05]),
    "terms of both signs": du.GeneralAreaInteraction(SQUARE, 10, [-9, 9], [0.02, 0.05]),
    "geometric": counted(stats.geom(0.1, loc=-1)),
    "negative binomial, shape > 1": counted(stats.nbinom(5, 0.4)),
    "binomial": counted(stats.binom(20, 0.4)),
    "2 equal activities": du.WidomRowlinson(SQUARE, (5, 5), 0.1),
    "2 unequal": du.WidomRowlinson(SQUARE, (5, 9), 0.1),
    "3+ equal activities": du.WidomRowlinson(SQUARE, (5, 5, 5), 0.1),
    "3+ unequal": du.WidomRowlinson(SQUARE, (5, 5, 9), 0.1),
    "repulsive": area(-5, clip=False),
    "attractive and unclipped": area(5, clip=False),
    "attractive and clipped": area(5, clip=True),
    "clipped with log γ = β": area(10, clip=True),
    "γ = 1/2": du.RandomCluster(SQUARE, 10, 0.5, 0.05),
    "other γ < 1": du.RandomCluster(SQUARE, 10, 0.3, 0.05),
    "γ > 1": du.RandomCluster(SQUARE, 10, 1.5, 0.05),
    "area": discs(area=1),
    "positive perimeter": discs(perimeter=1),
    "negative perimeter": discs(perimeter=-0.1),
    "components": discs(n_components=1),
    "isolated discs": discs(n_isolated=1),
    "Euler": discs(euler=1),
    "holes": discs(n_holes=1),
    "boundary vertices": discs(n_boundary_vertices=1),
    "log_bound and behavior": custom(log_bound=0, behavior="repulsive"),
    "log_bound only": custom(log_bound=0),
    "no log_bound": custom(),
    "bounds and behavior": family(bounds={"a": (0, 99)}, behavior={"a": "increasing"}),
    "no bounds": family(),
}


class AcceptedError(Exception):
    """Stops a chain that has passed its checks, before it compiles anything."""


def stop(*arguments, **keywords):
    raise AcceptedError


def accepts(method, model):
    try:
        if method in ("auto", *METHODS):
            du.sample_exact(model, size=0, method=method)
        else:
            getattr(du, method)(model, 1, **({"n_points": 1} if method == "ripley" else {}))
    except du.InputError as error:
        if "suit" not in str(error):
            raise
        return False
    except AcceptedError:
        pass
    return True


@functools.cache
def claims():
    """What the tables say, by model and method."""
    said = {}
    for table in re.findall(r"(?:^\|.*\n)+", PAGE.read_text("utf-8"), re.MULTILINE):
        header, _, *rows = (line.strip("| ").split(" | ") for line in table.splitlines())
        for label, *marks in rows:
            for methods, mark in zip(header[1:], marks, strict=True):
                for method in re.findall(r"\w+", methods):
                    for name in models_of(label):
                        said[name, method] = {"✓": True, "–": False}[mark]
    return said


def models_of(label):
    """A row lists models between semicolons. A class before a colon is only a heading."""
    return [part.split(": ")[-1] for part in label.replace("`", "").split("; ")]


def test_the_tables_cover_every_model_and_exact_method():
    methods = {method for _, method in claims()} | set(METHODS)
    assert set(claims()) == {(name, method) for name in MODELS for method in methods}


@pytest.fixture
def chains_stop_after_their_checks(monkeypatch):
    monkeypatch.setattr(Walk, "__init__", stop)
    monkeypatch.setattr(Sweeper, "__init__", stop)
    for sampler in {method for _, method in claims()} & set(du.__all__):
        module = inspect.getmodule(getattr(du, sampler))
        monkeypatch.setattr(module, "starting_items", lambda *arguments: None)


@pytest.mark.parametrize("name", MODELS)
def test_a_row_is_true(name, chains_stop_after_their_checks):
    said = {method: mark for (row, method), mark in claims().items() if row == name}
    assert said == {method: accepts(method, MODELS[name]) for method in said}
