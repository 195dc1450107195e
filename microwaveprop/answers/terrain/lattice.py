"""Grids of heights: their axes, the values between their points, and which tile a point is in."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.sphere import Bounds


@dataclass(frozen=True)
class Region:
    """Heights from north to south; the first and last points lie on the bounds."""

    heights_m: Array
    lats: Array
    lons: Array

    @property
    def edges(self) -> Bounds:
        """Half a step outside the outermost points."""
        x, y = (self.lons[1] - self.lons[0]) / 2, (self.lats[0] - self.lats[1]) / 2
        return self.lons[0] - x, self.lats[-1] - y, self.lons[-1] + x, self.lats[0] + y


def bilinear(values: Array, row: Array, column: Array, void_below: float | None = None) -> Array:
    """Values at fractional positions, which must lie within the array."""
    width, flat = values.shape[1], values.ravel()
    top = np.minimum(row.astype(np.int32), len(values) - 2)
    left = np.minimum(column.astype(np.int32), width - 2)
    down, across = (row - top).astype(np.float32), (column - left).astype(np.float32)
    first = top * width + left

    def corner(offset: int) -> Array:
        found = flat.take(first + offset).astype(np.float32, copy=False)
        return found if void_below is None else np.where(found < void_below, np.nan, found)

    upper, lower = corner(0), corner(width)
    upper += (corner(1) - upper) * across
    lower += (corner(width + 1) - lower) * across
    return np.asarray(upper + (lower - upper) * down)


def by_tile(lat: Array, lon: Array) -> list[tuple[int, int, Array]]:
    """Each tile's south and west, and its points. The outermost count to the inner tile."""
    south, west = (np.floor(np.minimum(v, max(v.max() - 1e-9, v.min()))) for v in (lat, lon))
    return grouped(np.minimum(south, 89).astype(int).ravel(), west.astype(int).ravel())


def grouped(first: Array, second: Array) -> list[tuple[int, int, Array]]:
    """Each distinct pair of small whole numbers, and the places that have it."""
    keys = first * 1000 + second
    order = np.argsort(keys, kind="stable")
    groups = np.split(order, np.flatnonzero(np.diff(keys[order])) + 1)
    return [(int(first[group[0]]), int(second[group[0]]), group) for group in groups]


def by_degree(values: Array) -> Iterator[tuple[int, slice]]:
    """Runs that lie in one tile. A value on the grid's outer edge counts to the inner tile."""
    degrees = np.floor(np.minimum(values, values.max() - 1e-9))
    for degree in np.unique(degrees):
        members = np.flatnonzero(degrees == degree)
        yield int(degree), slice(members[0], members[-1] + 1)


def axes(bounds: Bounds, step_deg: float, most_points: int) -> tuple[Array, Array]:
    """Latitudes and longitudes on the tiles' own lattice, thinned to fit the limit."""
    west, south, east, north = bounds
    stride = math.ceil(max(east - west, north - south) / step_deg / most_points)
    per_deg = 1 / (step_deg * max(stride, 1))

    def lattice(low: float, high: float) -> Array:
        first = math.ceil(low * per_deg - 1e-6)
        return np.arange(first, max(math.floor(high * per_deg + 1e-6), first + 1) + 1) / per_deg

    return lattice(south, north)[::-1], lattice(west, east)
