"""What every request has: a timeout, a size limit and a bounded number of retries."""

import logging
import re
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple, TypeVar

import stamina

from microwaveprop import __version__
from microwaveprop.base import clock
from microwaveprop.base.errors import (
    BadReplyError,
    NotPublishedError,
    SourceError,
    TransientError,
    TurnedAwayError,
    UnreachableError,
    UnusableSourceError,
)
from microwaveprop.inputs.transport.refusals import asked_wait, shown

T = TypeVar("T")
Query = Mapping[str, str | list[str]]

USER_AGENT = f"microwaveprop/{__version__} (amateur radio propagation forecasts)"
MAX_REPLY_BYTES = 64_000_000
CONNECT_TIMEOUT_S = 4.0
READ_TIMEOUT_S = 20.0
CONNECTIONS = 8
_ATTEMPTS = 8
_ATTEMPTS_WHEN_SILENT = 2
_RETRY_FOR_S = 90.0
_LEAST_BYTES_S = 5000
_SHORT_WAIT = timedelta(seconds=3)  # a Retry-After up to this long is simply waited out
_UNTRUSTED = re.compile(r"certificate verify failed: ([^(]+)")  # OpenSSL's words

# Do not log retries: one that succeeds does not matter, and one that fails raises.
logging.getLogger("stamina").setLevel(logging.ERROR)


class Span(NamedTuple):
    """Bytes from `start` up to but without `end`; None runs to the end of the file."""

    start: int
    end: int | None

    @property
    def header(self) -> str:
        return f"bytes={self.start}-{'' if self.end is None else self.end - 1}"


class Transport(ABC):
    def __init__(self, name: str, source: str = "other") -> None:
        self.name = name  # safe to show: it holds no password
        self.source = source  # the name under which its bytes are counted
        self._quiet_until: datetime | None = None  # set by the service's Retry-After
        self._is_down = False  # every try of the last request found it busy

    def read(
        self,
        key: str,
        span: Span | None = None,
        query: Query | None = None,
        limit_bytes: int = MAX_REPLY_BYTES,
    ) -> bytes:
        """A whole file, or one span of it."""
        return self.parse(key, lambda body: body, span, query, limit_bytes)

    def parse(
        self,
        key: str,
        parser: Callable[[bytes], T],
        span: Span | None = None,
        query: Query | None = None,
        limit_bytes: int = MAX_REPLY_BYTES,
        attempts: int | None = None,
        before: Callable[[], None] | None = None,
    ) -> T:
        """Read and parse. A parser that finds the reply cut short raises TransientError."""
        if self._quiet_until and clock.now() < self._quiet_until:
            raise self._turned_away("is busy", self._quiet_until - clock.now())
        request = partial(self._fetch, key, span, query or {}, limit_bytes)
        try:
            found = self._retrying(
                lambda: parser(request()), 1 if self._is_down else attempts, before
            )
        except SourceError as error:
            self._is_down = isinstance(error, _BusyError)
            raise
        self._is_down = False
        return found

    def _retrying(
        self, request: Callable[[], T], attempts: int | None, before: Callable[[], None] | None
    ) -> T:
        for attempt in stamina.retry_context(
            on=(TransientError, _SilenceError),
            attempts=attempts or _ATTEMPTS,
            timeout=_RETRY_FOR_S,
            wait_initial=0.1,
            wait_max=3.0,
            wait_jitter=0.1,
        ):
            with attempt:
                if before:
                    before()
                try:
                    return request()
                except _SilenceError as error:
                    if attempt.num >= _ATTEMPTS_WHEN_SILENT:
                        raise UnreachableError(str(error)) from None
                    raise
        raise AssertionError("the last attempt returns or raises")

    def exists(self, key: str) -> bool:
        try:
            self.read(key)
        except NotPublishedError:
            return False
        return True

    @abstractmethod
    def _fetch(self, key: str, span: Span | None, query: Query, limit_bytes: int) -> bytes: ...

    def _turned_away(self, how: str, wait: timedelta) -> TurnedAwayError:
        if wait:
            self._quiet_until = clock.now() + wait
            how += f", and asks to be left alone until {self._quiet_until:%b %d %H:%M:%SZ}"
        error = TurnedAwayError(f"{self.name} {how}.")
        error.wait = wait
        return error

    def _page_error(self, key: str, target: str | None = None) -> TurnedAwayError:
        what = f"redirects to the web page {target}" if target else "sent a web page"
        return TurnedAwayError(
            f"{self.name} {what} in place of {key}; it may be down, or blocking this address."
        )

    def _check_reply(
        self,
        key: str,
        status: int,
        span: Span | None,
        headers: Mapping[str, str],
        target: str | None = None,
    ) -> None:
        """Raise the fitting error unless the reply's status and byte range are as expected.

        `headers` are looked up by their lower-case names. `target` is where a redirect led.
        """
        if 300 <= status < 400 and "location" in headers:
            target = shown(headers["location"])
        if target:
            key = f"{key}, redirected to {target}"
        wait = asked_wait(headers.get("retry-after", "")) if status >= 400 else timedelta(0)
        if status in (404, 410):
            raise NotPublishedError(f"{self.name} has no {key}.")
        if status == 429 or wait > _SHORT_WAIT:
            raise self._turned_away(f"is busy or throttling us (HTTP {status} for {key})", wait)
        if status == 408 or status >= 500:
            if wait:
                time.sleep(wait.total_seconds())
            raise _BusyError(f"{self.name} is busy or failing (HTTP {status} for {key}).")
        if status == 416:
            raise BadReplyError(f"{key} at {self.name} is shorter than its index says.")
        if status >= 300:
            raise SourceError(f"{self.name} refused {key} (HTTP {status}).")
        if span is None:
            return
        if status != 206:
            raise UnusableSourceError(
                f"{self.name} ignores byte ranges and sends whole files, so it cannot be used."
            )
        sent = re.fullmatch(r"bytes (\d+)-(\d+)/\S+", headers.get("content-range", ""))
        if not sent or int(sent[1]) != span.start or span.end not in (None, int(sent[2]) + 1):
            raise BadReplyError(f"{self.name} sent other bytes of {key} than those asked for.")

    def _collect(self, key: str, chunks: Iterable[bytes], limit_bytes: int) -> bytes:
        parts, size, start = [], 0, time.monotonic()
        for chunk in chunks:
            size += len(chunk)
            if size > limit_bytes:
                raise BadReplyError(f"{key} at {self.name} exceeds {limit_bytes / 1e6:.0f} MB.")
            if time.monotonic() - start > 3 * READ_TIMEOUT_S + size / _LEAST_BYTES_S:
                raise UnreachableError(f"{self.name} sends {key} too slowly.")
            parts.append(chunk)
        return b"".join(parts)

    @contextmanager
    def _translating(
        self, key: str, silent: tuple[type[Exception], ...], cut: tuple[type[Exception], ...]
    ) -> Iterator[None]:
        try:
            yield
        except silent as error:
            check_trust(self.name, error)
            timed_out = "Timeout" in type(error).__name__
            reason = "no answer in time" if timed_out else "no connection"
            raise _SilenceError(f"Cannot reach {self.name} ({reason}).") from None
        except cut:
            raise TransientError(f"{self.name} cut off its reply for {key}.") from None


def check_trust(name: str, error: Exception) -> None:
    """Raise, with the remedy, if this failure to connect is that of a certificate."""
    if untrusted := _UNTRUSTED.search(str(error)):
        raise UnreachableError(
            f"The certificate of {name} is not trusted ({untrusted[1].strip()}); "
            "check this computer's date, or if a proxy inspects your traffic, set "
            "SSL_CERT_FILE to a file with its certificate."
        ) from None


class _BusyError(TransientError):
    """The server is busy or failing, as opposed to one reply being faulty."""


class _SilenceError(UnreachableError):
    """No answer to one attempt."""


def within(seconds: float, name: str, request: Callable[[], T]) -> T:
    """Run a request under one overall deadline, however many addresses its host has to try."""
    outcome: Future[T] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(request())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, daemon=True).start()
    try:
        return outcome.result(seconds)
    except TimeoutError:
        raise UnreachableError(f"Cannot reach {name} (no answer in {seconds:.0f} s).") from None
