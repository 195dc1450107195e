"""Stored observations, for a place and a time."""

from datetime import datetime, timedelta

from microwaveprop.base import clock
from microwaveprop.base.arrays import or_none
from microwaveprop.base.errors import InputError, NoDataError, quoted
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.geo.places import Place
from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.store import observations
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.rows import Record

SOURCES = ("rtma", "asos", "nexrad", "raob", "iemre", "solar")
# The greatest distance in km, and difference in time, at which a station's report is used.
REACH = {observations.SURFACE: (150, 2 * HOUR), observations.UPPER_AIR: (300, 12 * HOUR)}
_DAY = timedelta(days=1)


def look_up(
    database: Database, source: str, place: Place | None = None, time: datetime | None = None
) -> list[Record]:
    if source not in SOURCES:
        raise InputError(f"{quoted(source)} is not one of {', '.join(SOURCES)}.")
    with database.reading() as tx:
        if source == "solar":
            found = observations.read_solar(tx, (time or clock.now()).date(), 1 if time else 10)
            found = [row for row in found if not time or row["day"] == time.date()]
        elif place is None:
            raise InputError(f"Observations of {source} are looked up for a place; name one.")
        else:
            found = _at_place(tx, source, place, time)
    if not found:
        raise NoDataError(f"Nothing from {source} is stored for that place and time.")
    return found


def nearest_station(
    tx: Transaction, network: str, place: Place, time: datetime, window: timedelta | None = None
) -> Record | None:
    within_km, usual = REACH[network]
    return observations.nearest(tx, network, place.lat, place.lon, time, within_km, window or usual)


def _at_place(tx: Transaction, source: str, place: Place, time: datetime | None) -> list[Record]:
    moment = time or clock.now()
    if source in ("asos", "raob"):
        network = observations.SURFACE if source == "asos" else observations.UPPER_AIR
        return list(filter(None, [nearest_station(tx, network, place, moment)]))
    cell = CONUS.cell_at(place.lat, place.lon)
    if source == "iemre":
        start = floor_time(time, _DAY) if time else moment - _DAY
        return observations.read_iemre(tx, *CONUS.centre(cell), start, start + _DAY)
    stored = observations.newest_layers_time(tx, source, time and time - HOUR, moment)
    if stored is None:
        return []
    layers = observations.read_layers(tx, source, stored)
    return [{"time": stored} | {name: or_none(layers[name][cell], 3) for name in sorted(layers)}]
