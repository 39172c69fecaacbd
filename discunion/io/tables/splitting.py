"""Splitting lines of text into cells."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

from discunion.errors import InputError
from discunion.io.tables.layout import Row

WHITESPACE = " "  # as a delimiter, any run of white space
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|NV|[A-Z/0]+[!?])")
NUMBER_SPACES = "\xa0\u2009\u202f"  # these group thousands, so they never part cells
_WORD = re.compile(rf'(?=\S)(?:"((?:[^"]|"")*)")?([\S{NUMBER_SPACES}]*)')
_CAPTION = re.compile(r"^ *(?:columns|fields|format):", re.I)  # as in "# columns: x y r"
_LONGEST_CELL = 2**31 - 1


@dataclass(frozen=True)
class Dialect:
    """How lines are split. `comment` is what starts a comment; empty if nothing does."""

    delimiter: str
    comment: str = "#"
    lines_before: int = 0  # those of the file that come before the lines at hand

    def index_of(self, line: int) -> int:
        """Where the line with this number is among those at hand."""
        return line - 1 - self.lines_before

    def rows(self, lines: Sequence[str], start: int = 0) -> Iterator[Row]:
        """The rows from index `start` on that are not blank. Comments lose their marker."""
        numbered = enumerate(islice(lines, start, None), self.lines_before + start + 1)
        blank = f"{self.delimiter} \t\xa0"
        for number, line in numbered:
            text = line.lstrip(" \t")
            if not line.strip(blank) or text.startswith("```"):
                continue
            if self.comment and text.startswith(self.comment) and self._is_comment(text):
                yield Row(number, self._comment_cells(text), is_comment=True)
                continue
            if self.delimiter == WHITESPACE:
                if words := self._words(text):
                    yield Row(number, words, False, text[0] == '"')
            elif '"' not in line:
                yield Row(number, line.split(self.delimiter))
            elif any(cells := self._quoted_cells(number, line, numbered)):
                yield Row(number, cells, False, text[0] == '"')

    def _is_comment(self, text: str) -> bool:
        heads_a_column = text.startswith(f"#{self.delimiter}") and self.delimiter not in " \t"
        return not heads_a_column and not _SPREADSHEET_ERROR.match(text)

    def _comment_cells(self, text: str) -> list[str]:
        text = _CAPTION.sub("", text.lstrip(self.comment))
        if self.delimiter == WHITESPACE:
            return self._words(text)
        return [cell.strip(' "') for cell in text.split(self.delimiter)]

    def _words(self, text: str) -> list[str]:
        words: list[str] = []
        for quoted, bare in _WORD.findall(text):
            if words and self.comment and bare == self.comment:
                break
            if words and bare.startswith(("(", "[")) and words[-1][:1].isalpha():
                words[-1] += f" {bare}"  # the unit in "x (m)"
            else:
                words.append(quoted.replace('""', '"') + bare)
        return words

    def _quoted_cells(self, number: int, line: str, rest: Iterator[tuple[int, str]]) -> list[str]:
        """The cells of a row with quotes, which may go on over further lines."""
        csv.field_size_limit(_LONGEST_CELL)  # the default refuses a long outline or remark
        cells = next(self._reader(iter([line + "\n"]), strict=False))
        if not cells[-1].endswith("\n"):
            return cells
        try:
            following = (text + "\n" for _, text in rest)
            return next(self._reader(chain([line + "\n"], following), strict=True))
        except csv.Error:
            raise InputError(f"line {number} opens a quote that is not closed") from None

    def _reader(self, lines: Iterator[str], *, strict: bool) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True, strict=strict)
