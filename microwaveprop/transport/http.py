"""An HTTP root."""

from collections.abc import Mapping
from urllib.parse import urlsplit

import httpx

from microwaveprop.transport import meter
from microwaveprop.transport.base import (
    CONNECT_TIMEOUT_S,
    CONNECTIONS,
    READ_TIMEOUT_S,
    USER_AGENT,
    Query,
    Span,
    Transport,
)


class Http(Transport):
    def __init__(self, root: str, source: str, headers: Mapping[str, str] | None = None) -> None:
        parts = urlsplit(root)
        super().__init__(f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}{parts.path}", source)
        self.root = root
        self.client = httpx.Client(
            headers={"User-Agent": USER_AGENT, **(headers or {})},
            timeout=httpx.Timeout(READ_TIMEOUT_S, connect=CONNECT_TIMEOUT_S, pool=None),
            limits=httpx.Limits(max_connections=CONNECTIONS),
            follow_redirects=not headers,  # which hold a token, meant for this host alone
        )

    def _fetch(self, key: str, span: Span | None, query: Query, limit_bytes: int) -> bytes:
        headers = {"Range": span.header, "Accept-Encoding": "identity"} if span else {}
        silent = (httpx.ConnectError, httpx.TimeoutException, httpx.ProxyError)
        url = f"{self.root}/{key}"
        with (
            self._translating(key, silent, (httpx.RequestError,)),
            self.client.stream("GET", url, params=query or None, headers=headers) as reply,
        ):
            try:
                sent = reply.headers.get("Content-Range", "")
                self._check_reply(key, reply.status_code, span, sent)
                return self._collect(key, reply.iter_bytes(), limit_bytes)
            finally:
                meter.add({self.source: reply.num_bytes_downloaded})
