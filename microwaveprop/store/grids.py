"""Scored hours. Each layer is one uncompressed array in one row, so a cell is a short read."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from datetime import datetime
from threading import Lock
from typing import Any, cast

import numpy as np
import psycopg
import sqlalchemy as sa
from cachetools import LRUCache, TTLCache, cached
from pydantic import TypeAdapter
from pydantic_core import to_jsonable_python

from microwaveprop import clock
from microwaveprop.arrays import Array
from microwaveprop.geo.grid import Grid
from microwaveprop.scoring.bands import BY_NAME
from microwaveprop.scoring.weights import Weights
from microwaveprop.store.database import Database, Transaction, Turn, take_turn
from microwaveprop.store.tables import grid_hours
from microwaveprop.times import MAX_LEAD_H
from microwaveprop.weather.hours import Observed, Provenance, ScoredHour, unpack_profiles

MODEL, NOWCAST = "model", "nowcast"
PROFILE = "profile"
_SCORE = "score_"
_KEPT_S = 600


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
    return _SCORE + band_name


def publish(
    tx: Transaction, hour: ScoredHour, pinned: bool, kind: str = MODEL
) -> StoredHour | None:
    """Store an hour in place of any other for its time and grid, or return the better one that stays."""
    source = hour.source
    take_turn(tx, Turn.PUBLISH)
    for old in list_hours(tx, source.valid_time, source.valid_time, kind):
        if old.grid != source.grid:
            continue
        pinned |= old.pinned
        same = grid_hours.c.id == old.id
        if kind == MODEL and _merit(old) > _merit(source):
            tx.execute(grid_hours.update().where(same).values(pinned=pinned))
            return old
        tx.execute(grid_hours.delete().where(same))

    row = asdict(source) | {
        "kind": kind,
        "observations": to_jsonable_python(source.observations),
        "profile_depth": hour.profiles.shape[1],
        "weights_name": hour.weights.name,
        "weights": dict(hour.weights.rows),
        "pinned": pinned,
        "published_at": clock.now(),
    }
    hour_id = tx.scalar(grid_hours.insert().values(row).returning(grid_hours.c.id))
    scores = {score_layer(name): values for name, values in hour.scores.items()}
    with _cursor(tx) as cursor:
        for name, values in {**hour.weather, **scores, PROFILE: hour.profiles}.items():
            data = np.ascontiguousarray(values, _dtype(name)).data.cast("B")
            layer = (hour_id, name, data, source.grid.cells)
            cursor.execute("INSERT INTO grid_layers VALUES (%s, %s, %b, %s)", layer)
    return None


def _merit(hour: Provenance) -> tuple[datetime, int, bool]:
    """The newest cycle wins. Within one, finer levels do, and notes mark a makeshift."""
    return hour.cycle, ("none", "pressure", "native").index(hour.levels), not hour.notes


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


def prune(tx: Transaction, before: datetime) -> int:
    """Delete the older hours, except those that someone ran by hand."""
    columns = grid_hours.c
    old = (columns.valid_time < before, ~columns.pinned)
    return tx.execute(grid_hours.delete().where(*old)).rowcount


def drop_nowcast(tx: Transaction) -> None:
    take_turn(tx, Turn.PUBLISH)
    tx.execute(grid_hours.delete().where(grid_hours.c.kind == NOWCAST))


@cached(LRUCache(200), lambda _, hour: (hour.version, hour.weights_name), Lock())
def read_weights(tx: Transaction, hour: StoredHour) -> Weights:
    rows = tx.execute(sa.select(grid_hours.c.weights).where(grid_hours.c.id == hour.id)).one()[0]
    return Weights(hour.weights_name, {band: tuple(row) for band, row in rows.items()})


def read_layer(tx: Transaction, hour: StoredHour, name: str) -> Array:
    """A whole layer, by cell number."""
    with _cursor(tx) as cursor:
        query = "SELECT data FROM grid_layers WHERE hour_id = %s AND name = %s"
        found = cursor.execute(query, (hour.id, name)).fetchone()
    if found is None:  # only a nowcast has radar
        return np.full(hour.grid.cells, np.nan, np.float32)
    values = np.frombuffer(found[0], _dtype(name))
    return values.reshape(-1, hour.profile_depth, 2) if name == PROFILE else values


def read_cells(
    tx: Transaction, hours: Sequence[StoredHour], names: Sequence[str], cells: Sequence[int] | Array
) -> dict[str, Array]:
    """(hour, cell) values of layers that share a type: all weather, or all scores."""
    dtype, wanted = _dtype(names[0]), np.asarray(cells)
    first, count = int(wanted.min()), int(np.ptp(wanted)) + 1
    spans = _read_spans(tx, hours, names, first * dtype.itemsize, count * dtype.itemsize)
    values = np.frombuffer(spans, dtype).reshape(len(names), len(hours), count)
    return dict(zip(names, values[..., wanted - first], strict=True))


def read_scores(
    tx: Transaction, hours: Sequence[StoredHour], bands: Sequence[str], cell: int
) -> Array:
    """(band, hour) scores of one cell."""
    kept = tx.get_execution_options().get("kept_scores")
    if whole := kept and kept(tx, hours):
        every = np.array([scores[:, cell] for scores in whole]).T
        return every[list(map(list(BY_NAME).index, bands))]
    found = read_cells(tx, hours, list(map(score_layer, bands)), [cell])
    return np.array(list(found.values()))[..., 0]


def keep_scores_in_memory(database: Database) -> None:
    """For a server, where every outlook would be hundreds of small reads. An hour takes 2.2 MB."""
    room: TTLCache[str, Array] = TTLCache(MAX_LEAD_H + 4, _KEPT_S)
    lock = Lock()

    def kept(tx: Transaction, hours: Sequence[StoredHour]) -> list[Array]:
        """Nothing if they do not fit, since reading whole hours in turn would cost far more."""
        with lock:
            found = {hour.version: room.get(hour.version) for hour in hours}
            lacking = [hour for hour in hours if found[hour.version] is None]
            if len(room) + len(lacking) > room.maxsize:
                return []
            for hour in lacking:
                layers = [read_layer(tx, hour, score_layer(name)) for name in BY_NAME]
                found[hour.version] = room[hour.version] = np.array(layers)
        return [scores for scores in found.values() if scores is not None]

    database.engine.update_execution_options(kept_scores=kept)


def read_profiles(
    tx: Transaction, hour: StoredHour, cells: Sequence[int] | Array
) -> tuple[Array, Array]:
    """Heights above ground and refractivity, each (level, cell)."""
    wanted, size = np.asarray(cells), hour.profile_depth * 4
    first, count = int(wanted.min()), int(np.ptp(wanted)) + 1
    span = _read_spans(tx, [hour], [PROFILE], first * size, count * size)
    packed = np.frombuffer(span, _dtype(PROFILE)).reshape(count, -1, 2)
    return unpack_profiles(packed[wanted - first])


def _read_spans(
    tx: Transaction, hours: Sequence[StoredHour], names: Sequence[str], start: int, length: int
) -> bytes:
    """The same bytes of many layers, joined by name and then by hour.

    An hour from before a layer existed gives bytes of 255, which mean missing in every type.
    """
    query = """
        SELECT string_agg(
            coalesce(
                substring(data FROM %(start)s::int FOR %(length)s::int),
                decode(repeat('ff', %(length)s::int), 'hex')
            ), '' ORDER BY n.place, h.place
        )
        FROM unnest(%(names)s::text[]) WITH ORDINALITY n (name, place)
        CROSS JOIN unnest(%(hours)s::bigint[]) WITH ORDINALITY h (id, place)
        LEFT JOIN grid_layers ON (hour_id, grid_layers.name) = (h.id, n.name)
    """
    with _cursor(tx) as cursor:
        arguments = {
            "start": start + 1,
            "length": length,
            "names": list(names),
            "hours": [hour.id for hour in hours],
        }
        ((data,),) = cursor.execute(query, arguments)
    return bytes(data)


def _dtype(name: str) -> np.dtype[Any]:
    return np.dtype("u1" if name.startswith(_SCORE) else "<u2" if name == PROFILE else "<f4")


def _cursor(tx: Transaction) -> psycopg.Cursor[Any]:
    """A binary cursor in the same transaction: as text, every array would double in size."""
    return cast(psycopg.Connection[Any], tx.connection.driver_connection).cursor(binary=True)


def _stored(row: sa.RowMapping) -> StoredHour:
    values: dict[str, Any] = {**row, "notes": tuple(row["notes"])}
    values["observations"] = _OBSERVED.validate_python(row["observations"])
    values["grid"] = _GRID.validate_python(row["grid"])
    return StoredHour(**values)
