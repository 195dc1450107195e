"""Replies that caches can use."""

import hashlib
from collections.abc import Callable
from typing import Any

from fastapi import Request, Response
from pydantic import BaseModel

from microwaveprop import __version__

MEDIA_TYPES = {
    "png": "image/png",
    "svg": "image/svg+xml",
    "csv": "text/csv",
    "txt": "text/plain",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "kmz": "application/vnd.google-earth.kmz",
    "atom": "application/atom+xml",
    "ics": "text/calendar",
    "nc": "application/x-netcdf",
    "tif": "image/tiff",
    "geojson": "application/geo+json",
}


def documented(*kinds: str) -> dict[str, Any]:
    """Arguments for a route that answers with files."""
    content: dict[str, Any] = {MEDIA_TYPES[kind]: {} for kind in kinds}
    return {"response_class": Response, "responses": {200: {"content": content}}}


def etag(content: bytes) -> str:
    # Weak, since the same content may be sent compressed or not.
    return f'W/"{hashlib.sha1(content, usedforsecurity=False).hexdigest()[:20]}"'


def is_fresh(if_none_match: str, tag: str) -> bool:
    held = {part.strip().removeprefix("W/") for part in if_none_match.split(",")}
    return bool(held & {tag.removeprefix("W/"), "*"})


def json_reply(model: BaseModel) -> Response:
    """Serialise a model directly, which skips FastAPI's second validation and its thread."""
    return Response(model.model_dump_json(), media_type="application/json")


def file_reply(
    request: Request,
    identity: object,
    kind: str,
    make: Callable[[], bytes],
    name: str | None = None,
    lasting: bool = False,
) -> Response:
    """Reply with a file that `identity` fully determines.

    The ETag comes from `identity`, so the file is not made for a client that already has it.
    """
    headers = {
        "ETag": etag(repr((__version__, kind, identity)).encode()),
        "Cache-Control": "public, max-age=86400, immutable" if lasting else "public, max-age=60",
    }
    if is_fresh(request.headers.get("If-None-Match", ""), headers["ETag"]):
        return Response(status_code=304, headers=headers)
    if name:
        headers |= _saved_as(name, kind)
    return Response(make(), media_type=MEDIA_TYPES[kind], headers=headers)


def attachment(content: bytes, name: str, kind: str) -> Response:
    return Response(content, media_type=MEDIA_TYPES[kind], headers=_saved_as(name, kind))


def _saved_as(name: str, kind: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}.{kind}"'}
