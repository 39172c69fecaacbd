"""An image's place on a map: from GeoTIFF's tags, through rasterio, or from the files beside it."""

import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from discunion._checks import from_extra
from discunion.errors import InputError
from discunion.io.images.picture import Picture, Scale, damaged
from discunion.io.source import naming, read_contents
from discunion.io.text import decode, read_text
from discunion.patterns.binary_image import BinaryImage, checked_shape
from discunion.patterns.tables.columns import shown

WARP = "put it on a projected grid with gdalwarp -t_srs or QGIS (Warp)"
_CONTROL_POINTS = f"it is placed by control points, and not on a grid; {WARP}"
_NO_DATA = 255
_NEGLIGIBLE_TURN = 1e-9
_ORIENTATIONS = {(False, False): 1, (True, False): 2, (True, True): 3, (False, True): 4}
# What GDAL's .aux.xml may state that changes how an image is read.
_AUX_ELEMENTS = "GeoTransform", "SRS", "WKT", "GCP", "SourceGCPs", "NoDataValue", "Scale", "Offset"


def sidecars(path: Path) -> list[Path]:
    """The world files beside `path`, and those in which GDAL keeps what a format cannot."""
    ending = path.suffix[1:].lower()
    endings = [f"{ending[:1]}{ending[-1:]}w", f"{ending}w", "wld"]
    names = [f"{path.stem}.{case(each)}" for each in endings for case in (str.lower, str.upper)]
    names += [f"{path.name}.aux.xml", f"{path.name}.msk"]
    return [each for each in map(path.with_name, names) if each.is_file()]


def changes_reading(sidecar: Path) -> bool:
    """Whether it holds more than the statistics that a GIS leaves beside each file it opens."""
    return sidecar.suffix != ".xml" or any(
        each.tag in _AUX_ELEMENTS for each in _aux(sidecar).iter()
    )


def add_sidecars(picture: Picture, path: Path) -> None:
    """As in GDAL, an .aux.xml comes before the file's own tags, and a world file after them."""
    for sidecar in sidecars(path):
        if sidecar.suffix == ".xml":
            _add_aux(picture, sidecar)
        elif sidecar.suffix != ".msk" and not (picture.map_fault or _is_placed(picture)):
            _add_world_file(picture, sidecar)
    found = [each for each in map(path.with_suffix, (".prj", ".PRJ")) if each.is_file()]
    if found and _is_placed(picture) and not picture.crs:
        picture.crs = read_text(found[0]).strip() or None


def number_in(text: Any, what: str) -> float:
    """A number that metadata hold as text. Whole ones stay exact, and a comma is a decimal mark."""
    text = str(text).strip()
    try:
        return int(text) if text.isdecimal() else float(text.replace(",", "."))
    except ValueError:
        raise InputError(f"{what} is not a number, but {shown(text)}") from None


def _is_placed(picture: Picture) -> bool:
    return bool(picture.scale and picture.scale.origin)


def _add_world_file(picture: Picture, path: Path) -> None:
    try:
        words = read_text(path).split()[:6]
        a, d, b, e, x, y = (number_in(word, "it") for word in words)
    except ValueError:
        picture.map_fault = f"{path.name!r} is not a world file of six numbers; mend or remove it"
    else:  # it gives the centre of the first pixel
        _place(picture, (a, b, x - (a + b) / 2, d, e, y - (d + e) / 2))


def _aux(path: Path) -> ElementTree.Element:
    with naming(path):
        try:
            return ElementTree.fromstring(decode(read_contents(path)).strip() or "<PAMDataset/>")
        except ElementTree.ParseError as error:
            raise InputError(f"it is not XML ({error}); mend or remove it") from None


def _add_aux(picture: Picture, path: Path) -> None:
    aux = _aux(path)

    def numbers(query: str) -> list[float]:
        words = (aux.findtext(query) or "").replace(",", " ").split()
        return [number_in(word, f"{query.split('/')[-1]} in {path.name!r}") for word in words]

    band = f"PAMRasterBand[@band='{picture.band + 1}']"
    offset, scale, no_data = (numbers(f"{band}/{x}") for x in ("Offset", "Scale", "NoDataValue"))
    if offset or scale:
        picture.calibration = [(offset or [0])[0], (scale or [1])[0]]
    picture.no_data = no_data[0] if no_data else picture.no_data
    picture.crs = aux.findtext("SRS") or picture.crs or aux.findtext(".//SpatialReference/WKT")
    if len(transform := numbers("GeoTransform")) == 6:
        _place(picture, [transform[i] for i in (1, 2, 0, 4, 5, 3)])
    elif not _is_placed(picture) and any(each.tag in ("GCP", "SourceGCPs") for each in aux.iter()):
        picture.map_fault = _CONTROL_POINTS


def _place(picture: Picture, transform: Sequence[float]) -> None:
    """The corner of column i and row j, as stored, is at (ai + bj + left, di + ej + top)."""
    a, b, left, d, e, top = transform
    (rows, columns), width, height = picture.values.shape[:2], math.hypot(a, d), math.hypot(b, e)
    if (a, b, left, d, e, top) == (1, 0, 0, 0, 1, 0):  # which is how GDAL says that there is none
        return
    picture.map_fault = picture.scale_doubt = None
    if not (np.isfinite(transform).all() and width > 0 and height > 0):
        picture.map_fault = "its grid on the map has no size; mend or remove what places it"
    elif abs(b) + abs(d) > _NEGLIGIBLE_TURN * min(width, height):
        how = " or sheared"
        if abs(a * b + d * e) <= 1e-6 * width * height:
            how = f", with pixels of {width:.10g} × {height:.10g}"
        picture.map_fault = f"its grid is rotated{how}; {WARP}"
    else:
        picture.orientation = _ORIENTATIONS[a < 0, e > 0]
        origin = min(left, left + a * columns), max(top, top + e * rows)
        picture.scale = Scale(width, height, origin=origin)


def place_geotiff(picture: Picture, file: IO[bytes], directory: int) -> None:
    """Add the grid and the system that are stated by the tags at the offset `directory`."""
    with _gdal(file, "TIFF", "reading a GeoTIFF", directory) as raster:
        picture.crs = raster.crs.to_wkt() if raster.crs else None
        _place(picture, raster.transform[:6])
        if raster.transform.is_identity and (raster.gcps[0] or raster.rpcs):
            picture.map_fault = _CONTROL_POINTS


def gdal_samples(
    file: IO[bytes], kind: str, task: str, bands: list[int] | None = None, directory: int = 0
) -> NDArray[Any]:
    """The stored numbers, as (rows, columns, bands), for the rare kinds that only GDAL decodes."""
    with _gdal(file, kind, task, directory) as raster:
        checked_shape(raster.shape)
        return np.moveaxis(raster.read(bands and [band + 1 for band in bands]), 0, -1)


@contextmanager
def _gdal(file: IO[bytes], kind: str, task: str, directory: int) -> Iterator[Any]:
    """The file as GDAL opens it, with no regard to the files beside it."""
    rasterio = from_extra("rasterio", task)
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings(action="ignore"))  # of a lack of coordinates
        stack.enter_context(
            rasterio.Env(
                GDAL_CACHEMAX=64, GDAL_PAM_ENABLED="NO", GDAL_DISABLE_READDIR_ON_OPEN="EMPTY_DIR"
            )
        )
        try:
            if isinstance(name := getattr(file, "name", None), str):
                source = str(Path(name).absolute())
            else:
                file.seek(0)
                source = stack.enter_context(rasterio.MemoryFile(file.read())).name
            if kind == "TIFF":
                source = f"GTIFF_DIR:off:{directory}:{source}"
            yield stack.enter_context(
                rasterio.open(source, driver={"TIFF": "GTiff"}.get(kind, kind))
            )
        except (rasterio.errors.RasterioError, rasterio.errors.CRSError, OSError) as error:
            cause = str(error.__cause__ or error)
            if any(word in cause.lower() for word in ("codec", "support", "cannot handle")):
                raise InputError(f"{task} is not possible; save it with LZW or as a PNG") from None
            raise damaged(kind, cause) from None


def geotiff_of(image: BinaryImage, description: str) -> bytes:
    """A file of 1 for covered, 0 for not, and no-data for what was not observed."""
    rasterio, (width, height) = from_extra("rasterio", "writing a GeoTIFF"), image.pixel_size
    values = np.where(image.observed, image.mask, np.uint8(_NO_DATA))
    profile = {
        "driver": "GTiff",
        "height": image.shape[0],
        "width": image.shape[1],
        "count": 1,
        "dtype": "uint8",
        "compress": "deflate",
        "nodata": _NO_DATA,
        "crs": image.crs and image.crs.to_wkt(),
        "transform": rasterio.Affine(width, 0, image.window.xmin, 0, -height, image.window.ymax),
    }
    with warnings.catch_warnings(action="ignore"), rasterio.MemoryFile() as memory:
        with memory.open(**profile) as raster:
            raster.write(values, 1)
            raster.update_tags(TIFFTAG_IMAGEDESCRIPTION=description)
        return bytes(memory.read())
