"""The manual as a site: sphinx-build -W docs build/manual."""

import sys
from pathlib import Path

import discunion

sys.path.insert(0, str(Path(__file__).parent / "_extensions"))

project = "discunion"
release = discunion.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx.ext.mathjax",
    "sphinx.ext.napoleon",
    "sphinx_click",
    "sphinx-mathjax-offline",  # formulas need no network
    "public_names",
]

myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3

default_role = "code"
add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings give the types in words
autosummary_generate = False
# "shape" in a type such as "array, shape (n, 2)" is no link, though two classes have one.
suppress_warnings = ["ref.python"]
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"discunion {release}"
html_show_copyright = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
smartquotes = False  # it would turn the -- of a flag into a dash
