"""A mask with no symmetry, made of several objects, and ways to store it."""

import io

import numpy as np
from PIL import Image

_Y, _X = np.mgrid[:48, :72]
_OBJECTS = [(15, 14, 11), (50, 30, 15), (20, 39, 6), (66, 5, 4)]
LABELS = sum(i * (np.hypot(_X - x, _Y - y) < r) for i, (x, y, r) in enumerate(_OBJECTS, 1))
MASK = LABELS > 0
SHADES = MASK * np.uint8(255)
SEEN = _X + _Y > 20


def stored(pixels, kind="PNG", palette=None, **options):
    image = pixels if isinstance(pixels, Image.Image) else Image.fromarray(pixels)
    if palette is not None:
        image.putpalette(np.ravel(palette).tolist())
    image.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def npy(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def text(array, delimiter=" ", fmt="%d", **options):
    np.savetxt(file := io.BytesIO(), array, fmt, delimiter, **options)
    return file.getvalue()
