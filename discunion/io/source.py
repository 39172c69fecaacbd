"""The contents of a path, of standard input or of an open file."""

import importlib
import io
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from discunion import _checks
from discunion.errors import InputError, prefixed
from discunion.io.images.signatures import START_BYTES, image_format

MAX_BYTES = 100 * _checks.MAX_DISCS
_CHUNK = 1 << 24
_LINES_BESIDE_DATA = 1000
# The modules that unpack files which start so.
_UNPACKERS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](?:1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\0"}
_TAR_MARK = slice(257, 262)
_ZSTANDARD = b"\x28\xb5\x2f\xfd"


def name_of(source: Any) -> str:
    """What to call a path or an open file in a message of one line."""
    name = source if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    if not isinstance(name, str | os.PathLike):
        return "the file"
    name = "standard input" if name in ("-", "<stdin>") else os.fsdecode(name)
    return name if name.isprintable() and name else repr(name)


@contextmanager
def naming(source: Any) -> Iterator[None]:
    """Put the name of `source` before each InputError, and make one of each failure to read."""
    with prefixed(name_of(source)), reporting_failures_to_read():
        yield


@contextmanager
def reporting_failures_to_read() -> Iterator[None]:
    """Make an InputError of each, for a caller that will put the file's name before it."""
    try:
        yield
    except UnicodeError as error:
        raise InputError(str(error)) from None
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror or error}") from None
    except MemoryError:
        raise InputError("too large for this machine's memory") from None


def read_contents(source: Any) -> bytes | str:
    """All that is in `source`, unpacked: text if it is open as text, or else bytes."""
    contents = _stored_contents(source)
    return _unpacked(contents) if isinstance(contents, bytes) else contents


def unpacker_for(start: bytes) -> str | None:
    """The name of the module that unpacks a file with this `start`, if it is compressed."""
    if start.startswith(_ZSTANDARD):
        raise InputError("it is compressed with Zstandard; unpack it first, with unzstd")
    return next((name for name, magic in _UNPACKERS.items() if re.match(magic, start)), None)


def _unpacked(data: bytes) -> bytes | str:
    if not (name := unpacker_for(data)):
        return data
    module = importlib.import_module(name)
    try:
        with module.open(io.BytesIO(data)) as file:
            start = file.read(_TAR_MARK.stop)
            if image_format(start[:START_BYTES]) or start[_TAR_MARK] == b"ustar":
                raise InputError("it is a compressed image or archive; unpack it first")
            file.seek(0)
            return _read_within_limits(file)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each module has its own errors
        raise InputError(f"it is compressed, and damaged or cut short ({error})") from None


def _stored_contents(source: Any) -> bytes | str:
    if isinstance(source, str) and source == "-":
        source = getattr(sys.stdin, "buffer", sys.stdin)
    if isinstance(source, str | os.PathLike):
        if "\0" in os.fsdecode(source):
            raise InputError("this is not a file name")
        with open(source, "rb") as file:
            _within_byte_limit(os.fstat(file.fileno()).st_size)
            return _read_within_limits(file)
    if not hasattr(source, "read") or getattr(source, "closed", False):
        kind = "closed" if isinstance(source, io.IOBase) else f"a {type(source).__name__}"
        raise InputError(f"it must be a path, an open file or a data frame, but is {kind}")
    return _read_within_limits(source)


def _read_within_limits(file: IO[Any]) -> bytes | str:
    chunks, size, n_lines = [], 0, 0
    while chunk := file.read(_CHUNK):
        chunks.append(chunk)
        size += len(chunk)
        n_lines += chunk.count("\n" if isinstance(chunk, str) else b"\n")
        _within_byte_limit(size)
        if n_lines > _checks.MAX_DISCS + _LINES_BESIDE_DATA:
            raise InputError(f"it has more lines than the limit of {_checks.MAX_DISCS:,}")
    return chunks[0][:0].join(chunks) if chunks else b""


def _within_byte_limit(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_BYTES:,} bytes")
