"""Sending messages through apprise. Its URLs hold secrets, so no error or log repeats one."""

import logging
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, MicrowavepropError, SourceError
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.inputs.settings import Settings
from microwaveprop.store import watches
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record

_LONGEST_WAIT, _LONGEST_SENDING = HOUR, 5 * MINUTE


def check_url(url: str) -> Any:
    """Check a notification URL, and return the apprise object that sends to it."""
    try:
        import apprise
    except ImportError:
        raise InputError("Notifications need apprise: install microwaveprop[notify].") from None
    for name in ("apprise", "urllib3.connectionpool"):
        logging.getLogger(name).disabled = True
    sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="microwaveprop", async_mode=False))
    if len(url) > 2000 or not sender.add(url):
        raise InputError(
            "The notification URL is not one that apprise knows, such as ntfy://topic."
        )
    if len(sender) > 1:  # retrying one receiver would repeat the message to the others
        raise InputError("Give one notification URL, and add a watch for each further receiver.")
    return sender


def url_for(settings: Settings, watch: Record) -> str | None:
    return watch["notify_url"] or (settings.notify_url and settings.notify_url.get_secret_value())  # type: ignore[return-value]


def send(url: str, title: str, body: str) -> None:
    # Declaring the body as text makes apprise escape it for services that take HTML.
    if not check_url(url).notify(body, title, body_format="text"):
        raise SourceError("The notification service did not accept the message.")


def deliver_due(settings: Settings, database: Database) -> int:
    """Send the waiting messages, and return how many were sent.

    A message that fails is retried at growing intervals, until its opening has passed.
    """
    with database.reading() as tx:
        due = watches.list_messages(tx, due=clock.now())

    def attempt(message: Record) -> bool | str:
        url, next_try = url_for(settings, message), None
        outcome: bool | str = False
        with database.writing() as tx:
            if not watches.claim(tx, message, clock.now() + _LONGEST_SENDING):
                return False
        try:
            if url and message["useful_until"] > clock.now():
                send(url, message["title"], message["body"])
                outcome = True
        except MicrowavepropError as error:
            next_try = clock.now() + min(
                MINUTE / 2 * 2 ** min(message["attempts"], 9), _LONGEST_WAIT
            )
            outcome = f"Watch {message['watch_id']}: {error} It will be tried again."
        with database.writing() as tx:
            watches.note_attempt(tx, message["id"], next_try)
        return outcome

    with ThreadPoolExecutor(4) as pool:
        outcomes = list(pool.map(attempt, due))
    if failure := next((each for each in outcomes if isinstance(each, str)), None):
        raise SourceError(failure)
    return outcomes.count(True)
