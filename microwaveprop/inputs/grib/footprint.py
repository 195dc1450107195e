"""Builds a latitude-longitude grid that holds the area which a GRIB message covers."""

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import CONUS, Grid, box_grid
from microwaveprop.inputs.grib.message import Message

_FINEST_DEG = CONUS.step_deg
_SLIVER_DEG = 1e-3


def is_lat_lon(message: Message) -> bool:
    return message.text("gridType") == "regular_ll"


def own_grid(message: Message) -> Grid:
    lat, lon = message.array("latitudes"), message.array("longitudes")
    south, north = float(lat.min()), float(lat.max())
    if not -90.001 <= south <= north <= 90.001:
        raise ValueError("the grid leaves the earth")
    west, width_deg = _span(lon)
    if is_lat_lon(message):
        step_deg = message.real("iDirectionIncrementInDegrees")
    else:
        spacing_deg = np.sqrt((north - south) * width_deg / len(lat))
        step_deg = float(spacing_deg // _FINEST_DEG * _FINEST_DEG)
    # A whole number of cells must reach from the equator to a pole.
    step_deg = 90 / max(round(90 / max(step_deg, _FINEST_DEG)), 1)
    east = west + max(width_deg, _SLIVER_DEG)
    return box_grid(max(south, -90), west, min(north, 90), east, step_deg)


def _span(lon: Array) -> tuple[float, float]:
    """The western edge and the width of these longitudes: the circle without its widest gap."""
    ordered = np.unique(lon.round(4) % 360)
    gaps = np.diff(ordered, prepend=ordered[-1] - 360)
    return float(ordered[gaps.argmax()]), float(360 - gaps.max())
