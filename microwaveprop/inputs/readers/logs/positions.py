"""Where a record says that a station was: by a locator, a list of them, or coordinates."""

import re
from collections.abc import Mapping
from statistics import fmean

from microwaveprop.base.geo.locator import is_locator, locator_centre, to_locator

POSITION_FIELDS = frozenset(
    side + name for side in ("", "my_") for name in ("gridsquare_ext", "vucc_grids", "lat", "lon")
)
_PLACEHOLDERS = ("JJ00", "AA00", "RR73")  # what programs write where no locator is known
_ANGLE = re.compile(r"([NSEW+-]?) ?(\d{1,3}(?:\.\d+)?)°?(?: ([0-5]?\d(?:\.\d+)?)'?)? ?([NSEW]?)")


def usable_grid(text: str) -> bool:
    return len(text) >= 4 and is_locator(text) and text[:4].upper() not in _PLACEHOLDERS


def position(fields: Mapping[str, str], side: str) -> tuple[str, tuple[str, ...]]:
    """A station's locator, and the fields that it came from. `side` is "my_" or empty.

    A value that cannot be read is returned as written, so that no default replaces it.
    """
    grid, more = f"{side}gridsquare", f"{side}gridsquare_ext"
    listed, lat, lon = f"{side}vucc_grids", f"{side}lat", f"{side}lon"
    found: list[tuple[str, tuple[str, ...]]] = []
    if len(fields.get(grid, "")) == 8 and more in fields:
        found.append((_from_locators(fields[grid] + fields[more]), (grid, more)))
    found += [(_from_locators(fields[name]), (name,)) for name in (grid, listed) if name in fields]
    if lat in fields or lon in fields:
        locator = _from_coordinates(fields.get(lat, ""), fields.get(lon, ""))
        if not locator.startswith(_PLACEHOLDERS):
            found.append((locator, (lat, lon)))
    usable = (each for each in found if usable_grid(each[0]))
    return next(usable, found[0] if found else ("", ()))


def _from_locators(text: str) -> str:
    """One locator from a field. A station that names two or four squares stands where they meet."""
    if len(text) == 12 and text.isalnum() and text[10:].isdigit():
        return text[:10]  # ten characters already give the position to 40 m
    if len(text) <= 8:
        return text
    locators = re.split(r"[\s,;/]+", text.strip(",;/"), maxsplit=4)
    if len(locators) == 1 or not all(map(usable_grid, locators)):
        return text
    lats, lons = zip(*map(locator_centre, locators), strict=True)
    if max(lats) - min(lats) > 1 or max(lons) - min(lons) > 2:  # they do not meet
        return text
    return to_locator(fmean(lats), fmean(lons), 8)


def _from_coordinates(lat: str, lon: str) -> str:
    north, east = _degrees(lat, "NS", 90), _degrees(lon, "EW", 180)
    return f"{lat}, {lon}" if north is None or east is None else to_locator(north, east, 8)


def _degrees(text: str, sides: str, most: float) -> float | None:
    """ADIF's `W096 37.500`, or decimal degrees."""
    match = _ANGLE.fullmatch(text.upper().replace(",", ".").replace("−", "-"))
    if not match:
        return None
    sign, value = match[1] + match[4], float(match[2]) + float(match[3] or 0) / 60
    if sign not in ("", "+", "-", *sides) or value > most:
        return None
    return -value if sign in ("-", sides[1]) else value
