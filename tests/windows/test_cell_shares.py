"""The share of each cell that is in a window, against shapely."""

import numpy as np
import pytest
import shapely

import discunion as du
from discunion.windows import as_window
from discunion.windows.cell_shares import shares_inside

RING = shapely.Point(5, 5).buffer(4, 3) - shapely.box(3, 4, 6, 5.5)


@pytest.mark.parametrize("corner", [(0, 0), (4e5, 5e6)])
@pytest.mark.parametrize(
    "shape", [RING, RING | shapely.box(0, 0, 1, 1), shapely.box(0.3, 0, 10, 7), None]
)
def test_shares_are_those_of_the_intersections(shape, corner):
    if shape is None:
        window = du.Circle(*np.add(corner, 5), 4.5)
        shape = shapely.Point(window.x, window.y).buffer(4.5, 2048)
    else:
        window = as_window(shape := shapely.transform(shape, lambda xy: xy + corner))
    uneven = np.random.default_rng(0).permutation(np.arange(0.05, 10, 0.1))[:12].reshape(2, -1)
    xs, ys = (start + np.union1d(np.arange(11), e) for start, e in zip(corner, uneven, strict=True))
    cells = shapely.box(xs[:-1], ys[:-1, None], xs[1:], ys[1:, None])
    expected = shapely.area(shapely.intersection(cells, shape)) / shapely.area(cells)
    found = shares_inside(window, xs, ys)
    np.testing.assert_allclose(np.nan_to_num(found), expected, atol=2e-5)
    assert np.isnan(found[shapely.distance(cells, shape) > 1e-6]).all()
