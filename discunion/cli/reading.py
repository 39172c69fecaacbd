"""The flags that say how a file of discs is written: one for each keyword of `read_discs`."""

from typing import TYPE_CHECKING, Any

import discunion as du
from discunion.cli.flags import section, together, whole

if TYPE_CHECKING:
    from discunion.patterns.discs import Discs

_flag = section("Reading the file (most files need none of these)")
_COLUMN = {"metavar": "NAME|N"}
_SETTINGS: dict[str, dict[str, Any]] = {
    "x_column": _COLUMN | {"help": "The column of x, by name or by position from 1."},
    "y_column": _COLUMN | {"help": "The column of y."},
    "radius_column": _COLUMN | {"help": "The column of radii."},
    "diameter_column": _COLUMN | {"help": "The column of diameters."},
    "delimiter": {"metavar": "CHAR", "help": "One character, or tab or space."},
    "decimal": {"metavar": "MARK", "help": "The decimal mark: '.' or ','."},
    "encoding": {"metavar": "NAME", "help": "A code page such as cp1251."},
    "sheet": _COLUMN | {"help": "The sheet of a workbook."},
    "comment": {"metavar": "TEXT", "help": "What starts a comment line; '' for nothing."},
    "skip_lines": {"metavar": "N", "type": whole, "help": "Lines to pass over at the top."},
    "planar": {"is_flag": True, "help": "Accept coordinates that look like degrees."},
}

reading_flags = together(
    *(_flag("--" + name.replace("_", "-"), **settings) for name, settings in _SETTINGS.items())
)


def take_reading_settings(flags: dict[str, Any]) -> dict[str, Any]:
    """Remove the reading flags from `flags`, and return those that were given."""
    settings = {name: flags.pop(name) for name in _SETTINGS}
    return {name: value for name, value in settings.items() if value not in (None, False)}


def read_discs(
    file: str, settings: dict[str, Any], radius: float | None, radius_flag: str = "--radius"
) -> "Discs":
    """Read `file`. `radius_flag` is the command's flag for the `radius` of bare points."""
    from discunion.patterns.columns import setting

    try:
        return du.read_discs(file, radius=radius, **settings)
    except du.InputError as error:
        raise du.InputError(str(error).replace(setting("radius"), radius_flag)) from None
