"""Stations, their reports, observed grids, links, IEMRE and the solar indices."""

import math
from collections.abc import Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
import sqlalchemy as sa

from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.sphere import KM_PER_DEG, distance_km
from microwaveprop.science.weather.observed import Report, Station
from microwaveprop.store import tables
from microwaveprop.store.database import Transaction
from microwaveprop.store.rows import Record, records, upsert

SURFACE, UPPER_AIR = "surface", "upper"
_layers, _reports = tables.observed_layers, tables.surface_reports

# The inner query sorts the stations, so that the search ends at the first with a report.
_NEAREST = """
    SELECT s.name, s.lat, s.lon, s.elevation_m, r.*
    FROM (
        SELECT *, (lat - :lat) ^ 2 + ((lon - :lon) * :squeeze) ^ 2 AS gap FROM stations
        WHERE network = :network AND lat BETWEEN :lat - :reach AND :lat + :reach
            AND abs(lon - :lon) * :squeeze <= :reach
        ORDER BY gap OFFSET 0
    ) s, LATERAL (
        SELECT {columns} FROM {table} WHERE station = s.id AND time BETWEEN :start AND :end {usable}
        ORDER BY abs(extract(epoch FROM time - :time)) LIMIT 1
    ) r
    ORDER BY gap LIMIT 1
"""
_NEAREST_IN = {
    network: sa.text(
        _NEAREST.format(
            table=table.name,
            columns=", ".join(column.name for column in table.c if column.name != "levels"),
            usable=usable,
        )
    )
    for network, table, usable in (
        (SURFACE, _reports, "AND temperature_c + dewpoint_c IS NOT NULL"),
        (UPPER_AIR, tables.soundings, ""),
    )
}


def save_stations(tx: Transaction, network: str, stations: Iterable[Station]) -> int:
    rows = ({"network": network, **station._asdict()} for station in stations)
    return upsert(tx, tables.stations, rows, merge=True)


def list_stations(tx: Transaction, network: str) -> list[Station]:
    columns = tables.stations.c
    query = sa.select(*(columns[name] for name in Station._fields))
    return [Station(*row) for row in tx.execute(query.where(columns.network == network))]


def save_reports(tx: Transaction, reports: Iterable[Report], pinned: bool) -> int:
    return upsert(tx, _reports, ({**r._asdict(), "pinned": pinned} for r in reports), merge=True)


def latest_reports(tx: Transaction, start: datetime, end: datetime) -> list[Record]:
    """Each station's last report with a temperature in this span, and where the station is."""
    query = """
        SELECT DISTINCT ON (station) r.*, lat, lon, elevation_m
        FROM surface_reports r JOIN stations ON (network, id) = ('surface', station)
        WHERE time BETWEEN :start AND :end AND temperature_c IS NOT NULL
        ORDER BY station, time DESC
    """
    return records(tx, sa.text(query), start=start, end=end)


def station_reports(tx: Transaction, station: str, start: datetime, end: datetime) -> list[Record]:
    query = _reports.select().where(
        _reports.c.station == station, _reports.c.time.between(start, end)
    )
    return records(tx, query.order_by(_reports.c.time))


def nearest(
    tx: Transaction,
    network: str,
    lat: float,
    lon: float,
    time: datetime,
    within_km: float,
    window: timedelta,
) -> Record | None:
    """The nearest station that reported within the window of this time, with that report."""
    found = records(
        tx,
        _NEAREST_IN[network],
        network=network,
        lat=float(lat),
        lon=float(lon),
        squeeze=math.cos(math.radians(lat)),
        reach=within_km / KM_PER_DEG,
        time=time,
        start=time - window,
        end=time + window,
    )
    for row in found:
        row["distance_km"] = round(float(distance_km(lat, lon, row["lat"], row["lon"])), 1)
    return next((row for row in found if row["distance_km"] <= within_km), None)


def save_layers(
    tx: Transaction, source: str, time: datetime, layers: Mapping[str, Array], pinned: bool
) -> bool:
    """Store an observed grid, and return whether it is new."""
    common = {"source": source, "time": time, "pinned": pinned}
    rows = ({**common, "name": k, "data": v.astype("<f4").tobytes()} for k, v in layers.items())
    return upsert(tx, _layers, rows) > 0


def newest_layers_time(
    tx: Transaction, source: str, start: datetime | None = None, end: datetime | None = None
) -> datetime | None:
    query = sa.select(sa.func.max(_layers.c.time)).where(_layers.c.source == source)
    query = query.where(_layers.c.time >= start) if start else query
    return tx.scalar(query.where(_layers.c.time <= end) if end else query)  # type: ignore[no-any-return]


def read_layers(tx: Transaction, source: str, time: datetime, *names: str) -> dict[str, Array]:
    query = sa.select(_layers.c.name, _layers.c.data)
    query = query.where(_layers.c.source == source, _layers.c.time == time)
    found = tx.execute(query.where(_layers.c.name.in_(names)) if names else query)
    return {name: np.frombuffer(data, "<f4") for name, data in found}


def save_link_samples(tx: Transaction, samples: Iterable[Mapping[str, Any]]) -> int:
    return upsert(tx, tables.link_samples, samples)


def latest_link_samples(tx: Transaction, start: datetime, end: datetime) -> list[Record]:
    """Each link's last sample, with the mean and the count of its good ones since `start`."""
    query = """
        SELECT last.*, baseline_dbm, baseline_samples FROM (
            SELECT DISTINCT ON (link) * FROM link_samples WHERE time BETWEEN :start AND :end
            ORDER BY link, time DESC
        ) last, LATERAL (
            SELECT avg(rx_dbm) AS baseline_dbm, count(rx_dbm) AS baseline_samples FROM link_samples
            WHERE link = last.link AND up AND time >= :start AND time < last.time
        ) earlier
    """
    return records(tx, sa.text(query), start=start, end=end)


def save_iemre(
    tx: Transaction, lat: float, lon: float, hours: Iterable[Record], pinned: bool
) -> int:
    common = {"lat": lat, "lon": lon, "pinned": pinned}
    return upsert(tx, tables.iemre_hours, (hour | common for hour in hours))


def read_iemre(
    tx: Transaction, lat: float, lon: float, start: datetime, end: datetime
) -> list[Record]:
    c = tables.iemre_hours.c
    query = tables.iemre_hours.select().where(c.lat == lat, c.lon == lon)
    return records(tx, query.where(c.time >= start, c.time < end).order_by(c.time))


def save_solar(tx: Transaction, days: Iterable[Record]) -> int:
    return upsert(tx, tables.solar_days, days)


def read_solar(tx: Transaction, until: date, days: int) -> list[Record]:
    day = tables.solar_days.c.day
    query = tables.solar_days.select().where(day <= until).order_by(day.desc()).limit(days)
    return records(tx, query)[::-1]


def prune(tx: Transaction, now: datetime, retention: timedelta) -> int:
    keeping = (
        (_reports, retention),
        (_layers, min(retention, timedelta(hours=6))),
        (tables.link_samples, timedelta(days=30)),
        (tables.iemre_hours, timedelta(days=400)),
    )
    deleted = 0
    for table, period in keeping:
        old = table.delete().where(table.c.time < now - period)
        deleted += tx.execute(old.where(~table.c.pinned) if "pinned" in table.c else old).rowcount
    return deleted
