"""Text that counts its rows, perhaps frame after frame: LAMMPS dumps, XYZ and contest files."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from discunion.errors import InputError, named, note
from discunion.io.options import Options
from discunion.patterns.tables.table import Table

_COUNT = re.compile(r'\s*"?([0-9]{1,9})"?[\s,;]*')
_XYZ_COLUMNS = re.compile(r'Properties="?((?:\w+:[SRIL]:[1-9]:?)+)', re.I)
_UNWRAPPED = {"xu": "x", "yu": "y", "zu": "z"}
_SCALED = re.compile("[xy]su?")


@dataclass
class Snapshot:
    """The `lines` of one frame, each in its place, and what the file says about them."""

    lines: list[str]
    count: int | None = None
    count_line: int = 0
    box: list[tuple[float, float]] | None = None  # the bounds that x and y are fractions of
    is_dump: bool = False
    may_be_xyz: bool = False

    def checked(self, table: Table) -> Table:
        """`table` in the units of the box, once it is known to agree with the frame."""
        n, is_named = len(table.columns[0]), any(table.headers)
        if self.count not in (None, n) and (self.is_dump or not is_named):
            advice = "" if self.is_dump else f"; if it is no count, pass {named('skip_lines=')}"
            raise InputError(
                f"line {self.count_line} counts {self.count:,} rows, but there are {n:,}{advice}"
            )
        if self.may_be_xyz and not is_named and table.found.get("radius") == 3:
            note(
                "the third number was taken for the radius, but in an XYZ file it is z; if so, "
                f"pass {named('x_column=')} with 2, {named('y_column=')} with 3, and a radius"
            )
        columns = list(table.columns)
        for name, column in zip(table.headers, columns, strict=True):
            if self.is_dump and name in ("z", "zs", "zsu") and len(set(column.tolist())) > 1:
                note("z varies, so the system is not flat; its shadow on x and y was read")
        for axis, (low, high) in zip("xy", self.box or [], strict=False):
            if columns[index := table.headers.index(axis)].dtype.kind in "if":
                columns[index] = low + (high - low) * columns[index]
        return replace(table, columns=columns)


def snapshot_of(lines: list[str], options: Options) -> Snapshot:
    """The chosen frame, or the only one. Any other text is one frame that counts nothing."""
    filled = (i for i in range(options.skip_lines, len(lines)) if _is_filled(lines[i], options))
    first = next(filled, None)
    if first is not None and lines[first].startswith("ITEM: "):
        return _from_dump(lines, first, options.frame)
    if first is not None and _COUNT.fullmatch(lines[first]):
        return _from_counted(lines, [first, *filled], options.frame)
    _chosen(1, options.frame)
    return Snapshot(lines)


def counts_its_rows(lines: list[str], options: Options) -> bool:
    """Whether text with these first lines is a dump, or starts with a count."""
    first = next((line for line in lines[options.skip_lines :] if _is_filled(line, options)), "")
    return first.startswith("ITEM: ") or bool(_COUNT.fullmatch(first))


def _is_filled(line: str, options: Options) -> bool:
    comment = "#" if options.comment is None else options.comment
    return bool(line.strip(" \t,;")) and not (comment and line.lstrip().startswith(comment))


def _chosen(n_frames: int, frame: int | None) -> int:
    if frame is None and n_frames == 1:
        return 0
    if frame is None or abs(frame) > n_frames:
        raise InputError(
            f"it has {n_frames:,} frame{'s' * (n_frames > 1)}; pass {named('frame=')} with a "
            f"number from 1 to {n_frames}, or -1 for the last"
        )
    return frame - 1 if frame > 0 else n_frames + frame


def _from_counted(lines: list[str], filled: list[int], frame: int | None) -> Snapshot:
    counts = {k: int(m[1]) for k, i in enumerate(filled) if (m := _COUNT.fullmatch(lines[i]))}
    if counts.get(len(filled) - 1) == 0 and len(counts) > 1:  # contest files end in a count of 0
        del counts[len(filled) - 1]
        lines = lines[: filled.pop()]
    starts = [k for k in counts if k - 1 not in counts]
    frames = list(pairwise([*starts, len(filled)]))
    if any(stop - start - counts[start] not in (1, 2) for start, stop in frames[:-1]):
        frames = [(0, len(filled))]
    start, stop = frames[_chosen(len(frames), frame)]
    top, count = filled[start] + 1, counts[start]
    kept = lines[: filled[0]] + [""] * (top - filled[0])  # a comment above may name the columns
    kept += lines[top : filled[stop] if stop < len(filled) else None]
    has_title = len(kept) > top + 1 and (stop - start - count == 2 or top not in filled[start:][:2])
    if has_title and (properties := _XYZ_COLUMNS.search(kept[top])):
        kept[top] = " ".join(_xyz_headers(properties[1]))
    elif stop - start - count == 2 and _is_one_number(kept[top]):
        note(f"line {top + 1} has a single number, and was left out")
        kept[top] = ""
    return Snapshot(kept, count, top, may_be_xyz=has_title)


def _is_one_number(line: str) -> bool:
    return bool(re.fullmatch(r"\s*-?[0-9]+(?:\.[0-9]*)?(?:[eE][+-]?[0-9]+)?\s*", line))


def _xyz_headers(properties: str) -> list[str]:
    headers: list[str] = []
    for name, width in re.findall(r"(\w+):\w:(\d)", properties):
        several = ["x", "y", "z"] if name == "pos" else [f"{name}{i}" for i in range(int(width))]
        headers += several[: int(width)] if width != "1" else [name]
    return headers


def _from_dump(lines: list[str], first: int, frame: int | None) -> Snapshot:
    items = [i for i in range(first, len(lines)) if lines[i].startswith("ITEM: ")]
    ends = [k for k, i in enumerate(items) if lines[i].startswith("ITEM: ATOMS")]
    if not ends:
        raise InputError("it is a LAMMPS dump with no 'ITEM: ATOMS'")
    end = ends[_chosen(len(ends), frame)]
    top, stop = items[end], items[end + 1] if end + 1 < len(items) else None
    place = {lines[i].split()[1]: i for i in items[:end] if lines[i].split()[1:]}
    names = lines[top].split()[2:]
    snapshot = Snapshot([""] * (top + 1) + lines[top + 1 : stop], is_dump=True)
    if "NUMBER" in place and (count := _COUNT.fullmatch(lines[place["NUMBER"] + 1])):
        snapshot.count, snapshot.count_line = int(count[1]), place["NUMBER"] + 2
    box = lines[place["BOX"] : place["BOX"] + 3] if "BOX" in place else [""]
    if "x" not in names:
        names = [_UNWRAPPED.get(name, name) for name in names]
    if "x" not in names and {name[0] for name in names if _SCALED.fullmatch(name)} == {"x", "y"}:
        names = [name[0] if _SCALED.fullmatch(name) else name for name in names]
        snapshot.box = _bounds(box)
    if box[0].split()[-3:-1] == ["pp", "pp"]:
        note("the box is periodic; to wrap the pattern, give the box as the window and a torus")
    snapshot.lines[top] = " ".join(names)
    return snapshot


def _bounds(box: list[str]) -> list[tuple[float, float]]:
    try:
        (xmin, xmax), (ymin, ymax) = (map(float, line.split()) for line in box[1:])
    except ValueError:
        raise InputError(
            "its coordinates are fractions of a box that is missing or tilted; dump x and y instead"
        ) from None
    return [(xmin, xmax), (ymin, ymax)]
