"""XYZ map tiles in Web Mercator. Every pixel shows the cell that it lies in."""

import io
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from PIL import Image

from microwaveprop.answers.weather.mosaic import Mosaic, ReadCells, rows_and_columns
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.geo.mercator import TILE_SIZE, pixel_centres
from microwaveprop.base.geo.sphere import Bounds
from microwaveprop.present.style.layers import MISSING, STIPPLE, Layer
from microwaveprop.store.grids import StoredHour

MAX_ZOOM = 20
_FARTHEST_LAT = 85.0511
_Y, _X = np.ogrid[:TILE_SIZE, :TILE_SIZE]
_DOTS = (_Y % 8 < 2) & (_X % 8 < 2) | ((_Y + 4) % 8 < 2) & ((_X + 4) % 8 < 2)


def check_tile(z: int, x: int, y: int) -> None:
    if not (0 <= z <= MAX_ZOOM and 0 <= x < 2**z and 0 <= y < 2**z):
        raise InputError(f"There is no such tile: z is 0 to {MAX_ZOOM}, and x and y are below 2^z.")


def tiled_bounds(grids: Sequence[Grid]) -> Bounds:
    """A box around the grids. TileJSON bounds may not cross 180°, so such a box spans the globe."""
    wests, souths, easts, norths = zip(*(grid.bounds for grid in grids), strict=True)
    west, east = min(wests), max(easts)
    if west < -180 or east > 180:
        west, east = -180, 180
    south, north = np.clip([min(souths), max(norths)], -_FARTHEST_LAT, _FARTHEST_LAT).tolist()
    return west, south, east, north


@lru_cache(1000)  # every layer, band and hour has the same tiles
def _lattice(grids: tuple[Grid, ...], z: int, x: int, y: int) -> tuple[Array, Array, Array, Array]:
    """Group a tile's rows, and its columns, into runs that lie in the same cells.

    Returns a latitude for each run of rows and each row's run, and then the same for the columns.
    """

    def runs(degrees: Array, by_grid: Sequence[Array]) -> tuple[Array, Array]:
        begins = np.diff(by_grid, prepend=-2).any(axis=0)
        return degrees[begins], np.cumsum(begins) - 1

    lats, lons = pixel_centres(z, x, y)
    rows, columns = zip(*(rows_and_columns(grid, lats, lons) for grid in grids), strict=True)
    return *runs(lats, rows), *runs(lons, columns)


def render_tile(
    stack: Sequence[StoredHour],
    layer: Layer,
    zxy: tuple[int, int, int],
    has_weather: ReadCells,
    shades: ReadCells,
    dotted: ReadCells | None,
) -> bytes:
    lats, rows, lons, columns = _lattice(tuple(hour.grid for hour in stack), *zxy)
    mosaic = Mosaic(stack, lats, lons, has_weather)

    def at_pixels(read: ReadCells, missing: np.generic) -> Array:
        return mosaic.paint(read, missing).take(columns, 1).take(rows, 0)

    pixels = at_pixels(shades, np.uint8(MISSING))
    if dotted:
        pixels[at_pixels(dotted, np.False_) & _DOTS] = STIPPLE
    return paletted_png(pixels, layer.palette)


def paletted_png(pixels: Array, palette_rgba: Array) -> bytes:
    image, buffer = Image.fromarray(pixels), io.BytesIO()
    image.putpalette(palette_rgba.tobytes(), "RGBA")
    image.save(buffer, "PNG", compress_level=1)
    return buffer.getvalue()
