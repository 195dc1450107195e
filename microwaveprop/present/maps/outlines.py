"""Coasts, borders and state lines, shipped with the package so that maps need no network."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from microwaveprop.base.arrays import Array

OUTLINES_FILE = Path(__file__).parent / "data" / "outlines.geojson"


@cache
def geometry(name: str) -> dict[str, Any]:
    """`land` (polygons, cut at 180°), or `countries` or `states` (lines), as GeoJSON."""
    features = json.loads(OUTLINES_FILE.read_bytes())["features"]
    return dict(next(f["geometry"] for f in features if f["properties"]["name"] == name))


@cache
def land_rings() -> list[Array]:
    """The rings of the land's polygons. Those of lakes run the other way round."""
    return [np.array(ring) for polygon in geometry("land")["coordinates"] for ring in polygon]


@cache
def coasts() -> list[Array]:
    """The coastlines: the land's rings without the cuts along 180° and at the pole."""
    lines = []
    for ring in land_rings():
        on_cut = (abs(ring[:, 0]) == 180) | (ring[:, 1] < -89)
        lines += np.split(ring, np.flatnonzero(on_cut[:-1] & on_cut[1:]) + 1)
    return [line for line in lines if len(line) > 1]


@cache
def borders(name: str) -> list[Array]:
    return [np.array(line) for line in geometry(name)["coordinates"]]
