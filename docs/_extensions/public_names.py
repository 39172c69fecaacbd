"""Fill the API page with every name in `discunion.__all__`, under the subpackage that holds it."""

import inspect

from sphinx.application import Sphinx

import discunion

PAGE = "reference/api"
HEADINGS = {
    "patterns": "Patterns",
    "windows": "Windows",
    "geometry": "Geometry",
    "models": "Models",
    "samplers": "Samplers",
    "inference": "Inference",
    "io": "Files",
    "plot": "Pictures",
    "errors": "Errors",
}


def _section(heading: str, names: list[str]) -> str:
    summary = "".join(f"   {name}\n" for name in names)
    entries = "\n".join(map(_entry, names))
    body = f".. currentmodule:: discunion\n\n.. autosummary::\n   :nosignatures:\n\n{summary}"
    return f"\n## {heading}\n\n```{{eval-rst}}\n{body}\n{entries}```\n"


def _entry(name: str) -> str:
    public = getattr(discunion, name)
    if not inspect.isclass(public):
        return f".. autofunction:: {name}\n"
    # The constructor of a result such as Chain is private.
    is_result = "Attributes\n" in public.__doc__ and "Parameters\n" not in public.__doc__
    entry = f".. autoclass:: {name}{'()' * is_result}\n   :members:\n"
    if issubclass(public, discunion.Model):  # its entry has what all models share
        return entry
    entry += "   :inherited-members: tuple, BaseException, Mapping\n"
    if fields := getattr(public, "_fields", ()):  # a named tuple's docstring covers them
        entry += f"   :exclude-members: {', '.join(fields)}\n"
    return entry


def _fill(app: Sphinx, page: str, source: list[str]) -> None:
    if page != PAGE:
        return
    groups: dict[str, list[str]] = {package: [] for package in HEADINGS}
    for name in sorted(discunion.__all__, key=str.lower):
        groups[getattr(discunion, name).__module__.split(".")[1]].append(name)
    source[0] += "".join(_section(HEADINGS[package], names) for package, names in groups.items())
    app.env.note_dependency(f"{discunion.__file__}i")


def setup(app: Sphinx) -> None:
    """Fill the page as it is read."""
    app.connect("source-read", _fill)
