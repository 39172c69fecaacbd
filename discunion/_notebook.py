"""What a notebook shows for a result: a heading, short tables and a picture, as HTML.

A class joins in with `_repr_html_`, which returns `page(...)`. All text is escaped here.
"""

import base64
import html
import importlib
import io
import warnings
from collections.abc import Callable, Mapping
from typing import Any

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 10, 12, 60
_DOTS_PER_INCH = 96


def page(heading: str, *parts: str) -> str:
    """The results of `table`, `text` and `picture`, under a heading of plain text."""
    # Without these classes, MathJax would read what lies between two dollar signs as a formula.
    opening = '<div class="tex2jax_ignore mathjax_ignore">'
    return f"{opening}<p><strong>{_escaped(heading)}</strong></p>{''.join(parts)}</div>"


def text(*lines: str | None) -> str:
    """A paragraph of plain text, with the lines that are not empty."""
    shown = "<br>".join(_escaped(line) for line in lines if line)
    return f"<p>{shown}</p>" if shown else ""


def table(columns: Mapping[str, Any], most_rows: int = _MOST_ROWS, digits: int = 6) -> str:
    """Columns of equal length. Of a longer table only the first and the last rows are shown."""
    names = list(columns)[:_MOST_COLUMNS]
    n = len(columns[names[0]]) if names else 0
    half, more = most_rows // 2, ["…"] * (len(columns) > len(names))

    def row(tag: str, values: list[Any]) -> str:
        cells = (f"<{tag}>{_cell(value, digits)}</{tag}>" for value in values + more)
        return f"<tr>{''.join(cells)}</tr>"

    shown = range(n) if n <= most_rows else [*range(most_rows - half), None, *range(n - half, n)]
    body = (row("td", ["⋮" if i is None else columns[name][i] for name in names]) for i in shown)
    return f"<table><thead>{row('th', names)}</thead><tbody>{''.join(body)}</tbody></table>"


def picture(
    draw: Callable[[Any], Any], n_panels: int = 1, inches: tuple[float, float] = (4.5, 3.4)
) -> str:
    """What `draw` puts on one axes, or on a list of `n_panels` axes, each of this size.

    The figure is not pyplot's, so the notebook neither shows it again nor keeps it.
    """
    from matplotlib.figure import Figure

    rows = -(-n_panels // 3)
    columns = -(-n_panels // rows)
    figure = Figure(figsize=(inches[0] * columns, inches[1] * rows), layout="constrained")
    axes = [figure.add_subplot(rows, columns, i + 1) for i in range(n_panels)]
    draw(axes if n_panels > 1 else axes[0])
    png = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # from the user's labels
        figure.savefig(png, format="png", dpi=_DOTS_PER_INCH, bbox_inches="tight")
    encoded = base64.b64encode(png.getvalue()).decode()
    return f'<img alt="plot" src="data:image/png;base64,{encoded}">'


def sketch(module: str, function: str, subject: Any) -> str:
    """The picture by a function in `discunion.plot`, which the subject's module cannot import."""
    draw = getattr(importlib.import_module(f"discunion.plot.{module}"), function)
    return picture(lambda ax: draw(subject, ax=ax))


def _cell(value: Any, digits: int) -> str:
    if isinstance(value, float):
        # Map coordinates in the millions keep their metres, and have no exponent.
        value = f"{value:.1f}" if 10 ** (digits - 1) <= abs(value) < 1e12 else f"{value:.{digits}g}"
    shown = "" if value is None else str(value)
    return _escaped(shown if len(shown) <= _LONGEST_TEXT else shown[: _LONGEST_TEXT - 1] + "…")


def _escaped(words: str) -> str:
    # JupyterLab ignores the classes of `page`, but finds no formula across an element.
    return html.escape(words).replace("$", "<span>$</span>")
