"""Surface stations and their reports."""

from collections import defaultdict
from contextlib import suppress

from microwaveprop.base.errors import InputError
from microwaveprop.base.times import HOUR
from microwaveprop.ingest.observations.ingest import Ingested, Request
from microwaveprop.inputs.readers.stations import parse_stations
from microwaveprop.inputs.readers.surface import SurfaceReports, parse_raw_reports, parse_reports
from microwaveprop.inputs.readers.text import read_text
from microwaveprop.inputs.sources import iem
from microwaveprop.inputs.sources.fallback import Fallback
from microwaveprop.inputs.sources.metar import current_from_cache
from microwaveprop.science.weather.observed import Station
from microwaveprop.store import observations

_MOST_NAMED = 10

_polls: dict[tuple[str, str], Fallback] = defaultdict(Fallback)


def ingest_asos(request: Request) -> Ingested:
    if request.file:
        text, name = read_text(request.file), str(request.file)
        try:
            found = parse_reports(text, name)
        except InputError as not_reports:
            with suppress(InputError):
                return save_station_table(request, observations.SURFACE, parse_stations(text, name))
            found = parse_raw_reports(text, name, request.time)
            if not found.reports and not found.rejected:
                raise not_reports from None
        found.notes += _unplaced(request, found)
    elif request.time:
        found = iem.surface_history(request.settings, request.time - HOUR, request.time + HOUR)
    else:
        found = _current(request)
    return save_reports(request, found)


def _unplaced(request: Request, found: SurfaceReports) -> list[str]:
    with request.database.reading() as tx:
        known = observations.list_stations(tx, observations.SURFACE) + found.stations
    names = sorted({report.station for report in found.reports} - {each.id for each in known})
    if not names:
        return []
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return [
        f"No position is known for {', '.join(names[:_MOST_NAMED])}{more}. The reports are kept, "
        "and serve once `ingest asos` has brought the stations, or a table of them with --file."
    ]


def _current(request: Request) -> SurfaceReports:
    settings = request.settings
    poll = Fallback() if request.by_hand else _polls[settings.metar_url, settings.iem_url]
    return poll.read(lambda: current_from_cache(settings), lambda: iem.current_reports(settings))


def save_reports(request: Request, found: SurfaceReports) -> Ingested:
    with request.database.writing() as tx:
        observations.save_stations(tx, observations.SURFACE, found.stations)
        new = observations.save_reports(tx, found.reports, request.by_hand)
    return Ingested(
        what="Surface reports",
        read=len(found.reports),
        new=new,
        rejected=found.rejected,
        notes=found.notes if request.file else [],
    )


def save_station_table(request: Request, network: str, stations: list[Station]) -> Ingested:
    with request.database.writing() as tx:
        new = observations.save_stations(tx, network, stations)
    return Ingested(what="Stations", read=len(stations), new=new)
