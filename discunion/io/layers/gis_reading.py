"""Reading a layer of a GeoPackage, Shapefile, FlatGeobuf or GeoParquet file."""

import io
import json
import os
import re
import struct
import threading
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np

from discunion import _checks
from discunion._checks import Array, from_extra
from discunion.errors import InputError, named, note
from discunion.io.options import Options
from discunion.io.source import MAX_BYTES
from discunion.patterns.ground import bound_text
from discunion.patterns.tables import frames
from discunion.patterns.tables.columns import ColumnRequest, listed, shown
from discunion.patterns.tables.table import Table, distinct_names

GEOPACKAGE = b"SQLite format 3\0"
_SHAPEFILE, PARQUET, _ZIP = b"\x00\x00\x27\x0a", b"PAR1\x15", b"PK\x03\x04"
_FLATGEOBUF = b"fgb\x03fgb"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_FINEST_STEP = 0.1  # degrees of an arc in one chord, at which areas are right to a millionth
_MOST_CHORDS = 4e6  # in a layer of whole circles
_GDAL_SETTINGS = threading.Lock()  # they are the whole process's


class Layer(NamedTuple):
    """Shapes with their columns, and the stated system. A plain table has no shapes."""

    shapes: Array | None
    headers: list[str]
    columns: list[Array]
    crs: Any
    name: str = ""
    rows_before: int = 0  # in the file

    def place(self, row: int) -> str:
        """Name a row in a message."""
        feature = f"feature {self.rows_before + row + 1}"
        return f"layer {shown(self.name)}: " * bool(self.name) + feature


def is_gis_file(contents: bytes) -> bool:
    """Whether `read_layer` takes these contents."""
    if contents.startswith(_ZIP):
        try:
            return bool(_shapefiles_in(zipfile.ZipFile(io.BytesIO(contents))))
        except (zipfile.BadZipFile, NotImplementedError, ValueError):
            return False
    return contents.startswith((GEOPACKAGE, _SHAPEFILE, PARQUET, _FLATGEOBUF))


def refuse_layer(choice: str | int | None) -> None:
    """Refuse the choice of a layer in a source that has none."""
    if choice is not None:
        raise InputError(f"it has no layers, so {named('layer')} does not apply")


def layer_table(source: Any, contents: bytes, request: ColumnRequest, options: Options) -> Table:
    """A row for each point, circle or line of two points, with the layer's columns."""
    kinds = ["Line", "Point"] if request.takes_lines else ["Point"]
    layer = read_layer(source, contents, kinds, options.layer, options.encoding)
    return table_of_layer(layer, request)


def table_of_layer(layer: Layer, request: ColumnRequest) -> Table:
    """As `layer_table`, for a layer that has been read."""
    import shapely

    headers, columns = layer.headers, layer.columns
    if layer.shapes is None or not request.takes_shapes:
        return frames.located_table(headers, columns, request, layer.place, None, None)
    # A feature with no shape keeps its row, to be refused or skipped as any gap is.
    shapes = np.where(shapely.get_num_geometries(layer.shapes), layer.shapes, shapely.Point())
    parts, rows = shapely.get_parts(shapes, return_index=True)

    def place(row: int) -> str:
        return layer.place(int(rows[row]))

    columns = [each[rows] for each in columns]
    return frames.table_of_shapes(headers, columns, request, place, parts, layer.crs)


def read_layer(
    source: Any,
    contents: bytes,
    kinds: Sequence[str],
    choice: str | int | None,
    encoding: str | None = None,
) -> Layer:
    """The chosen layer; or the only one of the first of `kinds`, such as "Point", that has any."""
    with failing_clearly():
        if contents.startswith(PARQUET):
            refuse_layer(choice)
            return _whole_parquet(contents)
        pyogrio = from_extra("pyogrio", "reading a GIS layer")
        from_extra("pyarrow", "reading a GIS layer")
        opened = _for_gdal(source, contents)
        layers = dict(pyogrio.list_layers(opened).tolist())
        name = _chosen(layers, kinds, choice)
        about = pyogrio.read_info(opened, layer=name)
        _checks.within_size_limit(about["features"], "features")
        # A GeoPackage's key is often the only number that a plot has.
        has_key = about["fid_column"].casefold() not in ("", "fid", "ogc_fid")
        is_shapefile = about["driver"] == "ESRI Shapefile"
        # The driver's own, faster way garbles a column of shapes in which one is missing.
        with _gdal_setting("OGR_FLATGEOBUF_STREAM_BASE_IMPL", "YES"):
            meta, table = pyogrio.raw.read_arrow(
                opened, layer=name, return_fids=has_key, encoding=encoding if is_shapefile else None
            )
        n_features = about["features"] - (_n_deleted(opened, name) if is_shapefile else 0)
        if len(table) < n_features:
            raise InputError(f"it is damaged: {len(table):,} of {n_features:,} features read")
        geometry = meta["geometry_type"] and (meta["geometry_name"] or "wkb_geometry")
        crs = None if re.match(r'\w+\["Undefined', meta["crs"] or "") else meta["crs"]
        label = name if len(layers) > 1 else ""
        try:
            return _layer(table, geometry, crs, label)
        except NotImplementedError:  # shapely has no curves
            shapes = _with_chords(opened, name, table[geometry], is_fine="Polygon" in kinds)
            return _layer(table.drop_columns(geometry), None, crs, label)._replace(shapes=shapes)


@contextmanager
def _gdal_setting(name: str, value: str) -> Iterator[None]:
    import pyogrio

    with _GDAL_SETTINGS:
        before = pyogrio.get_gdal_config_option(name)
        pyogrio.set_gdal_config_options({name: value})
        try:
            yield
        finally:
            pyogrio.set_gdal_config_options({name: before})


def _n_deleted(zipped: Any, name: str) -> int:
    """How many records of a Shapefile are marked as deleted. GDAL counts them, but skips them."""
    with suppress(KeyError):  # it may have no table
        table = zipfile.ZipFile(io.BytesIO(zipped)).read(f"{name}.dbf")
        n_records, start, width = struct.unpack_from("<IHH", table, 4)
        return table[start :: width or 1][:n_records].count(b"*")
    return 0


def _with_chords(opened: bytes | str, name: str, curved: Any, is_fine: bool) -> Array:
    """The shapes of a layer, whose column of WKB is `curved`, with chords in place of arcs."""
    import pyogrio

    step = min(max(360 * len(curved) / _MOST_CHORDS, _FINEST_STEP), 4) if is_fine else 4
    with _gdal_setting("OGR_ARC_STEPSIZE", str(step)):
        straight = pyogrio.raw.read(opened, layer=name, columns=[])[2]
    pairs = zip(straight, curved.to_pylist(), strict=True)
    if is_fine and step > _FINEST_STEP and any(new and len(new) > len(old) for new, old in pairs):
        note(
            f"it has so many features that arcs were replaced by chords of {step:.2g}°, so the "
            f"area of a circle is right only to {bound_text(np.radians(step) ** 2 / 6)}"
        )
    return _shapes(straight)


@contextmanager
def failing_clearly() -> Iterator[None]:
    """Make an InputError of whatever the libraries raise."""
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*(non conformant|Measured|More than one layer)")
            yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # GDAL, Arrow, GEOS and zip each have their own errors
        if "UTF8" in str(error) or isinstance(error, UnicodeError):
            raise InputError(f"its text is not UTF-8; pass {named('encoding=')}") from None
        reason = re.sub(r"'?/vsi\S+", "it", " ".join(str(error).split())).split(";")[0]
        is_sound = isinstance(error, NotImplementedError | OverflowError | PermissionError)
        if is_sound or "encrypted" in reason:
            raise InputError(f"it cannot be read ({reason:.150})") from None
        if "not recognized as" in reason:  # as with a GeoPackage of images
            raise InputError("it holds no layer of shapes that can be read") from None
        raise InputError(f"it is damaged ({reason:.150})") from None


def layer_read_from(path: str, kinds: Sequence[str], choice: str | None) -> str | None:
    """The name of the layer that `read_layer` would take from a GeoPackage, if any."""
    with suppress(InputError), failing_clearly():
        opened = _for_gdal(path, Path(path).read_bytes())
        layers = from_extra("pyogrio", "a GeoPackage").list_layers(opened)
        return _chosen(dict(layers.tolist()), kinds, choice)
    return None


def _for_gdal(source: Any, contents: bytes) -> bytes | str:
    """The file in a form that GDAL can take for nothing else, such as an address."""
    is_path = isinstance(source, str | os.PathLike) and source != "-" and os.path.isfile(source)
    path = Path(source).resolve() if is_path else None
    if contents.startswith(_SHAPEFILE):
        if path is None:
            raise InputError("a Shapefile is several files; give its path, or zip them together")
        return _zipped({str(each): each.read_bytes() for each in parts_beside(path)}, [str(path)])
    if contents.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(contents))
        members = [m for m in archive.infolist() if m.filename.lower().endswith(SHAPEFILE_PARTS)]
        if sum(member.file_size for member in members) > MAX_BYTES:
            raise InputError(f"unpacked, it is larger than the limit of {MAX_BYTES:,} bytes")
        return _zipped({m.filename: archive.read(m) for m in members}, _shapefiles_in(archive))
    # While a GIS has it open, the latest edits are in a log beside it.
    if path is None or not os.path.exists(f"{path}-wal"):
        return contents
    if "!" in str(path):  # GDAL would look into an archive
        raise InputError("another program has it open; close it there first")
    return str(path)


def parts_beside(path: Path) -> list[Path]:
    """The files of the Shapefile that `path` is one of."""
    found = (each for each in path.parent.iterdir() if each.stem == path.stem)
    return [each for each in found if each.suffix.lower() in SHAPEFILE_PARTS]


def _shapefiles_in(archive: zipfile.ZipFile) -> list[str]:
    names = [name for name in archive.namelist() if name.lower().endswith(".shp")]
    return [name for name in names if not PurePosixPath(name).name.startswith("._")]  # of macOS


def _zipped(files: dict[str, bytes], shapefiles: list[str]) -> bytes:
    """An archive with the parts of these Shapefiles at its top."""
    by_name = {name[:-4] + name[-4:].lower(): data for name, data in files.items()}
    stems = distinct_names(Path(name).stem for name in shapefiles)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, stem in zip(shapefiles, stems, strict=True):
            for suffix in SHAPEFILE_PARTS:
                if (data := by_name.get(name[:-4] + suffix)) is not None:
                    archive.writestr(stem + suffix, data)
                elif suffix in (".shp", ".shx"):
                    raise InputError(f"the Shapefile's part {shown(stem + suffix)} is missing")
                elif suffix == ".dbf":
                    note(f"{shown(stem + suffix)} is missing, which holds the Shapefile's columns")
            if _is_cut_short(by_name[name[:-4] + ".shp"], by_name[name[:-4] + ".shx"]):
                raise InputError(f"it is damaged: {shown(stem + '.shp')} or its index is cut short")
    return buffer.getvalue()


def _is_cut_short(shapes: bytes, index: bytes) -> bool:
    """Whether a .shx or its .shp ends early. GDAL would take the lost shapes for missing ones."""
    if len(index) < max(2 * int.from_bytes(index[24:28]), 100):
        return True
    start, length = struct.unpack(">II", index[-8:]) if len(index) > 100 else (0, 0)
    # Some writers get one of the two wrong. Both count in words of two bytes.
    return len(shapes) < 2 * min(int.from_bytes(shapes[24:28]), start + 4 + length)


def _chosen(layers: dict[str, str | None], kinds: Sequence[str], choice: str | int | None) -> str:
    names = list(layers)
    if choice is not None:
        found = [name for name in names if name.casefold() == str(choice).casefold()]
        found = found or [name for i, name in enumerate(names, 1) if str(i) == str(choice)]
        if not found:
            raise InputError(f"{named('layer')} is {shown(choice)}, but it has {listed(names)}")
        return found[0]
    if not names:
        raise InputError("it holds no layer")
    fitting = ([n for n in names if kind in (layers[n] or "")] for kind in [*kinds, "Unknown", ""])
    if len(found := next(filter(None, fitting))) > 1:
        raise InputError(f"it has the layers {listed(found)}; choose one with {named('layer=')}")
    return found[0]


def _whole_parquet(contents: bytes) -> Layer:
    file = from_extra("pyarrow.parquet", "reading Parquet").ParquetFile(io.BytesIO(contents))
    _checks.within_size_limit(file.metadata.num_rows, "rows")
    return parquet_layer(file.read(use_threads=False), file.metadata.metadata)


def shape_column(metadata: dict[bytes, bytes] | None) -> str | None:
    """The name of that of a GeoParquet file, or None for plain Parquet."""
    described = (metadata or {}).get(b"geo")
    return json.loads(described)["primary_column"] if described else None


def parquet_layer(table: Any, metadata: dict[bytes, bytes] | None) -> Layer:
    """The layer in an Arrow table, from a Parquet file with this `metadata`."""
    table = table.drop_columns([n for n in table.column_names if n.startswith("__index_level_")])
    if not (described := (metadata or {}).get(b"geo")):
        return _layer(table, None, None)
    geo = json.loads(described)
    about = geo["columns"][geo["primary_column"]]
    if about["encoding"] != "WKB":
        raise InputError("its shapes are in GeoArrow's encoding; save it with that of WKB")
    crs = about.get("crs", "OGC:CRS84")
    unused = {*geo["columns"], about.get("covering", {}).get("bbox", {}).get("xmin", [""])[0]}
    table = table.drop_columns(list(unused & {*table.column_names} - {geo["primary_column"]}))
    return _layer(table, geo["primary_column"], json.dumps(crs) if isinstance(crs, dict) else crs)


def _layer(table: Any, geometry: str | None, crs: Any, name: str = "") -> Layer:
    """The layer in an Arrow table."""
    pairs = list(zip(table.column_names, table.columns, strict=True))
    shapes = None
    if geometry:
        shapes = _shapes(np.array(table[geometry].to_pylist(), object))
        pairs = [pair for pair in pairs if pair[0] != geometry]
    return Layer(shapes, [n.strip() for n, _ in pairs], [_array(c) for _, c in pairs], crs, name)


def _shapes(wkb: Array) -> Array:
    """The shapes in an array of WKB. A ring that was left open is closed."""
    import shapely

    with np.errstate(invalid="ignore"):
        shapes = shapely.from_wkb(wkb, on_invalid="fix")
    for row in np.flatnonzero(shapely.is_missing(shapes) & wkb.astype(bool)):
        raise InputError(
            f"feature {row + 1}: the geometry is not a whole point, line or polygon; surfaces in "
            "three dimensions are not read"
        )
    return shapes


def _array(column: Any) -> Array:
    """Numbers as such, and all else as objects. Whole numbers with gaps stay whole."""
    from pyarrow import types

    if types.is_floating(column.type) or (types.is_integer(column.type) and not column.null_count):
        return column.to_numpy()
    column.validate(full=True)
    return np.fromiter(column.to_pylist(), object, len(column))
