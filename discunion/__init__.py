"""Exact geometry of unions of discs, and simulation of Gibbs disc processes."""

import lazy_loader

from discunion import _moved

__version__ = "0.3.0.dev0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
_moved.install()
