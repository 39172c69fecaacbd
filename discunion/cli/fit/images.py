"""What `discunion fit` does differently for an image."""

from typing import Any

import click

from discunion.cli.fit import forms
from discunion.cli.options.flags import number
from discunion.cli.options.image_flags import read_image_file
from discunion.cli.options.usage import check_usage
from discunion.inference.envelopes.image_hypothesis import image_curve_names

MOMENT_FLAGS: dict[str, dict[str, Any]] = {
    "smooth": {
        "type": number,
        "metavar": "PIXELS",
        "help": "Blur the image and the simulations alike, for an outline that was drawn.",
    },
    "scale_radii": {"is_flag": True, "help": "Also estimate a factor on all the radii."},
}
_MODELS = ("boolean", "quermass", "t-interaction", "random-cluster", "area-interaction")


def take_form(name: str, flags: dict[str, Any]) -> dict[str, Any]:
    """As `forms.take_form`. An image may have its own scale, and shows no radii."""
    if name not in _MODELS:
        raise click.UsageError(f"an image needs a --model of discs: {', '.join(_MODELS)}")
    given = [key for key in ("empirical_radii", "profile", "torus", "clip") if flags[key]]
    check_usage("a fit to an image", "radius", [*given, *["radius"] * bool(flags["radius"])])
    return forms.take_form(name, flags, "[window]")


def read_data_and_start(
    name: str, file: str, form: dict[str, Any], settings: dict[str, Any], summary: Any
) -> tuple[Any, Any]:
    """The image in `file`, and a model of this form in its window."""
    check_usage("an image", "[pixel_size] [invert] [threshold] [page] [crs] [planar]", settings)
    image_curve_names(summary)  # refuse a bad name before the fit
    image = read_image_file(file, form.get("window"), settings)
    return image, forms.starting_model(name, image.window, form, [])


def misfit_of(result: Any) -> dict[str, Any]:
    """What the JSON of a fit to an image has besides."""
    columns = {name: column.tolist() for name, column in result.misfit_table().items()}
    names = ["smooth", "misfit", "degrees_of_freedom", "misfit_p_value"]
    return {name: getattr(result, name) for name in names} | {"summaries": columns}
