"""Beacon monitors: registering one, and turning its minutes into pair-hours."""

import hashlib
import secrets
from collections.abc import Sequence
from datetime import datetime
from itertools import groupby
from statistics import median
from typing import Annotated, NamedTuple
from uuid import UUID

from pydantic import AwareDatetime, BaseModel, ConfigDict, Field

from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.terrain.ground import MAX_KM
from microwaveprop.base.errors import InputError, NoDataError, quoted
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.places import Place, parse_place
from microwaveprop.base.times import HOUR, MINUTE, as_utc, floor_time
from microwaveprop.science.scoring.bands import parse_band
from microwaveprop.store import monitors as store
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record
from microwaveprop.store.signals import save_pair_hours

SOURCE, UPLOAD_ROUTE = "monitor", "/api/v1/beacon-monitor/measurements"
_FEWEST_MINUTES_HEARD = 3  # an aircraft reflects for a minute or two
_LONGEST_NAME, _SHORTEST_KM = 40, 0.1
Decibels = Annotated[float, Field(ge=-1000, le=1000)]


class Measurement(BaseModel):
    """One minute, as the North Texas Microwave Society's clients upload it."""

    model_config = ConfigDict(allow_inf_nan=False)

    measured_at: AwareDatetime
    gain_db: Decibels | None
    snr_avg_db: Decibels
    signal_active_fraction: float = Field(ge=0, le=1)
    # The rest is checked but not kept: the token alone says which path this is.
    beacon_id: UUID | None = None
    gridsquare: str | None = None
    frequency_hz: float | None = None
    integration_s: float | None = None
    passband_hz: float | None = None
    noise_floor_dbfs: float | None = None
    signal_peak_dbfs: float | None = None
    signal_avg_dbfs: float | None = None
    snr_peak_db: float | None = None
    propmonitor_version: str | None = None


class Monitor(BaseModel):
    id: int
    band: str
    beacon: Place
    receiver: Place
    distance_km: float
    last_upload: datetime | None


class Added(NamedTuple):
    id: int
    token: str


def add_monitor(
    database: Database,
    beacon: str,
    beacon_place: str,
    receiver: str,
    receiver_place: str,
    band: str,
    beacon_height: str = "",
    receiver_height: str = "",
    power: str = "",
) -> Added:
    """Register a monitor, and return its id and token. Only the token's hash is stored."""
    for name in (beacon, receiver):
        if not (name.strip() and name.isprintable() and len(name) <= _LONGEST_NAME):
            raise InputError(f"{quoted(name)} is not a name of 1 to {_LONGEST_NAME} characters.")
    request = {"a": beacon_place, "b": receiver_place, "band": band, "power": power}
    request |= {"height_a": beacon_height, "height_b": receiver_height}
    pair = {"band": parse_band(band).name, "tx": beacon.strip(), "rx": receiver.strip()}
    for station in PathRequest(**request, highest=False).stations:
        station.check()
    km = _distance_km(parse_place(beacon_place), parse_place(receiver_place))
    if not _SHORTEST_KM <= km <= MAX_KM:
        raise InputError(f"The ends are {km:,.1f} km apart, not {_SHORTEST_KM} to {MAX_KM:,} km.")
    token = secrets.token_hex(24)
    with database.writing() as tx:
        if same := store.find(tx, **pair):
            raise InputError(
                f"Monitor {same[0]['id']} has these names and this band; "
                "for a new token, remove it and add it again."
            )
        return Added(store.add(tx, **pair, request=request, token_hash=_hashed(token)), token)


def list_monitors(database: Database) -> list[Monitor]:
    with database.reading() as tx:
        return [described(row) for row in store.find(tx)]


def find_monitor(database: Database, monitor_id: int) -> Record:
    with database.reading() as tx:
        found = [row for row in store.find(tx) if row["id"] == monitor_id]
    if not found:
        raise NoDataError(f"There is no monitor {monitor_id}.")
    return found[0]


def owner_of(database: Database, token: str) -> int | None:
    with database.reading() as tx:
        return next((row["id"] for row in store.find(tx, token_hash=_hashed(token))), None)


def described(row: Record) -> Monitor:
    a, b = (parse_place(row["request"][end]) for end in "ab")
    return Monitor(
        id=row["id"],
        band=row["band"],
        beacon=Place(row["tx"], a.lat, a.lon),
        receiver=Place(row["rx"], b.lat, b.lon),
        distance_km=_distance_km(a, b),
        last_upload=row.get("last_upload"),
    )


def store_measurements(
    database: Database, monitor_id: int, measurements: Sequence[Measurement]
) -> int:
    """Store one measurement for each minute, and update the pair-hours.

    Returns how many of the minutes are new.
    """
    rows: list[Record] = [
        {
            "monitor_id": monitor_id,
            "time": floor_time(as_utc(each.measured_at), MINUTE),
            "gain_db": each.gain_db,
            "snr_db": each.snr_avg_db if each.signal_active_fraction else None,
        }
        for each in measurements
    ]
    hours = {floor_time(row["time"]) for row in rows}
    if not hours:
        return 0
    with database.writing() as tx:
        if not (row := store.lock(tx, monitor_id)):
            raise NoDataError(f"There is no monitor {monitor_id}.")
        monitor, new = described(row), store.save_minutes(tx, rows)
        minutes = store.minutes(tx, monitor_id, min(hours), max(hours) + HOUR)
        by_hour = groupby(minutes, lambda minute: floor_time(minute["time"]))
        save_pair_hours(tx, [_pair_hour(monitor, time, list(own)) for time, own in by_hour])
    return new


def _pair_hour(monitor: Monitor, time: datetime, minutes: list[Record]) -> Record:
    """Summarise one hour's minutes.

    Levels at different gains cannot be compared, so only minutes at the hour's last gain are used.
    """
    gain_db = minutes[-1]["gain_db"]
    listened = [minute["snr_db"] for minute in minutes if minute["gain_db"] == gain_db]
    levels_db = [snr_db for snr_db in listened if snr_db is not None]
    heard = len(levels_db) >= min(_FEWEST_MINUTES_HEARD, len(listened) / 2)
    return {
        "time": time,
        "band": monitor.band,
        "tx": monitor.beacon.name,
        "tx_grid": monitor.beacon.locator,
        "rx": monitor.receiver.name,
        "rx_grid": monitor.receiver.locator,
        "source": SOURCE,
        "distance_km": monitor.distance_km,
        "heard": heard,
        "inferred": False,
        "snr_db": median(levels_db) if heard else None,
        "reports": len(levels_db) if heard else 0,
        "baseline": "" if gain_db is None else f"{gain_db:g}",
    }


def _distance_km(a: Place, b: Place) -> float:
    return round(float(sphere.distance_km(a.lat, a.lon, b.lat, b.lon)), 1)


def _hashed(token: str) -> str:
    """A token has 192 random bits, so it needs neither a salt nor a slow hash."""
    return hashlib.sha256(token.encode()).hexdigest()
