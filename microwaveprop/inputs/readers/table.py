"""The one reader of tables. It finds the header, the separator and the spelling of numbers."""

import csv
import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from itertools import chain, islice

from microwaveprop.base.errors import InputError, quoted
from microwaveprop.inputs.readers.dates import day_comes_first, parse_written_time, with_colons
from microwaveprop.inputs.readers.headings import COORDINATES, Headings, listed
from microwaveprop.inputs.readers.text import LONGEST_LINE, lines_of

MAX_ROWS, _MAX_CELLS, _MAX_SEPARATORS = 1_000_000, 10_000_000, 40_000_000
_HEADER_WITHIN_LINES, _TELLING_ROWS, _TELLING_COLUMNS = 60, 1000, 100
_SEPARATORS = (",", ";", "\t", "|", " ")
_BLANKS = frozenset(("", "m", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none"))
_REMARK = re.compile(r"---|```|#(?![A-Z/0]+[!?]$|N/A$)")  # but not a spreadsheet's #VALUE!
_NUMERIC = re.compile(r"[-+]?\d[\d.]*")
_SPACED = re.compile(r"(?:[^\s([]+|[([][^][()]{0,40}[])]|\S| (?=[([]))+")  # keeps `d (mi)` whole
_IN_UTC = re.compile(r"(?:(?:[ymdhs]{2,14}|iso|8601|24h?|utc|gmt|z|zulu)\b ?)*")
_OPENS = re.compile(r'(?:^|[,;\t|]) ?"[^",;\t|\n][^"]*$')
_DEGREES = re.compile(r"deg(?:rees?)?|dec(?:imal)?|dd|wgs ?84|nad ?83")
_FORWARD, _BACKWARD = ("", "n", "e", "north", "east", "n s", "e w"), ("s", "w", "south", "west")
_LINES_IN_A_CELL = 10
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
    shifted: bool  # it has numbers beyond the last heading

    def texts(self, column: str) -> list[str]:
        """The filled cells of a column, which some formats repeat."""
        found = (self.cells[at] for at in self.table.places.get(column, ()) if at < len(self.cells))
        return [text for text in found if text.lower() not in _BLANKS]

    def text(self, column: str, blanks: Collection[str] = _BLANKS) -> str:
        for at in self.table.places.get(column, ()):
            if at < len(self.cells) and self.cells[at].lower() not in blanks:
                return self.cells[at]
        return ""

    def number(self, column: str) -> float | None:
        if column in COORDINATES:
            return self.degrees(column)
        return self.number_in(self.text(column), column)

    def number_in(self, text: str, column: str) -> float | None:
        """The number in a cell of this row, or in a part of one."""
        if self.shifted:
            raise self.error("it has more numbers than headings, perhaps from a comma in one")
        try:
            return self.table.to_number(text) if text else None
        except ValueError as error:
            raise self.error(f"the {column} {quoted(text)} {error}") from None

    def degrees(self, column: str) -> float | None:
        """North and east are positive, whichever way the column's heading counts."""
        value = self.number_in(self.text(column), column)
        return -abs(value) if value and self.table.counts_backward(column) else value

    def required_number(self, column: str) -> float:
        value = self.number(column)
        if value is None:
            raise self.error(f"the {column} is missing")
        return value

    def time(self, column: str, clock_column: str = "") -> datetime:
        """One time, from a column or from a date column and a time column."""
        for unit in (self.table.headings.units.get(name, "") for name in (column, clock_column)):
            if not _IN_UTC.fullmatch(unit):
                raise self.error(f"the time is headed {quoted(unit)}, and must be in UTC")
        text = f"{self.text(column)} {with_colons(self.text(clock_column))}".strip()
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


class NoHeaderError(InputError):
    """The text is not a table of this kind. `found` is the row that is most like a header."""

    def __init__(self, name: str, required: Sequence[str], found: Sequence[str]) -> None:
        self.found = [text for text in found if text]
        self.found_clause = f"; the headings found are {listed(self.found)}" if self.found else ""
        wanted = ", ".join(required)
        super().__init__(f"{name} has no header row with the columns {wanted}{self.found_clause}.")


class Table:
    """A table's rows, reduced to the known `columns`, which are given as for `Headings`.

    Code that reads a user's file should call `refuse_doubled`, and show `unused_note` to the user.
    """

    def __init__(
        self, text: str, name: str, columns: Mapping[str, str], required: Sequence[str]
    ) -> None:
        self.name = name
        self._marks: set[str] = set()
        self._backward: dict[str, bool] = {}
        lines = lines_of(text)
        likeliest: list[str] = []
        best = (0, False)
        for number, line in enumerate(islice(lines, _HEADER_WITHIN_LINES), 1):
            for self.separator in _SEPARATORS:
                cells = next(self._split([line[:10_000]]), (0, []))[1]
                self.headings = Headings(cells, columns)
                if all(column in self.headings.places for column in required):
                    self._read(text, lines, number)
                    return
                likeness = (len(self.headings.places), len(cells) > 1 and self.separator != " ")
                if likeness > best:
                    best, likeliest = likeness, cells
        raise NoHeaderError(name, required, likeliest)

    def unused_note(self) -> str:
        """A sentence that names the columns that are not read, or nothing if all are."""
        unused = self.headings.unused + [f"column {at + 1}" for at in sorted(self.unheaded)]
        return f"These columns of {self.name} are not used: {listed(unused)}." if unused else ""

    def refuse_doubled(self, told_apart: Collection[str] = ()) -> None:
        """Refuse two headings for one column, unless they agree or the reader tells them apart."""
        for column, places in self.headings.places.items():
            rivals = self.headings.rivals(column)
            if column in told_apart or len(rivals) < 2:
                continue
            if set(rivals) <= set(places) and all(len(set(r.texts(column))) < 2 for r in self):
                continue
            doubled = listed([self.headings.texts[at] for at in rivals])
            raise InputError(
                f"{self.name}: the headings {doubled} could each be the "
                f"{column.replace('_', ' ')}; rename or remove all but one."
            )

    def unit(self, column: str, known: Collection[str]) -> str:
        """The column's unit, which must be one of these or none."""
        unit = self.headings.units.get(column, "")
        if unit and unit not in known:
            raise InputError(f"{self.name}: the {column} cannot be read in {quoted(unit)}.")
        return unit

    def counts_backward(self, column: str) -> bool:
        """Whether a column is headed west or south, as in `lon (W)`."""
        if column not in self._backward:
            unit = self.headings.units.get(column, "")
            way = " ".join(_DEGREES.sub("", unit).split())
            if way not in (*_FORWARD, *_BACKWARD):
                raise InputError(f"{self.name}: the {column} cannot be read in {quoted(unit)}.")
            signs = {text[0] in "-−" for row in self if (text := row.text(column)).strip("0.,")}
            if way in _BACKWARD and len(signs) > 1:
                raise InputError(
                    f"{self.name}: the {column} is headed {quoted(unit)} but has both signs; "
                    "drop that from the heading, and make west and south negative."
                )
            self._backward[column] = way in _BACKWARD
        return self._backward[column]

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
            elif decimal is None and (mark == "," or self.separator == ";"):
                raise ValueError("could be thousands or a decimal; drop its mark or add a zero")
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise ValueError("is not a number")
        return value

    @cached_property
    def day_first(self) -> bool | None:
        for unit in self.headings.units.values():  # as in `Date (DD/MM/YYYY)`
            if unit.startswith(("dd mm", "mm dd")):
                return unit[0] == "d"
        return day_comes_first(cell for row in self.rows for cell in row.cells)

    @cached_property
    def _decimal_mark(self) -> str | None:
        if len(self._marks) == 1:
            return next(iter(self._marks))
        commas = any("," in cell for row in self.rows[:_TELLING_ROWS] for cell in row.cells)
        return "," if self.separator == ";" and not self._marks and commas else None

    def _split(self, lines: Iterator[str] | list[str]) -> Iterator[tuple[int, list[str]]]:
        for number, line in _joined(iter(lines)):
            if self.separator == " ":
                cells = _SPACED.findall(line)
            elif '"' in line:
                reader = csv.reader(
                    [line[:LONGEST_LINE]], delimiter=self.separator, skipinitialspace=True
                )
                cells = next(reader)
            else:
                cells = line.split(self.separator)
            yield number, [cell.replace("\xa0", " ").strip() for cell in cells]

    def _read(self, text: str, lines: Iterator[str], header_line: int) -> None:
        """Only the known columns are kept, so that a wide file takes no more memory."""
        headings = self.headings
        kept, width = sorted(chain(*headings.places.values())), len(headings.texts)
        self.places = {name: list(map(kept.index, at)) for name, at in headings.places.items()}
        self.rows: list[Row] = []
        self.unheaded: set[int] = set()
        # If the first column holds labels, a row that begins with #1 is data and not a remark.
        labelled = 0 not in kept or 0 in headings.places.get("name", ())
        most = min(MAX_ROWS, _MAX_CELLS // len(kept))
        if text.count("\n") > most + header_line or text.count(self.separator) > _MAX_SEPARATORS:
            raise InputError(
                f"{self.name} has more than the limit of {most:,} rows or {_MAX_SEPARATORS:,} cells."
            )
        for number, cells in self._split(lines):
            if not any(cells) or cells == headings.texts:
                continue
            if _REMARK.match(cells[0]) and not (labelled and cells[0][1:2].isdigit() and cells[1:]):
                continue
            if not self.rows and headings.take_units(cells):
                continue
            if len(self.rows) < _TELLING_ROWS:
                self._marks |= {m[1] or m[2] for m in map(_DECIMAL.fullmatch, cells) if m}
                self.unheaded |= {
                    at
                    for at, cell in enumerate(cells[:_TELLING_COLUMNS])
                    if cell and not any(headings.texts[at : at + 1])
                }
            shifted = self.separator in ", " and any(
                map(_NUMERIC.fullmatch, cells[width : width + 1])
            )
            known = [cells[at] for at in kept if at < len(cells)]
            self.rows.append(Row(self, header_line + number, known, shifted))


def _joined(lines: Iterator[str]) -> Iterator[tuple[int, str]]:
    """Yield numbered rows, joining lines where a quoted cell spans a few.

    A stray quote affects only its own row.
    """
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
