"""Grids of cells in latitude and longitude. Cells are numbered along rows, from south to north."""

import math
import re
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from microwaveprop.base.arrays import Array, Values, round_half_up
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.geo.sphere import Bounds


@dataclass(frozen=True)
class Grid:
    """`south` and `west` are the centre of the first cell. Longitudes may run on past 180°."""

    name: str
    south: float
    west: float
    step_deg: float
    rows: int
    columns: int

    @property
    def north(self) -> float:
        return self.south + self.step_deg * (self.rows - 1)

    @property
    def east(self) -> float:
        return self.west + self.step_deg * (self.columns - 1)

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows, self.columns

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    @property
    def lats(self) -> Array:
        return self.south + self.step_deg * np.arange(self.rows)

    @property
    def lons(self) -> Array:
        return self.west + self.step_deg * np.arange(self.columns)

    @property
    def bounds(self) -> Bounds:
        """The outer edges of the outermost cells."""
        half = self.step_deg / 2
        return self.west - half, self.south - half, self.east + half, self.north + half

    def centres(self) -> tuple[Array, Array]:
        """The latitude and longitude of every cell, in the order of cell numbers."""
        return _centres(self)

    def centre(self, cell: int) -> tuple[float, float]:
        row, column = divmod(cell, self.columns)
        return self.south + self.step_deg * row, self.west + self.step_deg * column

    def cells_at(self, lat: Values, lon: Values) -> Array:
        """The number of the cell that holds each point, or -1 off the grid.

        A point on an edge belongs to the cell south or east of it, as it does in a GeoTIFF.
        """
        row = self.rows - 1 - round_half_up((self.north - lat) / self.step_deg)
        column = round_half_up((lon - self.west) / self.step_deg) % round(360 / self.step_deg)
        inside = (row >= 0) & (row < self.rows) & (column < self.columns)
        return np.where(inside, row * self.columns + column, -1).astype(np.int64)

    def cell_at(self, lat: float, lon: float) -> int:
        cell = int(self.cells_at(lat, lon))
        if cell < 0:
            hint = " (west longitudes are negative)" if self.cells_at(lat, -lon) >= 0 else ""
            raise InputError(
                f"{lat:.3f}, {lon:.3f} is outside the forecast grid, which covers "
                f"{self.extent}{hint}."
            )
        return cell

    @property
    def extent(self) -> str:
        east = (self.east + 180) % 360 - 180
        return f"{_span(self.south, self.north, 'NS')} and {_span(self.west, east, 'EW')}"


CONUS = Grid("conus", south=25.0, west=-125.0, step_deg=0.125, rows=201, columns=473)
WORLD = Grid("world", south=-90.0, west=-180.0, step_deg=0.25, rows=721, columns=1440)


def parse_region(text: str, step_deg: float = WORLD.step_deg) -> Grid:
    """`conus`, `world`, or a box of `south,west,north,east`, which may cross 180°."""
    if named := {CONUS.name: CONUS, WORLD.name: WORLD}.get(text.strip().lower()):
        return named
    try:
        south, west, north, east = map(
            float, re.split(r"\s*,\s*|\s+", text.strip().replace("−", "-"))
        )
    except ValueError:
        raise InputError(
            f"{quoted(text)} is not a region: give world, or south,west,north,east as in "
            "35,-15,65,30."
        ) from None
    if not (-90 <= south < north <= 90 and abs(west) <= 360 and abs(east) <= 360 and west != east):
        raise InputError(
            f"The region {quoted(text)} must be south,west,north,east, with its south below its "
            "north and both within ±90°."
        )
    return box_grid(south, west, north, east, step_deg)


def parse_bbox(text: str) -> Bounds:
    """A map's view, `west,south,east,north`. Its east comes back beyond its west, even across 180°."""
    try:
        west, south, east, north = map(float, text.split(","))
    except ValueError:
        west = south = east = north = math.nan
    if not (math.isfinite(west + south + east + north) and south < north):
        raise InputError(
            f"The bbox {quoted(text)} is not west,south,east,north as in -15,35,30,65."
        )
    return west, south, east if east >= west else west + (east - west) % 360, north


def box_grid(south: float, west: float, north: float, east: float, step_deg: float) -> Grid:
    """The cells of this size that cover a box, with their centres on multiples of the step."""
    around = round(360 / step_deg)
    width_deg = (east - west) % 360 or 360
    west = -180 if width_deg > 360 - 1.5 * step_deg else (west + 180) % 360 - 180
    first_row, first_column = (math.floor(edge / step_deg + 1e-6) for edge in (south, west))
    rows = math.ceil(north / step_deg - 1e-6) - first_row + 1
    columns = min(math.ceil((west + width_deg) / step_deg - 1e-6) - first_column + 1, around)
    name = "world" if columns == around and north - south == 180 else "region"
    return Grid(name, first_row * step_deg, first_column * step_deg, step_deg, rows, columns)


@lru_cache(4)
def _centres(grid: Grid) -> tuple[Array, Array]:
    return np.repeat(grid.lats, grid.columns), np.tile(grid.lons, grid.rows)


def _span(first: float, last: float, compass: str) -> str:
    first_side, last_side = compass[first < 0], compass[last < 0]
    if first_side == last_side:
        return f"{abs(first):g} to {abs(last):g} {last_side}"
    return f"{abs(first):g} {first_side} to {abs(last):g} {last_side}"
