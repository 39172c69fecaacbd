"""A way in for pickles of release 0.1.0, which name modules that have since moved or gone."""

import sys
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# These have classes that are still needed.
_MOVED = {
    "io.json_laws": "io.model_file.json_laws",
    "models.frozen": "models.reference.frozen",
    "models.parameters": "models.base.exponential_family",
    "windows.rectangle": "windows.box",
    "windows.torus": "windows.box",
}
# These held only what a model builds anew from its parameters, or what a chain needs to resume.
_GONE = """
    geometry.adjacency geometry.connectivity geometry.dual_complex geometry.engine geometry.hints
    geometry.local.shadows geometry.mesh geometry.pieces
    models.area_measure models.counts models.intensity models.radii
    samplers.birth_catastrophe samplers.clock samplers.constant_birth samplers.constant_death
    samplers.inhibitory_gibbs samplers.metropolis_hastings samplers.multiple_birth_death
    samplers.population samplers.ripley samplers.supply samplers.swendsen_wang
    samplers.sweeps.board samplers.sweeps.cells samplers.sweeps.mixtures
    samplers.two_component_gibbs
"""


class _Discarded:
    """Takes the place of any object, and keeps its attributes."""

    def __new__(cls, *fields: Any) -> "_Discarded":
        return super().__new__(cls)


class _Finder:
    """Python asks it for a module only when no file has that name."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        package, _dot, inner = name.partition(".")
        is_old = package == __package__ and (inner in _MOVED or inner in _GONE.split())
        return ModuleSpec(name, self) if is_old else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_class, module.__name__.partition(".")[2])


def _class(module: str, name: str) -> Any:
    if module in _MOVED:
        return getattr(import_module(f"{__package__}.{_MOVED[module]}"), name)
    if not name.lstrip("_")[:1].isupper():
        raise AttributeError(f"{__package__}.{module} is gone; take {name} from {__package__}")
    return _Discarded


def install() -> None:
    """Let the old names be imported."""
    sys.meta_path.append(_Finder())
