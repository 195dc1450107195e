"""Towns to find one's way by on a map, well spread over the world. See scripts/make_towns.py."""

import json
from functools import cache
from pathlib import Path
from typing import NamedTuple

TOWNS_FILE = Path(__file__).parent / "data" / "towns.json"
TOWNS_CREDIT = "Towns: GeoNames (CC BY 4.0)"


class Town(NamedTuple):
    name: str
    lat: float
    lon: float
    population: int


@cache
def towns() -> list[Town]:
    """The largest first."""
    return [Town(*row) for row in json.loads(TOWNS_FILE.read_bytes())["towns"]]
