"""World files and .aux.xml say their part, and change nothing else."""

import io
import struct
import sys
import warnings
import zlib

import numpy as np
import pyproj
import pytest
import rasterio
import rasterio.shutil

import discunion as du
from discunion.io.images.signatures import image_format
from tests.io.images.masks import LABELS, MASK, SEEN, SHADES, stored, text
from tests.io.images.test_maps import NORTH_UP, WINDOW, WORLD, geotiff
from tests.io.images.test_read import MASKS
from tests.io.images.test_tiff import by_tifffile, imagej, noise

STATISTICS = '<PAMDataset><PAMRasterBand band="1"><Metadata/></PAMRasterBand></PAMDataset>'
GRID = b"ncols 72\nnrows 48\nxllcorner 500000\nyllcorner 6000000\ndx 2\ndy 0.5\n"
FILES = {name: file for name, (file, _) in MASKS.items() if image_format(file)}
FILES["white is 0"] = by_tifffile(~MASK, photometric="miniswhite")
FILES["TIFF palette"] = stored(np.uint8(~MASK), "TIFF", palette=[255, 200, 200, 0, 0, 90])


def png(samples, bits, colour_type, *more):
    """Pillow writes few depths."""
    digits = np.unpackbits(np.array(samples, ">u2")[..., None].view("u1"), axis=-1)[..., -bits:]
    rows = np.pad(np.packbits(digits.reshape(48, -1), axis=1), [(0, 0), (1, 0)])
    header = b"IHDR" + struct.pack(">IIBB3x", 72, 48, bits, colour_type)
    chunks = header, *more, b"IDAT" + zlib.compress(rows.tobytes()), b"IEND"
    framed = (struct.pack(f">I{len(c)}sI", len(c) - 4, c, zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


@pytest.mark.parametrize("name", FILES)
def test_a_world_file_gives_the_place_alone_and_needs_no_extra(tmp_path, monkeypatch, name):
    monkeypatch.setitem(sys.modules, "rasterio", None)
    (path := tmp_path / "a.img").write_bytes(FILES[name])
    phase = du.read_image(path, WINDOW).phase
    (tmp_path / "a.wld").write_text(WORLD)
    (tmp_path / "a.img.aux.xml").write_text(STATISTICS)
    image = du.read_image(path)
    assert (image, image.phase) == (du.BinaryImage(MASK, WINDOW), phase)


def test_statistics_beside_a_file_leave_its_scale(tmp_path):
    (tmp_path / "a.tif").write_bytes(imagej(SHADES, "unit=mm", resolution=(4, 2), resolutionunit=1))
    (tmp_path / "a.tif.aux.xml").write_text(STATISTICS)
    assert du.read_image(tmp_path / "a.tif").pixel_size == (0.25, 0.5)


@pytest.mark.parametrize("driver", ["AAIGrid", "PNG", "GTiff"])
def test_both_readers_apply_what_gdal_keeps_beside_a_file(tmp_path, driver):
    codes = np.uint16(np.where(SEEN, 100 * LABELS, 9))
    (source := tmp_path / "source.tif").write_bytes(geotiff(codes).read())
    with rasterio.open(source, "r+") as raster:
        raster.scales, raster.offsets = [0.25], [-10]
    options = {"profile": "baseline"} if driver == "GTiff" else {}
    rasterio.shutil.copy(source, path := tmp_path / "a.img", driver, **options)
    assert (tmp_path / "a.img.aux.xml").exists()
    raster, image = du.read_raster(path), du.read_image(path, threshold=30)
    assert raster == du.Raster(np.where(SEEN, 25 * LABELS - 10, np.nan), WINDOW)
    assert image == du.BinaryImage(LABELS > 1, WINDOW, SEEN)
    assert raster.crs.to_epsg() == image.crs.to_epsg() == 32633


def test_labels_stay_labels_under_a_scale(tmp_path):
    (tmp_path / "a.asc").write_bytes(GRID + text(LABELS))
    (tmp_path / "a.asc.aux.xml").write_text(STATISTICS.replace("<Metadata/>", "<Scale>.1</Scale>"))
    assert du.read_image(tmp_path / "a.asc") == du.BinaryImage(MASK, WINDOW)
    (tmp_path / "a.asc.aux.xml").write_text(STATISTICS[:-5])
    with pytest.raises(du.InputError, match=r"aux\.xml: it is not XML"):
        du.read_image(tmp_path / "a.asc")


def test_a_mask_in_a_file_of_its_own(tmp_path):
    with (
        rasterio.Env(GDAL_TIFF_INTERNAL_MASK=False),
        rasterio.open(tmp_path / "a.tif", "w", "GTiff", 72, 48, 1, None, NORTH_UP, "uint8") as file,
    ):
        file.write(SHADES, 1)
        file.write_mask(SEEN)
    assert (tmp_path / "a.tif.msk").exists()
    assert du.read_image(tmp_path / "a.tif") == du.BinaryImage(MASK, WINDOW, SEEN)


@pytest.mark.parametrize("reader", [du.read_image, du.read_raster])
def test_crs_stands_in_for_an_old_arcinfo_prj(tmp_path, reader):
    (tmp_path / "a.asc").write_bytes(GRID + text(MASK))
    (tmp_path / "a.prj").write_text(
        "Projection UTM\nZone 33\nDatum WGS84\nUnits METERS\nParameters"
    )
    with pytest.raises(du.InputError, match=r"Projection UTM.*give it as crs"):
        reader(tmp_path / "a.asc")
    assert reader(tmp_path / "a.asc", crs=32633).crs == pyproj.CRS(32633)


@pytest.mark.parametrize("highest", [1, 15, 255, 4095, 65535])
def test_a_pgm_keeps_its_values(highest):
    values = noise("u4", 1)[0] % (highest + 1)
    raw = values.astype("u1" if highest < 256 else ">u2").tobytes()
    for magic, body in (b"P5", raw), (b"P2", text(values)):
        file = io.BytesIO(b"%s 72 48 %d\n%s" % (magic, highest, body))
        assert np.array_equal(du.read_raster(file, WINDOW).values, values)


@pytest.mark.parametrize(
    ("bits", "colour_type", "n_bands"),
    [*((bits, 0, 1) for bits in (1, 2, 4, 8, 16)), (8, 2, 3), (16, 2, 3), (16, 4, 2), (16, 6, 4)],
)
def test_a_png_keeps_its_values(bits, colour_type, n_bands):
    samples = np.dstack(noise("u4", n_bands) % 2**bits)
    if colour_type > 2:
        samples[..., -1] = SEEN * 65535
    contents, band = png(samples, bits, colour_type), 2 if n_bands > 2 else 1
    with warnings.catch_warnings(action="ignore"), rasterio.open(io.BytesIO(contents)) as file:
        expected = np.where(file.read_masks(band), file.read(band), np.nan)
    assert np.array_equal(
        du.read_raster(io.BytesIO(contents), WINDOW, band=band).values, expected, True
    )


def test_a_clear_shade_in_a_png_of_two_bits():
    contents = png(np.where(SEEN, 3 * MASK, 1), 2, 0, b"tRNS\0\1")
    assert du.read_image(io.BytesIO(contents), WINDOW) == du.BinaryImage(MASK, WINDOW, SEEN)


@pytest.mark.parametrize("kind", ["PNG", "TIFF"])
def test_a_channel_of_a_picture_in_colour(kind):
    contents = stored(np.dstack([SHADES, ~SHADES, SHADES]), kind)
    with pytest.raises(du.InputError, match="choose a channel with band"):
        du.read_raster(io.BytesIO(contents), WINDOW)
    assert np.array_equal(du.read_raster(io.BytesIO(contents), WINDOW, band=1).values, SHADES)
    assert "colour" in du.read_image(io.BytesIO(contents), WINDOW, page=1).phase
    with pytest.warns(du.InputWarning, match="channel 3 alone"):
        assert np.array_equal(du.read_image(io.BytesIO(contents), WINDOW, page=3).mask, MASK)
