"""Surface stations and their reports."""

from contextlib import suppress

from microwaveprop.errors import InputError, SourceError, clause, sentence
from microwaveprop.observations.ingest import Ingested, Request
from microwaveprop.readers.stations import parse_stations
from microwaveprop.readers.surface import SurfaceReports, parse_reports
from microwaveprop.readers.text import read_text
from microwaveprop.sources import iem
from microwaveprop.sources.metar import current_from_cache
from microwaveprop.store import observations
from microwaveprop.times import HOUR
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
    try:
        return current_from_cache(request.settings)
    except SourceError as first:
        try:
            return iem.current_reports(request.settings)
        except SourceError as second:
            raise type(second)(f"{sentence(first)[:-1]}, and {clause(second)}.") from None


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
