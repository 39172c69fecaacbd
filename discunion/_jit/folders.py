"""Where compiled code is kept."""

import hashlib
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numba

_PACKAGE = Path(__file__).parents[1]
# Two installations that shared a folder would each delete the other's files as outdated.
_OWN_NAME = f"discunion-{hashlib.sha256(bytes(_PACKAGE)).hexdigest()[:12]}"


def cache_folders() -> Iterator[Path]:
    """The folders to look in. New files go to the last.

    The first is read even if it cannot be written, as when another user filled it for an image.
    """
    chosen = numba.config.CACHE_DIR
    yield (first := Path(chosen, _OWN_NAME) if chosen else _PACKAGE / "__pycache__")
    if obstacle_to_writing(first):
        from numba.misc.appdirs import AppDirs

        yield Path(AppDirs(appname="numba", appauthor=False).user_cache_dir, _OWN_NAME)


def obstacle_to_writing(folder: Path) -> str | None:
    """Why no file can be made in `folder`, which is made if need be."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        return error.strerror or str(error)
    return None
