"""Failures as JSON: a status, and one sentence in `detail`."""

from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from microwaveprop.base.errors import (
    InputError,
    MicrowavepropError,
    NoDataError,
    SourceError,
    StoreError,
    clause,
    sentence,
)


class Problem(BaseModel):
    detail: str


# The first entry that matches applies. A failing outside service is 424, Failed Dependency, since
# it is not a fault of this server.
_STATUSES = ((NoDataError, 404), (InputError, 400), (SourceError, 424))
DOCUMENTED: dict[int | str, dict[str, Any]] = {
    "4XX": {"model": Problem, "description": "The cause, in one sentence"}
}


def install(app: FastAPI) -> None:
    app.add_exception_handler(MicrowavepropError, _expected)
    app.add_exception_handler(RequestValidationError, _invalid)
    app.add_exception_handler(Exception, _unexpected)


def _reply(status: int, detail: str) -> JSONResponse:
    return JSONResponse({"detail": detail}, status, {"Cache-Control": "no-store"})


async def _expected(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, StoreError):  # its text names the database's host
        return _reply(503, "The database is not available.")
    status = next((status for kind, status in _STATUSES if isinstance(error, kind)), 400)
    return _reply(status, sentence(error))


async def _invalid(request: Request, error: Exception) -> JSONResponse:
    assert isinstance(error, RequestValidationError)
    first = error.errors()[0]
    reason = "is missing" if first["type"] == "missing" else f"is wrong: {clause(first['msg'])}"
    return _reply(422, f"The parameter '{first['loc'][-1]}' {reason}.")


async def _unexpected(request: Request, error: Exception) -> JSONResponse:
    return _reply(500, "The server failed; its log has the details.")
