"""Coasts, borders and state lines, shipped with the package so that maps need no network."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from microwaveprop.arrays import Array

OUTLINES_FILE = Path(__file__).parent / "data" / "outlines.geojson"


@cache
def geometry(name: str) -> dict[str, Any]:
    """`land` (polygons) or `states` (lines), as GeoJSON."""
    features = json.loads(OUTLINES_FILE.read_bytes())["features"]
    return dict(next(f["geometry"] for f in features if f["properties"]["name"] == name))


def coasts() -> list[Array]:
    return [np.array(ring) for polygon in geometry("land")["coordinates"] for ring in polygon]


def state_lines() -> list[Array]:
    return [np.array(line) for line in geometry("states")["coordinates"]]
