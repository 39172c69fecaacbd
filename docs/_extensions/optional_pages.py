"""In the table of contents, `name?` stands for a page that is listed once it exists."""

import re

from sphinx.application import Sphinx

_OPTIONAL = re.compile(r"^([\w/-]+)\?\n", re.MULTILINE)


def _resolve(app: Sphinx, page: str, source: list[str]) -> None:
    if page == app.config.root_doc:
        pages = app.env.found_docs
        source[0] = _OPTIONAL.sub(lambda at: f"{at[1]}\n" if at[1] in pages else "", source[0])


def setup(app: Sphinx) -> None:
    """Resolve the entries as the page is read."""
    app.connect("source-read", _resolve)
