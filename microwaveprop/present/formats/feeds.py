"""Atom feeds (RFC 4287) and calendars (RFC 5545)."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import NamedTuple
from uuid import NAMESPACE_URL, uuid5
from xml.etree.ElementTree import Element, SubElement, tostring

from icalendar import Calendar, Event

from microwaveprop.base.times import iso


class Entry(NamedTuple):
    id: str
    title: str
    updated: datetime
    content: str
    link: str = ""


def write_atom(title: str, address: str, entries: Sequence[Entry]) -> bytes:
    def fill(parent: Element, **texts: str) -> None:
        for name, text in texts.items():
            SubElement(parent, name).text = text

    feed = Element("feed", xmlns="http://www.w3.org/2005/Atom")
    updated = max((entry.updated for entry in entries), default=datetime.fromtimestamp(0, UTC))
    fill(feed, id=uuid5(NAMESPACE_URL, address).urn, title=title, updated=iso(updated))
    fill(SubElement(feed, "author"), name="microwaveprop")
    SubElement(feed, "link", rel="self", href=address)
    for entry in entries:
        element = SubElement(feed, "entry")
        fill(
            element,
            id=entry.id,
            title=entry.title,
            updated=iso(entry.updated),
            content=entry.content,
        )
        if entry.link:
            SubElement(element, "link", href=entry.link)
    return bytes(tostring(feed, "utf-8", xml_declaration=True))


def write_calendar(title: str, events: Iterable[Mapping[str, object]]) -> bytes:
    """Each event is its properties by name. None of them makes its reader look busy."""
    calendar = Calendar(version="2.0", prodid="-//microwaveprop//EN", **{"x-wr-calname": title})
    calendar.add("x-published-ttl", "PT1H")
    for properties in events:
        event = Event()
        for name, value in {**properties, "transp": "TRANSPARENT"}.items():
            event.add(name, value.astimezone(UTC) if isinstance(value, datetime) else value)
        calendar.add_component(event)
    return bytes(calendar.to_ical())
