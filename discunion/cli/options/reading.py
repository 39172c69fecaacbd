"""The flags that say how a file is written: one for each keyword of the readers."""

from collections.abc import Sequence
from typing import Any

import discunion as du
from discunion.cli.options.flags import Decorator, flag_table, number, whole
from discunion.cli.options.usage import check_usage, take_given
from discunion.cli.options.window_flags import file_and_layer
from discunion.cli.wording import standing_for

_TITLE = "Reading the file (most files need none of these)"
_COLUMN = {"metavar": "NAME|N"}
_SETTINGS: dict[str, dict[str, Any]] = {
    "x_column": _COLUMN | {"help": "The column of x, by name or by position from 1."},
    "y_column": _COLUMN | {"help": "The column of y."},
    "radius_column": _COLUMN | {"help": "The column of radii."},
    "diameter_column": _COLUMN | {"help": "The column of diameters."},
    "area_column": _COLUMN | {"help": "The column of the discs' areas."},
    "radius_unit": {"metavar": "UNIT", "help": "The unit of radii that state none, such as m."},
    "distance_column": _COLUMN | {"help": "The column of distances from a plot's centre."},
    "azimuth_column": _COLUMN | {"help": "The column of their azimuths, clockwise from north."},
    "type_column": _COLUMN | {"help": "The column of types."},
    "length_column": _COLUMN | {"help": "The column of the lengths of segments."},
    "angle_column": _COLUMN | {"help": "The column of their angles."},
    "angle_unit": {"metavar": "UNIT", "help": "radians or degrees."},
    "delimiter": {"metavar": "CHAR", "help": "One character, or tab or space."},
    "decimal": {"metavar": "MARK", "help": "The decimal mark: '.' or ','."},
    "encoding": {"metavar": "NAME", "help": "A code page such as cp1251."},
    "sheet": _COLUMN | {"help": "The sheet of a workbook."},
    "layer": _COLUMN | {"help": "The layer of a GeoPackage."},
    "comment": {"metavar": "TEXT", "help": "What starts a comment line; '' for nothing."},
    "skip_lines": {"metavar": "N", "type": whole, "help": "Lines to pass over at the top."},
    "planar": {"is_flag": True, "help": "Accept coordinates that look like degrees."},
    "crs": {"metavar": "CODE", "help": "The system of a file that states none, as EPSG:32633."},
    "xy_unit": {"metavar": "UNIT", "help": "The unit of x and y, such as m, to convert sizes to."},
    "max_distortion": {
        "metavar": "SHARE",
        "type": number,
        "help": "The error in areas that projecting degrees may cause.  [default: 1e-4]",
    },
    "skip_missing": {"is_flag": True, "help": "Leave out the rows that lack a needed value."},
    "frame": {"metavar": "N", "type": int, "help": "The frame of a dump, from 1; -1 is the last."},
}
# The kinds of pattern, each with the settings that not all have.
_BEARINGS = ("distance_column", "azimuth_column")
_OWN_SETTINGS = {
    "discs": ("radius_column", "diameter_column", "area_column", "radius_unit", *_BEARINGS),
    "points": _BEARINGS,
    "typed points": ("type_column", *_BEARINGS),
    "segments": ("length_column", "angle_column", "angle_unit"),
}


def reading_flags(kind: str | None = None) -> Decorator:
    """The flags for one kind of pattern, or for all."""
    names = _settings_for(kind) if kind else _SETTINGS
    return flag_table(_TITLE, {name: _SETTINGS[name] for name in names})


def take_reading_settings(flags: dict[str, Any]) -> dict[str, Any]:
    """Remove the reading flags from `flags`, and return those that were given."""
    return take_given(flags, [name for name in _SETTINGS if name in flags])


def kind_of_pattern(model: Any) -> str:
    """What the patterns of a model are made of."""
    from discunion.models.base.declare import CARDS

    return CARDS[type(getattr(model, "model", model))].pattern


def read_pattern(
    kind: str,
    file: str,
    settings: dict[str, Any],
    radius: float | None = None,
    radius_flag: str = "--radius",
    group_by: Sequence[str] = (),
) -> Any:
    """Read `file`. `radius_flag` is the command's flag for the `radius` of bare points.

    With `group_by` it gives the values in those columns, and the discs of each group.
    """
    from discunion.io.disc_files import read_disc_groups
    from discunion.io.source import name_of

    file, layer = file_and_layer(file)
    settings = settings if layer is None else {**settings, "layer": layer}
    usage = " ".join(f"[{name}]" for name in _settings_for(kind))
    check_usage(f"a file of {kind}", usage, settings)
    if kind == "discs":
        with standing_for(radius=radius_flag):
            if group_by:
                return read_disc_groups(file, group_by, radius=radius, **settings)
            return du.read_discs(file, radius=radius, **settings)
    if radius is not None:
        raise du.InputError(f"a file of {kind} does not take {radius_flag}")
    if kind == "segments":
        return du.read_segments(file, **settings)
    if kind == "points":
        return du.read_points(file, type_column="", **settings)
    points = du.read_points(file, **settings)
    if points.types is None:
        raise du.InputError(f"{name_of(file)}: no column is called type; pass --type-column")
    return points


def _settings_for(kind: str) -> list[str]:
    foreign = {name for names in _OWN_SETTINGS.values() for name in names} - {*_OWN_SETTINGS[kind]}
    return [name for name in _SETTINGS if name not in foreign]
