"""Paths, coverage and the look-up of places."""

import threading
from dataclasses import replace
from typing import Annotated, Literal

from cachetools import TTLCache, cached
from fastapi import APIRouter, Depends, Query, Response
from pydantic import BaseModel

from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.coverage import Coverage, CoverageSummary, compute_coverage
from microwaveprop.answers.paths.replies import PathResult
from microwaveprop.answers.paths.request import CoverageRequest, PathRequest, ScatterRequest
from microwaveprop.answers.paths.scatter import Scatter, find_scatter
from microwaveprop.answers.paths.wave import MOST_WORK
from microwaveprop.base.geo.locator import is_locator
from microwaveprop.base.quantities import parse_units
from microwaveprop.base.wording import parse_wording
from microwaveprop.present.exports import coverage_files, path_files
from microwaveprop.web.dependencies import Service, ServiceParam, from_query
from microwaveprop.web.replies import attachment, documented, json_reply

router = APIRouter(prefix="/v1", tags=["paths"])
PathParam = Annotated[PathRequest, Depends(from_query(PathRequest))]
CoverageParam = Annotated[CoverageRequest, Depends(from_query(CoverageRequest))]
ScatterParam = Annotated[ScatterRequest, Depends(from_query(ScatterRequest))]
_COVERAGE_POINTS = 1600
_TIMELINE_WORK = 3 * MOST_WORK


class Found(BaseModel):
    name: str
    place: str  # as the other routes take it
    lat: float
    lon: float


class Margin(BaseModel):
    loss_db: float
    margin_db: float


@router.get("/place")
def place(service: ServiceParam, q: Annotated[str, Query(examples=["EM12ov"])]) -> Found:
    """Where a locator, coordinates, a town, a call sign, an address or repeater:CALL is."""
    found = service.terrain.find_place(q)
    text = found.name if is_locator(found.name) else f"{found.lat:.4f},{found.lon:.4f}"
    return Found(place=text, **vars(found))


@router.get("/path", response_model=PathResult)
def path(
    service: ServiceParam,
    request: PathParam,
    timeline: Annotated[bool, Query(description="False gives one hour, and sooner")] = True,
) -> Response:
    """The verdict, the profile, the budget, and the margin for every forecast hour."""
    return json_reply(_path(service, request, _TIMELINE_WORK if timeline else 0))


@router.get("/path.{kind}", **documented(*path_files.KINDS))
def path_file(
    service: ServiceParam, request: PathParam, kind: Literal["png", "svg", "xlsx", "csv"]
) -> Response:
    """The same as a chart, a workbook or a table of the profile.

    Their timeline starts at the present, as the page's does, whichever hour is asked for.
    """
    study = study_path(service.database, service.terrain, request, from_now=True)
    result, wording = (
        study.result(most_work=_TIMELINE_WORK),
        parse_wording(request.units, request.tz),
    )
    return attachment(path_files.render_path(result, kind, wording), "path", kind)


def _path(service: Service, request: PathRequest, most_work: int) -> PathResult:
    study = study_path(service.database, service.terrain, request, ahead=most_work > 0)
    return study.result(most_work=most_work)


@cached(TTLCache(4, 20), condition=threading.Condition())
def _wave(service: Service, request: PathRequest) -> PathResult:
    return _path(service, replace(request, model="wave"), 0)


@router.get("/wave", response_model=PathResult)
def wave(service: ServiceParam, request: PathParam) -> Response:
    """One hour of the wave model, without a timeline."""
    return json_reply(_wave(service, request))


@router.get("/wave/margin")
def wave_margin(service: ServiceParam, request: PathParam) -> Margin:
    """Its margin alone, in half the time, for a client that builds a timeline hour by hour."""
    study = study_path(
        service.database, service.terrain, replace(request, model="wave"), ahead=False
    )
    loss_db = study.evaluate(study.weather.present).loss_db["total"]
    return Margin(loss_db=loss_db, margin_db=study.link.radio.margin_db(loss_db))


@router.get("/wave.png", **documented("png"))
def wave_picture(service: ServiceParam, request: PathParam) -> Response:
    """Its field as a small picture."""
    from microwaveprop.present.charts.path_chart import draw_small_field

    picture = draw_small_field(_wave(service, request), parse_units(request.units))
    return Response(picture, media_type="image/png")


@router.get("/scatter")
def scatter(service: ServiceParam, request: ScatterParam) -> Scatter:
    """The storms that both stations can see, best first."""
    return find_scatter(service.database, service.terrain, request)


# Cached, because the page asks for the figures and then for the picture.
@cached(TTLCache(3, 60), condition=threading.Condition())
def _coverage(service: Service, request: CoverageRequest) -> Coverage:
    return compute_coverage(service.database, service.terrain, request, _COVERAGE_POINTS)


@router.get("/coverage")
def coverage(service: ServiceParam, request: CoverageParam) -> CoverageSummary:
    """How much a site sees, the bounds of its map, and its horizon by azimuth."""
    return _coverage(service, request).summary


@router.get("/coverage.{kind}", **documented(*coverage_files.KINDS))
def coverage_file(
    service: ServiceParam, request: CoverageParam, kind: Literal["png", "tif", "kmz"]
) -> Response:
    """The radio shadow as a finished map, a GeoTIFF or a KMZ."""
    found, wording = _coverage(service, request), parse_wording(request.units, request.tz)
    return attachment(coverage_files.render_coverage(found, kind, wording), "coverage", kind)


@router.get("/coverage/overlay.png", **documented("png"))
def coverage_overlay(service: ServiceParam, request: CoverageParam) -> Response:
    """The radio shadow alone, in Web Mercator, to lay over a map within its bounds."""
    from microwaveprop.present.maps.relief import overlay_png

    found = _coverage(service, request)
    return Response(overlay_png(found.region, found.seen, mercator=True), media_type="image/png")
