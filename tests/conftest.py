import hashlib
import os
import time

import pytest
from hypothesis import HealthCheck, settings

os.environ["MPLBACKEND"] = "Agg"

# Seeded, and with no deadline, since the first call of a kernel compiles it.
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")

FIRST_START = pytest.StashKey[float]()


def pytest_addoption(parser):
    parser.addoption(
        "--share",
        metavar="HASH",
        help="run the tests in an order drawn from HASH, and skip those that would start late",
    )
    parser.addoption(
        "--share-seconds", type=float, default=120, help="how long a share goes on starting tests"
    )


def pytest_collection_modifyitems(config, items):
    if share := config.getoption("share"):
        items.sort(key=lambda item: hashlib.sha256(f"{share} {item.nodeid}".encode()).digest())


def pytest_runtest_setup(item):
    config, now = item.config, time.monotonic()
    elapsed = now - config.stash.setdefault(FIRST_START, now)
    if config.getoption("share") and elapsed > config.getoption("share_seconds"):
        pytest.skip("not in this share")
