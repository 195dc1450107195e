"""A station's openings in every form. Without a place, the two feeds are those of the watches."""

from typing import Annotated

from fastapi import APIRouter, Depends, Query, Request, Response

from microwaveprop.alerts import feeds, station_feeds
from microwaveprop.answers.openings.replies import Openings
from microwaveprop.answers.openings.week import find_openings
from microwaveprop.answers.paths.request import OpeningsRequest
from microwaveprop.base.errors import InputError
from microwaveprop.base.wording import parse_wording
from microwaveprop.present.charts.week_picture import draw_week
from microwaveprop.web.dependencies import Service, ServiceParam, from_query
from microwaveprop.web.replies import MEDIA_TYPES, documented, json_reply

router = APIRouter(prefix="/v1", tags=["openings"])
StationParam = Annotated[OpeningsRequest, Depends(from_query(OpeningsRequest))]
WatchParam = Annotated[int, Query(ge=0, le=2**53, description="One watch's number; else all")]


@router.get("/openings", response_model=Openings)
def openings(service: ServiceParam, station: StationParam) -> Response:
    """A station's week, band by band: when each opens, which way, and how far."""
    return json_reply(_week(service, station))


@router.get("/openings.atom", **documented("atom"))
def atom(
    service: ServiceParam, request: Request, station: StationParam, watch: WatchParam = 0
) -> Response:
    """An entry for each of a station's openings; or the watches' messages of the last 30 days."""
    if _is_for_a_station(station, watch):
        feed = station_feeds.station_atom(
            _week(service, station), station, _page(service, request), str(request.url)
        )
    else:
        address = str(request.url.replace(query=f"watch={watch}" if watch else ""))
        feed = feeds.atom_feed(service.database, watch or None, address)
    return Response(feed, media_type=MEDIA_TYPES["atom"])


@router.get("/openings.ics", **documented("ics"))
def calendar(
    service: ServiceParam, request: Request, station: StationParam, watch: WatchParam = 0
) -> Response:
    """An event for each opening of a station, or of the watches, which moves with it."""
    if _is_for_a_station(station, watch):
        feed = station_feeds.station_calendar(
            _week(service, station), station, _page(service, request)
        )
    else:
        feed = feeds.calendar_feed(service.database, watch or None)
    return Response(feed, media_type=MEDIA_TYPES["ics"])


@router.get("/openings.txt", **documented("txt"))
def line(service: ServiceParam, station: StationParam) -> Response:
    """The leading sentence as one line, for a chat bot or a dashboard."""
    return Response(station_feeds.one_line(_week(service, station)), media_type=MEDIA_TYPES["txt"])


@router.get("/openings.svg", **documented("svg"))
def picture(service: ServiceParam, station: StationParam) -> Response:
    """The week as a picture."""
    drawn = draw_week(_week(service, station), parse_wording(station.units, station.tz))
    return Response(drawn, media_type=MEDIA_TYPES["svg"])


def _week(service: Service, station: OpeningsRequest) -> Openings:
    if not station.place.strip():
        raise InputError("Openings need the station's place, such as place=EM12ov.")
    return find_openings(service.database, service.terrain, station)


def _is_for_a_station(station: OpeningsRequest, watch: int) -> bool:
    if station.place and watch:
        raise InputError("Give a place or a watch, and not both.")
    return bool(station.place)


def _page(service: Service, request: Request) -> str:
    return (
        service.settings.page_address if service.settings.public_address else str(request.base_url)
    )
