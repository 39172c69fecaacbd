"""The words of a column's header, and the unit that it states."""

import re
import unicodedata
from fractions import Fraction

METRES = {
    "nm": Fraction(1, 10**9),
    "um": Fraction(1, 10**6),
    "mm": Fraction(1, 1000),
    "cm": Fraction(1, 100),
    "dm": Fraction(1, 10),
    "m": Fraction(1),
    "km": Fraction(1000),
    "in": Fraction("0.0254"),
    "ft": Fraction("0.3048"),
    "yd": Fraction("0.9144"),
    "mi": Fraction("1609.344"),
    "nmi": Fraction(1852),
    # For areas, the side of the square.
    "ha": Fraction(100),
    "acre": Fraction(4046.8564224**0.5),
}
AREA_UNITS = frozenset(["ha", "acre"])
_PREFIXES = {
    "nano": "n",
    "micro": "u",
    "milli": "m",
    "centi": "c",
    "deci": "d",
    "kilo": "k",
    "": "",
}
_UNIT_SPELLINGS = {
    **{unit: unit for unit in [*METRES, "px", "deg"]},
    **{
        word + end: f"{letter}m" for word, letter in _PREFIXES.items() for end in ["metre", "meter"]
    },
    **{"μm": "um", "micron": "um", "inch": "in", "inches": "in", "foot": "ft", "feet": "ft"},
    **{"yard": "yd", "mile": "mi", "pixel": "px", "pix": "px", "degree": "deg"},
    **{"hectare": "ha", "ac": "acre", "ftus": "ft", "usft": "ft"},
}
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_CAMEL_UNIT = re.compile(r"(?<=[a-z]{3})(?=(?:[NUMCDK]m|N?M|Nmi|Ft|Px|Ha|Acres)2?$)")
_NAUTICAL_MILES = re.compile(
    r"(?:nautical|naut|sea|(?<![a-z])n)[ _.-]{0,2}mi(?:les?)?(?![a-z])", re.I
)


def split_header(header: str) -> tuple[list[str], str | None]:
    """The words of a header in lower case, and its unit if it states a known one."""
    text = unicodedata.normalize("NFKC", header[:200]).replace("°", " deg ")
    text = _NAUTICAL_MILES.sub(" nmi", _CAMEL_UNIT.sub(" ", text)).replace("^2", "2")
    words = words_of(_BRACKETED.sub(" ", text))
    units = [unit for inside in _BRACKETED.findall(text) if (unit := unit_named(inside))]
    if len(words) > 1 and (unit := unit_named(words[-1])):
        return words[: -2 if words[-2] in ("in", "sq", "square") else -1], unit
    return words, units[0] if units else None


def unit_named(text: str) -> str | None:
    """The symbol of the unit that `text` spells, such as "m" for "in Metres" or "m²"."""
    text = _NAUTICAL_MILES.sub(" nmi", unicodedata.normalize("NFKC", text))
    word = "".join(words_of(text.replace("°", "deg").replace("^2", "2"))[-1:])
    word = word.removeprefix("sq").removesuffix("2")
    singular = word.removesuffix("s") if len(word) > 3 else word  # "ms" is not metres
    return _UNIT_SPELLINGS.get(word) or _UNIT_SPELLINGS.get(singular)


def unit_of_size(header: str) -> str | None:
    """The unit of a column that is known to hold lengths or areas. It may be the whole header."""
    return split_header(header)[1] or unit_named(_BRACKETED.sub(" ", header[:200]))


def words_of(text: str) -> list[str]:
    """The words of `text`, in lower case."""
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", text).casefold())
