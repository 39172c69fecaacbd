"""Fitting a model of discs to an image of their union."""

import math
from typing import Any

import numpy as np

from discunion import _checks
from discunion._parallel.progress import progress_bar
from discunion.errors import FitError, InputError, named
from discunion.geometry.pixels.bits import packed
from discunion.geometry.pixels.pixel_grid import PixelGrid
from discunion.inference.camera import Camera
from discunion.inference.fitting.family import Family
from discunion.inference.fitting.fit import Fit
from discunion.inference.fitting.moments.ensemble import Ensemble
from discunion.inference.fitting.moments.features import Features
from discunion.inference.fitting.moments.image_fit import ImageFit
from discunion.inference.fitting.moments.search import Point, search
from discunion.inference.margin import check_suits, radius_sizes
from discunion.models.base.model import Model
from discunion.patterns.binary_image import BinaryImage

_FEWEST_PIXELS = 2  # in a typical radius
_FEWEST_DISCS, _MOST_DISCS = 5, 10**6


def fit_moments(
    model: Model,
    image: BinaryImage,
    *,
    smooth: float = 0.0,
    scale_radii: bool = False,
    rng: Any = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> Fit:
    """Fit a model of discs when only an image of their union is seen.

    It simulates the model, draws it on the image's own pixels, and moves the parameters until 17
    summaries of those pictures agree on average with the image's. So the pixels' bias cancels.

    Parameters
    ----------
    model : Boolean, Quermass, TInteraction, RandomCluster or AreaInteraction
        Only its form counts: its terms and its radii, in the image's unit of length. Its window
        must hold the image's. The simulations add a margin, so the image shows no edge effects.
    image : BinaryImage
    smooth : float
        Blur the image and the simulations alike, by a Gaussian with this standard deviation in
        pixels. That suits an outline that was drawn or segmented, and so has no sharp corners.
    scale_radii : bool
        Also estimate a factor by which all radii are multiplied, as `radius_scale`.
    rng : seed or numpy.random.Generator
    n_jobs : int
        How many processes share the four chains; −1 is one for each core. The result is the same.
    progress : bool, optional
        Whether to show a progress bar. By default long runs on a terminal have one.

    Returns
    -------
    Fit
        It also has `misfit`, the squared Mahalanobis distance that is left between the summaries,
        with its `degrees_of_freedom` and `misfit_p_value`. Its `misfit_table()` gives each
        summary's misfit in standard deviations. `n_used` counts the observed pixels.

    Raises
    ------
    FitError
        If the image is empty or full, or too coarse or too small for the radii.

    Warns
    -----
    ConvergenceWarning
        If the search did not settle, or a Monte Carlo error is over half its standard error.
    InputWarning
        If parameters cannot be told apart, or the model is rejected at the 1% level.

    Examples
    --------
    >>> import discunion as du
    >>> model = du.Boolean(du.Rectangle(-1, -1, 21, 21), intensity=0.8, radius=0.5)
    >>> discs = du.sample_exact(model, rng=1)
    >>> image = du.rasterize(discs, du.Rectangle(0, 0, 20, 20), shape=(200, 200))
    >>> fit = du.fit_moments(model, image)
    >>> abs(fit.estimates["intensity"] - 0.8) < 3 * fit.errors["intensity"]
    True
    """
    if not isinstance(image, BinaryImage):
        raise InputError(
            f"image must be a BinaryImage, such as read_image gives, not {type(image).__name__}"
        )
    check_suits(model, image)
    camera, generator = Camera(image, smooth), _checks.generator(rng)
    point = _start(model, camera, bool(scale_radii))
    features = Features(image, radius_sizes(point.model).typical)
    data = features(camera.smoothed(image.mask))
    with progress_bar(0, " images", progress) as bar:
        ensemble = Ensemble(camera, features, bool(scale_radii), generator, n_jobs, bar.update)
        outcome = search(point, data, ensemble)
    fit = ImageFit(camera, features, data, outcome)
    fit.warn()
    return fit


def _start(model: Any, camera: Camera, scale_radii: bool) -> Point:
    """The Boolean model with the image's cover, and if the radii are free its perimeter too."""
    image, sizes, family = camera.image, radius_sizes(model), Family(model)
    for mask, when in (image.mask, ""), (camera.smoothed(image.mask), " once it is smoothed"):
        if not 0 < np.count_nonzero(mask) < np.count_nonzero(image.observed):
            state = "full" if mask.any() else "empty"
            raise FitError(f"no estimate exists: the image is {state}{when}")
    grid, covered = PixelGrid(packed(image.observed), image.pixel_size), packed(image.mask)
    vacant, boundary = 1 - grid.fraction(covered), grid.perimeter(covered) / grid.area
    if not boundary > 0:
        raise FitError("no estimate exists: the observed pixels show no boundary")
    depth = -math.log(vacant)
    scale = 2 * depth * vacant / boundary * sizes.mean / sizes.typical**2 if scale_radii else 1.0
    _check_radius(scale * sizes.typical, image, depth * grid.area, scale_radii)
    weights = np.zeros(len(family.names))
    weights[0] = math.log(depth / (math.pi * sizes.typical**2))
    return Point(model, family.member(weights)).after(np.append(0 * weights, math.log(scale)))


def _check_radius(radius: float, image: BinaryImage, disc_area: float, is_free: bool) -> None:
    pixel, n_discs = max(image.pixel_size), disc_area / (math.pi * radius**2)
    radii = f"a typical radius of {radius:.3g}"
    check = "" if is_free else f"; check that {named('radius')} is in the image's unit of length"
    if radius < _FEWEST_PIXELS * pixel:
        raise FitError(
            f"the image is too coarse for {radii}: its pixels measure {pixel:.3g}, and a radius "
            f"needs at least {_FEWEST_PIXELS}{check}"
        )
    if n_discs < _FEWEST_DISCS:
        raise FitError(
            f"the image is too small for {radii}: it shows about {n_discs:.1g} discs{check}"
        )
    if n_discs > _MOST_DISCS:
        raise InputError(
            f"the image shows about {n_discs:.1e} discs, more than the limit of {_MOST_DISCS:,}; "
            "fit a part of it"
        )
