"""Rasters of numbers and of classes."""

import pickle

import numpy as np
import pytest
from matplotlib.figure import Figure

import discunion as du

BOX = du.Rectangle(10, 20, 16, 22)
HEIGHT = du.Raster([[5, 6, np.nan], [1, 2, 3]], BOX)


def test_a_pixel_holds_its_left_and_lower_edges_and_the_raster_all_four():
    x, y = [10, 12, 16, 10, 15, 9.9, np.nan], [20, 21, 20, 22, 21.5, 21, 21]
    np.testing.assert_array_equal(HEIGHT(x, y), [1, 6, 3, 5, np.nan, np.nan, np.nan])
    table = HEIGHT.table()
    np.testing.assert_array_equal(HEIGHT(table["x"], table["y"]), [5, 6, 1, 2, 3])


@pytest.mark.parametrize(
    ("values", "classes", "labels", "codes"),
    [
        ([["sand", "", "clay"]], None, ("clay", "sand"), [1, np.nan, 0]),
        ([["sand", None, "clay"]], ["sand", "clay"], ("sand", "clay"), [0, np.nan, 1]),
        (np.ma.masked_equal([[30, 0, 4]], 0), True, ("4", "30"), [1, np.nan, 0]),
        ([[30, 31, 4]], {4: "wet", 30: "dry", 31: "dry"}, ("wet", "dry"), [1, 1, 0]),
        ([[True, False, True]], ["no", "yes"], ("no", "yes"), [1, 0, 1]),
    ],
)
def test_classes_are_numbered_and_survive_pickling(values, classes, labels, codes):
    raster = du.Raster(values, BOX, classes)
    assert raster.classes == labels
    np.testing.assert_array_equal(raster.values, [codes])
    assert pickle.loads(pickle.dumps(raster)) == raster


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([1, 2], {}, "rows and columns"),
        ([[1, np.inf]], {}, "row 0, column 1"),
        ([[np.nan]], {}, "every pixel"),
        ([[1, 2]], {"classes": {1: "a"}}, "no label for the value 2"),
        ([range(300)], {"classes": True}, "limit of 256"),
        ([[1]], {"window": (0, 0, 1, 1)}, "must be a Rectangle"),
    ],
)
def test_refusals(values, options, message):
    with pytest.raises(du.InputError, match=message):
        du.Raster(values, **{"window": BOX} | options)


def test_labels_are_drawn_as_text():
    raster = du.Raster([["$\\bad{$", "b"]], BOX)
    ax = raster.plot(Figure().subplots(), label="$\\bad{$")
    ax.figure.draw_without_rendering()
    assert ax.images[0].get_extent() == [10, 16, 20, 22]
    assert "data:image/png" in raster._repr_html_()
