import hashlib
import os
import sys
import time
from importlib.util import find_spec
from numbers import Integral

import numpy as np
import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"

# Seeded, and with no deadline, since the first call of a kernel compiles it.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

FIRST_START = pytest.StashKey[float]()
PACKAGE = find_spec("discunion").submodule_search_locations[0] + os.sep


def pytest_addoption(parser):
    parser.addoption(
        "--share",
        metavar="HASH",
        help="run the tests in an order drawn from HASH, and skip those that would start late",
    )
    parser.addoption(
        "--share-seconds", type=float, default=120, help="how long a share goes on starting tests"
    )
    parser.addoption(
        "--seed-shift", type=int, default=0, metavar="N", help="add N to every seed of the tests"
    )


@pytest.hookimpl(tryfirst=True)  # before hypothesis reads its option
def pytest_configure(config):
    if shift := config.getoption("seed_shift"):
        np.random.default_rng = with_shifted_seeds(np.random.default_rng, shift)
        settings.register_profile("shifted", settings.get_profile("seeded"), derandomize=False)
        settings.load_profile("shifted")
        config.option.hypothesis_seed = str(shift)


def with_shifted_seeds(default_rng, shift):
    """Shift a test's own seeds, and those that it gives the package as `rng` or leaves to default.

    The package's private constants stay, since they must be the same in its worker processes.
    """

    def shifted(seed=None):
        caller = sys._getframe(1).f_code.co_filename
        is_private = caller.startswith(PACKAGE) and not caller.endswith("_checks.py")
        if is_private or not isinstance(seed, Integral) or seed < 0:
            return default_rng(seed)
        return default_rng(int(seed) + shift)

    return shifted


def pytest_collection_modifyitems(config, items):
    if share := config.getoption("share"):
        items.sort(key=lambda item: hashlib.sha256(f"{share} {item.nodeid}".encode()).digest())


def pytest_runtest_setup(item):
    config, now = item.config, time.monotonic()
    elapsed = now - config.stash.setdefault(FIRST_START, now)
    if config.getoption("share") and elapsed > config.getoption("share_seconds"):
        pytest.skip("not in this share")
