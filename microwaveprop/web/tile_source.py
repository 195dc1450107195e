"""Tiles, of which a view asks for dozens at once.

Small grids' layers are kept in memory. Of a large grid, a tile reads only its own blocks.
"""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple

from cachetools import LRUCache
from starlette.concurrency import run_in_threadpool

from microwaveprop.answers.weather.mosaic import ReadCells, has_weather
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import NoDataError
from microwaveprop.present.maps.tiles import render_tile
from microwaveprop.present.style.layers import LAYERS, Cells, read_carrying
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.store import grids
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.packing import packing_of
from microwaveprop.store.timeline import timeline_of, version_of

_TRUST_HOURS_S = 0.5
_WIDE_ZOOM = 4  # such a tile nearly always reaches beyond the CONUS grid
_KEPT_BYTES = 96_000_000
_ENTRY_BYTES = 600  # the key and the bookkeeping, which outweigh an empty tile


class Tile(NamedTuple):
    layer: str
    band: str
    ducts: bool
    z: int
    x: int
    y: int


class TileSource:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._hours: tuple[float, list[StoredHour]] = (0, [])
        self._kept: LRUCache[Hashable, Any] = LRUCache(_KEPT_BYTES, lambda v: len(v) + _ENTRY_BYTES)
        self._lock = threading.Lock()

    async def render(self, tile: Tile, valid_time: datetime | None) -> tuple[str, bytes]:
        """The version of the hours used, and the tile's picture.

        If its data are in memory, the tile is drawn right here, which costs less than using a
        thread.
        """
        listed_at, hours = self._hours
        if time.monotonic() - listed_at < _TRUST_HOURS_S:
            with suppress(NoDataError):
                return self._render(None, hours, tile, valid_time)
        return await run_in_threadpool(self._from_database, tile, valid_time)

    def _from_database(self, tile: Tile, valid_time: datetime | None) -> tuple[str, bytes]:
        with self._database.reading() as tx:
            hours = grids.all_hours(tx)
            self._hours = (time.monotonic(), hours)
            return self._render(tx, hours, tile, valid_time)

    def _render(
        self, tx: Transaction | None, hours: list[StoredHour], tile: Tile, when: datetime | None
    ) -> tuple[str, bytes]:
        timeline = timeline_of(hours, when)
        stack = timeline.stack(timeline.present)
        version = version_of(stack)
        return version, self._once((version, tile), lambda: self._draw(tx, stack, tile))

    def _draw(self, tx: Transaction | None, stack: list[StoredHour], tile: Tile) -> bytes:
        layer, band = LAYERS[tile.layer], BY_NAME[tile.band]

        def connection() -> Transaction:
            if tx is None:
                raise NoDataError("The layer is not in memory.")
            return tx

        def reader(key: Hashable, read: Callable[[StoredHour, Cells], Array]) -> ReadCells:
            def at(hour: StoredHour, cells: Array) -> Array:
                if not packing_of(hour.grid).fits_in_memory:
                    return read(hour, cells)
                whole: Array = self._once((hour.version, key), lambda: read(hour, None))
                return whole.take(cells)

            return at

        if tile.z <= _WIDE_ZOOM and not packing_of(stack[-1].grid).fits_in_memory:
            connection()  # the database will be needed, so fail early without it
        known = reader("known", lambda hour, at: has_weather(connection(), hour, at))
        shades = reader(
            (layer.name, *layer.narrowed_by(band).values()),
            lambda hour, at: layer.read_shades(connection(), hour, band, at),
        )
        dots = reader(
            ("ducts", band.name), lambda hour, at: read_carrying(connection(), hour, band, at)
        )
        zxy = (tile.z, tile.x, tile.y)
        return render_tile(stack, layer, zxy, known, shades, dots if tile.ducts else None)

    def _once(self, key: Hashable, make: Callable[[], Any]) -> Any:
        with self._lock:
            value = self._kept.get(key)
        if value is None:
            value = make()
            with self._lock:
                self._kept[key] = value
        return value
