"""Made-up ground: real coasts, and mountains of about the right size in about the right place."""

import math
from threading import Condition

import numpy as np
from cachetools import cached
from rasterio.features import rasterize
from rasterio.transform import from_bounds
from scipy.ndimage import gaussian_filter, map_coordinates

from microwaveprop.base.arrays import Array
from microwaveprop.present.maps.outlines import geometry

_MOST_PER_DEG = 10
# Latitude, longitude, half-widths in degrees north and east, eastward lean, height in metres.
_RANGES = (
    (41.0, -111.0, 13.0, 9.0, -0.2, 1550),
    (39.0, -106.3, 4.0, 1.6, 0.0, 1500),
    (45.5, -112.5, 4.0, 2.2, -0.9, 700),
    (37.6, -119.0, 2.4, 0.8, -0.7, 1600),
    (45.5, -121.6, 4.5, 0.7, 0.1, 900),
    (38.0, -80.0, 4.2, 1.5, 1.2, 750),
    (25.0, -105.0, 6.0, 3.5, -0.5, 1500),
    (46.3, 10.5, 1.2, 4.0, 1.0, 1900),
    (40.5, -4.0, 2.5, 4.0, 0.0, 700),
    (63.0, 11.0, 5.0, 2.5, 1.4, 800),
    (37.0, 45.0, 4.0, 13.0, -1.0, 1300),
    (33.0, 88.0, 5.0, 13.0, 0.0, 3500),
    (-22.0, -68.0, 16.0, 2.8, 0.0, 3000),
    (-8.0, 31.0, 20.0, 8.0, 0.2, 1000),
    (-33.0, 149.0, 6.0, 2.0, 0.3, 650),
)


def blob(
    lat: Array, lon: Array, lat0: float, lon0: float, tall: float, wide: float, lean: float = 0
) -> Array:
    """A smooth hill of height 1, in degrees."""
    across = lon - lon0 - lean * (lat - lat0)
    return np.asarray(np.exp(-(((lat - lat0) / tall) ** 2) - (across / wide) ** 2))


def ripples(lat: Array, lon: Array, hours: float, seed: int, size_deg: float) -> Array:
    """Smooth noise of about ±1 that drifts east, and is the same for the same time and seed."""
    dice, total = np.random.default_rng(seed), np.zeros(np.broadcast(lat, lon).shape, np.float32)
    lat, lon_rad = lat.astype(np.float32), np.radians(lon).astype(np.float32)
    for octave in range(12):
        heading, phase = dice.uniform(0, 2 * math.pi, 2)
        scale, drift_rad = 0.82**octave, math.radians(dice.uniform(0.1, 0.3) * hours)
        per_deg = 2 * math.pi / (size_deg * scale)
        # A whole number of waves goes round the earth, or there would be a seam at 180°.
        around = round(math.degrees(per_deg * math.cos(heading) * 0.8))
        start = float(phase - drift_rad * around) % math.tau
        total += scale**0.8 * np.sin(lon_rad * around + lat * (math.sin(heading) * per_deg) + start)
    return np.asarray(total / 2, float)


def land_share(lat: Array, lon: Array, blur_deg: float = 0.15) -> Array:
    """From 0 at sea to 1 inland."""
    mask = _land(blur_deg)
    per_deg = len(mask) / 180
    rows, columns = np.broadcast_arrays((90 - lat) * per_deg, (lon + 180) * per_deg)
    at = [np.clip(rows - 0.5, 0, len(mask) - 1), columns - 0.5]
    return np.asarray(map_coordinates(mask, at, order=1, mode="grid-wrap"))


def elevation_m(lat: Array, lon: Array) -> Array:
    ranges = sum(height * blob(lat, lon, *shape) for *shape, height in _RANGES)
    inland = np.clip(2 * land_share(lat, lon, 0.5) - 1, 0, 1)
    return np.asarray((150 + ranges * (1 + 0.15 * ripples(lat, lon, 0, 1, 6))) * inland)


@cached({}, condition=Condition())  # rasterio warns if two threads run this at once
def _land(blur_deg: float) -> Array:
    per_deg = min(round(2 / blur_deg), _MOST_PER_DEG)
    height, width = 180 * per_deg, 360 * per_deg
    transform = from_bounds(-180, -90, 180, 90, width, height)
    mask = rasterize([geometry("land")], (height, width), transform=transform, dtype="float32")
    return np.asarray(gaussian_filter(mask, blur_deg * per_deg, mode=("nearest", "wrap")))
