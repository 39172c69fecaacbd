"""The public names, what an import loads, and the package without its compiler."""

import doctest
import inspect
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import discunion as du

HEAVY = {"matplotlib", "networkx", "shapely", "scipy.stats"}

SMALL_RUN = """
import discunion as du

discs = [(2 * i, 2 * j, 1) for i in range(3) for j in range(3)] + [(2, 2, 1), (1, 1, 0.5)]
diagram = du.PowerDiagram(discs)
diagram.add(2, 2, 3)
diagram.remove(4)
theta = {"area": 0.3, "perimeter": -0.2, "n_holes": 0.5}
model = du.TInteraction(du.Rectangle(0, 0, 4, 4), 0.8, 0.7, theta)
answers = [
    du.characteristics(discs),
    diagram.characteristics,
    diagram.change_if_removed(len(discs)),
    du.characteristics(du.metropolis_hastings(model, 150, rng=1).final),
]
"""


def printed_json(code, **environment):
    """What `code` prints in a new interpreter that imports the same copy of the package."""
    result = subprocess.run(
        [sys.executable, "-W", "error", "-c", f"import json, sys\n{code}"],
        cwd=Path(du.__file__).parents[1],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stderr
    return json.loads(result.stdout)


def test_importing_and_measuring_load_no_heavy_library():
    after_import, after_measuring = printed_json(
        "import discunion as du\n"
        "loaded = list(sys.modules)\n"
        "du.characteristics([(0, 0, 1), (1, 0, 1)])\n"
        "print(json.dumps([loaded, list(sys.modules)]))"
    )
    assert not (HEAVY | {"numba"}).intersection(after_import)
    assert not HEAVY.intersection(after_measuring)


@pytest.mark.parametrize("name", du.__all__)
def test_a_public_name_resolves_and_has_an_example(name):
    public = getattr(du, name)
    assert not inspect.ismodule(public)
    assert public.__name__ == name
    assert name in dir(du)
    assert doctest.DocTestParser().get_examples(public.__doc__)


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="attribute Disks"):
        _ = du.Disks


@pytest.mark.thorough
def test_interpreted_code_gives_the_same_answers():
    compiled = {}
    exec(SMALL_RUN, compiled)
    code = f"{SMALL_RUN}\nprint(json.dumps(answers, default=int))"
    interpreted = printed_json(code, NUMBA_DISABLE_JIT="1")
    np.testing.assert_allclose(interpreted, compiled["answers"], rtol=1e-12, atol=0)


@pytest.mark.parametrize("name", [n for n in du.__all__ if not n.endswith(("Error", "Warning"))])
def test_help_shows_a_short_signature(name):
    assert "numpy._typing" not in str(inspect.signature(getattr(du, name)))
