"""Reading covariates from ASCII grids and GeoTIFF."""

import io

import numpy as np
import pytest
import rasterio

import discunion as du

HEADER = "ncols 3\nnrows 2\nxllcorner 10\nyllcorner 20\ncellsize 2\nNODATA_value -9999\n"
GRID = HEADER + "5.5 6 -9999\n1 2 3\n"
EXPECTED = du.Raster([[5.5, 6, np.nan], [1, 2, 3]], du.Rectangle(10, 20, 16, 24))


@pytest.mark.parametrize(
    "text",
    [
        GRID,
        GRID.upper().replace("\n", " \r\n"),
        GRID.replace("llcorner 10", "llcenter 11").replace("llcorner 20", "llcenter 21"),
        GRID.replace("cellsize 2", "dx 2\ndy 2"),
        GRID.replace("5.5", "5,5").replace("size 2", "size 2,0"),
        GRID.replace("NODATA_value -9999\n", ""),
        GRID.replace("-9999", "nan"),
        GRID.replace("value -9999", "value -3.4028234663852886e+38").replace(
            "-9999", "-3.40282e38"
        ),
        HEADER + "5.5 6\n-9999 1 2 3",
    ],
)
def test_an_ascii_grid_as_programs_write_it(text):
    assert du.read_raster(io.StringIO(text)) == EXPECTED


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (GRID.replace("1 2 3", "1 2"), {}, "holds 5 in all; line 8 has 2"),
        (GRID.replace("1 2 3", "1 x 3"), {}, "line 8, column 2"),
        (GRID.replace("xllcorner 10\n", ""), {}, "lacks xllcorner or xllcenter"),
        (GRID.replace("size 2", "size 0"), {}, "cellsize must be positive"),
        (GRID, {"window": EXPECTED.window}, "its own place"),
        (GRID, {"band": 2}, "band is 2"),
        ("1 2\n3 4", {}, "does not say where it lies"),
    ],
)
def test_refusals(text, options, message):
    with pytest.raises(du.InputError, match=message):
        du.read_raster(io.StringIO(text), **options)


def test_a_bare_matrix_takes_a_window():
    assert du.read_raster(io.StringIO("5.5,6,NA\n1,2,3"), EXPECTED.window) == EXPECTED


def test_a_geotiff_is_unpacked_and_turned_north_up(tmp_path):
    profile = {"count": 2, "dtype": "int16", "nodata": -1, "crs": "EPSG:32633"}
    profile["transform"] = rasterio.Affine(2, 0, 5e5, 0, 2, 6e6)
    with rasterio.open(path := tmp_path / "a.tif", "w", "GTiff", 3, 2, **profile) as file:
        file.write(np.array([[0, 2, 4], [9, 10, -1]]), 2)
        file.scales, file.offsets = (1, 0.5), (0, 1)
    raster = du.read_raster(path, band=2)
    assert raster == du.Raster(EXPECTED.values, du.Rectangle(5e5, 6e6, 5e5 + 6, 6e6 + 4))
    assert raster.crs.to_epsg() == 32633
    assert du.read_raster(path, band=2, classes=True).classes == ("0", "2", "4", "9", "10")
    with pytest.raises(du.InputError, match="2 bands; choose one with band"):
        du.read_raster(path)
