"""Reading a layer of a GeoPackage, Shapefile, FlatGeobuf or GeoParquet file."""

import io
import json
import os
import re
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
from discunion.patterns.tables import frames
from discunion.patterns.tables.columns import ColumnRequest, listed, shown
from discunion.patterns.tables.table import Table, distinct_names

GEOPACKAGE = b"SQLite format 3\0"
_SHAPEFILE, PARQUET, _ZIP = b"\x00\x00\x27\x0a", b"PAR1\x15", b"PK\x03\x04"
_FLATGEOBUF = b"fgb\x03fgb"
SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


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
    """A row for each point, or each line of two points, with the layer's columns."""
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

    points, columns = frames.vertices_of(parts, request, place), [each[rows] for each in columns]
    return frames.located_table(headers, columns, request, place, points, layer.crs)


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
        meta, table = pyogrio.raw.read_arrow(
            opened, layer=name, return_fids=has_key, encoding=encoding if is_shapefile else None
        )
        if 0 <= about["features"] != len(table):
            raise InputError(
                f"it is damaged: {len(table):,} of {about['features']:,} features read"
            )
        geometry = meta["geometry_type"] and (meta["geometry_name"] or "wkb_geometry")
        crs = None if re.match(r'\w+\["Undefined', meta["crs"] or "") else meta["crs"]
        return _layer(table, geometry, crs, name if len(layers) > 1 else "")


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
        raise InputError(f"it is damaged, or holds no layer ({reason:.150})") from None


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
        return _zipped({str(each): each.read_bytes() for each in _parts_beside(path)}, [str(path)])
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


def _parts_beside(path: Path) -> list[Path]:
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
    return buffer.getvalue()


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
    import shapely

    pairs = list(zip(table.column_names, table.columns, strict=True))
    shapes = None
    if geometry:
        with np.errstate(invalid="ignore"):
            shapes = shapely.from_wkb(np.array(table[geometry].to_pylist(), object))
        pairs = [pair for pair in pairs if pair[0] != geometry]
    return Layer(shapes, [n.strip() for n, _ in pairs], [_array(c) for _, c in pairs], crs, name)


def _array(column: Any) -> Array:
    """Numbers as such, and all else as objects. Whole numbers with gaps stay whole."""
    from pyarrow import types

    if types.is_floating(column.type) or (types.is_integer(column.type) and not column.null_count):
        return column.to_numpy()
    column.validate(full=True)
    return np.fromiter(column.to_pylist(), object, len(column))
