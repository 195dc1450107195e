"""The one route that writes.

Its clients retry an upload after 429 or 5xx, and drop it after any other 4xx.
"""

import time
from collections.abc import MutableMapping
from contextlib import suppress
from datetime import timedelta
from typing import Annotated

from cachetools import TTLCache
from fastapi import APIRouter, Depends, HTTPException, Request
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from pydantic import ValidationError
from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect

from microwaveprop.base import clock
from microwaveprop.base.errors import clause
from microwaveprop.base.times import MINUTE
from microwaveprop.evidence.signals.monitors import (
    UPLOAD_ROUTE,
    Measurement,
    owner_of,
    store_measurements,
)
from microwaveprop.store.monitors import MINUTES_KEPT
from microwaveprop.web.dependencies import ServiceParam

MOST_BYTES, MOST_PER_MINUTE = 4096, 300
_OLDEST = MINUTES_KEPT - timedelta(days=1)  # so that the rest of its hour is still stored
_MOST_AHEAD = 10 * MINUTE
_BODY = {"content": {"application/json": {"schema": Measurement.model_json_schema()}}}

router = APIRouter(tags=["signals"])
Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]
_counts: MutableMapping[tuple[object, int, int], int] = TTLCache(10_000, 60)


@router.post(UPLOAD_ROUTE, status_code=204, openapi_extra={"requestBody": _BODY})
async def upload(service: ServiceParam, request: Request, bearer: Bearer) -> None:
    """One minute from a beacon monitor, with the token that `signals monitor add` printed."""
    database = service.database
    monitor_id = await run_in_threadpool(owner_of, database, bearer.credentials) if bearer else None
    if monitor_id is None:
        raise HTTPException(401, "No monitor has this token.", {"WWW-Authenticate": "Bearer"})
    minute, second = divmod(int(time.monotonic()), 60)
    key = (service, monitor_id, minute)
    _counts[key] = count = _counts.get(key, 0) + 1
    if count > MOST_PER_MINUTE:
        words = f"The limit is {MOST_PER_MINUTE} uploads a minute."
        raise HTTPException(429, words, {"Retry-After": str(60 - second)})
    measurement = _parsed(await _body(request))
    await run_in_threadpool(store_measurements, database, monitor_id, [measurement])


async def _body(request: Request) -> bytes:
    """Read the body, checking its size as it arrives, since a chunked body states no length."""
    body = b""
    with suppress(ClientDisconnect):
        async for chunk in request.stream():
            body += chunk
            if len(body) > MOST_BYTES:
                raise HTTPException(413, f"A measurement may have {MOST_BYTES:,} bytes.")
    return body


def _parsed(body: bytes) -> Measurement:
    try:
        measurement = Measurement.model_validate_json(body, strict=True)
    except ValidationError as error:
        first = error.errors()[0]
        what = f"The field '{first['loc'][0]}'" if first["loc"] else "The body"
        reason = "is missing" if first["type"] == "missing" else f"is wrong: {clause(first['msg'])}"
        raise HTTPException(422, f"{what} {reason}.") from None
    if not -_OLDEST <= measurement.measured_at - clock.now() <= _MOST_AHEAD:
        words = f"The time is not within the last {_OLDEST.days} days; check the monitor's clock."
        raise HTTPException(422, words)
    return measurement
