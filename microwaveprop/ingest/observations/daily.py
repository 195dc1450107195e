"""IEMRE and the solar indices, which are stored for research and not scored."""

from datetime import datetime, timedelta

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.geo.places import parse_place
from microwaveprop.base.times import floor_time
from microwaveprop.ingest.observations.ingest import Ingested, Request
from microwaveprop.inputs.readers.text import read_text
from microwaveprop.inputs.sources import iem, solar
from microwaveprop.inputs.sources.replies import fetch_text
from microwaveprop.store import jobs, observations

_DAY = timedelta(days=1)
# IEMRE revises an hour after 2 hours, 1 day and 9 days. Counted from the start of a day, the last
# two revisions of all its hours are done after these times.
_REVISED_AFTER = (2 * _DAY, 10 * _DAY)


def ingest_iemre(request: Request) -> Ingested:
    listed = request.settings.iemre_places.replace(";", " ").split()
    places = [request.place] if request.place else [parse_place(text) for text in listed]
    if not places or (request.file and not request.place):
        raise InputError("IEMRE is fetched for one place; name it with --place.")
    now, result = clock.now(), Ingested(what="IEMRE hours", read=0, new=0)
    days = [request.time] if request.time else [now - _DAY, now]
    for place in places:
        lat, lon = CONUS.centre(CONUS.cell_at(place.lat, place.lon))
        if request.file:
            hours = iem.parse_reanalysis(read_text(request.file), str(request.file))
        else:
            wanted = days if request.time else [*days, *_revised_days(request, lat, lon)]
            hours = [
                h for d in wanted for h in iem.reanalysis(request.settings, lat, lon, d.date())
            ]
        # The service fills the hours to come with forecasts, and does not mark them.
        hours = [hour for hour in hours if hour["time"] <= now]
        with request.database.writing() as tx:
            result.new += observations.save_iemre(tx, lat, lon, hours, request.by_hand)
        result.read += len(hours)
    return result


def _revised_days(request: Request, lat: float, lon: float) -> list[datetime]:
    """The stored days that have been revised since the job last succeeded."""
    now, days = clock.now(), set()
    with request.database.reading() as tx:
        job = jobs.states(tx).get("iemre")
        since = min((job and job.last_success) or now, now - _DAY)
        for age in _REVISED_AFTER:
            start, end = (floor_time(time - age, _DAY) + _DAY for time in (since, now))
            hours = observations.read_iemre(tx, lat, lon, start, end)
            days |= {floor_time(hour["time"], _DAY) for hour in hours}
    return sorted(days)


def ingest_solar(request: Request) -> Ingested:
    if request.file:
        days = solar.parse_indices(read_text(request.file), str(request.file))
    else:
        old = request.time is not None and clock.now() - request.time > 25 * _DAY
        key = solar.ALL_KEY if old else solar.RECENT_KEY
        days = fetch_text(request.settings, "solar_url", key, solar.parse_indices)
    with request.database.writing() as tx:
        new = observations.save_solar(tx, days)
    return Ingested(what="Days of solar indices", read=len(days), new=new)
