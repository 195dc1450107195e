"""The messages as an Atom feed (RFC 4287), and the openings as a calendar (RFC 5545)."""

from datetime import UTC, datetime
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, SubElement, tostring

from icalendar import Calendar, Event

from microwaveprop.base.times import iso
from microwaveprop.store import watches
from microwaveprop.store.database import Database

_TITLE = "microwaveprop openings"


def atom_feed(database: Database, watch_id: int | None, address: str) -> bytes:
    with database.reading() as tx:
        messages = watches.list_messages(tx, watch_id)[::-1]

    def fill(parent: Element, **texts: str) -> None:
        for name, text in texts.items():
            SubElement(parent, name).text = text

    feed = Element("feed", xmlns="http://www.w3.org/2005/Atom")
    updated = messages[0]["created"] if messages else datetime.fromtimestamp(0, UTC)
    fill(feed, id=uuid5(NAMESPACE_URL, address).urn, title=_TITLE, updated=iso(updated))
    fill(SubElement(feed, "author"), name="microwaveprop")
    SubElement(feed, "link", rel="self", href=address)
    for message in messages:
        fill(
            SubElement(feed, "entry"),
            id=uuid5(message["opening_id"], str(message["id"])).urn,
            title=message["title"],
            updated=iso(message["created"]),
            content=message["body"],
        )
    return bytes(tostring(feed, "utf-8", xml_declaration=True))


def calendar_feed(database: Database, watch_id: int | None) -> bytes:
    with database.reading() as tx:
        openings = watches.list_openings(tx, watch_id)
    calendar = Calendar(version="2.0", prodid="-//microwaveprop//EN", **{"x-wr-calname": _TITLE})
    for opening in openings:
        event, properties = (
            Event(),
            {
                "uid": str(opening["id"]),
                "dtstamp": opening["revised"].astimezone(UTC),
                "dtstart": opening["starts"].astimezone(UTC),
                "dtend": opening["ends"].astimezone(UTC),
                "summary": opening["title"],
                "description": f"The last message said: {opening['body']}",
                "sequence": opening["revision"],
                "status": "CANCELLED" if opening["cancelled"] else "TENTATIVE",
                "transp": "TRANSPARENT",
            },
        )
        for name, value in properties.items():
            event.add(name, value)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
