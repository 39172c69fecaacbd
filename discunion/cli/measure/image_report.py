"""What `discunion measure` does with an image."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import discunion as du
from discunion.cli import outputs
from discunion.cli.measure import dilation_flags
from discunion.cli.options.image_flags import describe_image

# The flags of the command that go with an image, beside those for reading one.
USAGE = "[window] [plot] [dilation] [dilation_table] [dilation_plot] [crs] [planar]"


def report_image(
    image: "du.BinaryImage", file: str, distances: list[float] | None, files: Mapping[str, str]
) -> dict[str, Any]:
    """Measure `image`, write the `files`, and return the result."""
    from discunion.patterns.crs import crs_name

    facts = {
        "shape": image.shape,
        "window": image.window.bounds,
        "pixel_size": image.pixel_size,
        "unit": image.unit,
        "crs": None if image.crs is None else crs_name(image.crs),
        "phase": image.phase,
        "observed_fraction": image.observed.mean(),
    }
    result = {"image": facts, "estimated": True, "coverage": du.coverage(image)._asdict()}
    if distances is not None:
        result["dilation"] = dilation_flags.dilate(image, distances, None, files)
    if "plot" in files:
        _save_picture(image, file, result["coverage"], files["plot"])
    return result


def readable_image(
    image: "du.BinaryImage", result: dict[str, Any], files: Mapping[str, str]
) -> str:
    """The result as text."""
    rows = [[name, outputs.formatted(value)] for name, value in result["coverage"].items()]
    parts = [describe_image(image), f"Estimates from the pixels\n{outputs.as_table(rows)}"]
    if "dilation" in result and files.keys().isdisjoint(dilation_flags.FILES):
        parts.append(dilation_flags.readable(result["dilation"]))
    return "\n\n".join(parts)


def _save_picture(image: "du.BinaryImage", file: str, measures: Any, path: str) -> None:
    from discunion.cli.figures import save_union
    from discunion.io.source import name_of

    covered = f"{measures['fraction']:.2%} is covered (in blue; {image.phase} in the file)"
    grey = "" if image.observed.all() else "\ngrey was not observed"
    save_union(image, None, [], f"{Path(name_of(file)).name}\n{covered}{grey}", path)
