"""Where the pixels of XYZ map tiles lie."""

import numpy as np

from microwaveprop.base.arrays import Array

TILE_SIZE = 256


def pixel_centres(z: int, x: int, y: int) -> tuple[Array, Array]:
    """The latitude of each row of a tile, and the longitude of each column."""
    steps = (np.arange(TILE_SIZE) + 0.5) / TILE_SIZE
    lat = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (y + steps) / 2**z))))
    return lat, (x + steps) / 2**z * 360 - 180


def tile_position(lat: Array, lon: Array, z: int) -> tuple[Array, Array]:
    """x and y in tiles, with their fractions. Points nearer the poles than the map goes take its edge."""
    x = (lon + 180) / 360 % 1
    y = (1 - np.arcsinh(np.tan(np.radians(lat))) / np.pi) / 2
    return np.clip(x, 0, 1 - 1e-9) * 2**z, np.clip(y, 0, 1 - 1e-9) * 2**z
