"""The watches' openings as feeds."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from microwaveprop.alerts import feeds
from microwaveprop.web.dependencies import ServiceParam
from microwaveprop.web.replies import MEDIA_TYPES, documented

router = APIRouter(prefix="/v1", tags=["watches"])
WatchParam = Annotated[int, Query(ge=0, le=2**53, description="One watch's number; else all")]


@router.get("/openings.atom", **documented("atom"))
def atom(service: ServiceParam, request: Request, watch: WatchParam = 0) -> Response:
    """Every message of the last 30 days, newest first."""
    address = str(request.url.replace(query=f"watch={watch}" if watch else ""))
    feed = feeds.atom_feed(service.database, watch or None, address)
    return Response(feed, media_type=MEDIA_TYPES["atom"])


@router.get("/openings.ics", **documented("ics"))
def calendar(service: ServiceParam, watch: WatchParam = 0) -> Response:
    """An event for each opening, which moves or is cancelled with it."""
    feed = feeds.calendar_feed(service.database, watch or None)
    return Response(feed, media_type=MEDIA_TYPES["ics"])
