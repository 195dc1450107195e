"""The forecast on a lattice of points, each taken from the finest grid that has weather there."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.grid import Grid
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour, read_at
from microwaveprop.store.timeline import HAS_WEATHER

ReadCells = Callable[[StoredHour, Array], Array]


class _Piece(NamedTuple):
    hour: StoredHour
    points: Array  # a mask of the lattice points that this hour answers for
    cells: Array  # the cell of the hour's own grid for each of those points


class Mosaic:
    def __init__(
        self, stack: Sequence[StoredHour], lats: Array, lons: Array, has_weather: ReadCells
    ) -> None:
        """`stack` is ordered finest grid first. The lattice has a row for each latitude."""
        self.shape = len(lats), len(lons)
        self._pieces: list[_Piece] = []
        vacant = np.ones(self.shape, bool)
        for hour in stack:
            rows, columns = rows_and_columns(hour.grid, lats, lons)
            points = vacant & (rows >= 0)[:, None] & (columns >= 0)
            cells = (rows[:, None] * hour.grid.columns + columns)[points]
            if len(cells) and hour is not stack[-1]:
                has = has_weather(hour, cells)
                points[points.copy()], cells = has, cells[has]
            if len(cells):
                self._pieces.append(_Piece(hour, points, cells))
                vacant &= ~points

    @property
    def hours(self) -> list[StoredHour]:
        """The hours that answer for at least one point."""
        return [piece.hour for piece in self._pieces]

    def paint(self, read: ReadCells, missing: np.generic, *leading: int) -> Array:
        """Assemble a (..., row, column) array from the (..., cell) arrays that `read` gives.

        Points that no hour covers hold `missing`, which also sets the array's type.
        """
        values = np.full((*leading, *self.shape), missing)
        for hour, points, cells in self._pieces:
            found = read(hour, cells)
            for at in np.ndindex(*leading):
                values[at][points] = found[at]
        return values


def mosaic_on(tx: Transaction, stack: Sequence[StoredHour], grid: Grid) -> Mosaic:
    return Mosaic(stack, grid.lats, grid.lons, lambda hour, cells: has_weather(tx, hour, cells))


def rows_and_columns(grid: Grid, lats: Array, lons: Array) -> tuple[Array, Array]:
    """The grid's row for each latitude and its column for each longitude; -1 off it."""
    return grid.cells_at(lats, grid.west) // grid.columns, grid.cells_at(grid.south, lons)


def overlaps(grid: Grid, region: Grid) -> bool:
    return all((each >= 0).any() for each in rows_and_columns(grid, region.lats, region.lons))


def has_weather(tx: Transaction, hour: StoredHour, cells: Array | None = None) -> Array:
    return np.asarray(~np.isnan(read_at(tx, hour, HAS_WEATHER, cells)))
