"""The images of `discunion simulate --image`."""

import math
from typing import Any, NamedTuple

import click

import discunion as du
from discunion.cli.options.flags import number, numbers, whole
from discunion.cli.options.image_flags import PIXEL_SIZE
from discunion.cli.options.usage import check_usage
from discunion.cli.simulate.numbered_files import Several, numbered_paths
from discunion.errors import note, prefixed

_PIXELS_PER_RADIUS, _FEWEST_ACROSS, _MOST_ACROSS = 10, 512, 4096


def _shape(text: str) -> list[int]:
    if len(sides := [whole(f"{side:.17g}") for side in numbers(text)]) != 2 or 0 in sides:
        raise ValueError(f"{text!r} must be the numbers of rows and of columns")
    return sides


IMAGE_FLAGS: dict[str, dict[str, Any]] = {
    "image": {
        "metavar": "FILE",
        "help": "The union in the window as a mask, .png or .tif, with white for covered.",
    },
    "pixel_size": PIXEL_SIZE
    | {"help": "[default: a tenth of the mean radius, but 512 to 4096 along the longer side]"},
    "image_shape": {
        "type": _shape,
        "numbers": 2,
        "metavar": "ROWS COLUMNS",
        "help": "The size of the image, in place of --pixel-size.",
    },
    "margin": {
        "type": number,
        "metavar": "WIDTH",
        "help": "Simulate this far beyond the window, so that the image is a cut from a larger "
        "pattern; 0 for none.  [default: about three radii]",
    },
}


class ImagePlan(NamedTuple):
    """The `model` to simulate, which has the `margin`, and the pixels to show it on."""

    model: Any
    margin: float
    window: Any
    shape: tuple[int, int]
    radius: float | None  # of the discs about bare points

    def write(self, patterns: list[Any], paths: list[str]) -> dict[str, Any]:
        """Write an image of each pattern, and return a summary."""
        import numpy as np

        for pattern, path in zip(patterns, paths, strict=True):
            discs = pattern if self.radius is None else du.Discs(pattern.locations, self.radius)
            if hasattr(self.model, "given"):
                discs = np.vstack([discs, self.model.given])
            du.write_image(du.rasterize(discs, self.window, self.shape), path)
        if self.margin:
            note(
                f"the model ran with a margin of {self.margin:.3g} around the window, so that the "
                "image is a cut from a larger pattern; the discs and statistics include that "
                "margin, and --margin 0 leaves it out"
            )
        return {"shape": self.shape, "margin": self.margin}


def image_paths(name: str | None, several: Several | None) -> list[str]:
    """The file for each pattern, checked before any simulation."""
    if paths := numbered_paths(name, several, "--image"):
        from discunion.io.images.write import check_image_path

        with prefixed("--image"):
            for path in paths:
                check_image_path(path)
    return paths


def plan_image(model: Any, given: dict[str, Any], has_fixed_count: bool) -> ImagePlan:
    """What the `given` flags ask for, checked before any simulation."""
    from discunion.inference.margin import radius_sizes

    check_usage("--image", "image [pixel_size|image_shape] [margin]", given)
    base, window = getattr(model, "model", model), model.reference.window
    with prefixed("--image"):
        sizes = radius_sizes(base)
    margin, obstacle = given.get("margin"), _obstacle_to_margin(model, has_fixed_count)
    if margin is not None and margin < 0:
        raise click.UsageError(f"--margin must be at least 0, not {margin:g}")
    if margin and obstacle:
        raise click.UsageError(f"--margin does not go with {obstacle}")
    if margin is None:
        margin = 0.0 if obstacle else sizes.margin
    shape = _shape_for(window.bounds, sizes.mean, given)
    radius = base.radius if isinstance(base, du.AreaInteraction) else None
    return ImagePlan(_widened(model, margin), margin, window, shape, radius)


def _obstacle_to_margin(model: Any, has_fixed_count: bool) -> str | None:
    if isinstance(model.reference.window, du.Torus):
        return "a torus, which has no edge"
    if hasattr(model, "given"):
        return "--observed, whose discs are the surroundings"
    if has_fixed_count or getattr(model, "counts", None) is not None:
        return "--counts or --n-points, which count the discs of the window itself"
    return None


def _widened(model: Any, margin: float) -> Any:
    from discunion.inference.margin import with_margin

    if not margin:
        return model
    with prefixed("--margin"):
        return with_margin(model, du.Rectangle(*model.reference.window.bounds), margin)


def _shape_for(bounds: Any, radius: float, given: dict[str, Any]) -> tuple[int, int]:
    from discunion.patterns.binary_image import checked_shape

    if "image_shape" in given:
        with prefixed("--image-shape"):
            return checked_shape(given["image_shape"])
    width, height = bounds[2] - bounds[0], bounds[3] - bounds[1]
    longer = max(width, height)
    default = min(max(radius / _PIXELS_PER_RADIUS, longer / _MOST_ACROSS), longer / _FEWEST_ACROSS)
    sides = given.get("pixel_size", [default])
    wanted = min(height / sides[-1], 1e18), min(width / sides[0], 1e18)
    with prefixed("--pixel-size"):
        rows, columns = checked_shape([max(round(n), 1) for n in wanted])
    is_whole = all(map(math.isclose, wanted, (rows, columns)))
    if "pixel_size" in given and not is_whole:
        note(
            f"the pixels are {width / columns:.6g} × {height / rows:.6g}, so as to fill the window"
        )
    return rows, columns
