"""Keeps costly requests from starving the map, by limiting concurrency, queues and rates."""

import asyncio
import re
import time
from collections.abc import MutableMapping
from typing import NamedTuple

from cachetools import TTLCache
from starlette.datastructures import QueryParams
from starlette.requests import Request
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.places import try_place

MOST_WAITING, LONGEST_ADDRESS = 16, 4000


class _Rule(NamedTuple):
    routes: str
    width: int  # how many of its requests may run at once
    most_waiting: int = MOST_WAITING
    longest_wait_s: float = 20


_LANES = (
    _Rule(r"/v1/(path|wave|scatter|coverage|grid|links)\b", 2),
    _Rule(r"/v1/place\b", 4),  # look-ups only wait on other hosts
    _Rule(r"/v1/signals/monitors/", 1),
    _Rule(r"/v1/reach\b", 1, 100, 60),
    # Feed readers come all at once after a cycle, and can wait. They must not hold up the visitors.
    _Rule(r"/v1/openings\.", 2, 400, 150),
    _Rule(r"/v1/openings\b", 2, 200, 90),
)


class _Lane:
    def __init__(self, rule: _Rule) -> None:
        self.rule, self.pattern = rule, re.compile(rule.routes)
        self.places, self.waiting = asyncio.Semaphore(rule.width), 0

    async def enter(self) -> bool:
        if self.waiting >= self.rule.most_waiting:
            return False
        self.waiting += 1
        try:
            async with asyncio.timeout(self.rule.longest_wait_s):
                return await self.places.acquire()
        except TimeoutError:
            return False
        finally:
            self.waiting -= 1


class Limits:
    def __init__(self, app: ASGIApp, most_per_minute: int) -> None:
        self.app, self.lanes = app, [_Lane(rule) for rule in _LANES]
        self.most_per_minute = most_per_minute
        self.counts: MutableMapping[tuple[str, int], int] = TTLCache(10_000, 60)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = scope.get("path", "")
        counts_as = _counts_as(path, scope)
        lane = next((lane for lane in self.lanes if lane.pattern.match(counts_as)), None)
        if len(path) + len(scope.get("query_string", b"")) > LONGEST_ADDRESS:
            answer = _refusal(414, f"The address is longer than {LONGEST_ADDRESS:,} characters.")
        elif lane is None:
            answer = self.app
        elif self._floods(scope):
            words = f"The limit is {self.most_per_minute:,} such requests a minute."
            answer = _refusal(429, words, 60 - int(time.monotonic() % 60))
        elif not await lane.enter():
            answer = _refusal(429, "The server is busy with other such requests; try again.", 5)
        else:
            try:
                # Dragging a marker leaves requests behind that nobody waits for.
                gone = await Request(scope, receive).is_disconnected()
                await (_refusal(408, "The client left.") if gone else self.app)(
                    scope, receive, send
                )
            finally:
                lane.places.release()
            return
        await answer(scope, receive, send)

    def _floods(self, scope: Scope) -> bool:
        key = ((scope.get("client") or [""])[0], int(time.monotonic() // 60))
        self.counts[key] = count = self.counts.get(key, 0) + 1
        return count > self.most_per_minute


def _counts_as(path: str, scope: Scope) -> str:
    """Some routes are costly only for certain queries."""
    if not path.startswith(("/v1/conditions", "/v1/openings.")):
        return path
    query = QueryParams(scope["query_string"])
    if path != "/v1/conditions":
        return path if query.get("place") else ""  # the watches' feeds are stored
    if "openings" in query:
        return "/v1/openings"
    return "/v1/place" if _looks_up(query.get("place")) else path


def _looks_up(text: str | None) -> bool:
    try:
        return bool(text and try_place(text) is None)
    except InputError:
        return False


def _refusal(status: int, detail: str, retry_s: int = 0) -> ASGIApp:
    retry = {"Retry-After": str(retry_s)} if retry_s else {}
    return JSONResponse({"detail": detail}, status, {"Cache-Control": "no-store"} | retry)
