"""Refusing to write a file under a name that claims another format."""

import os
from typing import Any

from discunion.errors import InputError
from discunion.io.layers import LAYER_SUFFIXES
from discunion.io.source import name_of

# The suffixes that suit each format of text, the usual one first.
_SUITING = {
    "CSV": (".csv", ".tsv"),
    "JSON": (".json", ".yaml", ".yml"),
    "GeoJSON": (".geojson", ".json"),
    "SVG": (".svg", ".xml", ".html", ".htm"),
}
_OTHER_FORMATS = """
    .xlsx .xlsm .xlsb .xls .ods .doc .docx .odt .rtf .tex .toml .jsonl .ndjson
    .npy .npz .pkl .pickle .mat .rds .rda .rdata .sav .dta .h5 .hdf .hdf5 .nc
    .pq .feather .arrow .orc .avro .db .sqlite .mdb .accdb
    .gz .bz2 .xz .zst .lz4 .7z .rar .tar .tgz .svgz .shz
    .kml .kmz .gpx .gml .dxf .dwg .gdb .mif .topojson .wkt .wkb .las .laz
    .dbf .shx .prj .cpg .wld .tfw .pgw .jgw
    .png .jpg .jpeg .gif .bmp .tif .tiff .webp .pbm .pgm .ppm .pdf .eps .ps
"""
# Any other suffix, such as .txt or .dat, says nothing of a format.
_CLAIMING = {*_OTHER_FORMATS.split(), *LAYER_SUFFIXES}.union(*_SUITING.values())


def suffix_of(path: Any) -> str:
    """The suffix in lower case, without any :LAYER. An open file has none."""
    name = os.fsdecode(path) if isinstance(path, str | os.PathLike) else ""
    return os.path.splitext(name)[1].partition(":")[0].lower()


def claims_a_format(path: Any) -> bool:
    """Whether other programs would tell the format of a file from this name."""
    return suffix_of(path) in _CLAIMING


def check_suffix(path: Any, written_as: str) -> None:
    """Refuse a name that claims another format than "CSV", "JSON", "GeoJSON" or "SVG"."""
    suiting, stem = _SUITING[written_as], path
    if claims_a_format(path) and suffix_of(path) not in suiting:
        while claims_a_format(stem):  # twice for .csv.gz
            stem = os.path.splitext(stem)[0]
        raise InputError(
            f"cannot write {name_of(path)}: this output is {written_as}, not {suffix_of(path)}; "
            f"name it {name_of(stem + suiting[0])}"
        )
