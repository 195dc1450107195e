"""Listening to PSK Reporter's MQTT feed."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime
from threading import Event, Lock
from typing import Any
from urllib.parse import unquote, urlsplit

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from microwaveprop.base import clock
from microwaveprop.base.errors import BadReplyError, InputError, UnreachableError, clause
from microwaveprop.base.times import MINUTE
from microwaveprop.evidence.signals.intake import Tally, take_in
from microwaveprop.evidence.signals.reports import parse_message
from microwaveprop.inputs.settings import PREFIX, Settings
from microwaveprop.inputs.transport.base import check_trust
from microwaveprop.store import reports
from microwaveprop.store.database import Database

# The higher bands are subscribed to both by wavelength and by frequency.
_WAVELENGTHS = ("2m", "1.25m", "70cm", "33cm", "23cm", "13cm", "9cm", "6cm", "3cm", "1.25cm")
_BANDS = (*_WAVELENGTHS, "2.4Ghz", "3.4Ghz", "5.8Ghz", "10Ghz", "24Ghz", "47Ghz", "76Ghz")
_PORTS = {"mqtt": 1883, "mqtts": 8883}
MOST_WAITING, _LONGEST_BYTES = 50_000, 1000
_HOURS_TALLIED = 48  # the tally starts again after this many hours
_QUIET = 10 * MINUTE  # a feed that sends nothing for so long is taken to be down
_PATIENCE_S, _SHORTEST_REST_S, _LONGEST_REST_S = 60, 0.5, 30
_PROBE_S = 30


@dataclass
class Batch:
    messages: list[bytes] = field(default_factory=list)
    dropped: int = 0
    # Periods in which no message was missed.
    spans: list[tuple[datetime, datetime]] = field(default_factory=list)


class Inbox:
    """Holds a bounded number of messages between the network's thread and the database's."""

    def __init__(self) -> None:
        self._lock, self._batch = Lock(), Batch()
        # When the last message came, or None if some may have been missed since.
        self._last: datetime | None = None

    def put(self, payload: bytes) -> None:
        now = clock.now()
        with self._lock:
            batch = self._batch
            if len(batch.messages) >= MOST_WAITING:
                batch.dropped += 1
                self._last = None
                return
            batch.messages.append(payload[:_LONGEST_BYTES])
            since = now
            if self._last and self._last <= now < self._last + _QUIET:
                since = batch.spans.pop()[0] if batch.spans else self._last
            batch.spans.append((since, now))
            self._last = now

    def interrupt(self) -> None:
        with self._lock:
            self._last = None

    def take(self) -> Batch:
        with self._lock:
            batch, self._batch = self._batch, Batch()
        return batch


def listen(url: str, database: Database, stopping: Event, tell: Callable[[Tally], None]) -> None:
    """Store what comes until told to stop, or until the broker has been gone for a minute."""
    inbox, tally = Inbox(), Tally()

    def store() -> None:
        nonlocal tally
        batch = inbox.take()
        if not batch.messages:
            return
        with database.writing() as tx:
            for since, until in batch.spans:
                reports.note_listening(tx, since, until)
            take_in(tx, map(parse_message, batch.messages), tally)
        if batch.dropped:
            tally.faults["came too fast"] += batch.dropped
        tell(tally)
        if len(tally.heard) > _HOURS_TALLIED:
            tally = Tally()

    with _receiving(url, inbox) as client:
        rest_s, connected = _SHORTEST_REST_S, time.monotonic()
        while not stopping.wait(rest_s):
            began = time.monotonic()
            store()
            # A busy hour takes longer to recompute, so the pause grows with the time taken.
            rest_s = min(_SHORTEST_REST_S + 5 * (time.monotonic() - began), _LONGEST_REST_S)
            if client.is_connected():
                connected = time.monotonic()
            elif began - connected > _PATIENCE_S:
                raise _dropped(client)
    store()


def probe(settings: Settings) -> str:
    """Wait for one report, and store nothing."""
    inbox, deadline = Inbox(), time.monotonic() + _PROBE_S
    with _receiving(settings.pskreporter_url, inbox) as client:
        while time.monotonic() < deadline:
            if any(map(parse_message, inbox.take().messages)):
                return "Read a report."
            time.sleep(0.1)
        if not client.is_connected():
            raise _dropped(client)
    raise BadReplyError(f"The broker at {client.host} sent no report in {_PROBE_S} s.")


def _dropped(client: Client) -> UnreachableError:
    return UnreachableError(f"The broker at {client.host} has dropped or refused us.")


@contextmanager
def _receiving(url: str, inbox: Inbox) -> Iterator[Client]:
    client = _connect(url, inbox)
    client.loop_start()
    try:
        yield client
    finally:
        client.disconnect()
        client.loop_stop()


def _connect(url: str, inbox: Inbox) -> Client:
    parts = urlsplit(url)
    if parts.scheme not in _PORTS or not parts.hostname:
        raise InputError(
            f"{PREFIX}PSKREPORTER_URL must look like mqtt://host or mqtts://host:1884."
        )

    def subscribe(client: Client, *_: Any) -> None:
        client.subscribe([(f"pskr/filter/v2/{band}/#", 0) for band in _BANDS])

    def receive(_: Client, __: Any, message: MQTTMessage) -> None:
        inbox.put(bytes(message.payload))

    client = Client(CallbackAPIVersion.VERSION2)
    client.on_connect, client.on_message = subscribe, receive
    client.on_disconnect = lambda *_: inbox.interrupt()
    client.reconnect_delay_set(1, 15)
    if parts.username:
        client.username_pw_set(unquote(parts.username), unquote(parts.password or ""))
    try:
        if parts.scheme == "mqtts":
            client.tls_set()
        client.connect(parts.hostname, parts.port or _PORTS[parts.scheme], keepalive=30)
    except (OSError, UnicodeError) as error:
        check_trust(parts.hostname, error)
        cause = clause(getattr(error, "strerror", None) or error)
        raise UnreachableError(f"Cannot reach the broker at {parts.hostname}: {cause}.") from None
    return client
