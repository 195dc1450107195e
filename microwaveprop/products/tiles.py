"""XYZ map tiles in Web Mercator. Every pixel shows the cell that it lies in."""

import io
from functools import lru_cache

import numpy as np
from PIL import Image

from microwaveprop.arrays import Array
from microwaveprop.errors import InputError
from microwaveprop.geo.grid import Grid
from microwaveprop.products.layers import MISSING, STIPPLE, Layer

SIZE = 256
MAX_ZOOM = 20
_Y, _X = np.ogrid[:SIZE, :SIZE]
_DOTS = (_Y % 8 < 2) & (_X % 8 < 2) | ((_Y + 4) % 8 < 2) & ((_X + 4) % 8 < 2)


def check_tile(z: int, x: int, y: int) -> None:
    if not (0 <= z <= MAX_ZOOM and 0 <= x < 2**z and 0 <= y < 2**z):
        raise InputError(f"There is no such tile: z is 0 to {MAX_ZOOM}, and x and y are below 2^z.")


def pixel_centres(z: int, x: int, y: int) -> tuple[Array, Array]:
    """The latitude of each row of a tile, and the longitude of each column."""
    steps = (np.arange(SIZE) + 0.5) / SIZE
    lat = np.degrees(np.arctan(np.sinh(np.pi * (1 - 2 * (y + steps) / 2**z))))
    return lat, (x + steps) / 2**z * 360 - 180


@lru_cache(1000)  # every layer, band and hour has the same tiles
def _cells(grid: Grid, z: int, x: int, y: int) -> tuple[Array, Array]:
    lat, lon = pixel_centres(z, x, y)
    return grid.cells_at(lat, grid.west) // grid.columns, grid.cells_at(grid.south, lon)


def render_tile(
    grid: Grid, layer: Layer, shades: Array, dotted: Array | None, z: int, x: int, y: int
) -> bytes:
    """`shades` and `dotted` are by cell."""
    rows, columns = _cells(grid, z, x, y)

    def at_pixels(values: Array) -> Array:
        return values.reshape(grid.shape).take(columns, 1).take(rows, 0)

    pixels = at_pixels(shades)
    if dotted is not None:
        pixels[at_pixels(dotted) & _DOTS] = STIPPLE
    pixels[rows < 0] = MISSING
    pixels[:, columns < 0] = MISSING
    return paletted_png(pixels, layer.palette)


def paletted_png(pixels: Array, palette_rgba: Array) -> bytes:
    image, buffer = Image.fromarray(pixels), io.BytesIO()
    image.putpalette(palette_rgba.tobytes(), "RGBA")
    image.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()
