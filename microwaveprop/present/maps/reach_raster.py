"""A reach map on a grid of latitude and longitude, and its colours."""

import math
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.reach.replies import Reach
from microwaveprop.answers.terrain.lattice import bilinear
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.grid import Grid, box_grid
from microwaveprop.present.style.layers import FieldLayer

FAINTEST_DB = -10
# A signal just under the noise is dim, and the step at 0 dB is the edge of the reach.
MARGIN = FieldLayer(
    "margin",
    "Margin",
    "dB",
    [
        (FAINTEST_DB, "#27304f"),
        (0, "#43398a"),
        (10, "#2592a6"),
        (20, "#2fbf8f"),
        (40, "#8fe06a"),
        (70, "#f4fb8a"),
    ],
    "margin_db",
)
_SIDE = 700


class Raster(NamedTuple):
    """North up, and NaN beyond the radius. Longitudes may run past 180°."""

    margin_db: Array
    usual_db: Array
    grid: Grid
    site_lon: float  # within the grid's span


def rasterise(reach: Reach) -> Raster:
    lat, lon = reach.site.lat or 0, reach.site.lon or 0
    tall = reach.radius_km / sphere.KM_PER_DEG
    share = math.sin(math.radians(tall)) / math.cos(math.radians(lat))
    wide = math.degrees(math.asin(share)) if share < 1 else 180
    step_deg = 1 / round(_SIDE / 2 / math.sqrt(tall * wide))
    grid = box_grid(max(lat - tall, -90), lon - wide, min(lat + tall, 90), lon + wide, step_deg)
    lats, lons = grid.lats[::-1], grid.lons
    km = sphere.distance_km(lat, lon, lats[:, None], lons)
    radial = sphere.bearing_deg(lat, lon, lats[:, None], lons) / 360 * len(reach.radials)
    end = np.clip(km / reach.distances_km[0] - 1, 0, len(reach.distances_km) - 1)

    def spread(name: str) -> Array:
        polar = np.array([getattr(each, name) for each in (*reach.radials, reach.radials[0])], "f4")
        return np.where(km <= reach.radius_km, bilinear(polar, radial, end), np.nan).astype("f4")

    site_lon = (lon - grid.west) % 360 + grid.west
    return Raster(spread("margin_db"), spread("usual_margin_db"), grid, site_lon)


def paint(raster: Raster) -> Array:
    """RGBA, clear where there is no signal."""
    shown = np.where(raster.margin_db >= FAINTEST_DB, raster.margin_db, np.nan)
    pixels = MARGIN.palette[MARGIN.shades(shown)]
    pixels[raster.margin_db < 0, 3] //= 2
    return np.asarray(pixels)


def usual_outline(reach: Reach, raster: Raster) -> tuple[Array, Array]:
    """A closed ring of latitudes and longitudes."""
    ring = [(each.bearing_deg, each.usual_reach_km) for each in (*reach.radials, reach.radials[0])]
    lat, east = sphere.destination(reach.site.lat or 0, 0, *np.array(ring).T)
    return lat, east + raster.site_lon
