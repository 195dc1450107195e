"""An HTTP root."""

import ssl
import threading
from collections.abc import Mapping
from contextlib import closing

import httpx

from microwaveprop.base.errors import TurnedAwayError, UnusableSourceError
from microwaveprop.inputs.transport import meter
from microwaveprop.inputs.transport.base import (
    CONNECT_TIMEOUT_S,
    CONNECTIONS,
    READ_TIMEOUT_S,
    USER_AGENT,
    Query,
    Span,
    Transport,
)
from microwaveprop.inputs.transport.proxies import proxy_for
from microwaveprop.inputs.transport.refusals import is_page, shown

_MOST_REDIRECTS = 5


class _Routes(httpx.BaseTransport):
    """Keeps a connection pool for each proxy.

    httpx's own choice of proxy fails on a NO_PROXY that holds IPv6 ranges.
    """

    def __init__(self) -> None:
        self._routes: dict[str | None, httpx.HTTPTransport] = {}
        self._lock = threading.Lock()

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        proxy = proxy_for(str(request.url))
        with self._lock:
            if proxy not in self._routes:
                limits = httpx.Limits(max_connections=CONNECTIONS)
                try:
                    self._routes[proxy] = httpx.HTTPTransport(limits=limits, proxy=proxy)
                except OSError:
                    raise UnusableSourceError(
                        "SSL_CERT_FILE does not name a readable file of certificates."
                    ) from None
        return self._routes[proxy].handle_request(request)


class Http(Transport):
    def __init__(self, root: str, source: str, headers: Mapping[str, str] | None = None) -> None:
        super().__init__(shown(root), source)
        self.root = root
        self.client = httpx.Client(
            headers={"User-Agent": USER_AGENT, **(headers or {})},
            timeout=httpx.Timeout(READ_TIMEOUT_S, connect=CONNECT_TIMEOUT_S, pool=None),
            transport=_Routes(),
        )
        # Extra headers hold a token for this host alone, so redirects are then not followed.
        self._follows = not headers
        # A web page that we were redirected to, and need not fetch again.
        self._notice: str | None = None

    def _fetch(self, key: str, span: Span | None, query: Query, limit_bytes: int) -> bytes:
        headers = {"Range": span.header, "Accept-Encoding": "identity"} if span else {}
        silent = (httpx.ConnectError, httpx.TimeoutException, httpx.ProxyError)
        url = f"{self.root}/{key}"
        request = self.client.build_request("GET", url, params=query or None, headers=headers)
        with (
            self._translating(key, silent, (httpx.RequestError, ssl.SSLError)),
            closing(self._follow(key, request)) as reply,
        ):
            target = shown(str(reply.url)) if reply.request is not request else None
            try:
                labelled_page = "html" in reply.headers.get("Content-Type", "")
                if not (span and reply.status_code == httpx.codes.OK and labelled_page):
                    self._check_reply(key, reply.status_code, span, reply.headers, target)
                    body = self._collect(key, reply.iter_bytes(), limit_bytes)
                    if span or not is_page(body):
                        return body
            finally:
                meter.add({self.source: reply.num_bytes_downloaded})
        if target and not target.endswith(key):
            self._notice = target
        raise self._page_error(key, target)

    def _follow(self, key: str, request: httpx.Request) -> httpx.Response:
        for _ in range(_MOST_REDIRECTS + 1):
            reply = self.client.send(request, stream=True)
            if reply.next_request is None or not self._follows:
                return reply
            reply.close()
            request = reply.next_request
            if shown(str(request.url)) == self._notice:
                raise self._page_error(key, self._notice)
        raise TurnedAwayError(
            f"{self.name} redirects {key} without end, last to {shown(str(request.url))}."
        )
