"""Maidenhead locators of 2 to 10 characters."""

import re
from string import ascii_uppercase, digits

_ALPHABETS = (ascii_uppercase[:18], digits, ascii_uppercase[:24], digits, ascii_uppercase[:24])
_PATTERN = re.compile(r"[A-R]{2}(\d\d([A-X]{2}(\d\d([A-X]{2})?)?)?)?", re.IGNORECASE | re.ASCII)


def is_locator(text: str) -> bool:
    return _PATTERN.fullmatch(text) is not None


def locator_bounds(locator: str) -> tuple[float, float, float, float]:
    """The west, south, east and north edges of a locator's square."""
    west, south, height = -180.0, -90.0, 180.0
    text = locator.upper()
    for alphabet, x, y in zip(_ALPHABETS, text[::2], text[1::2], strict=False):
        height /= len(alphabet)
        west += 2 * height * alphabet.index(x)
        south += height * alphabet.index(y)
    return west, south, west + 2 * height, south + height


def locator_centre(locator: str) -> tuple[float, float]:
    west, south, east, north = locator_bounds(locator)
    return (south + north) / 2, (west + east) / 2


def to_locator(lat: float, lon: float, length: int = 6) -> str:
    x, y = (lon + 180) % 360 / 360, min((lat + 90) / 180, 1 - 1e-12)
    text = ""
    for alphabet in _ALPHABETS[: length // 2]:
        column, x = divmod(x * len(alphabet), 1)
        row, y = divmod(y * len(alphabet), 1)
        text += alphabet[int(column)] + alphabet[int(row)]
    return tidy_locator(text)


def tidy_locator(locator: str) -> str:
    """The customary spelling, as in EM12ov."""
    return locator[:2].upper() + locator[2:].lower()
