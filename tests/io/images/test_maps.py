"""Images that have a place on a map, and the files that the package writes."""

import io
import sys

import numpy as np
import pyproj
import pytest
import rasterio
from PIL import Image
from rasterio import Affine

import discunion as du
from tests.io.images.masks import MASK, SEEN, SHADES, stored, text

NORTH_UP = Affine(2, 0, 500_000, 0, -0.5, 6_000_024)
WINDOW = du.Rectangle(500_000, 6_000_000, 500_144, 6_000_024)
WORLD = "2\n0\n0\n-0.5\n500001\n6000023.75\n"  # of the centre of the first pixel
VALUES = np.uint8(np.where(SEEN, MASK, 9))
EXPECTED = du.BinaryImage(MASK, WINDOW, SEEN)


def geotiff(values=VALUES, transform=NORTH_UP, crs="EPSG:32633", nodata=9, **options):
    bands = np.reshape(values, (-1, *MASK.shape))
    count, height, width = bands.shape
    with rasterio.MemoryFile() as memory:
        with memory.open(
            "GTiff", width, height, count, crs, transform, bands.dtype, nodata, **options
        ) as raster:
            raster.write(bands)
        return io.BytesIO(memory.read())


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"values": np.float64(VALUES), "compress": "zstd", "tiled": True, "bigtiff": "yes"},
        {"values": VALUES[::-1], "transform": Affine(2, 0, 500_000, 0, 0.5, 6_000_000)},
        {"values": VALUES[:, ::-1], "transform": Affine(-2, 0, 500_144, 0, -0.5, 6_000_024)},
        {"values": [np.where(SEEN, SHADES, 9)] * 3, "photometric": "RGB"},
    ],
)
def test_a_geotiff_knows_its_place_and_its_gaps(options):
    image = du.read_image(geotiff(**options))
    assert image == EXPECTED
    assert (image.crs.to_epsg(), image.unit) == (32633, "metre")


def test_bands_are_pages():
    with pytest.raises(du.InputError, match="stack of 2 bands"):
        du.read_image(geotiff([VALUES[::-1], VALUES]))
    assert du.read_image(geotiff([VALUES[::-1], VALUES]), page=2) == EXPECTED


def test_no_data_beside_a_single_value_is_the_background():
    with pytest.warns(du.InputWarning, match="taken as the background"):
        assert du.read_image(geotiff(np.uint8(MASK), nodata=0)) == du.BinaryImage(MASK, WINDOW)


def test_a_rectangle_picks_a_part_of_a_map():
    window = du.Rectangle(500_040, 6_000_000, 500_144, 6_000_010)
    assert du.read_image(geotiff(), window) == du.BinaryImage(MASK[28:, 20:], window)
    with pytest.raises(du.InputError, match=r"holds no observed pixel.*x from 500000 to 500144"):
        du.read_image(geotiff(), du.Rectangle(0, 0, 10, 20))


@pytest.mark.parametrize(
    ("name", "world", "kind"),
    [("a.png", "a.pgw", "PNG"), ("a.tif", "a.TFW", "TIFF"), ("a.jpg", "a.wld", "JPEG")],
)
def test_a_world_file_places_an_image(tmp_path, name, world, kind):
    (tmp_path / name).write_bytes(stored(SHADES, kind))
    (tmp_path / world).write_text(WORLD)
    assert du.read_image(tmp_path / name) == du.BinaryImage(MASK, WINDOW)
    assert du.read_image(tmp_path / name, crs=25833).crs.to_epsg() == 25833
    (tmp_path / "a.prj").write_text(pyproj.CRS(32633).to_wkt("WKT1_ESRI"))
    assert du.read_image(tmp_path / name).crs.to_epsg() == 32633
    with pytest.raises(du.InputError, match="crs cannot differ"):
        du.read_image(tmp_path / name, crs=3006)
    (tmp_path / world).write_text("2\n0\n")
    with pytest.raises(du.InputError, match="not a world file"):
        du.read_image(tmp_path / name)


def test_an_ascii_grid_is_not_taken_for_a_bare_matrix():
    header = b"ncols 72\nnrows 48\nxllcorner 10\nyllcorner 20\ncellsize 2\nNODATA_value 9\n"
    image = du.read_image(io.BytesIO(header + text(VALUES)))
    assert image == du.BinaryImage(MASK, du.Rectangle(10, 20, 154, 116), SEEN)


DEGREES = Affine(1e-4, 0, 15, 0, -1e-4, 55)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"transform": DEGREES, "crs": "EPSG:4326"}, "longitude and latitude.*gdalwarp"),
        ({"transform": Affine(1.6, 0.3, 5e5, 1.2, -0.4, 6e6)}, r"rotated.* 2 × 0\.5"),
        ({"transform": Affine(2, 0.3, 5e5, 0, -0.5, 6e6)}, "sheared"),
    ],
)
def test_a_grid_that_is_not_planar_and_upright_is_refused(options, message):
    with pytest.raises(du.InputError, match=message):
        du.read_image(geotiff(**options))


def test_a_pixel_size_takes_a_rotated_grid_off_the_map():
    image = du.read_image(geotiff(transform=Affine.rotation(30)), pixel_size=1)
    assert (image, image.crs) == (du.BinaryImage(MASK, du.Rectangle(0, 0, 72, 48), SEEN), None)


@pytest.mark.parametrize(
    ("options", "message"),
    [({"transform": DEGREES, "crs": None}, "as if in degrees"), ({"crs": "EPSG:3857"}, "ground")],
)
def test_doubtful_lengths_get_a_note(options, message):
    with pytest.warns(du.InputWarning, match=message):
        du.read_image(geotiff(**options))


def test_without_rasterio_the_error_names_the_extra(monkeypatch):
    file = geotiff()
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(du.InputError, match="pip install rasterio"):
        du.read_image(file)
    assert du.read_image(io.BytesIO(stored(MASK, "TIFF")), pixel_size=1).mask.any()


@pytest.mark.parametrize("name", ["a.png", "a.TIF"])
@pytest.mark.parametrize("crs", [None, 32633])
@pytest.mark.parametrize("observed", [None, SEEN])
@pytest.mark.parametrize("mask", [MASK, MASK | True, MASK & False], ids=["some", "all", "none"])
def test_a_written_image_reads_back_the_same(tmp_path, name, crs, observed, mask):
    window = du.Rectangle(500_000.1, 6e6 / 7, 500_000.8, 6e6 / 7 + 0.3)
    image = du.BinaryImage(mask, window, observed, crs)
    du.write_image(image, tmp_path / name)
    again = du.read_image(tmp_path / name)
    assert (again, again.crs) == (image, image.crs)
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_the_window_of_a_file_that_was_cropped_since_is_not_believed(tmp_path):
    du.write_image(du.BinaryImage(MASK, WINDOW), tmp_path / "a.tif")
    with Image.open(tmp_path / "a.tif") as image:
        assert np.array_equal(image, SHADES)
        cropped = stored(SHADES[:20], "TIFF", description=image.tag_v2[270])
    with pytest.warns(du.InputWarning, match="in pixels"):
        du.read_image(io.BytesIO(cropped))


def test_what_cannot_be_written_is_refused(tmp_path):
    (tmp_path / "old.pgw").write_text(WORLD)
    for image, name, message in [
        (EXPECTED, "a.jpg", "must end in"),
        (EXPECTED, "none/a.png", "does not exist"),
        (EXPECTED, "old.png", "would misplace"),
        (MASK, "a.png", "BinaryImage"),
    ]:
        with pytest.raises(du.InputError, match=message):
            du.write_image(image, tmp_path / name)


def test_a_scale_beside_an_old_image_would_alter_the_new_one(tmp_path):
    aux = '<PAMDataset><PAMRasterBand band="1">{}</PAMRasterBand></PAMDataset>'
    (tmp_path / "a.png.aux.xml").write_text(aux.format("<Metadata/>"))
    du.write_image(EXPECTED, tmp_path / "a.png")
    (tmp_path / "a.png.aux.xml").write_text(aux.format("<Scale>-1</Scale>"))
    with pytest.raises(du.InputError, match="would misplace or alter"):
        du.write_image(EXPECTED, tmp_path / "a.png")


@pytest.mark.parametrize(("name", "crs"), [("a.png", None), ("a.tif", None), ("a.tif", 32633)])
def test_a_full_disk_leaves_the_old_file(tmp_path, name, crs):
    resource = pytest.importorskip("resource")
    image = du.BinaryImage(np.random.default_rng(0).random((600, 600)) < 0.5, WINDOW, crs=crs)
    du.write_image(image, path := tmp_path / name)
    size, limits = path.stat().st_size, resource.getrlimit(resource.RLIMIT_FSIZE)
    path.write_bytes(b"old")
    for room in 0, 8, size // 2, size - 200, size - 1:
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
        try:
            with pytest.raises(du.InputError, match="cannot write"):
                du.write_image(image, path)
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]
