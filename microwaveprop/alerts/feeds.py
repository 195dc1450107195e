"""The watches' messages as a feed, and their spells as a calendar."""

from uuid import uuid5

from microwaveprop.base.errors import NoDataError
from microwaveprop.present.formats.feeds import Entry, write_atom, write_calendar
from microwaveprop.store import watches
from microwaveprop.store.database import Database, Transaction

_TITLE = "microwaveprop openings"


def atom_feed(database: Database, watch_id: int | None, address: str) -> bytes:
    with database.reading() as tx:
        _check_known(tx, watch_id)
        messages = watches.list_messages(tx, watch_id)[::-1]
    entries = [
        Entry(
            uuid5(each["opening_id"], str(each["id"])).urn,
            each["title"],
            each["created"],
            each["body"],
        )
        for each in messages
    ]
    return write_atom(_TITLE, address, entries)


def calendar_feed(database: Database, watch_id: int | None) -> bytes:
    with database.reading() as tx:
        _check_known(tx, watch_id)
        openings = watches.list_openings(tx, watch_id)
    events = (
        {
            "uid": str(opening["id"]),
            "dtstamp": opening["revised"],
            "dtstart": opening["starts"],
            "dtend": opening["ends"],
            "summary": opening["title"],
            "description": f"The last message said: {opening['body']}",
            "sequence": opening["revision"],
            "status": "CANCELLED" if opening["cancelled"] else "TENTATIVE",
        }
        for opening in openings
    )
    return write_calendar(_TITLE, events)


def _check_known(tx: Transaction, watch_id: int | None) -> None:
    if watch_id and all(watch["id"] != watch_id for watch in watches.list_watches(tx)):
        raise NoDataError(f"There is no watch {watch_id}.")
