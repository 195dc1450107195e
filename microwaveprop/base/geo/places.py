"""Places as people type them: locators, decimal degrees, or degrees, minutes and seconds."""

import re
from dataclasses import dataclass

from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.geo.locator import is_locator, locator_centre, tidy_locator, to_locator

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)"
_MAX_LENGTH = 100


@dataclass(frozen=True)
class Place:
    name: str
    lat: float
    lon: float

    @property
    def locator(self) -> str:
        return to_locator(self.lat, self.lon)


def parse_place(text: str) -> Place:
    place = try_place(text)
    if place is None:
        raise InputError(
            f"{quoted(text)} is not a place: give a locator like EM12ov, or a latitude and "
            "longitude like 33.93,-118.40."
        )
    return place


def try_place(text: str) -> Place | None:
    """The place, or None when the text looks like neither a locator nor coordinates."""
    text = text.strip()
    if len(text) >= 4 and is_locator(text):
        return Place(tidy_locator(text), *locator_centre(text))
    halves = _halves(text) if len(text) <= _MAX_LENGTH else None
    if halves is None:
        return None
    if set(halves[0]) & set("EW") or set(halves[1]) & set("NS"):
        halves.reverse()
    lat, lon = _angle(halves[0], "NS"), _angle(halves[1], "EW")
    if lat is None or lon is None:
        return None
    if abs(lat) > 90 or abs(lon) > 180:
        raise InputError(
            f"{quoted(text)} is not on the earth: latitude comes first and lies within ±90°, "
            "longitude within ±180°."
        )
    return Place(f"{lat:.4f},{lon:.4f}", lat, lon)


def _halves(text: str) -> list[str] | None:
    """The two angles, each as bare numbers and at most one compass letter."""
    text = re.sub(r"(\d)\s*d\s*([\d.]+)\s*m\s*([\d.]+)\s*s", r"\1 \2 \3 ", text)
    text = re.sub(r"[°º'′’\"″”:()]", " ", text.upper().replace("−", "-")).strip()
    if ";" in text or re.fullmatch(r"-?\d+,\d+\s*[NS]?,?\s+-?\d+,\d+\s*[EW]?", text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)  # decimal commas
    if re.search(r"[,;/]", text):
        halves = re.split(r"[,;/]", text)
    elif match := (
        re.fullmatch(r"([NSEW][^NSEW]+)([NSEW][^NSEW]+)", text)
        or re.fullmatch(r"([^NSEW]+[NSEW])([^NSEW]+[NSEW])", text)
    ):
        halves = list(match.groups())
    else:
        words = text.split()
        middle, odd = divmod(len(words), 2)
        halves = [] if odd else [" ".join(words[:middle]), " ".join(words[middle:])]
    return halves if len(halves) == 2 else None


def _angle(text: str, compass: str) -> float | None:
    letters = re.findall(f"[{compass}]", text)
    words = re.sub(f"[{compass}]", " ", text).split()
    if len(letters) > 1 or not 1 <= len(words) <= 3:
        return None
    if not all(re.fullmatch(_NUMBER, word, re.ASCII) for word in words):
        return None
    degrees, *parts = map(float, words)
    negative = words[0].startswith("-")
    if any(not 0 <= part < 60 for part in parts) or (negative and letters == [compass[0]]):
        return None
    size = abs(degrees) + sum(part / 60**n for n, part in enumerate(parts, 1))
    return -size if negative or letters == [compass[1]] else size
