"""Reading a service's reply with the same parser that reads a user's file."""

import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from microwaveprop.base.errors import InputError, TransientError
from microwaveprop.inputs.readers.text import decode, parse_json, unpacked
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.transport.base import Query, Transport, within
from microwaveprop.inputs.transport.folder import Folder
from microwaveprop.inputs.transport.opening import open_transport

T = TypeVar("T")
_PATIENCE_S = 6
# IEM serves several sources, which a word in the key tells apart.
_AT_IEM = {"n0q": "nexrad", "raob": "raob", "iemre": "iemre"}


class Pace:
    """Keeps a minimum interval between this process's requests to one service."""

    def __init__(self, interval_s: float) -> None:
        self.interval_s, self._next, self._lock = interval_s, 0.0, threading.Lock()

    def wait(self) -> None:
        with self._lock:
            now = time.monotonic()
            delay, self._next = self._next - now, max(self._next, now) + self.interval_s
        time.sleep(max(delay, 0))


def service(settings: Settings, url_setting: str, key: str = "") -> Transport:
    token = settings.repeaterbook_token if url_setting == "repeaterbook_url" else None
    headers = {"X-RB-App-Token": token.get_secret_value()} if token else {}
    if token and settings.repeaterbook_user_agent:
        headers["User-Agent"] = settings.repeaterbook_user_agent
    source = _source_of(url_setting.removesuffix("_url"), key)
    return open_transport(
        getattr(settings, url_setting), settings.s3_endpoint_url, tuple(headers.items()), source
    )


def _source_of(host: str, key: str) -> str:
    """The name under which a request's bytes are counted."""
    if host not in ("iem", "metar"):
        return host
    return next((name for word, name in _AT_IEM.items() if word in key.lower()), "asos")


def fetch(
    settings: Settings,
    url_setting: str,
    key: str,
    parser: Callable[[bytes, str], T],
    query: Query | None = None,
    pace: Pace | None = None,
    attempts: int | None = None,
) -> T:
    """Fetch and parse a reply. One that does not parse is retried, since a 200 can be cut short."""
    transport = service(settings, url_setting, key)
    name = f"The reply of {transport.name}/{key}"

    def parse(body: bytes) -> T:
        try:
            return parser(unpacked(body, name), name)
        except InputError as error:
            raise TransientError(str(error)) from None

    remote = not isinstance(transport, Folder)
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


def ask(
    settings: Settings,
    url_setting: str,
    key: str,
    query: Query | None,
    pick: Callable[[Any], T],
    pace: Pace | None = None,
) -> T:
    """A small JSON look-up that someone is waiting for, so it gives up within seconds."""

    def parse(text: str, name: str) -> T:
        try:
            return pick(parse_json(text, name))
        except (AttributeError, LookupError, TypeError, ValueError):
            raise InputError(f"{name} is not of the expected form.") from None

    request = partial(fetch_text, settings, url_setting, key, parse, query, pace, attempts=2)
    return within(_PATIENCE_S, service(settings, url_setting).name, request)
