"""The height of the ground, from imported files first and the tile source second."""

import math
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property
from typing import TypeVar

import numpy as np
from cachetools import LRUCache

from microwaveprop.answers.terrain.lattice import Region, bilinear, by_degree, by_tile, grouped
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import NoDataError, SourceError, clause
from microwaveprop.base.geo.mercator import tile_position
from microwaveprop.base.geo.places import Place
from microwaveprop.base.geo.water import lowest_surface_m
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.lookups import find_place
from microwaveprop.inputs.sources.relief_tiles import ZOOM as RELIEF_ZOOM
from microwaveprop.inputs.sources.relief_tiles import find_relief_tile
from microwaveprop.inputs.sources.replies import service
from microwaveprop.inputs.sources.terrain_tiles import (
    VOID,
    find_tile,
    read_tile,
    tile_name,
)
from microwaveprop.inputs.transport.folder import Folder

_KEPT_BYTES = 160_000_000
_KEPT_RELIEF_TILES = 200  # of 130 kB each
_SIDE_BY_SIDE = 6
_FILLED_WITHIN_DEG = 1 / 200  # about 500 m from known ground
_LOWEST_M = -12_000
_LEAVES = "The path or map leaves the imported area in"


T = TypeVar("T")


class MissingTerrainError(NoDataError):
    """No height is known for a point. It is never taken for sea level."""


class TerrainUnreachableError(MissingTerrainError):
    """The tile may exist, but its source failed."""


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


class Terrain:
    """The map: the heights of the ground, and where a named place is."""

    made_up = False

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.imported_folder = settings.home / "terrain" / "imported"
        self._tiles: LRUCache[str, _Tile] = LRUCache(_KEPT_BYTES, lambda tile: tile.heights.nbytes)
        self._relief: LRUCache[tuple[int, int], Array] = LRUCache(_KEPT_RELIEF_TILES)
        self._lock = threading.Lock()
        self.progress: Callable[[int, int], None] = lambda done, total: None  # of tiles fetched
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

    def heights_m(self, lat: Array, lon: Array, missing: list[str] | None = None) -> Array:
        """The ground, or the surface of the water.

        Given a list as `missing`, a tile that does not exist is NaN, and the reason goes there.
        """
        heights = np.full(lat.shape, np.nan)

        def fill(part: tuple[int, int, Array]) -> None:
            south, west, here = part
            try:
                heights.flat[here] = self._in_tile(
                    south, west, lat.flat[here], lon.flat[here], True
                )
            except MissingTerrainError as error:
                if missing is None or isinstance(error, TerrainUnreachableError):
                    raise
                missing.append(str(error))

        self._side_by_side(fill, by_tile(lat, lon))
        return heights

    def coarse_heights_m(self, lat: Array, lon: Array) -> Array:
        """The same from the relief, for far ground; NaN where it is not known.

        Imported files still come first. A folder's tiles fill in for the relief, but none of the
        large tiles is downloaded.
        """
        heights = np.maximum(self._relief_m(lat, lon), lowest_surface_m(lat, lon))
        in_a_folder = isinstance(service(self.settings, "terrain_url"), Folder)
        if in_a_folder and (gaps := np.isnan(heights)).any():
            heights[gaps] = self.heights_m(lat[gaps], lon[gaps], missing=[])
        if imported := {path.stem: path for path in self.imported_folder.glob("*.hgt")}:
            for south, west, here in by_tile(lat, lon):
                if path := imported.get(tile_name(south, west)):
                    y, x = lat.flat[here], lon.flat[here]
                    own = _Tile(read_tile(path), fill_voids=False).at(south + 1 - y, x - west)
                    own = np.maximum(own, lowest_surface_m(y, x))
                    heights.flat[here] = np.where(np.isnan(own), heights.flat[here], own)
        return np.asarray(heights)

    def _relief_m(self, lat: Array, lon: Array) -> Array:
        x, y = (position.ravel() for position in tile_position(lat, lon, RELIEF_ZOOM))
        heights = np.full(lat.size, np.nan, np.float32)

        def fill(part: tuple[int, int, Array]) -> None:
            column, row, here = part
            if (tile := self._relief_tile(column, row)) is not None:
                # A height stands at its pixel's centre.
                down, across = (
                    np.clip(share * len(tile) - 0.5, 0, len(tile) - 1)
                    for share in (y[here] - row, x[here] - column)
                )
                heights[here] = bilinear(tile, down, across, _LOWEST_M)

        parts = grouped(x.astype(int), y.astype(int))
        with self._lock:
            in_memory = all(part[:2] in self._relief for part in parts)
        self._side_by_side(fill, parts, in_turn=in_memory)
        return heights.reshape(lat.shape)

    def _relief_tile(self, x: int, y: int) -> Array | None:
        with self._lock:
            tile = self._relief.get((x, y))
        if tile is None:
            try:
                tile = self._source_relief(x, y)
            except SourceError as error:
                reason = f"The relief tile {RELIEF_ZOOM}/{x}/{y} cannot be had: {clause(error)}."
                raise TerrainUnreachableError(reason) from None
            if tile is not None:
                with self._lock:
                    self._relief[x, y] = tile
        return tile

    def region(
        self, lats: Array, lons: Array, needed: Array | bool = True, partial: bool = False
    ) -> Region:
        """Heights on a grid; NaN where they are not `needed` or, with `partial`, not known."""
        heights = np.full((len(lats), len(lons)), np.nan, np.float32)
        needed = np.broadcast_to(needed, heights.shape)
        for south, rows in by_degree(lats):
            for west, columns in by_degree(lons):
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
                tile = self._tiles[name] = _Tile(heights, fill_voids=True)
        yield tile

    def _source_tile(self, south: int, west: int) -> Array | None:
        return find_tile(self.settings, tile_name(south, west), self._count_download)

    def _source_relief(self, x: int, y: int) -> Array | None:
        return find_relief_tile(self.settings, x, y, self._count_download)

    def _count_download(self, heights: Array) -> None:
        with self._lock:
            self.downloaded_mb += heights.nbytes / 2e6

    def _side_by_side(
        self, work: Callable[[T], None], items: Sequence[T], in_turn: bool = False
    ) -> None:
        """Do the work for each tile, and report progress if any of it needs a download."""
        if in_turn or len(items) < 2:
            for item in items:
                work(item)
            return
        before_mb = self.downloaded_mb
        with ThreadPoolExecutor(_SIDE_BY_SIDE) as pool:
            try:
                for done, _ in enumerate(pool.map(work, items), 1):
                    if self.downloaded_mb > before_mb:
                        self.progress(done, len(items))
            finally:
                pool.shutdown(cancel_futures=True)

    def _missing(self, south: int, west: int) -> MissingTerrainError:
        name = tile_name(south, west)
        if (self.imported_folder / f"{name}.hgt").exists():
            return MissingTerrainError(f"{_LEAVES} {name}, and no other terrain is known there.")
        return MissingTerrainError(f"The terrain tile {name} is missing.")
