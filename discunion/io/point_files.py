"""Reading and writing points, with or without types."""

from typing import IO, Any

from discunion.io.atomic import PathLike
from discunion.io.options import Options, meanings
from discunion.io.tables.formats import chosen_columns, table_from
from discunion.io.tables.labels import points_in, type_cells
from discunion.io.write import write_table
from discunion.patterns.crs import CrsLike
from discunion.patterns.ground import MAX_DISTORTION
from discunion.patterns.points import Points, PointsLike, as_points
from discunion.patterns.tables.frames import point_request


def read_points(
    source: Any,
    *,
    x_column: str | int | None = None,
    y_column: str | int | None = None,
    type_column: str | int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    comment: str | None = None,
    skip_lines: int = 0,
    planar: bool = False,
    crs: CrsLike = None,
    xy_unit: str | None = None,
    skip_missing: bool = False,
    frame: int | None = None,
    layer: str | int | None = None,
    max_distortion: float = MAX_DISTORTION,
    distance_column: str | int | None = None,
    azimuth_column: str | int | None = None,
) -> Points:
    r"""Read points, and their types if they have any, from whatever `read_discs` takes.

    Parameters
    ----------
    source, x_column, y_column, delimiter, decimal, encoding, sheet, comment, skip_lines, planar
        As for `read_discs`.
    crs, xy_unit, skip_missing, frame, layer, max_distortion, distance_column, azimuth_column
        As for `read_discs`.
    type_column : str or int, optional
        The name of the column of types, or its position from 1, or "" for none. By default it
        is the one called "type", if there is one. Types are whole numbers or text.

    Returns
    -------
    Points
        Other columns are left out.

    Examples
    --------
    >>> from io import StringIO
    >>> read_points(StringIO("X;Y;Type\n0,5;1;on\n2;3;off\n")).types.tolist()
    ['on', 'off']
    """
    chosen = chosen_columns(x=x_column, y=y_column, type=type_column)
    chosen |= chosen_columns(distance=distance_column, azimuth=azimuth_column)
    settings = meanings(planar, crs, xy_unit, skip_missing, max_distortion)
    request = point_request(chosen, **settings)
    options = Options(delimiter, decimal, encoding, sheet, comment, skip_lines, frame, layer)
    with table_from(source, request, options) as table:
        return points_in(table, type_column, skip_missing)


def write_points(points: PointsLike, path: PathLike | IO[str]) -> None:
    """Write points as a CSV file that `read_points` reads back bit for bit.

    Parameters
    ----------
    points : Points or array_like, shape (n, 2)
        The columns are x, y and, if there are types, type.
    path : path, "-" or open text file
        As for `write_table`.

    Examples
    --------
    >>> import discunion as du
    >>> write_points(du.Points([(0, 0.1), (-2, 3)], ["on", "off"]), "-")
    x,y,type
    0.0,0.1,on
    -2.0,3.0,off
    """
    points = as_points(points)
    types = {} if points.types is None else {"type": type_cells(points.types)}
    write_table(points.table() | types, path)
