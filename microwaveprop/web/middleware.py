"""What every reply gets: an ETag, a rule for caches, and limits on what the page may load."""

from starlette import datastructures
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from microwaveprop.science.weather.hours import MADE_UP
from microwaveprop.web.replies import etag, is_fresh
from microwaveprop.web.unused import unused_parameters

_LONGEST_HEADER = 500  # proxies refuse a reply whose headers pass a few kilobytes
_DEFAULTS = {
    "Cache-Control": "no-cache",
    "X-Content-Type-Options": "nosniff",
    # Images may come from anywhere, since the operator chooses the base maps.
    "Content-Security-Policy": "default-src 'self'; img-src * data: blob:; base-uri 'none'",
}


class Headers:
    def __init__(self, app: ASGIApp, made_up: bool) -> None:
        self.app = app
        self.defaults = _DEFAULTS | ({"X-Made-Up": MADE_UP} if made_up else {})

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        start: Message = {}

        async def amend(message: Message) -> None:
            if message["type"] == "http.response.start":
                start.update(message)  # held back until the body is known
                return
            if start:
                await send(self._amended(dict(start), message, scope))
                start.clear()
            await send(message)

        if scope.get("method") == "HEAD":  # the server leaves out the body
            scope = {**scope, "method": "GET"}
        await self.app(scope, receive, amend)

    def _amended(self, start: Message, body: Message, scope: Scope) -> Message:
        headers = datastructures.MutableHeaders(scope=start)
        for name, value in self.defaults.items():
            headers.setdefault(name, value)
        # Unknown parameters are reported but not refused, since clients add their own to get past
        # caches.
        if unused := unused_parameters(scope):
            headers["X-Unused-Parameters"] = unused[:_LONGEST_HEADER]
        whole = start["status"] == 200 and "body" in body and not body.get("more_body")
        if whole and "ETag" not in headers and headers["Cache-Control"] != "no-store":
            headers["ETag"] = etag(body["body"])
            held = datastructures.Headers(scope=scope).get("If-None-Match", "")
            if is_fresh(held, headers["ETag"]):
                start["status"], body["body"] = 304, b""
                del headers["Content-Length"]
        return start
