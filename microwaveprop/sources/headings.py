"""Which column of a table is which, and in what unit."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

_UNITS = frozenset(
    re.split(
        r",\s*",
        """m, cm, km, ft, feet, mi, miles, meters, metres, kilometers, kilometres, deg, degree,
        degrees, c, f, k, degc, degf, deg c, deg f, hpa, h pa, mb, mbar, pa, utc, z, gmt, local, kt,
        kts, knot, knots, m s, ms, mph, km h, ghz, mhz, khz, hz, w, mw, dbm, dbi, dbd, db, mm h,
        g m3""",
    )
)
_DATUM = re.compile(r"\b(?:a?msl|asl|agl|above (?:the )?(?:ground|sea)(?: level)?)$")


class Headings:
    """`columns` maps each of our names to other headings for it, with commas between.

    A heading may end in a unit, in any case and punctuation: `Height (ft)`, `height_m`. Whatever
    stands in brackets counts as its unit, for the reader of that column to accept or refuse.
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
        matches = ((match, at) for at, text in enumerate(texts) if (match := self._match(text)))
        first: dict[str, tuple[bool, str]] = {}
        # Our own name goes before an alias; a repeated column must be like the first.
        for (column, aliased, unit), at in sorted(matches, key=lambda each: each[0][1]):
            if first.setdefault(column, (aliased, unit)) == (aliased, unit):
                self.places.setdefault(column, []).append(at)
                self.units[column] = unit

    @property
    def unused(self) -> list[str]:
        used = {at for places in self.places.values() for at in places}
        return [text for at, text in enumerate(self.texts) if text and at not in used]

    def take_units(self, cells: Sequence[str]) -> bool:
        """Whether these cells are a row of units, which then apply."""
        found = {
            column: _unit(cells[places[0]])
            for column, places in self.places.items()
            if places[0] < len(cells)
        }
        named = {column: unit for column, unit in found.items() if unit}
        if not named or not _UNITS.issuperset(named.values()):
            return False
        self.units |= named
        return True

    def _match(self, heading: str) -> tuple[str, bool, str] | None:
        parts, bracketed = words(heading).split(), re.fullmatch(r"([^([]+)[([].*", heading)
        for cut in range(min(len(parts), 6), 0, -1):
            name, unit = " ".join(parts[:cut]), _unit(" ".join(parts[cut:]))
            column = self._aliases.get(name)
            if column and (unit in ("", *_UNITS) or (bracketed and name == words(bracketed[1]))):
                return column, name != words(column), unit
        return None


def words(text: str) -> str:
    return " ".join(re.findall(r"[a-z0-9]+", unicodedata.normalize("NFKC", text).lower()))


def _unit(text: str) -> str:
    return _DATUM.sub("", words(text)).strip()
