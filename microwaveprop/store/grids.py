"""Scored hours: publishing them, and reading their layers whichever way those are kept."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from threading import Lock
from typing import Any

import numpy as np
import sqlalchemy as sa
from cachetools import LRUCache, TTLCache, cached
from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from microwaveprop.base import clock
from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.geo.grid import Grid
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.science.scoring.composite import NO_SCORE
from microwaveprop.science.scoring.weights import Weights
from microwaveprop.science.weather.hours import (
    PROFILE,
    SCORE_PREFIX,
    Observed,
    Provenance,
    ScoredHour,
    unpack_profiles,
)
from microwaveprop.store import arrays, blocks
from microwaveprop.store.database import Database, Transaction, Turn, take_turn
from microwaveprop.store.packed_blocks import ALL_SCORES, BlockedHour, is_blocked, pack_rows
from microwaveprop.store.tables import grid_hours

MODEL, NOWCAST = "model", "nowcast"
_KEPT_S, _KEPT_BYTES = 600, 120_000_000  # two days of the CONUS grid
_KEPT_MASKS = 1000  # of 12 kB each


@dataclass(frozen=True, kw_only=True)
class StoredHour(Provenance):
    id: int
    kind: str
    profile_depth: int
    weights_name: str
    pinned: bool
    published_at: datetime

    @property
    def version(self) -> str:
        """Names this content for caches, also across databases."""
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
    """Store an hour in place of any other for its time and grid, or return the better one that stays."""
    source = hour.source
    # A large grid has a turn of its own, so that it holds up no other.
    take_turn(tx, Turn.PUBLISH_BLOCKS if is_blocked(source.grid) else Turn.PUBLISH)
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
    if isinstance(hour, BlockedHour):
        blocks.write(tx, hour_id, source.grid, hour.blocks)
    elif is_blocked(source.grid):
        packed = pack_rows(source.grid.columns, hour.weather, hour.scores, hour.profiles)
        blocks.write(tx, hour_id, source.grid, packed)
    else:
        scores = {score_layer(name): values for name, values in hour.scores.items()}
        arrays.write(
            tx, hour_id, source.grid.cells, {**hour.weather, **scores, PROFILE: hour.profiles}
        )
    return None


def _merit(hour: Provenance) -> tuple[bool, datetime, bool, bool]:
    """Of those with profiles the newest cycle wins; then finer levels; notes mark a makeshift."""
    return hour.levels != "none", hour.cycle, hour.levels == "native", not hour.notes


def _is_much_wider(tx: Transaction, old: StoredHour, new: ScoredHour | BlockedHour) -> bool:
    """A cut-out must not take the place of the whole grid."""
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
    """Hours of both kinds. Every request needs them, so a connection remembers them."""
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
    """Only where this grid is kept, so that no model cleans up after another."""
    database.vacuum("grid_blocks" if is_blocked(grid) else "grid_layers")


def drop_nowcast(tx: Transaction) -> None:
    take_turn(tx, Turn.PUBLISH)
    tx.execute(grid_hours.delete().where(grid_hours.c.kind == NOWCAST))


@cached(LRUCache(200), lambda _, hour: (hour.version, hour.weights_name), Lock())
def read_weights(tx: Transaction, hour: StoredHour) -> Weights:
    rows = tx.execute(sa.select(grid_hours.c.weights).where(grid_hours.c.id == hour.id)).one()[0]
    return Weights(hour.weights_name, {band: tuple(row) for band, row in rows.items()})


def read_layer(tx: Transaction, hour: StoredHour, name: str) -> Array:
    """A whole layer, by cell number. One that the hour lacks, as most lack radar, is missing."""
    if is_blocked(hour.grid):
        (found,) = blocks.read(tx, hour.grid, [hour.id], [name], np.arange(hour.grid.cells))
        values: Array | None = None if found is None else found[0]
    else:
        values = arrays.read_whole(tx, hour.id, name)
    if values is None:
        return _missing(name, hour.grid.cells)
    return values.reshape(-1, hour.profile_depth, 2) if name == PROFILE else values


def read_cells(
    tx: Transaction, hours: Sequence[StoredHour], names: Sequence[str], cells: Sequence[int] | Array
) -> dict[str, Array]:
    """(hour, cell) values of one grid's layers that share a type: all weather, or all scores.

    A cell of -1 is off the grid, and missing.
    """
    grid, ids, wanted = hours[0].grid, [hour.id for hour in hours], np.asarray(cells)
    values, inside = _missing(names[0], len(names), len(hours), len(wanted)), wanted >= 0
    if not inside.any():
        return dict(zip(names, values, strict=True))
    if is_blocked(grid):
        for n, found in enumerate(blocks.read(tx, grid, ids, names, wanted[inside])):
            if found is not None:
                values[n][:, inside] = found
    else:
        values[..., inside] = arrays.read(tx, ids, names, wanted[inside])[..., 0]
    return dict(zip(names, values, strict=True))


def read_points(
    tx: Transaction, hours: Sequence[StoredHour], names: Sequence[str], lat: Values, lon: Values
) -> dict[str, Array]:
    """(hour, point) values, each from its hour's own grid."""
    values = _missing(names[0], len(names), len(hours), np.size(lat))
    for grid, members in _by_grid(hours).items():
        cells = grid.cells_at(lat, lon).ravel()
        found = read_cells(tx, [hours[n] for n in members], names, cells)
        values[:, members] = list(found.values())
    return dict(zip(names, values, strict=True))


def read_scores(tx: Transaction, hours: Sequence[StoredHour], lat: float, lon: float) -> Array:
    """(band, hour) scores of every band at one place, which every hour's grid must hold."""
    scores = _missing(SCORE_PREFIX, len(BY_NAME), len(hours))
    for grid, members in _by_grid(hours).items():
        own, cell = [hours[n] for n in members], grid.cell_at(lat, lon)
        kept = tx.get_execution_options().get("kept_scores")
        if is_blocked(grid):
            ids = [hour.id for hour in own]
            (every,) = blocks.read(tx, grid, ids, [ALL_SCORES], np.array([cell]))
            assert every is not None
            scores[:, members] = every[:, 0].T
        elif whole := kept and kept(tx, own):
            scores[:, members] = np.array([layers[:, cell] for layers in whole]).T
        else:
            found = read_cells(tx, own, list(map(score_layer, BY_NAME)), [cell])
            scores[:, members] = np.array(list(found.values()))[..., 0]
    return scores


def any_known(
    tx: Transaction, hours: Sequence[StoredHour], name: str, lat: Values, lon: Values
) -> list[bool]:
    """For each hour, whether a field has a value at any of some points."""
    known_bits = tx.get_execution_options().get("kept_known")
    if not known_bits or any(is_blocked(hour.grid) for hour in hours):
        return [not np.isnan(row).all() for row in read_points(tx, hours, [name], lat, lon)[name]]
    found = np.zeros(len(hours), bool)
    for grid, members in _by_grid(hours).items():
        cells = grid.cells_at(lat, lon).ravel()
        octet, bit = np.divmod(cells[cells >= 0], 8)
        octets = np.array([known_bits(tx, hours[n], name)[octet] for n in members])
        found[members] = (octets >> bit & 1).any(axis=1)
    return list(found)


def keep_scores_in_memory(database: Database) -> None:
    """For a server, where every outlook would be hundreds of small reads."""
    room: TTLCache[str, Array] = TTLCache(_KEPT_BYTES, _KEPT_S, getsizeof=np.size)
    lock = Lock()

    def kept(tx: Transaction, hours: Sequence[StoredHour]) -> list[Array]:
        """Nothing if they do not fit, since reading whole hours in turn would cost far more."""
        hour_bytes = len(BY_NAME) * hours[0].grid.cells
        if len(hours) * hour_bytes > _KEPT_BYTES:
            return []
        with lock:
            found = {hour.version: room.get(hour.version) for hour in hours}
            lacking = [hour for hour in hours if found[hour.version] is None]
            if room.currsize + len(lacking) * hour_bytes > _KEPT_BYTES:
                for replaced in set(room) - {hour.version for hour in all_hours(tx)}:
                    del room[replaced]
            if room.currsize + len(lacking) * hour_bytes > _KEPT_BYTES:
                return []
            for hour in lacking:
                layers = [read_layer(tx, hour, score_layer(name)) for name in BY_NAME]
                found[hour.version] = room[hour.version] = np.array(layers)
        return [scores for scores in found.values() if scores is not None]

    @cached(LRUCache(_KEPT_MASKS), lambda _, hour, name: (hour.version, name), Lock())
    def known_bits(tx: Transaction, hour: StoredHour, name: str) -> Array:
        return np.packbits(~np.isnan(read_layer(tx, hour, name)), bitorder="little")

    database.engine.update_execution_options(kept_scores=kept, kept_known=known_bits)


def read_profiles(
    tx: Transaction, hour: StoredHour, cells: Sequence[int] | Array
) -> tuple[Array, Array]:
    """Heights above ground and refractivity, each (level, cell)."""
    wanted = np.asarray(cells)
    if is_blocked(hour.grid):
        (packed,) = blocks.read(tx, hour.grid, [hour.id], [PROFILE], wanted)
        assert packed is not None
    else:
        packed = arrays.read(tx, [hour.id], [PROFILE], wanted, 2 * hour.profile_depth)
    return unpack_profiles(packed.reshape(len(wanted), -1, 2))


def _by_grid(hours: Sequence[StoredHour]) -> dict[Grid, list[int]]:
    members: dict[Grid, list[int]] = {}
    for n, hour in enumerate(hours):
        members.setdefault(hour.grid, []).append(n)
    return members


def _missing(name: str, *shape: int) -> Array:
    if name.startswith(SCORE_PREFIX):
        return np.full(shape, NO_SCORE, np.uint8)
    return np.full(shape, np.nan, np.float32)


def _stored(row: sa.RowMapping) -> StoredHour:
    values: dict[str, Any] = {**row, "notes": tuple(row["notes"])}
    values["observations"] = _OBSERVED.validate_python(row["observations"])
    values["grid"] = _GRID.validate_python(row["grid"])
    return StoredHour(**values)


def read_at(tx: Transaction, hour: StoredHour, name: str, cells: Array | None = None) -> Array:
    """A layer's values in many cells, or in all."""
    if cells is None:
        return read_layer(tx, hour, name)
    if is_blocked(hour.grid):
        return np.asarray(read_cells(tx, [hour], [name], cells)[name][0])
    return read_layer(tx, hour, name).take(cells)
