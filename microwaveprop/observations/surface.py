"""Surface stations and their reports."""

from contextlib import suppress

from microwaveprop import clock
from microwaveprop.errors import BadReplyError, InputError, SourceError
from microwaveprop.observations.ingest import Ingested, Request
from microwaveprop.sources import iem
from microwaveprop.sources.replies import fetch_text
from microwaveprop.sources.stations import parse_stations
from microwaveprop.sources.surface import METAR_KEY, SurfaceReports, parse_reports
from microwaveprop.sources.text import read_text
from microwaveprop.store import observations
from microwaveprop.times import HOUR, MINUTE
from microwaveprop.weather.observed import Station


def ingest_asos(request: Request) -> Ingested:
    if request.file:
        text, name = read_text(request.file), str(request.file)
        try:
            found = parse_reports(text, name)
        except InputError as not_reports:
            with suppress(InputError):
                return save_station_table(request, observations.SURFACE, parse_stations(text, name))
            raise not_reports from None
    elif request.time:
        found = iem.surface_history(request.settings, request.time - HOUR, request.time + HOUR)
    else:
        found = _current(request)
    return save_reports(request, found)


def _current(request: Request) -> SurfaceReports:
    with suppress(SourceError):
        # Once only: the cache allows one request a minute.
        found = fetch_text(request.settings, "metar_url", METAR_KEY, parse_reports, attempts=1)
        if found.reports:
            return found
    now = clock.now()
    found = iem.surface_history(request.settings, now - 75 * MINUTE, now + 5 * MINUTE)
    if not found.reports:
        raise BadReplyError("Neither the METAR cache nor asos.py has any current report.")
    return found


def save_reports(request: Request, found: SurfaceReports) -> Ingested:
    with request.database.writing() as tx:
        observations.save_stations(tx, observations.SURFACE, found.stations)
        new = observations.save_reports(tx, found.reports, request.by_hand)
    return Ingested(
        what="Surface reports", read=len(found.reports), new=new, rejected=found.rejected
    )


def save_station_table(request: Request, network: str, stations: list[Station]) -> Ingested:
    with request.database.writing() as tx:
        new = observations.save_stations(tx, network, stations)
    return Ingested(what="Stations", read=len(stations), new=new)
