"""The flags of `discunion measure` for cover by plot and by group."""

from discunion.cli.options.flags import is_number, number, section, together
from discunion.cli.options.usage import check_usage

FILES = ("cover_table", "cover_plot")
# The flags that go with --group-by, without plots and with them.
_BY_GROUP = "group_by [radius] [grow] [jobs] [cover_table] [window] [torus] [depth] [gaps]"
_BY_GROUP_AND_PLOT = "group_by [radius] [grow] [jobs] [cover_table] [plots] [plots_radius] [grid]"


def _positive(text: str) -> float:
    if number(text) <= 0:
        raise ValueError(f"{text} is not positive")
    return number(text)


_flag = section("Cover by plot and by group")
cover_flags = together(
    _flag("--plots", metavar="FILE[:LAYER]", help="Measure the cover of each polygon in FILE."),
    _flag(
        "--plots-radius",
        type=lambda text: _positive(text) if is_number(text) else text,
        metavar="R|COLUMN",
        help="The plots are circles of this radius, around the points in their file.",
    ),
    _flag(
        "--grid",
        type=_positive,
        metavar="SIDE",
        help="The plots are square cells that tile the window, or else all the discs.",
    ),
    _flag(
        "--group-by",
        multiple=True,
        metavar="COLUMN",
        help="Measure the discs of each value in it apart. Repeat it for several columns.",
    ),
    _flag("--cover-table", metavar="FILE", help="The rows as CSV, or the plots as a GIS layer."),
    _flag("--cover-plot", metavar="FILE", help="Draw a map of the plots' cover."),
)


def check_by_group(given: list[str]) -> None:
    """Refuse the flags whose results have no place in a row for each group."""
    if "grid" in given:
        check_usage("--group-by with --grid", f"{_BY_GROUP_AND_PLOT} [window]", given)
    elif "plots" in given:
        check_usage("--group-by with --plots", _BY_GROUP_AND_PLOT, given)
    else:
        check_usage("--group-by", _BY_GROUP, given)
