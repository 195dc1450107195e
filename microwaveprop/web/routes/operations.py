"""For whoever runs the service."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from microwaveprop.service.status import Status, read_status
from microwaveprop.web.dependencies import ServiceParam
from microwaveprop.web.replies import json_reply

router = APIRouter(tags=["operations"])
_NEVER_CACHED = {"Cache-Control": "no-store"}


@router.get("/v1/status", response_model=Status)
def status(service: ServiceParam) -> Response:
    """How fresh the forecast is, the stored hours, and how each source is doing."""
    return json_reply(read_status(service.settings, service.database, service.made_up))


@router.get("/healthz", include_in_schema=False)
def health(service: ServiceParam, live: bool = False) -> Response:
    """503 without a current forecast; with `live`, only without a database."""
    state = read_status(service.settings, service.database).state
    return JSONResponse({"status": state}, 200 if live or state == "ok" else 503, _NEVER_CACHED)


@router.get("/metrics", include_in_schema=False)
def metrics(request: Request) -> Response:
    content = generate_latest(request.app.state.metrics.registry)
    return Response(content, media_type=CONTENT_TYPE_LATEST, headers=_NEVER_CACHED)
