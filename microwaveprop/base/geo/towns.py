"""Towns to find one's way by on a map, well spread over the world. See scripts/make_towns.py."""

import json
import unicodedata
from functools import cache
from pathlib import Path
from typing import NamedTuple

from microwaveprop.base.geo.places import Place

TOWNS_FILE = Path(__file__).parent / "data" / "towns.json"
TOWNS_CREDIT = "Towns: GeoNames (CC BY 4.0)"
_PLAIN_LETTERS = str.maketrans("øłđðı", "olddi")  # these have no separable accent


class Town(NamedTuple):
    name: str
    lat: float
    lon: float
    population: int


@cache
def towns() -> list[Town]:
    """The largest first."""
    return [Town(*row[:4]) for row in _rows()]


def find_town(text: str) -> Place | None:
    """The largest town of this name, named with its country or US state."""
    return _by_name().get(_plain(text))


@cache
def _by_name() -> dict[str, Place]:
    found: dict[str, Place] = {}
    for name, lat, lon, _, region in _rows():
        place = Place(f"{name}, {region}", lat, lon)
        found.setdefault(_plain(name), place)
        found.setdefault(_plain(place.name), place)
    return found


def _rows() -> list[tuple[str, float, float, int, str]]:
    return [tuple(row) for row in json.loads(TOWNS_FILE.read_bytes())["towns"]]


def _plain(name: str) -> str:
    """Without case, accents, spaces or punctuation."""
    letters = unicodedata.normalize("NFKD", name.casefold()).translate(_PLAIN_LETTERS)
    return "".join(filter(str.isalnum, letters))
