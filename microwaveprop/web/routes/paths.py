"""Paths, coverage and the look-up of places."""

import threading
from typing import Annotated, Literal

from cachetools import TTLCache, cached
from fastapi import APIRouter, Depends, Query, Response
from pydantic import BaseModel

from microwaveprop.geo.locator import is_locator
from microwaveprop.paths.budget import PathResult, study_path
from microwaveprop.paths.coverage import Coverage, CoverageSummary, compute_coverage
from microwaveprop.paths.request import CoverageRequest, PathRequest
from microwaveprop.products import coverage_files, path_files
from microwaveprop.sources.lookups import find_place
from microwaveprop.web.dependencies import Service, ServiceParam, from_query
from microwaveprop.web.replies import attachment, documented, json_reply

router = APIRouter(prefix="/v1", tags=["paths"])
PathParam = Annotated[PathRequest, Depends(from_query(PathRequest))]
CoverageParam = Annotated[CoverageRequest, Depends(from_query(CoverageRequest))]
_COVERAGE_POINTS = 1600


class Found(BaseModel):
    name: str
    place: str  # as the other routes take it
    lat: float
    lon: float


@router.get("/place")
def place(service: ServiceParam, q: Annotated[str, Query(examples=["EM12ov"])]) -> Found:
    """Where a locator, coordinates, a call sign, an address or repeater:CALL is."""
    found = find_place(service.settings, q)
    text = found.name if is_locator(found.name) else f"{found.lat:.4f},{found.lon:.4f}"
    return Found(place=text, **vars(found))


@router.get("/path", response_model=PathResult)
def path(service: ServiceParam, request: PathParam) -> Response:
    """The profile, the budget, and the margin for every forecast hour."""
    return json_reply(study_path(service.database, service.terrain, request).result())


@router.get("/path.{kind}", **documented(*path_files.KINDS))
def path_file(
    service: ServiceParam, request: PathParam, kind: Literal["png", "svg", "xlsx", "csv"]
) -> Response:
    """The same as a chart, a workbook or a table of the profile."""
    result = study_path(service.database, service.terrain, request).result()
    return attachment(path_files.render_path(result, kind), "path", kind)


# The page asks for the figures and then the picture.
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
    return attachment(
        coverage_files.render_coverage(_coverage(service, request), kind), "coverage", kind
    )


@router.get("/coverage/overlay.png", **documented("png"))
def coverage_overlay(service: ServiceParam, request: CoverageParam) -> Response:
    """The radio shadow alone, in Web Mercator, to lay over a map within its bounds."""
    from microwaveprop.products.relief import overlay_png

    found = _coverage(service, request)
    return Response(overlay_png(found.region, found.seen, mercator=True), media_type="image/png")
