"""A visitor's own openings as a calendar, a feed or one line. The address holds the whole station."""

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from microwaveprop.alerts.identity import Known, identify
from microwaveprop.alerts.links import reach_link
from microwaveprop.answers.openings.replies import BandOpening, Openings
from microwaveprop.answers.openings.words import describe_squares
from microwaveprop.answers.paths.request import OpeningsRequest
from microwaveprop.answers.radials.rule import compass_point
from microwaveprop.base.errors import SourceError
from microwaveprop.base.times import HOUR, label
from microwaveprop.present.formats.feeds import Entry, write_atom, write_calendar
from microwaveprop.science.weather.hours import MADE_UP

_EPOCH = datetime(2020, 1, 1, tzinfo=UTC)


class _Item(NamedTuple):
    known: Known
    opening: BandOpening
    title: str
    text: str
    link: str


def one_line(week: Openings) -> str:
    return f"{_mark(week)}{week.place}: {week.summary} {week.station_note}".rstrip() + "\n"


def station_atom(week: Openings, request: OpeningsRequest, page: str, address: str) -> bytes:
    entries = [
        Entry(item.known.id.urn, item.title, item.known.since, item.text, item.link)
        for item in sorted(_items(week, request, page), key=lambda item: item.opening.start)
    ]
    return write_atom(_title(week), address, entries)


def station_calendar(week: Openings, request: OpeningsRequest, page: str) -> bytes:
    events = (
        {
            "uid": str(item.known.id),
            "dtstamp": week.weather.cycle,
            "dtstart": item.opening.start,
            "dtend": item.opening.end,
            "summary": item.title,
            "description": f"{item.text}\n{item.link}",
            "url": item.link,
            # Some readers take a change only from an event whose number has grown.
            "sequence": max((week.weather.cycle - _EPOCH) // HOUR, 0),
            "status": "TENTATIVE",
        }
        for item in _items(week, request, page)
    )
    return write_calendar(_title(week), events)


def _title(week: Openings) -> str:
    return f"{_mark(week)}Openings from {week.place}"


def _mark(week: Openings) -> str:
    return f"[{MADE_UP}] " if week.made_up else ""


def _items(week: Openings, request: OpeningsRequest, page: str) -> Iterator[_Item]:
    if not week.known:  # an empty feed would tell its reader that nothing will open
        raise SourceError(week.summary)
    source = f"From the {week.weather.model} run of {label(week.weather.cycle)}."
    for band, reach in zip(week.bands, request.as_reaches(), strict=True):
        rig = band.radio.model_dump_json(exclude={"notes"})
        station = f"{week.lat},{week.lon} {week.height_m} {reach.rx_height} {rig} {request.least}"
        names = identify(station, week.lon, band.openings, week.weather.cycle)
        for known, opening in zip(names, band.openings, strict=True):
            way = f"{compass_point(opening.bearing_deg)} ({opening.bearing_deg:.0f}°)"
            title = f"{_mark(week)}{band.label}: {opening.strength} opening to the {way}"
            sentences = (
                opening.summary,
                describe_squares(opening.squares, len(opening.squares)),
                week.station_note,
                source,
            )
            link = page + reach_link(reach, opening.peak_time)
            yield _Item(known, opening, title, " ".join(filter(None, sentences)), link)
