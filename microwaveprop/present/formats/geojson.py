"""Marked cells as polygons."""

import json
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from rasterio.features import shapes

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import Grid
from microwaveprop.present.style.layers import BandLayer

Ring = list[tuple[float, float]]


def write_tier_polygons(
    grid: Grid, north_up: Array, layer: BandLayer, properties: Mapping[str, Any]
) -> bytes:
    """One MultiPolygon for each tier that occurs."""
    areas = []
    for tier in layer.tiers:
        own = {
            "tier": tier.name,
            f"min_{layer.name}": tier.lowest,
            f"max_{layer.name}": tier.highest,
        }
        inside = (north_up >= tier.lowest) & (north_up <= tier.highest)
        areas.append(({**own, "fill": tier.colour}, inside))
    return write_areas(grid, areas, properties)


def write_areas(
    grid: Grid, areas: Sequence[tuple[Mapping[str, Any], Array]], properties: Mapping[str, Any]
) -> bytes:
    """GeoJSON of areas, each given as its properties and a north-up mask.

    The polygons follow the edges of the cells, and are cut at 180°.
    """
    lons = _column_edges(grid)
    lats = np.clip(grid.bounds[3] - grid.step_deg * np.arange(grid.rows + 1), -90, 90).tolist()
    columns = grid.cells_at(grid.south, np.convolve(lons, [0.5, 0.5], "valid"))

    def in_degrees(rings: list[Ring]) -> list[Ring]:
        return _right_handed([[(lons[int(x)], lats[int(y)]) for x, y in ring] for ring in rings])

    features = []
    for own, marked in areas:
        inside = marked[:, columns] & (columns >= 0)
        found = shapes(inside.astype(np.uint8), mask=inside)
        if polygons := [in_degrees(shape["coordinates"]) for shape, _ in found]:
            features.append(
                {
                    "type": "Feature",
                    "properties": {**own, **properties},
                    "geometry": {"type": "MultiPolygon", "coordinates": polygons},
                }
            )
    collection = {"type": "FeatureCollection", **properties, "features": features}
    return json.dumps(collection, separators=(",", ":")).encode()


def _column_edges(grid: Grid) -> list[float]:
    """The columns' edges, in order and within ±180°. A column that straddles 180° becomes two."""
    edges = grid.bounds[0] + grid.step_deg * np.arange(grid.columns + 1)
    cuts = [-180, 180] if abs(edges).max() > 180 else []
    return sorted({*((edges + 180) % 360 - 180).tolist(), *cuts})


def _right_handed(rings: list[Ring]) -> list[Ring]:
    """The outer ring anticlockwise and its holes clockwise, as RFC 7946 asks."""
    turned = []
    for number, ring in enumerate(rings):
        twice_area = sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise(ring))
        turned.append(ring if (twice_area > 0) == (number == 0) else ring[::-1])
    return turned
