"""Tiles from memory. A view asks for dozens at once, and most need no trip to the database."""

import threading
import time
from collections.abc import Callable, Hashable
from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple

from cachetools import LRUCache
from starlette.concurrency import run_in_threadpool

from microwaveprop.errors import NoDataError
from microwaveprop.forecast.timeline import timeline_of
from microwaveprop.products.layers import LAYERS, read_carrying
from microwaveprop.products.tiles import render_tile
from microwaveprop.scoring.bands import BY_NAME
from microwaveprop.store import grids
from microwaveprop.store.database import Database, Transaction

_TRUST_HOURS_S = 0.5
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
        self._hours: tuple[float, list[grids.StoredHour]] = (0, [])
        self._kept: LRUCache[Hashable, Any] = LRUCache(_KEPT_BYTES, lambda v: len(v) + _ENTRY_BYTES)
        self._lock = threading.Lock()

    async def render(self, tile: Tile, valid_time: datetime | None) -> tuple[str, bytes]:
        """The version of the hour, and the picture. Drawing costs less than a trip to a thread."""
        listed_at, hours = self._hours
        if time.monotonic() - listed_at < _TRUST_HOURS_S:
            with suppress(NoDataError):
                return self._render(None, timeline_of(hours, valid_time).present, tile)
        return await run_in_threadpool(self._from_database, tile, valid_time)

    def _from_database(self, tile: Tile, valid_time: datetime | None) -> tuple[str, bytes]:
        with self._database.reading() as tx:
            hours = grids.all_hours(tx)
            self._hours = (time.monotonic(), hours)
            return self._render(tx, timeline_of(hours, valid_time).present, tile)

    def _render(
        self, tx: Transaction | None, hour: grids.StoredHour, tile: Tile
    ) -> tuple[str, bytes]:
        layer, band = LAYERS[tile.layer], BY_NAME[tile.band]

        def by_cell(key: Hashable, read: Callable[..., Any]) -> Any:
            def fetch() -> Any:
                if tx is None:
                    raise NoDataError("The layer is not in memory.")
                return read(tx, hour, band)

            return self._once((hour.version, key), fetch)

        def draw() -> bytes:
            shades = by_cell((layer.name, *layer.narrowed_by(band).values()), layer.read_shades)
            dotted = by_cell(("ducts", band.name), read_carrying) if tile.ducts else None
            return render_tile(hour.grid, layer, shades, dotted, tile.z, tile.x, tile.y)

        return hour.version, self._once((hour.version, tile), draw)

    def _once(self, key: Hashable, make: Callable[[], Any]) -> Any:
        with self._lock:
            value = self._kept.get(key)
        if value is None:
            value = make()
            with self._lock:
                self._kept[key] = value
        return value
