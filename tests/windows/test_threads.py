"""A polygon window in several threads at once."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import shapely

import discunion as du
from discunion.windows import as_window

# A crash would take the test run with it. GEOS builds its index in the first call, so each round
# starts all the threads together on a new window.
AT_ONCE = """
import threading
from concurrent.futures import ThreadPoolExecutor
import numpy as np, shapely
from discunion.windows import as_window

x, y = np.random.default_rng(1).uniform(-1, 1, (2, 500))
polygon, together = shapely.Point(0, 0).buffer(1, quad_segs=3000), threading.Barrier(4)

def inside(window):
    together.wait()
    return window._contains(x, y)

with ThreadPoolExecutor(4) as pool:
    for _ in range(40):
        for found in pool.map(inside, [as_window(polygon)] * 4):
            assert (found == (np.hypot(x, y) < 1)).all()
"""
CIRCLE = shapely.Point(0.5, 0.5).buffer(0.5, quad_segs=100)


@pytest.mark.thorough
def test_threads_can_share_a_window():
    subprocess.run([sys.executable, "-c", AT_ONCE], cwd=Path(du.__file__).parents[1], check=True)


def test_no_geometry_that_others_can_reach_is_prepared():
    polygon = shapely.set_srid(CIRCLE, 32616)
    window = as_window(polygon)
    assert window._contains(np.array([0.5, 0]), np.array([0.5, 0])).tolist() == [True, False]
    for shape in polygon, window.shape, pickle.loads(pickle.dumps(window)).shape:
        assert not shapely.is_prepared(shape)
        assert shapely.get_srid(shape) == 32616


def test_calls_that_overlap_have_a_prepared_copy_each(monkeypatch):
    window, used, intersects = as_window(CIRCLE), [], shapely.intersects_xy

    def interrupted(shape, x, y):
        used.append(shape)
        if len(used) == 2:
            window._contains(x, y)
        return intersects(shape, x, y)

    monkeypatch.setattr(shapely, "intersects_xy", interrupted)
    for _ in range(2):
        window._contains(np.zeros(1), np.zeros(1))
    assert used[0] is used[1] is not used[2]


@pytest.mark.thorough
@pytest.mark.parametrize(
    "model",
    [
        du.Strauss(CIRCLE, 100, 0.5, 0.05),
        du.AreaInteraction(CIRCLE, 100, 50, 0.05, clip=True),
        du.GeneralAreaInteraction(CIRCLE, 100, [50, -20], [0.03, 0.06], [(CIRCLE, 2)]),
        du.Quermass(CIRCLE, 100, 0.05, {"area": -20}),
    ],
    ids=lambda model: type(model).__name__,
)
def test_threads_that_share_a_model_get_what_each_would_alone(model):
    def run(seed):
        chain = du.metropolis_hastings(model, 5000, rng=seed)
        return chain.final, model.statistics(chain.final)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(run, range(8))) == list(map(run, range(8)))
