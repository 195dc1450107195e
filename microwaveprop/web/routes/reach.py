"""Reach maps."""

import threading
from typing import Annotated, Literal

from cachetools import TTLCache, cached
from fastapi import APIRouter, Depends, Query, Response

from microwaveprop.answers.paths.request import ReachRequest
from microwaveprop.answers.reach.replies import Reach
from microwaveprop.answers.reach.study import compute_reach
from microwaveprop.base.when import parse_when
from microwaveprop.base.wording import parse_wording
from microwaveprop.present.exports import reach_files
from microwaveprop.store.timeline import timeline_at, version_of
from microwaveprop.web.dependencies import Service, ServiceParam, from_query
from microwaveprop.web.replies import attachment, documented, json_reply

router = APIRouter(prefix="/v1", tags=["paths"])
ReachParam = Annotated[ReachRequest, Depends(from_query(ReachRequest))]


# Cached, because the page plays the hours in a loop and may then ask for a file. A map takes about
# 0.5 MB.
@cached(TTLCache(40, 600), condition=threading.Condition())
def _kept(service: Service, request: ReachRequest, ahead: bool, version: str) -> Reach:
    return compute_reach(service.database, service.terrain, request, ahead)


def _reach(service: Service, request: ReachRequest, ahead: bool) -> Reach:
    with service.database.reading() as tx:
        timeline = timeline_at(tx, parse_when(request.time))
    # The best hours depend on every later hour too.
    hours = [timeline.present, *timeline.stored] if ahead else timeline.stack(timeline.present)
    return _kept(service, request, ahead, f"{timeline.covers} {version_of(hours)}")


@router.get("/reach", response_model=Reach)
def reach(
    service: ServiceParam,
    request: ReachParam,
    best_hours: Annotated[bool, Query(description="False leaves them out, and is sooner")] = True,
) -> Response:
    """The margin to a like station at every bearing and distance, and any opening in words."""
    return json_reply(_reach(service, request, best_hours))


@router.get("/reach.{kind}", **documented(*reach_files.KINDS))
def reach_file(
    service: ServiceParam, request: ReachParam, kind: Literal["png", "tif", "geojson", "kmz"]
) -> Response:
    """The same as a finished map, a GeoTIFF of the margin in dB, polygons or a KMZ."""
    found, wording = _reach(service, request, True), parse_wording(request.units, request.tz)
    return attachment(reach_files.render_reach(found, kind, wording), "reach", kind)
