"""Publishing scored hours, and reading their layers."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from functools import cached_property, partial
from threading import Lock
from typing import Any

import numpy as np
import sqlalchemy as sa
from cachetools import LRUCache, cached
from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from microwaveprop.base import clock
from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.geo.grid import Grid
from microwaveprop.base.times import HOUR
from microwaveprop.science.scoring.weights import Weights
from microwaveprop.science.weather.hours import (
    PROFILE,
    SCORE_PREFIX,
    Observed,
    Provenance,
    ScoredHour,
    unpack_profiles,
)
from microwaveprop.store.database import Database, Transaction, Turn, take_turn
from microwaveprop.store.packed_blocks import BlockedHour
from microwaveprop.store.packing import SCORE_LAYERS, missing, packing_of
from microwaveprop.store.tables import grid_hours

MODEL, NOWCAST = "model", "nowcast"
_MANY_CELLS = 3000  # a fan of radials, which needs most of each layer


@dataclass(frozen=True, kw_only=True)
class StoredHour(Provenance):
    id: int
    kind: str
    profile_depth: int
    weights_name: str
    pinned: bool
    published_at: datetime

    @cached_property
    def version(self) -> str:
        """A key for caches. It includes the time, since two databases may use the same id."""
        return f"{self.id:x}-{int(self.published_at.timestamp()):x}"


_SELECT = sa.select(*(grid_hours.c[field.name] for field in fields(StoredHour)))
_OBSERVED = TypeAdapter(tuple[Observed, ...])
_GRID = TypeAdapter(Grid)
_STATE = sa.text("SELECT count(*), sum(id), sum(pinned::int) FROM grid_hours")


def score_layer(band_name: str) -> str:
    return SCORE_PREFIX + band_name


def publish(
    tx: Transaction, hour: ScoredHour | BlockedHour, pinned: bool, kind: str = MODEL
) -> StoredHour | None:
    """Store an hour, replacing any other for the same time and grid.

    If the stored hour is better, it stays and is returned.
    """
    source, packing = hour.source, packing_of(hour.source.grid)
    take_turn(tx, packing.turn)
    for old in list_hours(tx, source.valid_time, source.valid_time, kind):
        if old.grid != source.grid:
            continue
        pinned |= old.pinned
        same = grid_hours.c.id == old.id
        if kind == MODEL and (_merit(old) > _merit(source) or _is_much_wider(tx, old, hour)):
            tx.execute(grid_hours.update().where(same).values(pinned=pinned))
            return old
        tx.execute(grid_hours.delete().where(same))

    row = asdict(source) | {
        "kind": kind,
        "observations": to_jsonable_python(source.observations),
        "profile_depth": hour.profile_depth,
        "weights_name": hour.weights.name,
        "weights": dict(hour.weights.rows),
        "pinned": pinned,
        "published_at": clock.now(),
    }
    hour_id = tx.execute(grid_hours.insert().values(row).returning(grid_hours.c.id)).scalar_one()
    packing.write(tx, hour_id, hour)
    return None


def _merit(hour: Provenance) -> tuple[bool, datetime, bool, bool]:
    """Compared in order: having profiles, a newer cycle, native levels, and having no notes.

    A note means that the hour was made from incomplete or second-choice files.
    """
    return hour.levels != "none", hour.cycle, hour.levels == "native", not hour.notes


def _is_much_wider(tx: Transaction, old: StoredHour, new: ScoredHour | BlockedHour) -> bool:
    """An hour that fills a small part of the grid must not replace one that fills far more."""
    if isinstance(new, BlockedHour):
        return False
    known = np.count_nonzero(~np.isnan(new.weather["temperature_c"]))
    if 2 * known >= old.grid.cells:
        return False
    return bool(np.count_nonzero(~np.isnan(read_layer(tx, old, "temperature_c"))) > 2 * known)


def list_hours(
    tx: Transaction, start: datetime | None = None, end: datetime | None = None, kind: str = MODEL
) -> list[StoredHour]:
    """The stored hours in order of time, from `start` to `end` inclusive."""
    return [
        hour
        for hour in all_hours(tx)
        if hour.kind == kind
        and (start or hour.valid_time) <= hour.valid_time <= (end or hour.valid_time)
    ]


def all_hours(tx: Transaction) -> list[StoredHour]:
    """Model hours and nowcasts. A connection remembers the list until the table changes."""
    state = tx.execute(_STATE).one()
    if tx.info.get("hours_state") != state:
        rows = tx.execute(_SELECT.order_by(grid_hours.c.valid_time)).mappings()
        tx.info.update(hours=[_stored(row) for row in rows], hours_state=state)
    return list(tx.info["hours"])


def prune(tx: Transaction, before: datetime, model: str | None = None) -> int:
    """Delete the older hours, of one model or of all, except those that someone ran by hand."""
    columns = grid_hours.c
    old = grid_hours.delete().where(columns.valid_time < before, ~columns.pinned)
    return tx.execute(old.where(columns.model == model) if model else old).rowcount


def vacuum(database: Database, grid: Grid) -> None:
    """Vacuum only this grid's table, so that a small model's job never waits on a large one's."""
    database.vacuum(packing_of(grid).table)


def drop_nowcast(tx: Transaction) -> None:
    take_turn(tx, Turn.PUBLISH)
    tx.execute(grid_hours.delete().where(grid_hours.c.kind == NOWCAST))


@cached(LRUCache(200), lambda _, hour: (hour.version, hour.weights_name), Lock())
def read_weights(tx: Transaction, hour: StoredHour) -> Weights:
    rows = tx.execute(sa.select(grid_hours.c.weights).where(grid_hours.c.id == hour.id)).one()[0]
    return Weights(hour.weights_name, {band: tuple(row) for band, row in rows.items()})


def read_layer(tx: Transaction, hour: StoredHour, name: str) -> Array:
    """A whole layer, by cell number. If the hour lacks it, every value is missing."""
    values = packing_of(hour.grid).read_layer(tx, hour.id, name)
    if values is None:
        return missing(name, hour.grid.cells)
    return values.reshape(-1, hour.profile_depth, 2) if name == PROFILE else values


def read_at(tx: Transaction, hour: StoredHour, name: str, cells: Array | None = None) -> Array:
    """A layer's values in many cells, or in all."""
    if cells is None:
        return read_layer(tx, hour, name)
    if packing_of(hour.grid).fits_in_memory:
        return read_layer(tx, hour, name).take(cells)
    return np.asarray(read_cells(tx, [hour], [name], cells)[name][0])


def read_cells(
    tx: Transaction, hours: Sequence[StoredHour], names: Sequence[str], cells: Sequence[int] | Array
) -> dict[str, Array]:
    """(hour, cell) values of one grid's layers that share a type: all weather, or all scores.

    A cell of -1 is off the grid, and missing.
    """
    grid, wanted = hours[0].grid, np.asarray(cells)
    values, inside = missing(names[0], len(names), len(hours), len(wanted)), wanted >= 0
    unread = list(range(len(hours))) if inside.any() else []
    if tx.cache and packing_of(grid).fits_in_memory and inside.sum() >= _MANY_CELLS:
        tx.cache.keep_fields_of(_coming_versions(tx))
        for at, hour in enumerate(hours):
            if layers := tx.cache.fields(
                hour.version, names, partial(read_layer, tx, hour), grid.cells
            ):
                values[:, at] = [layer.take(wanted) for layer in layers]
                unread.remove(at)
        values[..., ~inside] = missing(names[0], 1)
    if unread:
        found = packing_of(grid).read_cells(
            tx, [hours[at].id for at in unread], names, wanted[inside]
        )
        if len(unread) == len(hours):
            values[..., slice(None) if inside.all() else inside] = found
        else:
            values[np.ix_(np.arange(len(names)), np.array(unread), inside)] = found
    return dict(zip(names, values, strict=True))


def _coming_versions(tx: Transaction) -> set[str]:
    now = clock.now()
    return {hour.version for hour in all_hours(tx) if hour.valid_time + hour.step_h * HOUR > now}


def read_points(
    tx: Transaction, hours: Sequence[StoredHour], names: Sequence[str], lat: Values, lon: Values
) -> dict[str, Array]:
    """(hour, point) values, each from its hour's own grid."""
    values = missing(names[0], len(names), len(hours), np.size(lat))
    for grid, members in _by_grid(hours).items():
        cells = grid.cells_at(lat, lon).ravel()
        found = read_cells(tx, [hours[n] for n in members], names, cells)
        values[:, members] = list(found.values())
    return dict(zip(names, values, strict=True))


def read_scores(tx: Transaction, hours: Sequence[StoredHour], lat: float, lon: float) -> Array:
    """(band, hour) scores of every band at one place, which every hour's grid must hold."""
    scores = missing(SCORE_PREFIX, len(SCORE_LAYERS), len(hours))
    for grid, members in _by_grid(hours).items():
        own, cell = [hours[n] for n in members], grid.cell_at(lat, lon)
        if whole := _cached_scores(tx, own):
            scores[:, members] = np.array([layers[:, cell] for layers in whole]).T
        else:
            scores[:, members] = packing_of(grid).read_scores(tx, [hour.id for hour in own], cell)
    return scores


def _cached_scores(tx: Transaction, hours: Sequence[StoredHour]) -> list[Array] | None:
    """The (band, cell) scores of each hour of one grid, if there is a cache that can hold them."""
    grid = hours[0].grid
    if tx.cache is None or not packing_of(grid).fits_in_memory:
        return None

    def read(hour: StoredHour) -> Array:
        return np.array([read_layer(tx, hour, name) for name in SCORE_LAYERS])

    return tx.cache.scores(
        {hour.version: partial(read, hour) for hour in hours},
        hour_bytes=len(SCORE_LAYERS) * grid.cells,
        stored_versions=lambda: {hour.version for hour in all_hours(tx)},
    )


def any_known(
    tx: Transaction, hours: Sequence[StoredHour], name: str, lat: Values, lon: Values
) -> list[bool]:
    """For each hour, whether a field has a value at any of some points."""
    by_grid = _by_grid(hours)
    if tx.cache is None or not all(packing_of(grid).fits_in_memory for grid in by_grid):
        return [not np.isnan(row).all() for row in read_points(tx, hours, [name], lat, lon)[name]]
    found = np.zeros(len(hours), bool)
    for grid, members in by_grid.items():
        cells = grid.cells_at(lat, lon).ravel()
        octet, bit = np.divmod(cells[cells >= 0], 8)
        masks = (
            tx.cache.known_bits(hours[n].version, name, partial(read_layer, tx, hours[n], name))
            for n in members
        )
        octets = np.array([mask[octet] for mask in masks])
        found[members] = (octets >> bit & 1).any(axis=1)
    return list(found)


def read_profiles(
    tx: Transaction, hour: StoredHour, cells: Sequence[int] | Array
) -> tuple[Array, Array]:
    """Heights above ground and refractivity, each (level, cell)."""
    wanted = np.asarray(cells)
    packed = packing_of(hour.grid).read_profiles(tx, hour.id, hour.profile_depth, wanted)
    return unpack_profiles(packed.reshape(len(wanted), -1, 2))


def _by_grid(hours: Sequence[StoredHour]) -> dict[Grid, list[int]]:
    members: dict[Grid, list[int]] = {}
    for n, hour in enumerate(hours):
        members.setdefault(hour.grid, []).append(n)
    return members


def _stored(row: sa.RowMapping) -> StoredHour:
    values: dict[str, Any] = {**row, "notes": tuple(row["notes"])}
    values["observations"] = _OBSERVED.validate_python(row["observations"])
    values["grid"] = _GRID.validate_python(row["grid"])
    return StoredHour(**values)
