"""Contacts, and the data gathered for their places and times."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple

import sqlalchemy as sa

from microwaveprop.store.database import Transaction, Turn, take_turn
from microwaveprop.store.rows import Record, as_json, records, upsert
from microwaveprop.store.tables import contact_paths, contacts, download_days, point_data

ROLES = ("contact", "random", "matched")  # the contact's own time, and its two baselines
ENDS = ("a", "mid", "b")
LISTED = ("time", "band", "mode", "my_call", "my_grid", "call", "grid", "distance_km")
_CASES = """CROSS JOIN LATERAL
    (VALUES ('contact', c.time), ('random', random_time), ('matched', matched_time)) r (role, at)"""


class Slots(NamedTuple):
    """How a source's data are filed: under the time rounded to a multiple of its step."""

    source: str
    step: timedelta

    @property
    def sql(self) -> str:
        seconds = int(self.step.total_seconds())
        return f"date_bin('{seconds} s', r.at + interval '{seconds // 2} s', 'epoch')"


class Need(NamedTuple):
    time: datetime
    contacts: int
    lats: list[float]
    lons: list[float]


def lock_and_list(tx: Transaction, start: datetime, end: datetime) -> list[Record]:
    """The contacts of a span. Other imports wait until this transaction ends."""
    take_turn(tx, Turn.IMPORT)
    query = sa.select(*(contacts.c[name] for name in LISTED))
    return records(tx, query.where(contacts.c.time.between(start, end)))


def insert(tx: Transaction, rows: Sequence[Record]) -> None:
    names = ", ".join(column.name for column in contacts.c if column.name != "id")
    select = f"SELECT {names} FROM json_populate_recordset(NULL::contacts, :rows)"
    for first in range(0, len(rows), 20_000):
        chunk = as_json(rows[first : first + 20_000])
        tx.execute(sa.text(f"INSERT INTO contacts ({names}) {select}"), {"rows": chunk})


def remove(
    tx: Transaction, start: datetime | None, end: datetime | None, **equal: str | None
) -> int:
    """Delete contacts. Their weather is kept, in case they are imported again."""
    c, query = contacts.c, contacts.delete()
    query = query.where(c.time >= start) if start else query
    query = query.where(c.time < end) if end else query
    same = (sa.func.upper(c[name]) == value.upper() for name, value in equal.items() if value)
    return tx.execute(query.where(*same)).rowcount


def count(tx: Transaction) -> int:
    return int(tx.scalar(sa.select(sa.func.count()).select_from(contacts)) or 0)


def refresh_statistics(tx: Transaction) -> None:
    """After a bulk load, the planner would assume the tables are empty and choose slow joins."""
    tx.execute(sa.text("ANALYZE contacts, point_data, contact_paths"))


def needs(
    tx: Transaction,
    slots: Slots,
    roles: Sequence[str],
    span: tuple[datetime, datetime],
    bounds: tuple[float, float, float, float],
) -> list[Need]:
    """The times at which some points still lack this source, with the most contacts first."""
    query = f"""
        WITH lacking AS (
            SELECT {slots.sql} AS slot, c.id, p.lat, p.lon FROM contacts c {_CASES}
            CROSS JOIN LATERAL (VALUES (a_lat, a_lon), (mid_lat, mid_lon), (b_lat, b_lon)) p (lat, lon)
            WHERE role = ANY(:roles) AND at >= :start AND at < :end
                AND p.lon BETWEEN :west AND :east AND p.lat BETWEEN :south AND :north
                AND NOT EXISTS (
                    SELECT FROM point_data d
                    WHERE (source, d.time, d.lat, d.lon) = (:source, {slots.sql}, p.lat, p.lon)
                )
        )
        SELECT slot, count(DISTINCT id) AS busy, array_agg(DISTINCT ARRAY[lat, lon])
        FROM lacking GROUP BY slot ORDER BY busy DESC, slot DESC
    """
    edges = dict(zip(("west", "south", "east", "north"), bounds, strict=True))
    given = {
        "source": slots.source,
        "roles": list(roles),
        "start": span[0],
        "end": span[1],
        **edges,
    }
    return [
        Need(slot, busy, [lat for lat, _ in points], [lon for _, lon in points])
        for slot, busy, points in tx.execute(sa.text(query), given)
    ]


def save_points(tx: Transaction, rows: Iterable[Record]) -> None:
    upsert(tx, point_data, rows)


def forget_gaps(tx: Transaction) -> None:
    for table in (point_data, contact_paths):
        tx.execute(table.delete().where(table.c.data.is_(None)))
    partial = "name = 'wave' AND data <> jsonb_strip_nulls(data)"  # some hours had no weather
    tx.execute(contact_paths.delete().where(sa.text(partial)))


def without_path(tx: Transaction, name: str) -> list[Record]:
    done = sa.exists().where(
        contact_paths.c.contact_id == contacts.c.id, contact_paths.c.name == name
    )
    # Neighbours are listed together, so that they share the terrain tiles in memory.
    return records(tx, contacts.select().where(~done).order_by(contacts.c.my_grid, contacts.c.grid))


def save_path(tx: Transaction, contact_id: int, name: str, data: Record | None) -> None:
    upsert(tx, contact_paths, [{"contact_id": contact_id, "name": name, "data": data}])


def columns_of(tx: Transaction, slots: Slots, contact_id: int) -> list[Record]:
    """What is stored for a contact's roles and ends, from A to B."""
    query = f"""
        SELECT role, data, profiles FROM contacts c {_CASES} CROSS JOIN LATERAL
            (VALUES (1, a_lat, a_lon), (2, mid_lat, mid_lon), (3, b_lat, b_lon)) p (n, lat, lon)
        JOIN point_data d ON (source, d.time, d.lat, d.lon) = (:source, {slots.sql}, p.lat, p.lon)
        WHERE c.id = :id ORDER BY n
    """
    return records(tx, sa.text(query), source=slots.source, id=contact_id)


def days_without_solar(tx: Transaction) -> list[date]:
    query = "SELECT DISTINCT time::date FROM contacts WHERE time::date NOT IN (SELECT day FROM solar_days)"
    return list(tx.scalars(sa.text(query)))


def cases(
    tx: Transaction,
    joined: Sequence[tuple[Slots, str]],
    roles: Sequence[str] = ROLES,
    band: str | None = None,
    limit: int | None = None,
    profiles_without: str | None = None,
) -> list[Record]:
    """A row for each contact and role, with a column of data for each (source, end) in `joined`.

    `limit` keeps only the newest contacts that have data for the first entry of `joined`. If that
    entry's data lack the key named by `profiles_without`, the row includes its `profiles`.
    """

    def data(slots: Slots, end: str, what: str = "data") -> str:
        key = f"('{slots.source}', {slots.sql}, {end}_lat, {end}_lon)"
        return f"(SELECT {what} FROM point_data d WHERE (source, d.time, lat, lon) = {key})"

    columns = "".join(f", {data(slots, end)} AS {slots.source}_{end}" for slots, end in joined)
    if profiles_without:
        lacking = f"CASE WHEN NOT data ? '{profiles_without}' THEN profiles END"
        columns += f", {data(*joined[0], lacking)} AS profiles"
    query = f"""
        WITH c AS (
            SELECT c.* FROM contacts c CROSS JOIN LATERAL (VALUES (c.time)) r (at)
            WHERE band = coalesce(:band, band) {f"AND {data(*joined[0])} IS NOT NULL" if limit else ""}
            ORDER BY c.time DESC, id LIMIT :limit
        )
        SELECT c.*, role, at, flux_observed AS solar_flux, ap AS solar_ap {columns},
            (SELECT jsonb_object_agg(name, data - 'ground_m') FROM contact_paths
                WHERE contact_id = c.id) AS paths
        FROM c {_CASES} LEFT JOIN solar_days ON day = at::date
        WHERE role = ANY(:roles) ORDER BY c.time, c.id, role
    """
    return records(tx, sa.text(query), band=band, limit=limit, roles=list(roles))


def model_series(tx: Transaction, names: Sequence[str]) -> list[Record]:
    """A few figures of every stored model column, for the climatology."""
    figures = ", ".join(f"(data ->> '{name}')::float8 AS {name}" for name in names)
    query = f"SELECT time, lat, lon, {figures} FROM point_data WHERE source = 'model' AND data IS NOT NULL"
    return records(tx, sa.text(query))


def spend(tx: Transaction, day: date, mb: float = 0) -> float:
    """Add to the day's downloads, and return the day's total in MB."""
    query = f"""
        INSERT INTO {download_days.name} AS so_far VALUES (:day, :mb)
        ON CONFLICT (day) DO UPDATE SET mb = so_far.mb + :mb RETURNING mb
    """
    return float(tx.scalar(sa.text(query), {"day": day, "mb": mb}))
