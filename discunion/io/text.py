"""Turning the bytes of a file into text."""

import codecs
import json
import re
from collections.abc import Callable
from typing import Any

from discunion.errors import InputError, named, note
from discunion.io.source import naming, read_contents
from discunion.patterns.tables.columns import shown

_BYTE_ORDER_MARKS = {  # UTF-32's begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CONTROL_CHARACTER = re.compile("[\x00-\x08\x0e-\x19]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_ESCAPED_BYTES_AS_CP1252 = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)
}
_XML_ROOT = re.compile(r"\s*(?:<!--.*?-->\s*|<[?!][^<]*)*+<(?:\w+:)?(\w+)", re.S)
TO_GEOPACKAGE = "convert it to a GeoPackage, in QGIS or with ogr2ogr"
_MARKUP_ADVICE = {
    "KML": TO_GEOPACKAGE,
    "GPX": TO_GEOPACKAGE,
    "SVG": "put its coordinates in a CSV file, or export it as a PNG image",
}


def read_text(source: Any, encoding: str | None = None) -> str:
    """The text of a path, "-" or an open file, as `decode` gives it. Errors name the file."""
    with naming(source):
        return decode(read_contents(source), encoding)


def decode(contents: bytes | str, encoding: str | None = None, lines_before: int = 0) -> str:
    """Text without byte-order marks or NUL padding, and with every line end a line feed.

    Messages count lines as if the `contents` had so many before them.
    """
    if isinstance(contents, str):
        text = contents
    elif encoding := encoding or _marked_encoding(contents):
        text = _decode_strictly(contents, encoding, lines_before)
    else:
        text = contents.decode("utf-8", "surrogateescape")
    if len(_CONTROL_CHARACTER.findall(text[:4096].rstrip("\0"))) > 8 + len(text[:4096]) // 32:
        raise InputError("it is not text, nor a format that can be read; save it as CSV")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    text = text.replace("\ufeff", "").rstrip("\0\x1a")
    refuse_markup(text)
    return text if text.isascii() else _guess_escaped_bytes(text, lines_before)


def refuse_markup(text: str) -> None:
    """Refuse KML, GPX and SVG by name."""
    root = _XML_ROOT.match(text[:4096].lstrip("\ufeff"))
    if root and (name := root[1].upper()) in _MARKUP_ADVICE:
        raise InputError(f"it is {name}, which cannot be read; {_MARKUP_ADVICE[name]}")


def is_wide(start: bytes, encoding: str | None) -> bool:
    """Whether text with this `start` takes more than a byte for a line end."""
    return bool(_marked_encoding(start) or re.search("(?i)u(tf)?.?(16|32)", encoding or ""))


def parse_json(text: str, make_object: Callable[..., Any] | None = None) -> Any:
    """The value in `text`. `make_object` is given the pairs of each object."""
    try:
        return json.loads(text, object_pairs_hook=make_object)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: invalid JSON: {error.msg}") from None
    except (RecursionError, ValueError):
        raise InputError("invalid JSON: nested too deeply, or a number is too long") from None


def as_list(name: str, value: Any) -> list[Any]:
    """A value in a JSON file, if it is a list."""
    if not isinstance(value, list):
        raise InputError(f"{name} must be a list, not {shown(value)}")
    return value


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by the zero half of each ASCII character.
    even, odd = data[0:256:2], data[1:256:2]
    if 2 * odd.count(0) > len(odd) and 8 * even.count(0) < len(even):
        return "utf-16-le"
    if 2 * even.count(0) > len(even) and 8 * odd.count(0) < len(odd):
        return "utf-16-be"
    return None


def _decode_strictly(data: bytes, encoding: str, lines_before: int) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = lines_before + data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"line {line} is not {encoding}; check {named('encoding=')}") from None
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{named('encoding')} is unknown: {shown(encoding)}") from None


def _guess_escaped_bytes(text: str, lines_before: int) -> str:
    """Digits and delimiters are the same in all code pages, so a wrong guess spoils only labels."""
    escaped = _ESCAPED_BYTE.search(text)
    if not escaped:
        return text
    line = lines_before + text.count("\n", 0, escaped.start()) + 1
    note(
        f"line {line} is not UTF-8, and was read as Windows-1252; "
        f"if labels look wrong, pass {named('encoding=')}"
    )
    return text.translate(_ESCAPED_BYTES_AS_CP1252)
