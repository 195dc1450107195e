"""The tiers of a score or a duct chance as polygons."""

import json
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
from rasterio.features import shapes
from rasterio.transform import from_bounds

from microwaveprop.arrays import Array
from microwaveprop.geo.grid import Grid
from microwaveprop.products.layers import BandLayer


def write_tier_polygons(
    grid: Grid, north_up: Array, layer: BandLayer, properties: Mapping[str, Any]
) -> bytes:
    """One MultiPolygon for each tier that occurs, along the edges of the cells."""
    transform = from_bounds(*grid.bounds, grid.columns, grid.rows)
    features = []
    for tier in layer.tiers:
        inside = (north_up >= tier.lowest) & (north_up <= tier.highest)
        found = shapes(inside.astype(np.uint8), mask=inside, transform=transform)
        if polygons := [_right_handed(shape["coordinates"]) for shape, _ in found]:
            own = {
                "tier": tier.name,
                f"min_{layer.name}": tier.lowest,
                f"max_{layer.name}": tier.highest,
            }
            features.append(
                {
                    "type": "Feature",
                    "properties": {**own, "fill": tier.colour, **properties},
                    "geometry": {"type": "MultiPolygon", "coordinates": polygons},
                }
            )
    collection = {"type": "FeatureCollection", **properties, "features": features}
    return json.dumps(collection, separators=(",", ":")).encode()


def _right_handed(rings: list[list[tuple[float, float]]]) -> list[list[tuple[float, float]]]:
    """The outer ring anticlockwise and its holes clockwise, as RFC 7946 asks."""
    turned = []
    for number, ring in enumerate(rings):
        twice_area = sum(x0 * y1 - x1 * y0 for (x0, y0), (x1, y1) in pairwise(ring))
        turned.append(ring if (twice_area > 0) == (number == 0) else ring[::-1])
    return turned
