"""Reading a service's reply with the same parser that reads a user's file."""

import threading
import time
from collections.abc import Callable
from typing import TypeVar

from microwaveprop.errors import InputError, TransientError
from microwaveprop.settings import Settings
from microwaveprop.sources.text import decode, unpacked
from microwaveprop.sources.transport import Http, Query, Transport, open_transport

T = TypeVar("T")


class Pace:
    """Keeps a least interval between this process's requests to one service."""

    def __init__(self, interval_s: float) -> None:
        self.interval_s, self._next, self._lock = interval_s, 0.0, threading.Lock()

    def wait(self) -> None:
        with self._lock:
            now = time.monotonic()
            delay, self._next = self._next - now, max(self._next, now) + self.interval_s
        time.sleep(max(delay, 0))


def service(settings: Settings, url_setting: str) -> Transport:
    return open_transport(getattr(settings, url_setting), settings.s3_endpoint_url)


def fetch(
    settings: Settings,
    url_setting: str,
    key: str,
    parser: Callable[[bytes, str], T],
    query: Query | None = None,
    pace: Pace | None = None,
    attempts: int | None = None,
) -> T:
    """A reply that does not parse is asked for again, since a 200 can be cut short or empty."""
    transport = service(settings, url_setting)
    name = f"The reply of {transport.name}/{key}"

    def parse(body: bytes) -> T:
        try:
            return parser(unpacked(body, name), name)
        except InputError as error:
            raise TransientError(str(error)) from None

    remote = isinstance(transport, Http)
    before = pace.wait if pace and remote else None
    return transport.parse(
        key, parse, query=query, attempts=attempts if remote else 1, before=before
    )


def fetch_text(
    settings: Settings,
    url_setting: str,
    key: str,
    parser: Callable[[str, str], T],
    query: Query | None = None,
    pace: Pace | None = None,
    attempts: int | None = None,
) -> T:
    def parse(body: bytes, name: str) -> T:
        return parser(decode(body, name), name)

    return fetch(settings, url_setting, key, parse, query, pace, attempts)
