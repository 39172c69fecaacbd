"""numba's public path, taken when the private parts that the package overrides have changed."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import discunion as du
from discunion._jit import decorators, public

# numba itself still works after each of these, as it would after a release that made the change.
CHANGES = {
    "a name is gone": "import numba.core.ccallback, numba.core.caching as c; del c.NullCache",
    "a module is gone": "import numba, sys; sys.modules['numba.core.compiler_machinery'] = None",
    "a method is gone": """
from numba.core import typed_passes
usual = typed_passes.NativeLowering.run_pass
def renamed(self, state):
    if type(self) is not typed_passes.NativeLowering:
        raise AttributeError("run_pass")
    return usual(self, state)
typed_passes.NativeLowering.run_pass = renamed
""",
    "an option is gone": "import numba.core.cpu as c; del c.CPUTargetOptions.__mro__[1]._nrt",
    "the code comes out wrong": """
from numba.core import compiler
usual = compiler.CompilerBase.__init__
def careless(self, typing, target, library, arguments, returned, flags, *rest):
    if type(self) is not compiler.Compiler:
        flags.fastmath = True
    usual(self, typing, target, library, arguments, returned, flags, *rest)
compiler.CompilerBase.__init__ = careless
""",
}
REPORT = """
import json
from discunion._jit import decorators
print(json.dumps([decorators.backend.__name__, result()]))
"""
SMALL_JOB = """
import numpy as np
from discunion._jit import entry, kernel, prefetch

@kernel
def rounding_error(large, small):
    return small - ((large + small) - large)

@entry
def job(values):
    prefetch(values, 1)
    return rounding_error(values[0], values[1])

def result():
    return job(np.array([2.0**53, 1]))
"""
SAMPLERS = """
import discunion as du

def result():
    window = du.Rectangle(0, 0, 1, 1)
    strauss = du.Strauss(window, 50, 0.5, 0.1)
    custom = du.CustomModel(window, 50, 0.1, lambda p, near: -0.7 * len(near), log_bound=0)
    faulty = du.CustomModel(window, 50, 0.1, lambda p, near: 1.0, log_bound=0, check=False)
    patterns = [du.metropolis_hastings(model, 2000, rng=1).final for model in (strauss, custom)]
    discs = du.Quermass(window, 30, 0.08, {"area": 5, "euler": 0.2})
    patterns.append(du.Points(du.metropolis_hastings(discs, 2000, rng=1).final.centers))
    patterns.append(du.sample_exact(strauss, rng=1))
    try:
        du.metropolis_hastings(faulty, 100, rng=1)
    except du.InputError as error:
        return [str(error), *(pattern.locations.tolist() for pattern in patterns)]
"""


def run(code, **settings):
    """The back end that a new process chose, its result, and what it said."""
    inherited = {name: value for name, value in os.environ.items() if "DISCUNION" not in name}
    done = subprocess.run(
        [sys.executable, "-W", "error", "-c", code + REPORT],
        cwd=Path(du.__file__).parents[1],
        env=inherited | settings,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return *json.loads(done.stdout), done.stderr


@pytest.mark.skipif("DISCUNION_PLAIN_NUMBA" in os.environ, reason="the public path is forced")
def test_this_numba_passes_the_self_check():
    """Or every other test would quietly run on the fallback."""
    assert decorators.backend is not public


@pytest.mark.thorough
@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_numba_gives_the_right_answer_and_a_notice(change, tmp_path):
    backend, result, said = run(CHANGES[change] + SMALL_JOB, NUMBA_CACHE_DIR=str(tmp_path))
    assert (backend, result) == (public.__name__, 1.0)
    assert "cannot use its fast compiler" in said


@pytest.mark.thorough
def test_the_public_path_can_be_asked_for():
    assert run(SMALL_JOB, DISCUNION_PLAIN_NUMBA="1") == (public.__name__, 1.0, "")


@pytest.mark.thorough
def test_samplers_and_users_functions_give_the_same_on_both_paths():
    broken = "\n".join(CHANGES[name] for name in ("a name is gone", "an option is gone"))
    (fast, expected, _), (plain, found, _) = run(SAMPLERS), run(broken + SAMPLERS)
    assert fast != plain == public.__name__
    assert found == expected
    assert found[0].startswith("log_interaction returned 1.0")
