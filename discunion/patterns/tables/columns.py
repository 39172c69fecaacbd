"""Recognising the columns of a table by their names."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, NamedTuple

from discunion._checks import refusal
from discunion.errors import InputError, named, note
from discunion.patterns.tables.headers import METRES, split_header, words_of

_FILLER = "(?:coord(?:inate)?s?|cent(?:er|re|roid)|pos(?:ition)?|loc(?:ation)?|point|utm|c)?"
_GEOGRAPHIC = re.compile(r"(?:.* )?(?:decimal)?(?:lon|long|lng|longitude|lat|latitude)(?: .*)?")
_GAP = re.compile(r"[-.?]?|n/?a|<na>|nan|null|none|#(?:n/a|nv|[a-z/0]+[!?])", re.I)
# Names of columns that may hold the size that was meant.
_CROWN = r"(?:.* )?(?:crown|canopy|cr) ?(?:wid|spread|dia|rad|size|[wd]$).*|crown|canopy|cw|cd"
_SIZE = rf"{_CROWN}|(?:.* )?(?:size|width|spread|dbh|feret|buffer|range)"
_SCENE = (
    "(?:image|img|photo|picture|file|slice|frame|timestep|fov|plot)"
    " ?(?:id|no|nr|num|number|index|name|path|file)?"
)
COORDINATES = ("x", "y", "x_end", "y_end")
SKIP_MISSING = f"; to leave out such rows, pass {named('skip_missing=True')}"
BLANK_CODES = f"make those cells empty or NaN, and pass {named('skip_missing=True')}"
PROJECT = (
    "project them first, for instance with GeoPandas (points.to_crs(points.estimate_utm_crs())) "
    "or QGIS (Reproject Layer)"
)
PROJECT_FIRST = (
    f"lengths need planar coordinates, so {PROJECT}; "
    f"if they are planar already, pass {named('planar=True')}"
)


@dataclass(frozen=True)
class Role:
    """What a column means, and a regular expression for the names that it goes by."""

    name: str
    spellings: str
    may_be_qualified: bool = False  # as in "crown radius"
    is_last_resort: bool = False  # it serves only if no other role of its need has a column

    def rank(self, header: str) -> int | None:
        """How plainly `header` names this role: 0 is best, and None is not at all."""
        words = split_header(header)[0]
        if words == [self.name]:
            return 0 if header.casefold() == self.name else 1
        if re.fullmatch(self.spellings, "".join(words)):
            return 2
        return _QUALIFIED if self.may_be_qualified and words[-1:] == [self.name] else None


_QUALIFIED = 3
X = Role("x", f"{_FILLER}(?:g?x|east|eastings?){_FILLER}")
Y = Role("y", f"{_FILLER}(?:g?y|north|northings?){_FILLER}")
RADIUS = Role("radius", "r|rad|radii", may_be_qualified=True)
DIAMETER = Role("diameter", "d|dia|diam|diameters", may_be_qualified=True)
AREA = Role("area", "areas", is_last_resort=True)
_DEGREES = "(?:dd|wgs(?:84)?)?"
_AS_PLANAR = (
    Role("x", f"(?:decimal)?(?:lon|long|lng|longitude){_DEGREES}"),
    Role("y", f"(?:decimal)?(?:lat|latitude){_DEGREES}"),
)
_BEARING = (
    (Role("distance", "(?:h|hor|horiz|horizontal)?dist(?:ance)?"),),
    (Role("azimuth", "(?:az|azi|azm|azim|azimuth?|bearing)(?:gons?|grads?|rad|radians?|mils?)?"),),
)
# scikit-image counts the row as 0 and the column as 1. MATLAB counts x as 1 and y as 2.
_CENTROID = (Role("x", "centroid1"), Role("y", "centroid[02]"))
_BOX = tuple(
    Role(name, f"(?:b?box)?(?:{spellings})")
    for name, spellings in {
        "x": "xmin|minx|left|x1|bbox1",
        "y": "ymin|miny|top|y1|bbox0",
        "x_end": "xmax|maxx|right|x2|bbox3",
        "y_end": "ymax|maxy|bottom|y2|bbox2",
    }.items()
)


class Geometry(NamedTuple):
    """A column of shapes, which gives all the coordinates."""

    column: int
    is_line: bool
    is_polygon: bool = False


@dataclass(frozen=True)
class ColumnRequest:
    """The columns that a reader needs: one for each group of alternative roles.

    The first two groups are the coordinates. `chosen` holds the user's own choices by the name of
    the role, each a header or a position from 1. `planar` vouches that they are not degrees.
    The other settings are the readers', for `Table.settled`. Without `max_distortion` nothing is
    projected. `has_radius` says that one radius is given beside the table. `takes_bearings` lets
    other columns stand in for x and y, and `takes_boxes` lets the corners of boxes do so too.
    `partition` holds the values that the folders above a file give all its rows, by name.
    """

    needs: tuple[tuple[Role, ...], ...]
    chosen: Mapping[str, str | int] = field(default_factory=dict)
    planar: bool = False
    crs: Any = None
    xy_unit: str | None = None
    skip_missing: bool = False
    geometry: Geometry | None = None
    max_distortion: float | None = None
    radius_unit: str | None = None
    has_radius: bool = False
    takes_bearings: bool = False
    takes_boxes: bool = False
    partition: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for role, choice in self.chosen.items():
            is_position = isinstance(choice, Integral) and not isinstance(choice, bool)
            if not isinstance(choice, str) and not (is_position and choice >= 1):
                raise refusal(f"{role}_column", f"must be a name or a position from 1: {choice!r}")

    @property
    def takes_shapes(self) -> bool:
        """Whether the shapes of a layer give the coordinates, since no columns are chosen."""
        return self.chosen.keys().isdisjoint(["x", "y", "distance", "azimuth"])

    @property
    def takes_circles(self) -> bool:
        """Whether polygons serve, if they are circles."""
        return self.has_radius or any(RADIUS in need for need in self.needs)

    @property
    def takes_lines(self) -> bool:
        """Whether lines of two points serve."""
        return False

    def choice(self, need: Sequence[Role]) -> tuple[Role, str | int] | None:
        """The role of `need` that the user chose a column for, and that choice."""
        if self.geometry and need[0].name in COORDINATES:
            return need[0], self.geometry.column + 1
        return next(((r, self.chosen[r.name]) for r in need if r.name in self.chosen), None)

    def coordinates_in(self, headers: Sequence[str]) -> list[int] | None:
        """Where the coordinates are, if `headers` name them. This tells a header from a title."""
        if other := self._without_axes(headers):
            return other.coordinates_in(headers)
        found = []
        for need in self.needs[:2]:
            indices = [index for _, index, _ in _candidates(need, headers)]
            if (choice := self.choice(need)) and not str(choice[1]).isdecimal():
                indices = _called(str(choice[1]), headers) or indices
            found += indices[:1]
        if len(found) < 2:
            found = [i for i, header in enumerate(headers) if is_geographic(header)][:2]
        return found if len(found) == 2 else None

    def with_geometry(self, geometry: Geometry | None, headers: Sequence[str]) -> "ColumnRequest":
        """The request for coordinates from `geometry`, unless planar ones are chosen or named."""
        if geometry is None or not self.takes_shapes:
            return self
        axes = self.coordinates_in(headers)
        is_named = axes and (self.planar or not is_geographic(headers[axes[0]]))
        if self._without_axes(headers):  # a detector may write its boxes as polygons too
            is_named = geometry.is_polygon and not has_bearings(headers)
        # Circles bring their own sizes, unless a column is chosen for those.
        needs = [
            n for n in self.needs if not geometry.is_polygon or RADIUS not in n or self.choice(n)
        ]
        return self if is_named else replace(self, geometry=geometry, needs=tuple(needs))

    def find(self, headers: Sequence[str]) -> dict[str, int]:
        """The index of the column for each need, by the name of its role."""
        if other := self._without_axes(headers):
            return other.find(headers)
        choices = [choice for need in self.needs if (choice := self.choice(need))]
        found = {r.name: chosen_index(f"{r.name}_column", column, headers) for r, column in choices}
        apart = [i for role, i in found.items() if not self.geometry or role not in COORDINATES[1:]]
        if len(set(apart)) < len(apart):
            raise InputError(f"one column is chosen for two of {', '.join(found)}")
        for need in self.needs:
            if not self.choice(need):
                free = ["" if i in found.values() else name for i, name in enumerate(headers)]
                found.update(self._recognise(need, free, headers))
        if self.max_distortion is None:
            self._refuse_degrees([headers[found[need[0].name]] for need in self.needs[:2]])
        return {r.name: found[r.name] for need in self.needs for r in need if r.name in found}

    def find_by_position(self, width: int, numeric: Sequence[int]) -> dict[str, int]:
        """As `find`, without headers: the `numeric` columns meet the needs in order."""
        if other := self._without_axes([]):
            return other.find_by_position(width, numeric)
        unchosen = [need[0].name for need in self.needs if not self.choice(need)]
        taken = [str(choice) for choice in self.chosen.values()]
        taken += [str(self.geometry.column + 1)] if self.geometry else []
        free = [index + 1 for index in numeric if str(index + 1) not in taken]
        if unchosen and len(free) != len(unchosen):
            is_bare = len(free) < len(unchosen) and RADIUS.name in unchosen
            raise InputError(
                f"there is no header, and {len(free)} columns of numbers for "
                f"{', '.join(unchosen)}; give positions with {named('x_column=')} and the like"
                + (f", or for bare points {named('radius=')}" if is_bare else "")
            )
        chosen = {**self.chosen, **dict(zip(unchosen, free, strict=False))}
        return replace(self, chosen=chosen).find([""] * width)

    def partition_beside(self, headers: Sequence[str]) -> dict[str, str]:
        """Those columns of the `partition` that a file with these `headers` needs.

        Folders such as x=3 or r=7 often just number tiles, so they yield to the file's own columns.
        """
        if not self.partition or not any(headers):
            return {}
        names = [name for name in self.partition if not _called(name, headers)]
        wanted = {i for choice in self.chosen.values() for i in _called(str(choice), names)}
        has_places = self.geometry or self.coordinates_in(headers)
        for need in self.needs[2 if has_places else 0 :]:
            is_met = _candidates(need, headers)
            wanted |= {i for rank, i, _ in _candidates(need, names) if rank < 2 or not is_met}
        return {names[i]: self.partition[names[i]] for i in sorted(wanted)}

    def _without_axes(self, headers: Sequence[str]) -> "ColumnRequest | None":
        """The request for bearings, numbered centroids or boxes, if those stand in for x and y."""
        if not self.takes_bearings:
            return None
        sizes, other = self.needs[2:], replace(self, takes_bearings=False)
        has_axes = self.geometry or self.chosen.keys() & {"x", "y"} or _candidates([X], headers)
        if self.chosen.keys() & {"distance", "azimuth"} or (has_bearings(headers) and not has_axes):
            return replace(other, needs=(*_BEARING, *sizes))
        if has_axes or any(map(is_geographic, headers)):
            return None
        if _names_each_once(_CENTROID, headers):
            return replace(other, needs=(*zip(_CENTROID), *sizes))
        # With a sixth number, scikit-image's boxes have three dimensions.
        if self.takes_boxes and _names_each_once(_BOX, headers) and not _called("bbox-5", headers):
            is_sized = any(map(self.choice, sizes)) or _candidates([RADIUS, DIAMETER], headers)
            return replace(other, needs=(*zip(_BOX), *(sizes if is_sized else ())))
        return None

    def _recognise(
        self, need: Sequence[Role], free: Sequence[str], headers: Sequence[str]
    ) -> dict[str, int]:
        candidates = _candidates(need, free)
        takes_degrees = self.planar or (self.max_distortion is not None and not _twins(headers))
        if takes_degrees and not candidates and need[0].name in ("x", "y"):
            candidates = _candidates([_AS_PLANAR[self.needs.index(need)]], free)
            if candidates and (pair := _twins(headers)):
                note(f"took longitude and latitude as planar, not {_choosing(pair, headers)}")
        advice = "pass " + " or ".join(named(f"{role.name}_column=") for role in need)
        if not candidates:
            if need in self.needs[:2]:
                self._refuse_degrees(headers)
            if RADIUS in need:
                advice += f", or for bare points {named('radius=')}"
            raise InputError(f"no column for {need[0].name} among {listed(headers)}; {advice}")
        rank, index, role = candidates[0]
        rivals = [headers[i] for _, i, _ in candidates]
        if len(candidates) > 1 and (rank >= 2 or candidates[1][::2] == (rank, role)):
            raise InputError(f"{listed(rivals)} could each give the {need[0].name}; {advice}")
        if RADIUS in need:  # a full name yields only to a crown, but an abbreviation to any size
            sizes = _SIZE if rank >= 2 or role == AREA else _CROWN
            rivals += [name for name in free if name not in rivals and _fits(sizes, name)]
        if len(rivals) > 1 or rank == _QUALIFIED or role == AREA:
            took = "radii from the areas in" if role == AREA else f"{role.name} from"
            others = f", not {listed(rivals[1:])}" if rivals[1:] else ""
            note(f"took the {took} {shown(rivals[0])}{others}; to choose, {advice}")
        return {role.name: index}

    def _refuse_degrees(self, headers: Sequence[str]) -> None:
        if not self.planar and (names := list(filter(is_geographic, headers))):
            advice = PROJECT_FIRST
            if pair := _twins(headers):
                advice = f"if they are the planar ones, use {_choosing(pair, headers)}; "
                advice += "otherwise project them first"
            raise InputError(f"{listed(names)}: longitude and latitude; {advice}")


def axes_among(headers: Sequence[str]) -> list[int] | None:
    """The indices of x and y, if the names show them in any way."""
    for roles in (X, Y), _AS_PLANAR, _CENTROID:
        found = [index for role in roles for _, index, _ in _candidates([role], headers)[:1]]
        if len(found) == 2:
            return found
    return _twins(headers)


def names_degrees(x: str, y: str) -> bool:
    """Whether the headers taken for x and y are longitude and latitude."""
    if _fits("(?:.* )?(?:decimal)?lat(?:itude)?(?: .*)?", x) and is_geographic(y):
        raise InputError(f"x must be the longitude and y the latitude, not {listed([x, y])}")
    return is_geographic(x) or is_geographic(y)


def has_bearings(headers: Sequence[str]) -> bool:
    """Whether `headers` name a distance and an azimuth."""
    return all(_candidates(need, headers) for need in _BEARING)


def is_marks(header: str) -> bool:
    """Whether `header` is what spatstat calls a column of types or sizes."""
    return _fits("marks?(?: .*)?", header)


def names_scenes(header: str) -> bool:
    """Whether a column of this name tells the rows of one image, slice or plot from another's."""
    return _fits(_SCENE, header)


def is_gap(cell: object) -> bool:
    """Whether a cell stands for a missing number."""
    return bool(_GAP.fullmatch(str(cell).strip()))


def shown(text: object) -> str:
    """A user's text, made short and fit for a message of one line."""
    text = str(text)
    return repr(text if len(text) <= 40 else text[:37] + "...")


def listed(names: Sequence[str]) -> str:
    """The first few of `names`, for a message."""
    return ", ".join(map(shown, names[:12])) + (", ..." if names[12:] else "") or "no columns"


def is_geographic(header: str) -> bool:
    """Whether `header` names longitude or latitude."""
    words, unit = split_header(header)
    if unit == "deg" and (X.rank(header), Y.rank(header)) != (None, None):
        return True
    return unit not in METRES and bool(_GEOGRAPHIC.fullmatch(" ".join(words)))


def _candidates(need: Sequence[Role], headers: Sequence[str]) -> list[tuple[int, int, Role]]:
    """Rank, index and role of each header that fits, best first. Earlier roles win ties."""
    ranks = [(role.rank(header), i, role) for role in need for i, header in enumerate(headers)]
    found = [(r, i, role) for r, i, role in ranks if r is not None]
    found = [c for c in found if not _is_red(headers[c[1]], headers)]
    return sorted([c for c in found if not c[2].is_last_resort] or found, key=lambda c: c[0])


def _names_each_once(roles: Sequence[Role], headers: Sequence[str]) -> bool:
    return all(len(_candidates([role], headers)) == 1 for role in roles)


def _is_red(header: str, headers: Sequence[str]) -> bool:
    return header in ("r", "R") and {*("gb" if header == "r" else "GB")} <= {*headers}


def _fits(pattern: str, header: str) -> bool:
    return bool(re.fullmatch(pattern, " ".join(split_header(header)[0])))


def _twins(headers: Sequence[str]) -> list[int] | None:
    """Two columns such as plot_x and plot_y, whose names differ only in that letter."""
    names = {" ".join(words_of(h[:200])): i for i, h in enumerate(headers) if not is_geographic(h)}
    for name, index in names.items():
        twin = re.sub(r"\bx|x\b", "y", name, count=1)
        if twin != name and twin in names and name not in ("vx", "fx", "dx"):  # speed, force, step
            return [index, names[twin]]
    return None


def _choosing(pair: Sequence[int], headers: Sequence[str]) -> str:
    x, y = (shown(headers[index]) for index in pair)
    return f"{x} and {y}, with {named('x_column=')} and {named('y_column=')}"


def _called(name: str, headers: Sequence[str]) -> list[int]:
    """The columns called `name`: exactly, or else apart from case, punctuation and unit."""
    words = words_of(name)
    return (
        [i for i, header in enumerate(headers) if header == name]
        or [i for i, header in enumerate(headers) if words and words_of(header) == words]
        or [i for i, header in enumerate(headers) if words and split_header(header)[0] == words]
    )


def chosen_index(keyword: str, choice: str | int, headers: Sequence[str]) -> int:
    """The column that the setting `keyword` chose, by name or by position from 1."""
    matches = _called(choice, headers) if isinstance(choice, str) else []
    if not matches and re.fullmatch("[0-9]{1,9}", str(choice)) and 1 <= int(choice) <= len(headers):
        return int(choice) - 1
    if len(matches) == 1:
        return matches[0]
    asked = f"{named(keyword)} is {shown(choice)}"
    if matches:
        raise InputError(f"{asked}, which names {len(matches)} columns; give its position")
    raise InputError(f"{asked}, but the {len(headers)} columns are {listed(headers)}")
