"""The forecast grid: 0.125° cells over the continental US, rows from south to north."""

from functools import cache

import numpy as np

from microwaveprop.arrays import Array, Values, round_half_up
from microwaveprop.errors import InputError

STEP_DEG = 0.125
SOUTH, NORTH, WEST, EAST = 25.0, 50.0, -125.0, -66.0  # the outermost cell centres
ROWS, COLUMNS = SHAPE = (201, 473)
CELLS = ROWS * COLUMNS
LATS = SOUTH + STEP_DEG * np.arange(ROWS)
LONS = WEST + STEP_DEG * np.arange(COLUMNS)
# West, south, east and north edges of the outermost cells.
BOUNDS = (WEST - STEP_DEG / 2, SOUTH - STEP_DEG / 2, EAST + STEP_DEG / 2, NORTH + STEP_DEG / 2)


@cache
def centres() -> tuple[Array, Array]:
    """The latitude and longitude of every cell, in the order of cell numbers."""
    return np.repeat(LATS, COLUMNS), np.tile(LONS, ROWS)


def cells_at(lat: Values, lon: Values) -> Array:
    """The number of the cell that holds each point, or -1 off the grid.

    A point on an edge belongs to the cell south or east of it, as it does in a GeoTIFF.
    """
    row = ROWS - 1 - round_half_up((NORTH - lat) / STEP_DEG)
    column = round_half_up((lon - WEST) / STEP_DEG)
    inside = (row >= 0) & (row < ROWS) & (column >= 0) & (column < COLUMNS)
    return np.where(inside, row * COLUMNS + column, -1).astype(np.int64)


def cell_at(lat: float, lon: float) -> int:
    cell = int(cells_at(lat, lon))
    if cell < 0:
        hint = " (west longitudes are negative)" if cells_at(lat, -lon) >= 0 else ""
        raise InputError(
            f"{lat:.3f}, {lon:.3f} is outside the forecast grid, which covers "
            f"{SOUTH:.0f} to {NORTH:.0f} N and {-WEST:.0f} to {-EAST:.0f} W{hint}."
        )
    return cell


def centre(cell: int) -> tuple[float, float]:
    return float(LATS[cell // COLUMNS]), float(LONS[cell % COLUMNS])
