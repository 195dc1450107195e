"""Numbers with units, as people type them."""

import math
import re
from collections.abc import Mapping
from enum import StrEnum

from microwaveprop.errors import InputError, quoted
from microwaveprop.physics.constants import M_PER_FOOT, M_PER_MILE

METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "km": 1000, "in": M_PER_FOOT / 12}
METRES |= dict.fromkeys(("meters", "metres"), 1) | dict.fromkeys(("kilometers", "kilometres"), 1000)
METRES |= dict.fromkeys(("ft", "feet", "'"), M_PER_FOOT) | dict.fromkeys(
    ("mi", "mile", "miles"), M_PER_MILE
)
_QUANTITY = re.compile(r"([-+]?(?:\d{1,12}(?:\.\d{0,17})?|\.\d{1,17}))\s*(\D{0,10}3?)", re.ASCII)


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
        return f"{metres:z,.0f} m" if self is Units.KM else f"{metres / M_PER_FOOT:z,.0f} ft"

    def heights(self, low_m: float, high_m: float) -> str:
        each_m, unit = (1, "m") if self is Units.KM else (M_PER_FOOT, "ft")
        return f"{low_m / each_m:.0f} to {high_m / each_m:.0f} {unit}"

    def from_km(self, km: float) -> float:
        return km if self is Units.KM else 1000 * km / M_PER_MILE


def parse_units(text: str) -> Units:
    word = text.strip().lower()
    if word in ("", "km", "metric"):
        return Units.KM
    if word in ("mi", "mile", "miles", "imperial"):
        return Units.MILES
    raise InputError(f"The units {quoted(text)} are neither km nor miles.")


def split_unit(text: str, what: str) -> tuple[float, str]:
    cleaned = re.sub(r"^(-?\d+),(\d\d?)(?!\d)", r"\1.\2", text.strip().lower().replace("−", "-"))
    match = _QUANTITY.fullmatch(cleaned)
    if not match:
        raise InputError(f"The {what} {quoted(text)} is not a number.")
    return float(match[1]), match[2].strip()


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


def length(text: str, what: str, low: float, high: float, unit: str = "m") -> float:
    return quantity(text, what, METRES, low, high, unit)


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
