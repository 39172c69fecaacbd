"""TIFF in the forms that tifffile, GDAL and Pillow write, against what those libraries read."""

import io
import itertools
import struct
import sys
import warnings

import numpy as np
import pytest
import rasterio
import tifffile
from PIL import Image

import discunion as du
from tests.io.images.masks import MASK, SEEN, SHADES, stored

WINDOW = du.Rectangle(0, 0, 72, 48)
TYPES = ["u1", "i1", "u2", "i2", "u4", "i4", "u8", "i8", "f4", "f8"]
TILES = {"tiled": True, "blockxsize": 32, "blockysize": 32}
LAYOUTS = [{"blockysize": 7}, TILES, {"interleave": "band"}, TILES | {"interleave": "band"}]


def noise(dtype, n_bands=2):
    rng, dtype, shape = np.random.default_rng(5), np.dtype(dtype), (n_bands, *MASK.shape)
    if dtype.kind == "f":
        return rng.normal(0, 100, shape).astype(dtype)
    return rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, dtype, endpoint=True)


def by_tifffile(values, **options):
    tifffile.imwrite(file := io.BytesIO(), values, **options)
    return file.getvalue()


def by_gdal(bands, finish=lambda raster: None, **options):
    """The file, and what GDAL reads from it."""
    with warnings.catch_warnings(action="ignore"), rasterio.MemoryFile() as memory:
        with memory.open("GTiff", 72, 48, len(bands), dtype=bands.dtype, **options) as raster:
            raster.write(bands)
            finish(raster)
        with memory.open() as raster:
            return memory.read(), raster.read()


def values_of(contents, band=None):
    return du.read_raster(io.BytesIO(contents), WINDOW, band=band).values


def image_of(contents, pixel_size=1, **options):
    return du.read_image(io.BytesIO(contents), pixel_size=pixel_size, **options)


@pytest.fixture
def no_extras(monkeypatch):
    """The package cannot import them, though this module has."""
    monkeypatch.setattr("discunion.io.images.map_files.from_extra", None)
    monkeypatch.setitem(sys.modules, "imagecodecs", None)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("order", ["little", "big"])
def test_every_type_and_layout_of_gdal(no_extras, dtype, order):
    bands, predictors = noise(dtype), [1, 2, 3] if dtype[0] == "f" else [1, 2]
    codings = [("none", 1), ("packbits", 1), *itertools.product(["lzw", "deflate"], predictors)]
    for (compress, predictor), layout in itertools.product(codings, LAYOUTS):
        options = {"compress": compress, "predictor": predictor, "endianness": order} | layout
        contents, expected = by_gdal(bands, **options)
        assert np.array_equal(values_of(contents, 2), expected[1].astype(float)), options


@pytest.mark.parametrize("dtype", [*TYPES, "f2"])
@pytest.mark.parametrize("order", "<>")
def test_every_type_and_layout_of_tifffile(no_extras, dtype, order):
    bands = noise(dtype)
    for options in (
        {"rowsperstrip": 5, "bigtiff": True},
        {"compression": "zlib", "predictor": dtype in TYPES[:6], "planarconfig": "separate"},
        {"compression": "zlib", "tile": (16, 48)},
        {"volumetric": True, "tile": (2, 32, 32), "compression": "zlib"},
        {"volumetric": True, "rowsperstrip": 7},
        {"truncate": True},
    ):
        contents = by_tifffile(bands, byteorder=order, photometric="minisblack", **options)
        expected = tifffile.imread(io.BytesIO(contents))[1]
        assert np.array_equal(values_of(contents, 2), expected.astype(float)), options
        level = float(np.median(expected.astype(float)))
        assert np.array_equal(image_of(contents, page=2, threshold=level).mask, expected > level)


@pytest.mark.parametrize("bits", [1, 2, 4, 7, 12])
def test_samples_of_odd_widths_keep_their_values(no_extras, bits):
    bands = noise("u1" if bits < 8 else "u2") % 2**bits
    for compress, order, layout in itertools.product(["none", "lzw"], ["little", "big"], LAYOUTS):
        contents, _ = by_gdal(bands, nbits=bits, compress=compress, endianness=order, **layout)
        assert np.array_equal(values_of(contents, 2), bands[1])


@pytest.mark.parametrize("compress", ["ccittrle", "ccittfax3", "ccittfax4"])
@pytest.mark.parametrize("photometric", ["minisblack", "miniswhite"])
def test_white_is_covered_in_a_fax(no_extras, compress, photometric):
    bands = np.uint8([(photometric == "minisblack") == MASK])
    for layout in LAYOUTS[:2]:
        contents, _ = by_gdal(bands, nbits=1, compress=compress, photometric=photometric, **layout)
        assert np.array_equal(values_of(contents), MASK)
        for threshold in None, 0, 127:
            assert np.array_equal(image_of(contents, threshold=threshold).mask, MASK)


@pytest.mark.parametrize(
    "options",
    [
        {"compression": "group3", "tiffinfo": {292: 5}},
        {"compression": "group4", "tiffinfo": {266: 2}},
        {"compression": "tiff_lzw", "tiffinfo": {266: 2}},
    ],
    ids=["two-dimensional", "lowest bit first", "the same in LZW"],
)
def test_the_options_of_a_fax(no_extras, options):
    assert np.array_equal(image_of(stored(MASK, "TIFF", **options)).mask, MASK)


@pytest.mark.parametrize(
    ("n_bands", "options"),
    [(1, {}), (2, {}), (3, {}), (4, {}), (3, {"photometric": "ycbcr"}), (3, LAYOUTS[2])],
)
def test_jpeg(no_extras, n_bands, options):
    bands = np.uint8([MASK * (100 - 20 * band) + 150 for band in range(n_bands)])
    for layout in {"blockysize": 32}, TILES:
        contents, expected = by_gdal(bands, compress="jpeg", **options, **layout)
        last = min(n_bands, 3)
        # Two builds of libjpeg may round, and fill in the colours, differently.
        assert np.abs(values_of(contents, last) - expected[last - 1]).mean() < 1


@pytest.mark.parametrize("compress", ["zstd", "lzma", "lerc", "webp"])
def test_rarer_compressions(compress):
    contents, expected = by_gdal(noise("u1", 3), compress=compress)
    assert np.array_equal(values_of(contents, 3), expected[2])


def test_what_only_gdal_decodes_is_not_called_damaged(monkeypatch):
    contents, _ = by_gdal(noise("u1", 1), compress="lerc")
    unknown = by_tifffile(SHADES).replace(
        *(struct.pack("<HHIH", 259, 3, 1, code) for code in (1, 34712))  # JPEG 2000
    )
    with pytest.raises(du.InputError, match="JPEG2000 is not possible; save it"):
        values_of(unknown)
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(du.InputError, match="LERC needs rasterio"):
        values_of(contents)


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "LA", "P", "CMYK", "YCbCr", "LAB"])
def test_the_colour_spaces_of_pillow(no_extras, mode):
    picture = Image.fromarray(SHADES).convert("RGB").convert(mode)
    assert np.array_equal(image_of(stored(picture, "TIFF", compression="tiff_lzw")).mask, MASK)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_each_orientation_is_that_of_pillow(orientation):
    contents = stored(SHADES, "TIFF", tiffinfo={274: orientation}, compression="tiff_lzw")
    assert np.array_equal(image_of(contents).mask, np.asarray(Image.open(io.BytesIO(contents))) > 0)


def test_the_ways_to_leave_pixels_out():
    def with_mask(raster):
        raster.write_mask(SEEN)
        raster.build_overviews([2])

    lowest, opacity = np.finfo("f4").min, SEEN * np.uint8(200)
    for contents in (
        by_gdal(np.uint8([MASK]), with_mask)[0],
        by_gdal(np.uint16([MASK, SEEN * 65535]), alpha="yes")[0],
        by_gdal(np.float32([np.where(SEEN, MASK, lowest)]), nodata=-3.40282e38)[0],
        by_tifffile(np.dstack([MASK * opacity, opacity]), extrasamples=["assocalpha"]),
    ):
        assert image_of(contents) == du.BinaryImage(MASK, WINDOW, SEEN)


def test_tiles_that_are_left_out_have_no_data():
    bands = noise("f4", 1)
    bands[:, :32, 32:] = -9999
    contents, _ = by_gdal(bands, nodata=-9999, sparse_ok=True, compress="lzw", **TILES)
    assert 0 in tifffile.TiffFile(io.BytesIO(contents)).pages.first.databytecounts
    assert np.array_equal(values_of(contents), np.where(bands < -9000, np.nan, bands)[0], True)


def test_the_bands_of_several_pages_are_counted_in_turn():
    pages = noise("u2", 4).reshape(2, 2, 48, 72)
    contents = by_tifffile(pages, photometric="minisblack", planarconfig="separate")
    assert np.array_equal(values_of(contents, 3), pages[1, 0])


def imagej(values, *lines, **options):
    description = "\n".join(["ImageJ=1.54f", *lines])
    return by_tifffile(values, description=description, metadata=None, **options)


def test_a_stack_of_imagej_with_one_directory():
    planes = noise("u2", 3)
    bare = imagej(planes[0], "images=3") + planes[1:].tobytes()
    for contents in bare, by_tifffile(planes, imagej=True, truncate=True, byteorder=">"):
        assert np.array_equal(values_of(contents, -1), planes[2])
        with pytest.raises(du.InputError, match="stack of 3 pages"):
            image_of(contents)
    with pytest.raises(du.InputError, match="cut short"):
        values_of(bare[:-1], 3)
    assert np.array_equal(values_of(imagej(planes[0], "images=3")), planes[0])


def test_the_calibration_of_imagej():
    codes = np.uint16(32760 + 20 * MASK)
    signed = imagej(codes, "cf=0", "c0=-32768.0", "c1=1.0")
    assert np.array_equal(values_of(signed), 20 * MASK - 8)
    assert np.array_equal(image_of(signed, threshold=0).mask, MASK)
    square = imagej(codes, "cf=1", "c0=1", "c1=0", "c2=2.0E-3")
    assert values_of(square) == pytest.approx(1 + 0.002 * np.float64(codes) ** 2)
    with pytest.warns(du.InputWarning, match="stored ones were used"):
        assert np.array_equal(values_of(imagej(codes, "cf=7", "c0=1", "c1=2")), codes)


@pytest.mark.parametrize(
    ("lines", "resolution", "per"),
    [
        (["unit=micron"], (4, 2), "none"),
        (["unit=mm"], (40, 20), "centimeter"),
        (["unit=inch"], (4, 2), "inch"),
        ([r"unit=\u00B5m", "yunit=mm"], (4, 2000), "none"),
        (["unit=nm", r"yunit=\u00C5"], (4, 0.2), "none"),
    ],
)
def test_the_units_of_imagej_hold_for_every_page(lines, resolution, per):
    contents = imagej([SHADES] * 2, *lines, resolution=resolution, resolutionunit=per)
    assert image_of(contents, None, page=2).pixel_size == pytest.approx((0.25, 0.5))


def test_units_that_disagree_get_a_note():
    for dots in 4, 4 * 25400:
        contents = imagej(SHADES, "unit=um", resolution=(dots, dots), resolutionunit="inch")
        with pytest.warns(du.InputWarning, match="per inch and the unit um"):
            assert image_of(contents, None).pixel_size == pytest.approx((0.25, 0.25))
        image_of(contents, 0.25)
    with pytest.warns(du.InputWarning) as notes:
        assert image_of(imagej(SHADES, "unit=um", "yunit=sec"), None).unit == "pixel"
    assert "y in 'sec'" in str(notes[0].message)


def test_each_image_of_an_ome_file_has_its_own_scale_and_units():
    with tifffile.TiffWriter(file := io.BytesIO(), ome=True) as writer:
        for side in 1, 3:
            sizes = {"PhysicalSizeX": side, "PhysicalSizeY": 500, "PhysicalSizeYUnit": "nm"}
            writer.write(np.array([SHADES] * 2), metadata={"axes": "ZYX"} | sizes)
    for page, side in (2, 1), (3, 3), (4, 3):
        image = image_of(file.getvalue(), None, page=page)
        assert (image.pixel_size, image.unit) == (pytest.approx((side, 0.5)), "µm")


def test_a_stack_that_is_cut_short_does_not_pass_for_a_shorter_one():
    contents = stored(SHADES, "TIFF", save_all=True, append_images=[Image.fromarray(SHADES)] * 2)
    for kept in 0.4, 0.6, 0.9:
        with pytest.raises(du.InputError, match="cut short"):
            image_of(contents[: int(kept * len(contents))], page=-1)


def test_directories_that_link_in_a_circle_end():
    contents = bytearray(by_tifffile(SHADES))
    link = tifffile.TiffFile(io.BytesIO(contents)).pages.next_page_offset
    contents[link : link + 4] = contents[4:8]
    assert np.array_equal(image_of(contents).mask, MASK)
