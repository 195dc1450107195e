"""The one reader of tables. It finds the header, the separator and the spelling of numbers."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import islice

from microwaveprop.errors import InputError, quoted
from microwaveprop.sources.dates import day_comes_first, parse_written_time

MAX_ROWS = 1_000_000
_HEADER_WITHIN_LINES = 60
_SEPARATORS = (",", ";", "\t", "|", " ")
_BLANKS = frozenset(("", "m", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"))
_UNITS = frozenset(
    (
        *("m", "km", "ft", "feet", "mi", "miles", "meters", "metres", "kilometers", "kilometres"),
        *(
            "msl",
            "m msl",
            "m asl",
            "ft msl",
            "ft asl",
            "m agl",
            "ft agl",
            "deg",
            "degree",
            "degrees",
        ),
        *(
            "c",
            "f",
            "k",
            "degc",
            "degf",
            "deg c",
            "deg f",
            "hpa",
            "h pa",
            "mb",
            "mbar",
            "pa",
            "utc",
            "z",
        ),
        *("kt", "kts", "knot", "knots", "m s", "ms", "ghz", "mhz", "khz", "w", "dbm", "dbi", "db"),
    )
)
_REMARK = re.compile(r"---|```|#(?![A-Z/0]+[!?]$|N/A$)")  # but not a spreadsheet's #VALUE!
_OPENS = re.compile(r'(?:^|[,;\t|]) ?"[^",;\t|\n][^"]*$')
_LONGEST_LINE, _LINES_IN_A_CELL = 100_000, 10
_GROUPING_SPACE = re.compile(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(?!\d))")
# A mark that cannot be grouping thousands shows which mark the file uses for decimals.
_DECIMAL = re.compile(r"[-+]?(?:\d*([.,])(?:\d{1,2}|\d{4,})|(?:0|\d{4,})([.,])\d+)")
_PLAIN = re.compile(r"-?\d{1,15}(\.(\d{1,2}|\d{4,}))?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")


@dataclass(frozen=True, slots=True)
class Row:
    table: "Table"
    line: int
    cells: list[str]

    def texts(self, column: str) -> list[str]:
        """The filled cells of a column, which some formats repeat."""
        found = (self.cells[at] for at in self.table.places.get(column, ()) if at < len(self.cells))
        return [text for text in found if text.lower() not in _BLANKS]

    def text(self, column: str) -> str:
        for at in self.table.places.get(column, ()):
            if at < len(self.cells) and self.cells[at].lower() not in _BLANKS:
                return self.cells[at]
        return ""

    def number(self, column: str) -> float | None:
        text = self.text(column)
        try:
            return self.table.to_number(text) if text else None
        except ValueError as error:
            raise self.error(f"the {column} {quoted(text)} {error}") from None

    def required_number(self, column: str) -> float:
        value = self.number(column)
        if value is None:
            raise self.error(f"the {column} is missing")
        return value

    def time(self, *columns: str) -> datetime:
        """One time, from a column or from a date column and a time column."""
        text = " ".join(filter(None, map(self.text, columns)))
        try:
            return parse_written_time(text, lambda: self.table.day_first)
        except ValueError as error:
            raise self.error(f"the time {quoted(text)} {error}") from None

    def error(self, reason: str) -> "RowError":
        return RowError(self.table.name, self.line, reason)


class RowError(InputError):
    def __init__(self, name: str, line: int, reason: str) -> None:
        super().__init__(f"{name}, line {line}: {reason}.")
        self.line, self.reason = line, reason


class Table:
    """`columns` maps each of our names to other headings for it, with commas between.

    A heading may end in a unit, in any case and punctuation: `Height (ft)`, `height_m`.
    """

    def __init__(
        self, text: str, name: str, columns: Mapping[str, str], required: Sequence[str]
    ) -> None:
        self.name = name
        self.places: dict[str, list[int]] = {}
        self.units: dict[str, str] = {}
        self.headings: list[str] = []
        self._aliases = {
            _words(alias): column
            for column, others in columns.items()
            for alias in (column, *filter(None, others.split(",")))
        }
        lines = io.StringIO(text)
        for number, line in enumerate(islice(lines, _HEADER_WITHIN_LINES), 1):
            for self.separator in _SEPARATORS:
                if self._is_header(line, required):
                    self.rows = list(self._rows(lines, number))
                    return
        raise InputError(f"{name} has no header row with the columns {', '.join(required)}.")

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def to_number(self, text: str) -> float:
        if _PLAIN.fullmatch(text):
            return float(text)
        text = _GROUPING_SPACE.sub("", text.replace("−", "-"))
        if "," in text and "." in text:
            text = text.replace(min(",.", key=text.rindex), "")
        elif grouped := _GROUPED.fullmatch(text):
            mark, decimal = grouped[1], self._decimal_mark
            if grouped[2] or decimal not in (mark, None):
                text = text.replace(mark, "")
            elif decimal is None and mark == ",":
                raise ValueError("could be thousands or a decimal; write it without the comma")
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise ValueError("is not a number")
        return value

    @cached_property
    def day_first(self) -> bool | None:
        return day_comes_first(cell for row in self.rows for cell in row.cells)

    @cached_property
    def _decimal_mark(self) -> str | None:
        found = (_DECIMAL.fullmatch(cell) for row in self.rows[:1000] for cell in row.cells)
        marks = {match[1] or match[2] for match in found if match}
        if len(marks) == 1:
            return marks.pop()
        return "," if self.separator == ";" and not marks and self._uses(",") else None

    def _uses(self, mark: str) -> bool:
        return any(mark in cell for row in self.rows[:1000] for cell in row.cells)

    def _is_header(self, line: str, required: Sequence[str]) -> bool:
        self.places, self.units = {}, {}
        self.headings = next(self._split([line[:10_000]]), (0, []))[1]
        for at, heading in enumerate(self.headings):
            words = _words(heading).split()
            for cut in range(len(words), max(len(words) - 3, 0), -1):
                column, unit = self._aliases.get(" ".join(words[:cut])), " ".join(words[cut:])
                if column and (not unit or unit in _UNITS):
                    self.places.setdefault(column, []).append(at)
                    self.units.setdefault(column, unit)
                    break
        return all(column in self.places for column in required)

    def _split(self, lines: Iterator[str] | list[str]) -> Iterator[tuple[int, list[str]]]:
        for number, line in _joined(line[:_LONGEST_LINE] for line in lines):
            if self.separator == " ":
                cells = line.split()
            elif '"' in line:
                reader = csv.reader(
                    [line[:_LONGEST_LINE]], delimiter=self.separator, skipinitialspace=True
                )
                cells = next(reader)
            else:
                cells = line.split(self.separator)
            yield number, [cell.replace("\xa0", " ").strip() for cell in cells]

    def _rows(self, lines: Iterator[str], header_line: int) -> Iterator[Row]:
        for number, cells in self._split(lines):
            if number > MAX_ROWS:
                raise InputError(f"{self.name} has more than the limit of {MAX_ROWS:,} rows.")
            if any(cells) and cells != self.headings and not _REMARK.match(cells[0]):
                yield Row(self, header_line + number, cells)


def _joined(lines: Iterator[str]) -> Iterator[tuple[int, str]]:
    """Numbered rows. A quoted cell may span a few lines, and a stray quote costs only its row."""
    held: list[tuple[int, str]] = []
    for number, line in enumerate(lines, 1):
        odd = line.count('"') % 2
        if held and odd and not _OPENS.search(line):
            yield held[0][0], " ".join(text.strip("\n") for _, text in [*held, (number, line)])
            held = []
            continue
        if odd or len(held) >= _LINES_IN_A_CELL:
            yield from held
            held = []
        if held or (odd and _OPENS.search(line)):
            held.append((number, line))
        else:
            yield number, line
    yield from held


def _words(heading: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", heading.lower()))
