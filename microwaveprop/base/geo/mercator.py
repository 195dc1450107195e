"""Where the pixels of XYZ map tiles lie."""

import numpy as np

from microwaveprop.base.arrays import Array

TILE_SIZE = 256


def pixel_centres(z: int, x: int, y: int) -> tuple[Array, Array]:
    """The latitude of each row of a tile, and the longitude of each column."""
    steps = (np.arange(TILE_SIZE) + 0.5) / TILE_SIZE
    lat = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (y + steps) / 2**z))))
    return lat, (x + steps) / 2**z * 360 - 180
