"""The height of the ground, from imported files first and the tile source second."""

import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from cachetools import LRUCache

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import NoDataError, SourceError, clause
from microwaveprop.base.geo.places import Place
from microwaveprop.base.geo.sphere import Bounds
from microwaveprop.base.geo.water import lowest_surface_m
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.lookups import find_place
from microwaveprop.inputs.sources.terrain_tiles import (
    VOID,
    find_tile,
    is_mapped,
    read_tile,
    tile_name,
)

_KEPT_BYTES = 220_000_000
_FILLED_WITHIN_DEG = 1 / 200  # about 500 m from known ground
_LOWEST_M = -12_000
_LEAVES = "The path or map leaves the imported area in"


class MissingTerrainError(NoDataError):
    """No height is known for a point. It is never taken for sea level."""


class TerrainUnreachableError(MissingTerrainError):
    """The tile may exist, but its source failed."""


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


class _Tile:
    def __init__(self, heights: Array, fill_voids: bool) -> None:
        self.heights, self.fill_voids = heights, fill_voids

    def at(self, south_share: Array, east_share: Array) -> Array:
        """Bilinear heights at these fractions of the tile from its north-west corner."""
        last = len(self.heights) - 1
        found = bilinear(self.heights, south_share * last, east_share * last, _LOWEST_M)
        if self.fill_voids and np.isnan(found).any():
            return bilinear(self._filled, south_share * last, east_share * last, _LOWEST_M)
        return found

    @cached_property
    def _filled(self) -> Array:
        from rasterio.fill import fillnodata

        reach = _FILLED_WITHIN_DEG * len(self.heights)
        filled = fillnodata(self.heights.astype(np.int16), self.heights != VOID, reach)
        return np.asarray(filled)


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


class Terrain:
    """The map: the heights of the ground, and where a named place is."""

    made_up = False

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.imported_folder = settings.home / "terrain" / "imported"
        self._tiles: LRUCache[str, _Tile] = LRUCache(_KEPT_BYTES, lambda tile: tile.heights.nbytes)
        self._lock = threading.Lock()
        self.downloaded_mb = 0.0  # roughly, since tiles pack to about half

    def find_place(self, text: str) -> Place:
        return find_place(self.settings, text)

    def step_deg(self, lat: float, lon: float) -> float:
        """The spacing of the best tile at a point."""
        south, west = min(math.floor(lat), 89), math.floor(lon)
        tile = next(self._layers(south, west), None)
        if tile is None:
            raise self._missing(south, west)
        return 1 / (len(tile.heights) - 1)

    def heights_m(self, lat: Array, lon: Array) -> Array:
        """The ground, or the surface of the water."""
        heights = np.empty(lat.shape)
        # As in a region, the outermost points count to the inner tile.
        south, west = (np.floor(np.minimum(v, max(v.max() - 1e-9, v.min()))) for v in (lat, lon))
        corners = np.minimum(south, 89) * 1000 + west + 500
        for corner in np.unique(corners):
            (row, column), here = divmod(int(corner), 1000), corners == corner
            heights[here] = self._in_tile(row, column - 500, lat[here], lon[here], True)
        return heights

    def region(
        self, lats: Array, lons: Array, needed: Array | bool = True, partial: bool = False
    ) -> Region:
        """Heights on a grid; NaN where they are not `needed` or, with `partial`, not known."""
        heights = np.full((len(lats), len(lons)), np.nan, np.float32)
        needed = np.broadcast_to(needed, heights.shape)
        for south, rows in _by_degree(lats):
            for west, columns in _by_degree(lons):
                if (wanted := needed[rows, columns]).any():
                    lat, lon = lats[rows, None], lons[None, columns]
                    heights[rows, columns] = self._in_tile(
                        south, west, lat, lon, wanted & (not partial)
                    )
        if np.isnan(heights).all():
            raise self._missing(math.floor(lats.mean()), math.floor(lons.mean()))
        return Region(heights, lats, lons)

    def _in_tile(
        self, south: int, west: int, lat: Array, lon: Array, needed: Array | bool
    ) -> Array:
        heights, found = (
            np.full(np.broadcast_shapes(lat.shape, lon.shape), np.nan, np.float32),
            False,
        )
        for tile in self._layers(south, west):
            heights = np.where(np.isnan(heights), tile.at(south + 1 - lat, lon - west), heights)
            found = tile.fill_voids
            if not np.isnan(heights).any() or (
                np.any(needed) and not (np.isnan(heights) & needed).any()
            ):
                break
        if (np.isnan(heights) & needed).any():
            if found:
                name = tile_name(south, west)
                raise MissingTerrainError(f"The terrain tile {name} has a large void just here.")
            raise self._missing(south, west)
        return np.asarray(np.maximum(heights, lowest_surface_m(lat, (lon + 180) % 360 - 180)))

    def _layers(self, south: int, west: int) -> Iterator[_Tile]:
        name = tile_name(south, west)
        if (imported := self.imported_folder / f"{name}.hgt").exists():
            yield _Tile(read_tile(imported), fill_voids=False)
        with self._lock:
            tile = self._tiles.get(name)
        if tile is None:
            try:
                heights = self._source_tile(south, west)
            except SourceError as error:
                reason = f"The terrain tile {name} cannot be had: {clause(error)}."
                if imported.exists():
                    reason = f"{_LEAVES} {name}, and the rest cannot be had: {clause(error)}."
                raise TerrainUnreachableError(reason) from None
            if heights is None:
                return
            with self._lock:
                self.downloaded_mb += 0 if is_mapped(heights) else heights.nbytes / 2e6
                tile = self._tiles[name] = _Tile(heights, fill_voids=True)
        yield tile

    def _source_tile(self, south: int, west: int) -> Array | None:
        return find_tile(self.settings, tile_name(south, west))

    def _missing(self, south: int, west: int) -> MissingTerrainError:
        name = tile_name(south, west)
        if (self.imported_folder / f"{name}.hgt").exists():
            return MissingTerrainError(f"{_LEAVES} {name}, and no other terrain is known there.")
        return MissingTerrainError(f"The terrain tile {name} is missing.")


def _by_degree(values: Array) -> Iterator[tuple[int, slice]]:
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
