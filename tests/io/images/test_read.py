"""Masks as programs store them, and what cannot be read as one."""

import io
import pickle
import struct
import zlib

import numpy as np
import pandas as pd
import pytest
import shapely
from PIL import Image
from scipy import ndimage

import discunion as du
from tests.io.images.masks import LABELS, MASK, SEEN, SHADES, npy, stored, text

BYTES, RAMP = np.uint8(MASK), np.repeat(np.arange(256), 3).reshape(-1, 3)
COLOURS = np.uint8([(0, 0, 0), (255, 0, 0), (0, 0, 9), (0, 200, 0), (7, 7, 7)])
GREY = np.uint8(60 + 100 * MASK + np.random.default_rng(0).integers(0, 50, MASK.shape))
IMAGEJ = "ImageJ=1.54f\nunit={}\n"


def read(contents, **options):
    if "window" not in options:
        options.setdefault("pixel_size", 1)
    return du.read_image(io.BytesIO(contents), **options)


def csv(**options):
    return pd.DataFrame(BYTES).to_csv(**options).encode()


def r_table():
    header = " ".join(f'"V{i + 1}"' for i in range(MASK.shape[1]))
    rows = (f'"{i}" ' + " ".join(map(str, row)).upper() for i, row in enumerate(MASK, 1))
    return "\n".join([header, *rows]).encode()


MASKS = {
    **{f"1 bit, {k}": (stored(MASK, k), "white") for k in ("PNG", "TIFF", "BMP", "PPM", "GIF")},
    **{f"8 bits, {k}": (stored(SHADES, k), "white") for k in ("PNG", "TIFF", "BMP", "PPM")},
    **{f"16 bits, {k}": (stored(MASK * np.uint16(65535), k), "white") for k in ("PNG", "TIFF")},
    **{f"JPEG {q}": (stored(SHADES, "JPEG", quality=q), "white") for q in (50, 95)},
    "RGB JPEG": (stored(np.dstack([SHADES] * 3), "JPEG"), "white"),
    "JPEG with a preview": (
        stored(SHADES, "MPO", save_all=True, append_images=[Image.new("L", (8, 8))]),
        "white",
    ),
    "fax": (stored(MASK, "TIFF", compression="group4"), "white"),
    "plain PBM": (b"P1\n# a mask\n72 48\n" + text(~MASK), "white"),
    "0 and 1": (stored(BYTES), "the value 1"),
    "1 and 2": (stored(np.uint16(MASK + 1), "TIFF"), "the value 2"),
    "floats": (stored(np.float32(MASK), "TIFF"), "the value 1"),
    "palette": (stored(BYTES, palette=[0, 0, 0, 255, 255, 255]), "white"),
    "white first": (stored(1 - BYTES, palette=[255, 255, 255, 0, 0, 0]), "white"),
    "red palette": (stored(BYTES, palette=COLOURS), "the lighter colour, #ff0000"),
    "ImageJ's PNG": (stored(SHADES, palette=RAMP[::-1]), "black (255 in an inverted palette)"),
    "ImageJ's TIFF": (
        stored(~SHADES, "TIFF", tiffinfo={262: 0}),
        "black (255 in an inverted palette)",
    ),
    "RGB": (stored(np.dstack([SHADES] * 3)), "white"),
    "green on red": (stored(COLOURS[1 + 2 * MASK]), "the lighter colour, #00c800"),
    "opaque RGBA": (stored(np.dstack([SHADES] * 3 + [SHADES | 255])), "white"),
    "black on nothing": (stored(np.dstack([SHADES * 0] * 3 + [SHADES])), "the opaque pixels"),
    "a clear index": (stored(BYTES, palette=COLOURS, transparency=0), "the opaque pixels"),
    "labels": (stored(np.uint8(LABELS)), "the labelled objects"),
    "large labels": (stored(np.int32(LABELS * 10**6), "TIFF"), "the labelled objects"),
    "coloured labels": (stored(COLOURS[LABELS]), "the labelled objects"),
    "labels on blue": (stored(np.uint8(LABELS), palette=COLOURS[::-1]), "the labelled objects"),
    "npy": (npy(MASK), "the value 1"),
    "npy by columns": (npy(np.asfortranarray(LABELS, ">f8")), "the labelled objects"),
    "npy of colours": (npy(np.dstack([SHADES] * 3)), "white"),
    **{f"text with {d!r}": (text(MASK, d), "the value 1") for d in (" ", ",", ";", "\t", "")},
    "numpy's text": (text(SHADES, fmt="%.18e", header="a mask"), "the value 255"),
    "decimal commas": (text(MASK, ";", "%d,0"), "the value 1"),
    "ended by commas": (text(MASK, ",", newline=",\r\n"), "the value 1"),
    "pandas": (csv(), "the value 1"),
    "pandas without index": (csv(index=False), "the value 1"),
    "R": (r_table(), "the value 1"),
}


@pytest.mark.parametrize("name", MASKS)
def test_an_ordinary_mask_is_read_without_a_warning(name):
    contents, phase = MASKS[name]
    image = read(contents)
    assert np.array_equal(image.mask, MASK)
    assert image.observed.all()
    assert image.phase == phase
    assert phase in repr(pickle.loads(pickle.dumps(image)))
    inverse = read(contents, invert=True)
    assert np.array_equal(inverse.mask, ~MASK)
    assert inverse.phase != phase


@pytest.mark.parametrize(
    "contents",
    [
        stored(np.dstack([SHADES, SEEN * np.uint8(255)])),
        stored(np.where(SEEN, SHADES, 99), transparency=99),
        stored(np.where(SEEN, SHADES, np.uint16(999)), transparency=999),
        npy(np.where(SEEN, MASK, np.nan)),
        text(np.where(SEEN, MASK, np.nan), ",", "%g").replace(b"nan", b"NA"),
    ],
    ids=["alpha", "a clear shade", "16 bits", "NaN", "NA"],
)
def test_transparent_and_missing_pixels_are_unobserved(contents):
    image = read(contents, invert=True)
    assert np.array_equal(image.observed, SEEN)
    assert np.array_equal(image.mask, ~MASK & SEEN)


@pytest.mark.parametrize("gap", ["", "NaN"])
def test_whole_rows_and_columns_of_missing_values_keep_their_place(gap):
    values = np.pad(np.float64(MASK), 1, constant_values=np.nan)
    image = read(pd.DataFrame(values).to_csv(index=False, na_rep=gap).encode())
    assert np.array_equal(image.observed, np.isfinite(values))


@pytest.mark.parametrize(
    ("contents", "message"),
    [
        (npy(np.where(MASK, 1, np.nan)), "taken as the background"),
        (stored(np.where(MASK, 255 - (LABELS == 4) * 40, SEEN * 3).astype(np.uint8)), "are grey"),
    ],
    ids=["ones among NaN", "nearly black and white"],
)
def test_a_guess_gets_a_note(contents, message):
    with pytest.warns(du.InputWarning, match=message):
        assert np.array_equal(read(contents).mask, MASK)


@pytest.mark.parametrize(
    "values",
    [
        GREY,
        GREY - GREY.min(),
        np.uint8(np.indices(MASK.shape)[1] // 4),
        np.uint8(ndimage.gaussian_filter(255.0 * MASK, 3)),
        np.uint8((LABELS + 1) // 2),
    ],
    ids=["noisy", "from 0", "a ramp", "blurred", "classes"],
)
def test_a_grey_image_needs_a_threshold(values):
    with pytest.raises(du.InputError, match="give the threshold"):
        read(stored(values))
    level = int(values.mean())
    image = read(stored(values), threshold=level)
    assert np.array_equal(image.mask, values > level)
    assert image.phase == f"values above {level}"


def test_a_photograph_in_jpeg_needs_a_threshold():
    with pytest.raises(du.InputError, match="give the threshold"):
        read(stored(GREY, "JPEG"))


@pytest.mark.parametrize("scale", [np.uint8(1), np.uint16(200), np.float32(0.003)])
def test_otsu_leaves_the_least_variance_within_the_classes(scale):
    values = np.uint8(GREY // 2 + np.random.default_rng(1).integers(0, 90, MASK.shape)) * scale

    def within(level):
        return sum(
            side.var() * side.size for side in (values[values > level], values[values <= level])
        )

    best = min(np.unique(values)[:-1], key=within)
    assert np.array_equal(read(npy(values), threshold="otsu").mask, values > best)


def test_an_empty_result_gets_a_note():
    with pytest.warns(du.InputWarning, match="run from 60 to 209"):
        assert read(stored(GREY), threshold=0.5).mask.all()
    with pytest.warns(du.InputWarning, match="alike"):
        assert not read(stored(SHADES * 0)).mask.any()


def test_a_stack_needs_a_page():
    pages = [SHADES, ~SHADES, SHADES[::-1]]
    rest = [Image.fromarray(page) for page in pages[1:]]
    for contents in stored(SHADES, "TIFF", save_all=True, append_images=rest), npy(pages):
        for page, expected in (1, pages[0]), (2, pages[1]), (-1, pages[2]):
            assert np.array_equal(read(contents, page=page).mask, expected > 0)
        with pytest.raises(du.InputError, match="stack of 3 pages; choose one with page"):
            read(contents)
        with pytest.raises(du.InputError, match="only 3"):
            read(contents, page=4)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "TIFF"])
@pytest.mark.parametrize(
    ("orientation", "as_stored"),
    [(2, SHADES[:, ::-1]), (3, SHADES[::-1, ::-1]), (6, np.rot90(SHADES))],
)
def test_the_picture_is_turned_as_a_viewer_would(kind, orientation, as_stored):
    (exif := Image.Exif())[274] = orientation
    assert np.array_equal(read(stored(as_stored, kind, exif=exif)).mask, MASK)


@pytest.mark.parametrize(
    ("options", "pixel_size", "unit"),
    [
        ({"description": IMAGEJ.format(r"\u00B5m"), "resolution_unit": 1}, (0.25, 0.5), "µm"),
        ({"description": IMAGEJ.format("cm"), "resolution_unit": 3}, (0.25, 0.5), "cm"),
        (
            {"description": '<OME><Pixels PhysicalSizeX="0.2" PhysicalSizeY="3e-1"/>'},
            (0.2, 0.3),
            "µm",
        ),
    ],
)
def test_the_scale_of_a_microscope_is_used(options, pixel_size, unit):
    contents = stored(SHADES, "TIFF", x_resolution=4, y_resolution=2, **options)
    image = read(contents, pixel_size=None)
    assert (image.pixel_size, image.unit) == (pytest.approx(pixel_size), unit)
    with pytest.warns(du.InputWarning, match="replaces the extent"):
        assert read(contents, pixel_size=(2, 3)).window == du.Rectangle(0, 0, 144, 144)


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "JPEG", "BMP"])
def test_a_resolution_for_print_gives_only_the_shape_of_the_pixels(kind):
    with pytest.warns(du.InputWarning, match="lengths are in pixels;"):
        image = read(stored(SHADES, kind), pixel_size=None)
    assert (image.window, image.unit) == (du.Rectangle(0, 0, 72, 48), "pixel")
    with pytest.warns(du.InputWarning, match=r"in pixel widths.*254 dpi.*0\.1 mm"):
        assert read(stored(SHADES, kind, dpi=(254, 127)), pixel_size=None).pixel_size == (1, 2)


def test_a_window_gives_the_extent_and_a_polygon_picks_a_part():
    assert read(stored(MASK), window=du.Rectangle(1, 1, 37, 49)).pixel_size == (0.5, 1)
    with pytest.warns(du.InputWarning, match="sides swapped"):
        read(stored(MASK), window=du.Rectangle(0, 0, 2, 3))
    part = read(stored(MASK), window=shapely.box(20, 10, 60, 80), pixel_size=2)
    assert part == du.BinaryImage(MASK[8:43, 10:30], du.Rectangle(20, 10, 60, 80))
    assert part.phase == "white"


def test_an_image_past_the_limit_is_refused_by_its_header():
    contents = bytearray(stored(MASK))
    contents[16:24] = struct.pack(">II", 30_000, 20_000)
    contents[29:33] = struct.pack(">I", zlib.crc32(contents[12:29]))
    limit = Image.MAX_IMAGE_PIXELS
    for each in (
        contents,
        b"P4 30000 20000 ",
        npy(MASK).replace(b"(48, 72), }      ", b"(20000, 30000), }"),
    ):
        with pytest.raises(du.InputError, match="20,000 × 30,000 pixels are more than the limit"):
            read(each)
    assert limit == Image.MAX_IMAGE_PIXELS


@pytest.mark.parametrize("kind", ["PNG", "TIFF", "BMP", "JPEG", "PPM", "GIF", "npy"])
@pytest.mark.parametrize("kept", [0.01, 0.7])
def test_a_file_that_is_cut_short_is_called_damaged(kind, kept):
    contents = npy(GREY) if kind == "npy" else stored(GREY, kind)
    with pytest.raises(du.InputError, match="damaged"):
        read(contents[: int(kept * len(contents))], threshold=100)


@pytest.mark.parametrize(
    ("contents", "options", "message"),
    [
        (b"", {}, "empty"),
        (b"<svg></svg>", {}, "SVG"),
        (bytes(range(256)), {}, "not a PNG, TIFF"),
        (b"0 1 0\n1 1\n0 1 1\n", {}, "line 2 has 2 values"),
        (b"0 1 0\n1 l 0\n0 1 1\n", {}, "line 2, column 2: 'l' is not a number"),
        (b"0 l 0\n1 1 0\n0 1 1\n", {}, "line 1, column 2: 'l' is not a number"),
        (b"x,y,r\n1,2,3\n", {}, "read_discs"),
        (npy(np.ones(3)), {}, "rows of numbers"),
        (npy(np.full((2, 2), np.nan)), {}, "no data"),
        (b"0 1", {"pixel_size": (1, 2, 3)}, "width and a height"),
        (b"0 1", {"pixel_size": 0}, "pixel_size must be positive"),
        (b"0 1", {"pixel_size": 1, "window": du.Rectangle(0, 0, 1, 1)}, "only one of"),
        (b"0 1", {"window": du.Torus(0, 0, 1, 1)}, "torus"),
        (b"0 1", {"threshold": "auto"}, "number or 'otsu'"),
        (b"0 1", {"page": 0}, "counts from 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_refused_with_its_cause(contents, options, message):
    with pytest.raises(du.InputError, match=message):
        read(contents, **options)


@pytest.mark.parametrize("reader", [du.read_discs, du.read_points, du.read_segments])
def test_the_readers_of_tables_point_to_the_reader_of_images(reader):
    with pytest.raises(du.InputError, match=r"an image \(PNG\).*read_image"):
        reader(io.BytesIO(stored(MASK)))


def test_a_sound_file_of_an_unknown_kind_is_not_called_damaged():
    contents = bytearray(stored(SHADES, "BMP"))
    contents[30] = 5  # the pixels are a PNG
    with pytest.raises(du.InputError, match="this kind of BMP cannot be read"):
        read(contents)


def test_a_void_among_labels_gets_a_note():
    with pytest.warns(du.InputWarning, match="0, 1, 2, 3 and 255 were taken as labels"):
        read(stored(np.uint8(np.where(LABELS == 4, 255, LABELS))))
