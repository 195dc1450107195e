"""Numbers with units, as people type them."""

import math
import re
from collections.abc import Mapping
from enum import StrEnum

from microwaveprop.base.constants import M_PER_FOOT, M_PER_MILE
from microwaveprop.base.errors import InputError, quoted

_SPELLINGS = {
    "m": "meter meters metre metres mtr mtrs",
    "cm": "cms centimeter centimeters centimetre centimetres",
    "mm": "millimeter millimeters millimetre millimetres",
    "km": "kms kilometer kilometers kilometre kilometres",
    "ft": "foot feet ' ’ ′",
    "in": "inch inches \" '' ” ″",
    "mi": "mile miles",
    "w": "watt watts",
    "mw": "milliwatt milliwatts",
    "uw": "µw μw microwatt microwatts",
    "kw": "kilowatt kilowatts",
    "db": "decibel decibels",
    "deg": "° º degree degrees degs",
    "hz": "hertz",
    "khz": "kilohertz",
    "mhz": "megahertz",
    "ghz": "gigahertz gig gigs",
    "mm/h": "mm/hr mm/hour",
    "in/h": "in/hr in/hour",
    "g/m3": "g/m³",
}
SYMBOLS = {word: symbol for symbol, spelled in _SPELLINGS.items() for word in spelled.split()}
METRES = {"m": 1, "cm": 0.01, "km": 1000, "ft": M_PER_FOOT, "in": M_PER_FOOT / 12}
METRES |= {"mi": M_PER_MILE, "mm": 0.001}
METRES |= {word: METRES[symbol] for word, symbol in SYMBOLS.items() if symbol in METRES}
_QUANTITY = re.compile(
    r"([-+]?(?:\d{1,12}(?:\.\d{0,17})?|\.\d{1,17}))(?:-(?=[a-z]))?\s*(\D{0,30}3?)", re.ASCII
)
_FEET_AND_INCHES = re.compile(
    r"(\d{1,5}) ?(?:ft|feet|foot|['’′]) ?(\d\d?) ?(?:in|inch|inches|[\"”″])"
)
_GROUPED_FEET = re.compile(r"^(\d\d?),(?=\d{3} ?(?:ft|feet|foot|['’′]))")
_DATUM = re.compile(
    r"\(?(?:(?P<sea>a\.?m\.?s\.?l|msl|a\.?s\.?l|above (?:the |mean )?sea(?:[ -]level)?)"
    r"|a\.?g\.?l|above (?:the )?ground(?: level)?)\.?\)?$",
    re.IGNORECASE,
)


class Datum(StrEnum):
    """What a height is measured from."""

    SEA = "above sea level"
    GROUND = "above ground"


class Units(StrEnum):
    """How lengths are put into words. Figures in JSON stay metric."""

    KM = "km"
    MILES = "mi"

    def distance(self, km: float) -> str:
        if km < 1:
            return self.height(1000 * km)
        value = self.from_km(km)
        return f"{value:,.{1 if value < 10 else 0}f} {self}"

    def height(self, metres: float) -> str:
        return f"{self._rounded_height(metres):z,.0f} {self.height_unit}"

    def heights(self, low_m: float, high_m: float) -> str:
        low, high = self._rounded_height(low_m), self._rounded_height(high_m)
        return f"{low:.0f} to {high:.0f} {self.height_unit}"

    def _rounded_height(self, metres: float) -> float:
        """Thousands of feet go by tens, so that 610 m is 2,000 ft and not 2,001."""
        height = metres / self.m_each
        return round(height, -1) if self is Units.MILES and abs(height) >= 1000 else height

    def radius(self, km: float) -> str:
        """As it was typed: 3 km or 12.5 km, without rounding."""
        return f"{round(self.from_km(km), 2):g} {self}"

    def area(self, km2: float) -> str:
        return f"{km2 / self.km_each**2:,.0f} {self}²"

    @property
    def height_unit(self) -> str:
        return "m" if self is Units.KM else "ft"

    @property
    def m_each(self) -> float:
        """The metres in one unit of height."""
        return 1 if self is Units.KM else M_PER_FOOT

    @property
    def km_each(self) -> float:
        """The kilometres in one unit of distance."""
        return 1 if self is Units.KM else M_PER_MILE / 1000

    def from_km(self, km: float) -> float:
        return km if self is Units.KM else 1000 * km / M_PER_MILE


def parse_units(text: str) -> Units:
    word = text.strip().lower()
    if word in ("", "km", "metric"):
        return Units.KM
    if word in ("mi", "mile", "miles", "imperial"):
        return Units.MILES
    raise InputError(f"The units {quoted(text)} are neither km nor miles.")


def split_datum(text: str) -> tuple[str, Datum | None]:
    """`1200m asl` is `1200m`, above sea level."""
    text = text.strip()
    if not (match := _DATUM.search(text)):
        return text, None
    return text[: match.start()].strip(), Datum.SEA if match["sea"] else Datum.GROUND


def split_unit(text: str, what: str) -> tuple[float, str]:
    """The number, and the unit's symbol in lower case however it was spelled."""
    cleaned = " ".join(text.lower().replace("−", "-").split())
    if both := _FEET_AND_INCHES.fullmatch(cleaned):
        return int(both[1]) + int(both[2]) / 12, "ft"
    cleaned = re.sub(r"^(-?\d+),(\d\d?)(?!\d)", r"\1.\2", _GROUPED_FEET.sub(r"\1", cleaned))
    match = _QUANTITY.fullmatch(cleaned)
    if not match:
        raise InputError(f"The {what} {quoted(text)} is not a number.")
    unit = match[2].strip().removesuffix(".")
    return float(match[1]), SYMBOLS.get(unit, unit)


def quantity(
    text: str, what: str, units: Mapping[str, float], low: float, high: float, unit: str = ""
) -> float:
    """The value in `unit`, which is also what a bare number means."""
    value, typed = split_unit(text, what)
    if typed and typed != unit.lower():
        if typed not in units:
            known = f"; use {', '.join(list(units)[:6])}" if units else ""
            raise InputError(f"The {what} {quoted(text)} has an unknown unit{known}.")
        value *= units[typed] / units.get(unit.lower(), 1)
    return within(value, what, low, high, unit)


def within(value: float, what: str, low: float, high: float, unit: str = "") -> float:
    if not (math.isfinite(value) and low <= value <= high):
        raise InputError(f"The {what} must be from {low:g} to {high:g} {unit}".strip() + ".")
    return value


def length(
    text: str, what: str, low: float, high: float, unit: str = "m", datum: Datum | None = None
) -> float:
    """A height may say that it is measured from `datum`, but not from anything else."""
    plain, typed = split_datum(text)
    if typed not in (None, datum):
        raise InputError(f"The {what} cannot be given {typed} here, as {quoted(text)} is.")
    return quantity(plain, what, METRES, low, high, unit)


def height_above_ground_m(
    text: str, what: str, low: float, high: float, ground_m: float | None
) -> float:
    """Where the ground's elevation is known, the height may be typed as one above sea level."""
    if ground_m is None or split_datum(text)[1] is not Datum.SEA:
        return length(text, what, low, high, datum=Datum.GROUND)
    height_m = length(text, what, -500, 9000 + high, datum=Datum.SEA) - ground_m
    if height_m < low:
        raise InputError(f"{quoted(text)} is not above the ground, which is at {ground_m:.0f} m.")
    return within(round(height_m, 3), what, low, high, "m")


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
