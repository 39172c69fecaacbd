"""Writing shapes with their columns as GeoPackage, Shapefile, FlatGeobuf or GeoParquet."""

import io
import json
import os
import re
import shutil
import sqlite3
import struct
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from discunion._checks import Array, Columns, from_extra
from discunion.errors import InputError, note
from discunion.io.atomic import (
    PathLike,
    cleaning_up_if_terminated,
    replacing,
    reporting_failures,
    uninterrupted,
    write_bytes,
)
from discunion.io.layers import LAYER_SUFFIXES
from discunion.io.layers.geojson_writing import write_features
from discunion.io.layers.gis_reading import GEOPACKAGE, SHAPEFILE_PARTS
from discunion.io.source import name_of
from discunion.io.suffixes import claims_a_format, suffix_of
from discunion.io.write import as_text
from discunion.patterns.tables.columns import listed, shown
from discunion.patterns.tables.table import distinct_names

_SHAPEFILE_INDEXES = (".qix", ".sbn", ".sbx")
_LONGEST_NAME = 10  # bytes, of a Shapefile's column
_KINDS = ("Point", "LineString", "MultiPolygon")  # by dimension
# GDAL overlooks failures to write, so what it cannot make in memory is checked afterwards.
_CUT_SHORT = "only a part of it could be written; is the disk full?"


def checked_suffix(path: PathLike) -> str:
    """The suffix of a layer's file, once it is known that this format can be written."""
    if not isinstance(path, str | os.PathLike) or not str(path).lower().endswith(LAYER_SUFFIXES):
        raise InputError(f"{shown(name_of(path))} must end in one of {' '.join(LAYER_SUFFIXES)}")
    suffix = "." + str(path).lower().rpartition(".")[2]
    inner = str(path)[: -len(suffix)]
    if suffix in (".shp", ".zip") and not Path(path).suffix:  # its parts are called after it
        raise InputError(f"cannot write {name_of(path)}: a Shapefile needs a name before {suffix}")
    if suffix == ".zip" and claims_a_format(inner) and suffix_of(inner) != ".shp":
        raise InputError(
            f"cannot write {name_of(path)}: a .zip holds a Shapefile, not {suffix_of(inner)}; "
            f"name it {name_of(os.path.splitext(inner)[0] + '.shp.zip')}"
        )
    if suffix != ".geojson":
        from_extra("pyarrow" if "parquet" in suffix else "pyogrio", f"writing {suffix}")
        from_extra("pyarrow", f"writing {suffix}")
    return suffix


def write_shapes(
    table: Columns, shapes: Array, crs: Any, path: PathLike, name: str, dimension: int = 2
) -> None:
    """Write a layer in the format of the suffix. Only a GeoPackage keeps its `name`."""
    if (suffix := checked_suffix(path)) == ".geojson":
        write_features(table, shapes, crs, path)
        return
    import pyarrow as pa

    names = distinct_names(["geometry", *table])[1:]
    names = _short_names(names) if suffix in (".shp", ".zip") else names
    columns = dict(zip(names, map(_arrow_column, table.values()), strict=True))
    features = pa.table(columns | {"geometry": pa.array(_as_wkb(shapes), pa.binary())})
    kind = _KINDS[dimension]
    if "parquet" in suffix:
        _write_parquet(features, kind, crs, path)
    elif suffix == ".gpkg":
        _write_geopackage(features, kind, crs, path, name)
    elif suffix == ".fgb":
        _write_flatgeobuf(features, kind, crs, path, name)
    else:
        _write_shapefile(features, kind, crs, Path(path))


def _as_wkb(shapes: Array) -> Array:
    """A layer has one kind of shape, so all polygons become multiple. Empty ones become null."""
    shapes = shapes.copy()
    shapes[shapely.is_empty(shapes)] = None
    for i in np.flatnonzero(shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION):
        shapes[i] = shapely.union_all(shapely.get_parts(shapes[i]))
    is_single = shapely.get_type_id(shapes) == shapely.GeometryType.POLYGON
    if is_single.any():
        shapes[is_single] = shapely.multipolygons(shapes[is_single, None])
    return shapely.to_wkb(shapes, output_dimension=2)


def _arrow_column(column: Array) -> Any:
    """Numbers, truth values and dates as they are, and all else as text."""
    import pyarrow as pa

    if column.dtype.kind in "iufbMO":
        try:
            array = pa.array(column, from_pandas=True)
        except (pa.ArrowException, OverflowError, UnicodeError):
            pass
        else:
            if re.match("u?int|float|double|bool|date|timestamp|string", str(array.type)):
                return array
    texts = (None if value is None or value is np.nan else as_text(value) for value in column)
    return pa.array([text and text.encode("utf-8", "replace") for text in texts], pa.string())


def _short_names(names: list[str]) -> list[str]:
    short: list[str] = []
    for name in names:
        ends = ["", *(f"_{i}" for i in range(2, len(names) + 2))]
        cut = (name.encode()[: _LONGEST_NAME - len(e)].decode(errors="ignore") + e for e in ends)
        short.append(next(each for each in cut if each.casefold() not in map(str.casefold, short)))
    if changed := [new for old, new in zip(names, short, strict=True) if old != new]:
        note(f"a Shapefile's columns have at most ten letters, so it has {listed(changed)}")
    return short


@contextmanager
def _noting_complaints(driver: str) -> Iterator[None]:
    """Make notes of GDAL's warnings, unless the block fails: those of a full disk mislead."""
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        yield
    for complaint in complaints:
        if complaint.category is RuntimeWarning:  # from GDAL, as of text that it cut short
            said = re.sub("'.{40,}'", "'...'", " ".join(str(complaint.message).split()))
            note(f"the {driver} format: {said[:200]}")


def _write(
    features: Any,
    kind: str,
    crs: Any,
    to: Path | io.BytesIO,
    driver: str,
    name: str,
    **options: str,
) -> None:
    import pyogrio

    if "!" in str(to):  # GDAL would write elsewhere
        raise OSError("a GIS layer cannot be written in a folder with ! in its name")
    try:
        pyogrio.raw.write_arrow(
            features,
            str(to) if isinstance(to, Path) else to,
            layer=name,
            driver=driver,
            geometry_name="geometry",
            geometry_type=kind,
            crs=crs and crs.to_wkt(),
            layer_options=options,
        )
    except (RuntimeError, ValueError) as error:
        reason = " ".join(str(error).split()).rpartition(") failed: ")[2]  # without the SQL
        raise OSError(reason[:200]) from None


def _write_flatgeobuf(features: Any, kind: str, crs: Any, path: PathLike, name: str) -> None:
    with reporting_failures(path), _noting_complaints("FlatGeobuf"):
        # An index would reorder the rows, and takes no empty shapes.
        _write(features, kind, crs, file := io.BytesIO(), "FlatGeobuf", name, SPATIAL_INDEX="NO")
    write_bytes(file.getvalue(), path)


def _write_geopackage(features: Any, kind: str, crs: Any, path: PathLike, name: str) -> None:
    """The layer goes into a copy of the file, which then replaces it."""
    key, geometry = distinct_names([*features.column_names, "fid", "geom"])[-2:]
    with replacing(path) as temporary, _noting_complaints("GPKG"), ExitStack() as logs:
        for log in "journal", "wal", "shm":  # which SQLite may leave after a failure
            logs.callback(Path(f"{temporary}-{log}").unlink, missing_ok=True)
        kept = _copy_geopackage(Path(path).resolve(), temporary)
        # Its names are alike in upper and lower case.
        name = next((each for each in kept if each.casefold() == name.casefold()), name)
        _write(features, kind, crs, temporary, "GPKG", name, FID=key, GEOMETRY_NAME=geometry)
        is_pending = os.path.exists(f"{temporary}-wal")  # the last changes are only in that log
        if is_pending or not _has_whole_layer(temporary, name, len(features)):
            raise OSError(_CUT_SHORT)
        if not {*kept} <= {*_layers_in(temporary)}:
            raise OSError("its other layers could not be kept")


def _copy_geopackage(path: Path, copy: Path) -> list[str]:
    """Copy what there is to keep, and list its layers."""
    if not path.is_file() or not path.stat().st_size:
        return []
    if any(os.path.exists(f"{path}-{log}") for log in ("wal", "journal")):
        raise OSError("another program has it open; close it there, or write to another file")
    with open(path, "rb") as file:
        if file.read(len(GEOPACKAGE)) != GEOPACKAGE:
            raise OSError("it exists, and is no GeoPackage")
    shutil.copyfile(path, copy)
    return _layers_in(copy)


def _layers_in(path: Path) -> list[str]:
    try:
        with closing(sqlite3.connect(path)) as database:
            return [name for (name,) in database.execute("SELECT table_name FROM gpkg_contents")]
    except sqlite3.Error as error:
        raise OSError(f"it is no sound GeoPackage ({error})") from None


def _has_whole_layer(path: Path, name: str, n_features: int) -> bool:
    """Whether the layer has all its rows, and the index that GDAL adds as it closes the file."""
    rows = 'SELECT count(*) FROM "{}"'.format(name.replace('"', '""'))
    extensions = "SELECT extension_name FROM gpkg_extensions WHERE table_name = ?"
    with suppress(sqlite3.Error), closing(sqlite3.connect(path)) as database:
        has_index = ("gpkg_rtree_index",) in database.execute(extensions, [name]).fetchall()
        return has_index and database.execute(rows).fetchall() == [(n_features,)]
    return False


def shapefile_paths(path: PathLike) -> dict[str, Path]:
    """By suffix, the files that writing a Shapefile replaces or removes."""
    main = Path(path)
    if main.is_symlink() and (target := Path(os.path.realpath(main))).suffix.lower() == ".shp":
        main = target  # whose other parts lie beside it, and not beside the link
    case = str.upper if main.suffix.isupper() else str
    others = {each: main.with_suffix(case(each)) for each in SHAPEFILE_PARTS + _SHAPEFILE_INDEXES}
    return others | {".shp": main}


def _write_shapefile(features: Any, kind: str, crs: Any, path: Path) -> None:
    """Its parts are all complete before any replaces an old one."""
    with (
        cleaning_up_if_terminated(),
        reporting_failures(path),
        tempfile.TemporaryDirectory() as folder,
        ExitStack() as replacements,
    ):
        parts = _shapefile_in(Path(folder), features, kind, crs)
        if path.suffix.lower() == ".zip":
            temporary = replacements.enter_context(replacing(path))
            with zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive:
                for suffix, part in parts.items():
                    archive.write(part, path.stem.removesuffix(".shp") + suffix)
            return
        paths = shapefile_paths(path)
        for suffix, part in parts.items():
            shutil.copyfile(part, replacements.enter_context(replacing(paths[suffix])))
        with uninterrupted():  # or old and new parts would be mixed
            replacements.close()
            for stale in paths.keys() - parts.keys():
                paths[stale].unlink(missing_ok=True)


def _shapefile_in(folder: Path, features: Any, kind: str, crs: Any) -> dict[str, Path]:
    """Write one in an empty folder, and return its parts by their suffixes."""
    with _noting_complaints("ESRI Shapefile"):
        _write(features, kind, crs, folder / "a.shp", "ESRI Shapefile", "a", ENCODING="UTF-8")
        parts = {part.suffix: part for part in sorted(folder.iterdir())}
        if not _is_whole_shapefile({end: parts[end].read_bytes() for end in parts}, len(features)):
            raise OSError(f"{_CUT_SHORT} It is first made in {folder.parent}")
    return parts


def _is_whole_shapefile(parts: dict[str, bytes], n_features: int) -> bool:
    """Whether each part is as long as the format and its own header say."""
    shapes, index, table = (parts.get(suffix, b"") for suffix in (".shp", ".shx", ".dbf"))
    if len(index) != 100 + 8 * n_features or len(table) < 32:
        return False
    n_rows, header_size, row_size = struct.unpack_from("<IHH", table, 4)
    system = re.sub(rb'"[^"]*"', b"", parts.get(".prj", b"[]"))
    return (
        all(len(part) == 2 * int.from_bytes(part[24:28]) >= 100 for part in (shapes, index))
        and (n_rows, len(table)) == (n_features, header_size + n_features * row_size + 1)
        and table.find(0, header_size) < 0  # zeros are rows that were lost before room came back
        and system.count(b"[") == system.count(b"]") > 0
        and parts.get(".cpg") == b"UTF-8"
    )


def _write_parquet(features: Any, kind: str, crs: Any, path: PathLike) -> None:
    from pyarrow import parquet

    column = {"encoding": "WKB", "geometry_types": [kind], "crs": crs and crs.to_json_dict()}
    geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": column}}
    with replacing(path) as temporary, open(temporary, "wb") as file:
        parquet.write_table(features.replace_schema_metadata({"geo": json.dumps(geo)}), file)
