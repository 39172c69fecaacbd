"""Writing shapes with their columns as GeoPackage, Shapefile, FlatGeobuf or GeoParquet."""

import json
import os
import re
import shutil
import sqlite3
import tempfile
import warnings
import zipfile
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from discunion._checks import Array, Columns, from_extra
from discunion.errors import InputError, note
from discunion.io.atomic import PathLike, replacing, reporting_failures
from discunion.io.layers import LAYER_SUFFIXES
from discunion.io.layers.geojson_writing import write_features
from discunion.io.layers.gis_reading import GEOPACKAGE, SHAPEFILE_PARTS
from discunion.io.source import name_of
from discunion.io.write import as_text
from discunion.patterns.tables.columns import listed, shown
from discunion.patterns.tables.table import distinct_names

_SHAPEFILE_INDEXES = (".qix", ".sbn", ".sbx")
_LONGEST_NAME = 10  # bytes, of a Shapefile's column
_KINDS = ("Point", "LineString", "MultiPolygon")  # by dimension


def checked_suffix(path: PathLike) -> str:
    """The suffix of a layer's file, once it is known that this format can be written."""
    if not isinstance(path, str | os.PathLike) or not str(path).lower().endswith(LAYER_SUFFIXES):
        raise InputError(f"{shown(name_of(path))} must end in one of {' '.join(LAYER_SUFFIXES)}")
    suffix = "." + str(path).lower().rpartition(".")[2]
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
        with replacing(path) as temporary:
            # An index would reorder the rows, and takes no empty shapes.
            _write(features, kind, crs, temporary, "FlatGeobuf", name, SPATIAL_INDEX="NO")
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


def _write(
    features: Any, kind: str, crs: Any, path: Path, driver: str, name: str, **options: str
) -> None:
    import pyogrio

    if "!" in str(path):  # GDAL would write elsewhere
        raise OSError("a GIS layer cannot be written in a folder with ! in its name")
    with warnings.catch_warnings(record=True) as complaints:
        warnings.simplefilter("always")
        try:
            pyogrio.raw.write_arrow(
                features,
                str(path),
                layer=name,
                driver=driver,
                geometry_name="geometry",
                geometry_type=kind,
                crs=crs and crs.to_wkt(),
                layer_options=options,
            )
        except (RuntimeError, ValueError) as error:
            raise OSError(" ".join(str(error).split())[:200]) from None
    for complaint in complaints:
        if complaint.category is RuntimeWarning:  # from GDAL, as of text that it cut short
            said = re.sub("'.{40,}'", "'...'", " ".join(str(complaint.message).split()))
            note(f"the {driver} format: {said[:200]}")


def _write_geopackage(features: Any, kind: str, crs: Any, path: PathLike, name: str) -> None:
    """The layer goes into a copy of the file, which then replaces it."""
    key, geometry = distinct_names([*features.column_names, "fid", "geom"])[-2:]
    with replacing(path) as temporary:
        kept = _copy_geopackage(Path(path).resolve(), temporary)
        # Its names are alike in upper and lower case.
        name = next((each for each in kept if each.casefold() == name.casefold()), name)
        _write(features, kind, crs, temporary, "GPKG", name, FID=key, GEOMETRY_NAME=geometry)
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


def _write_shapefile(features: Any, kind: str, crs: Any, path: Path) -> None:
    """Its parts are all complete before any replaces an old one."""
    with reporting_failures(path), tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        _write(features, kind, crs, Path(folder, "a.shp"), "ESRI Shapefile", "a", ENCODING="UTF-8")
        parts = {part.suffix: part for part in sorted(Path(folder).iterdir())}
        if path.suffix.lower() == ".zip":
            temporary = stack.enter_context(replacing(path))
            with zipfile.ZipFile(temporary, "w", zipfile.ZIP_DEFLATED) as archive:
                for suffix, part in parts.items():
                    archive.write(part, path.stem.removesuffix(".shp") + suffix)
            return
        case = str.upper if path.suffix.isupper() else str
        for suffix, part in parts.items():
            shutil.copyfile(part, stack.enter_context(replacing(path.with_suffix(case(suffix)))))
        stack.close()
        for stale in {*SHAPEFILE_PARTS, *_SHAPEFILE_INDEXES} - {*parts}:
            path.with_suffix(case(stale)).unlink(missing_ok=True)


def _write_parquet(features: Any, kind: str, crs: Any, path: PathLike) -> None:
    from pyarrow import parquet

    column = {"encoding": "WKB", "geometry_types": [kind], "crs": crs and crs.to_json_dict()}
    geo = {"version": "1.0.0", "primary_column": "geometry", "columns": {"geometry": column}}
    with replacing(path) as temporary, open(temporary, "wb") as file:
        parquet.write_table(features.replace_schema_metadata({"geo": json.dumps(geo)}), file)
