"""Telling an image from a table by the start of its file."""

import re

SUFFIXES = (".png", ".tif", ".tiff", ".bmp", ".jpg", ".jpeg", ".gif", ".pbm", ".pgm", ".ppm")
START_BYTES = 64

_SIGNATURES = {
    "PNG": rb"\x89PNG",
    "TIFF": rb"II[*+]\0|MM\0[*+]",
    "BMP": rb"BM.{4}\0{4}",
    "JPEG": rb"\xff\xd8\xff",
    "GIF": rb"GIF8[79]a",
    "PBM": rb"P[1-6]\s+(?:#|[0-9]+\s+[0-9]+\s)",
    "ASCII grid": rb"(?i)\s*ncols\s+[0-9]+\s+nrows\s",
}


def image_format(start: bytes) -> str | None:
    """The format of a file that starts so, if that is one of images alone."""
    return next((name for name, form in _SIGNATURES.items() if re.match(form, start, re.S)), None)
