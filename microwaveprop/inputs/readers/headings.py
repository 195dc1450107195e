"""Which column of a table is which, and in what unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from microwaveprop.base.errors import quoted
from microwaveprop.base.quantities import Datum, split_datum

_UNITS = frozenset(
    re.split(
        r",\s*",
        """m, cm, km, ft, feet, mi, miles, meters, metres, kilometers, kilometres, deg, degree,
        degrees, c, f, k, degc, degf, deg c, deg f, hpa, h pa, mb, mbar, pa, utc, z, gmt, local, kt,
        kn, kts, knot, knots, m s, ms, mps, kph, mph, km h, ghz, mhz, khz, hz, w, mw, dbm, dbi, dbd, db, mm h,
        g m3, mm, mile, meter, metre, foot, inch, inches, watt, watts, kw, dbw, mi ft, km m""",
    )
)
COORDINATES = ("lat", "lon")
_MOST_LISTED = 20
_MARKS = {"(')": "(ft)", "(′)": "(ft)", '(")': "(in)", "(″)": "(in)", "µ": "u", "μ": "u", "º": "°"}
_COMPASS = re.compile(r"(?:deg(?:rees?)? ?)?(?:[nsew]|north|south|east|west)")


class _Match(NamedTuple):
    """A heading that matches a column. If several match, the one that sorts first is read first."""

    odd_unit: bool
    not_utc: bool
    aliased: bool
    at: int
    column: str
    unit: str
    name: str  # the heading's words before its unit


class Headings:
    """Matches a table's headings to the columns that a reader knows.

    `columns` maps each of our names to its other headings, separated by commas. A heading may end
    in a unit, in any case and punctuation: `Height (ft)`, `height_m`. Anything in brackets counts
    as the unit, which the reader of that column then accepts or refuses.
    """

    def __init__(self, texts: Sequence[str], columns: Mapping[str, str]) -> None:
        self.texts = list(texts)
        self._aliases = {
            words(alias): column
            for column, others in columns.items()
            for alias in (column, *filter(None, others.split(",")))
        }
        self.places: dict[str, list[int]] = {}
        self.units: dict[str, str] = {}
        matches = (match for at, text in enumerate(texts) if (match := self._match(text, at)))
        self._unit_row: Sequence[str] = ()
        self._matches = sorted(matches)
        for match in self._matches:
            if self.units.setdefault(match.column, match.unit) == match.unit:
                self.places.setdefault(match.column, []).append(match.at)

    @property
    def unused(self) -> list[str]:
        used = {at for places in self.places.values() for at in places}
        return [text for at, text in enumerate(self.texts) if text and at not in used]

    def datum(self, column: str) -> Datum | None:
        """What a column's heights are measured from, where its heading says so."""
        for at in self.places.get(column, ())[:1]:
            for text in (self.texts[at], *self._unit_row[at : at + 1]):
                if datum := split_datum(_undotted(text))[1]:
                    return datum
        return None

    def rivals(self, column: str) -> list[int]:
        """The positions of the headings that match a column equally well.

        A heading in UTC or with a known unit outranks the rest. One name in two units is the same
        quantity given twice, so those headings are not rivals.
        """
        claims = [match for match in self._matches if match.column == column]
        return sorted(
            match.at
            for match in claims
            if (match.odd_unit, match.not_utc) == (claims[0].odd_unit, claims[0].not_utc)
            and (match.unit == claims[0].unit or match.name != claims[0].name)
        )

    def take_units(self, cells: Sequence[str]) -> bool:
        """If these cells are a row of units, apply them to the columns and return True."""
        found = {
            column: _unit(cells[places[0]])
            for column, places in self.places.items()
            if places[0] < len(cells)
        }
        named = {column: unit for column, unit in found.items() if unit}
        if not named or not _UNITS.issuperset(named.values()):
            return False
        self.units |= named
        self._unit_row = cells
        return True

    def _match(self, heading: str, at: int) -> _Match | None:
        parts, bracketed = words(heading).split(), re.fullmatch(r"([^([]+)[([].*", heading)
        for cut in range(min(len(parts), 6), 0, -1):
            name, unit = " ".join(parts[:cut]), _unit(" ".join(parts[cut:]))
            column = self._aliases.get(name)
            known = unit in ("", *_UNITS) or (column in COORDINATES and _COMPASS.fullmatch(unit))
            if column and (known or (bracketed and name == words(bracketed[1]))):
                odd = unit == "local" or not known
                aliased = name != words(column)
                return _Match(odd, "utc" not in parts, aliased, at, column, unit, name)
        return None


def listed(headings: Sequence[str]) -> str:
    more = len(headings) - _MOST_LISTED
    shown = ", ".join(quoted(text, 40) for text in headings[:_MOST_LISTED])
    return f"{shown} and {more:,} more" if more > 0 else shown


def words(text: str) -> str:
    for mark, spelled in _MARKS.items():
        text = text.replace(mark, spelled)
    plain = unicodedata.normalize("NFKC", text).lower()
    return " ".join(re.findall(r"[a-z0-9]+", plain))


def _undotted(text: str) -> str:
    return re.sub(r"\ba (m s|s|g) l$", lambda letters: letters[0].replace(" ", ""), words(text))


def _unit(text: str) -> str:
    unit = split_datum(_undotted(text))[0]
    after_in = unit.removeprefix("in ")  # as in `Height in feet`
    return after_in if after_in in _UNITS else unit
