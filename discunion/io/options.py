"""The settings that say how a file is written, where it does not say so itself."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

from discunion import _checks
from discunion.errors import InputError
from discunion.patterns.crs import CrsLike, checked_crs
from discunion.patterns.ground import MAX_DISTORTION
from discunion.patterns.tables.columns import shown
from discunion.patterns.tables.headers import AREA_UNITS, METRES, unit_named

_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_DECIMAL_NAMES = {"point": ".", "comma": ","}
_WORST_DISTORTION = 0.1  # some 3,000 km from the centre


@dataclass
class Options:
    """Checked settings, as `read_discs` describes them. None leaves one to be detected."""

    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None
    comment: str | None = None
    skip_lines: int = 0
    frame: int | None = None
    layer: str | int | None = None

    def __post_init__(self) -> None:
        self.skip_lines = min(_checks.count("skip_lines", self.skip_lines), _checks.MAX_DISCS)
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(str(self.delimiter), str(self.delimiter))
            if len(self.delimiter) != 1 or self.delimiter in '"\r\n\0.-0123456789':
                raise _refusal(
                    "delimiter", "a character such as ';', or tab or space", self.delimiter
                )
        if self.decimal is not None:
            self.decimal = _DECIMAL_NAMES.get(str(self.decimal), str(self.decimal))
            if self.decimal not in (".", ","):
                raise _refusal("decimal", "'.' or ','", self.decimal)
        if not isinstance(self.comment, str | None):
            raise _refusal("comment", "the text that starts a comment", self.comment)
        is_whole = isinstance(self.frame, Integral) and not isinstance(self.frame, bool)
        if self.frame is not None and not (is_whole and self.frame):
            raise _refusal("frame", "a position from 1, or from -1 for the last", self.frame)


def meanings(
    planar: bool = False,
    crs: CrsLike = None,
    xy_unit: str | None = None,
    skip_missing: bool = False,
    max_distortion: float = MAX_DISTORTION,
    radius_unit: str | None = None,
) -> dict[str, Any]:
    """The checked settings that a `ColumnRequest` holds."""
    if _checks.positive("max_distortion", max_distortion) > _WORST_DISTORTION:
        raise _refusal("max_distortion", f"at most {_WORST_DISTORTION}", max_distortion)
    return {
        "planar": planar,
        "crs": None if crs is None else checked_crs(crs),
        "xy_unit": _unit("xy_unit", xy_unit),
        "skip_missing": skip_missing,
        "max_distortion": max_distortion,
        "radius_unit": _unit("radius_unit", radius_unit),
    }


def _unit(keyword: str, text: str | None) -> str | None:
    unit = None if text is None else "nmi" if text == "NM" else unit_named(str(text))
    if text is not None and unit not in {*METRES, "px"} - AREA_UNITS:
        raise _refusal(keyword, "a unit of length such as m, cm, ft or px", text)
    return unit


def _refusal(keyword: str, expected: str, value: object) -> InputError:
    return _checks.refusal(keyword, f"must be {expected}, not {shown(value)}")
