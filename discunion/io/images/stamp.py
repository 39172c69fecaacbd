"""The description by which a file that the package wrote keeps its window and its system."""

import json
from typing import NamedTuple

from discunion.patterns.binary_image import BinaryImage
from discunion.windows import Rectangle

_KEY = "discunion"


class Stamp(NamedTuple):
    """What the description states."""

    window: Rectangle
    crs: str | None
    unit: str | None


def stamp_of(image: BinaryImage) -> str:
    """The description of `image`, in ASCII."""
    crs = None if image.crs is None else image.crs.to_wkt()
    fields = {"shape": image.shape, "window": image.window.bounds, "crs": crs, "unit": image.unit}
    return json.dumps({_KEY: fields})


def read_stamp(description: str, shape: tuple[int, ...]) -> Stamp | None:
    """None if there is no stamp, or if an editor has kept it while changing the shape."""
    try:
        fields = json.loads(description)[_KEY]
        stamp = Stamp(Rectangle(*fields["window"]), fields["crs"], fields["unit"])
        return stamp if tuple(fields["shape"]) == shape else None
    except (ValueError, LookupError, TypeError, RecursionError):
        return None
