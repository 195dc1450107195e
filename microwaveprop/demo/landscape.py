"""Made-up ground: real coasts, and mountains of about the right size in about the right place."""

from threading import Condition

import numpy as np
from cachetools import cached
from rasterio.features import rasterize
from rasterio.transform import from_bounds
from scipy.ndimage import gaussian_filter, map_coordinates

from microwaveprop.arrays import Array
from microwaveprop.products.outlines import geometry

_WEST, _SOUTH, _EAST, _NORTH, _PER_DEG = -140, 15, -55, 60, 20
# Latitude, longitude, half-widths in degrees north and east, eastward lean, height in metres.
_RANGES = (
    (41.0, -111.0, 13.0, 9.0, -0.2, 1550),
    (39.0, -106.3, 4.0, 1.6, 0.0, 1500),
    (45.5, -112.5, 4.0, 2.2, -0.9, 700),
    (37.6, -119.0, 2.4, 0.8, -0.7, 1600),
    (45.5, -121.6, 4.5, 0.7, 0.1, 900),
    (38.0, -80.0, 4.2, 1.5, 1.2, 750),
    (25.0, -105.0, 6.0, 3.5, -0.5, 1500),
)


def blob(
    lat: Array, lon: Array, lat0: float, lon0: float, tall: float, wide: float, lean: float = 0
) -> Array:
    """A smooth hill of height 1, in degrees."""
    across = lon - lon0 - lean * (lat - lat0)
    return np.asarray(np.exp(-(((lat - lat0) / tall) ** 2) - (across / wide) ** 2))


def ripples(lat: Array, lon: Array, hours: float, seed: int, size_deg: float) -> Array:
    """Smooth noise of about ±1 that drifts east, and is the same for the same time and seed."""
    dice, total = np.random.default_rng(seed), np.zeros(np.broadcast(lat, lon).shape)
    for octave in range(12):
        heading, phase = dice.uniform(0, 2 * np.pi, 2)
        scale, drifted = 0.82**octave, lon - dice.uniform(0.1, 0.3) * hours
        along = drifted * np.cos(heading) * 0.8 + lat * np.sin(heading)
        total += scale**0.8 * np.sin(along * 2 * np.pi / (size_deg * scale) + phase)
    return total / 2


def land_share(lat: Array, lon: Array, blur_deg: float = 0.15) -> Array:
    """From 0 at sea to 1 inland."""
    rows, columns = np.broadcast_arrays((_NORTH - lat) * _PER_DEG, (lon - _WEST) * _PER_DEG)
    at = [rows - 0.5, columns - 0.5]
    return np.asarray(map_coordinates(_land(blur_deg), at, order=1, mode="nearest"))


def elevation_m(lat: Array, lon: Array) -> Array:
    ranges = sum(height * blob(lat, lon, *shape) for *shape, height in _RANGES)
    inland = np.clip(2 * land_share(lat, lon, 0.5) - 1, 0, 1)
    return np.asarray((150 + ranges * (1 + 0.15 * ripples(lat, lon, 0, 1, 6))) * inland)


@cached({}, condition=Condition())  # in two threads at once, rasterio lets a warning out
def _land(blur_deg: float) -> Array:
    width, height = (_EAST - _WEST) * _PER_DEG, (_NORTH - _SOUTH) * _PER_DEG
    transform = from_bounds(_WEST, _SOUTH, _EAST, _NORTH, width, height)
    mask = rasterize([geometry("land")], (height, width), transform=transform, dtype="float32")
    return np.asarray(gaussian_filter(mask, blur_deg * _PER_DEG))
