"""The University of Wyoming's page of soundings, saved or pasted."""

import html
import re
from datetime import UTC, datetime
from typing import NamedTuple

from microwaveprop.base.errors import InputError, quoted
from microwaveprop.inputs.readers.stations import make_station
from microwaveprop.science.weather.observed import Station, station_id

# `72357 OUN Norman Observations at 00Z 04 May 1999`, or
# `Observations for Station 72357 at 00 UTC 04 May 1999`.
_TITLE = re.compile(
    r"^(?P<before>.{0,80}?)Observations (?:for Station (?P<number>\w+) )?"
    r"at (?P<hour>\d\d) ?(?:Z|UTC) (?P<date>\d\d? \w{3} \d{4})",
    re.MULTILINE,
)
_TAG = re.compile(r"</?[A-Za-z!][^<>\n]{0,500}>")
_AFTER_TABLE = re.compile(r"Station information|Sounding Indices", re.IGNORECASE)


class Section(NamedTuple):
    station: str | None
    time: datetime
    site: Station | None
    table: str


def sections(text: str, name: str) -> list[Section]:
    """A section for each sounding's title, or none if the text is not such a page."""
    if "Observations " not in text:
        return []
    text = html.unescape(_TAG.sub("", text)).replace("\xa0", " ")
    titles = list(_TITLE.finditer(text))
    ends = [title.start() for title in titles[1:]] + [len(text)]
    found = []
    for title, end in zip(titles, ends, strict=False):
        body = text[title.end() : end]
        if "PRES" not in body.upper():  # a page's title may repeat its heading
            continue
        station = _station(title)
        site = make_station(station or "", _fact("latitude", body), _fact("longitude", body), None)
        table = _AFTER_TABLE.split(body)[0]
        found.append(Section(station, _time(title, name), site, table))
    return found


def _station(title: re.Match[str]) -> str | None:
    """The station's letter code, or else its WMO number."""
    named = re.search(r"\b(\d{5})\b(?: +([A-Z][A-Z0-9]{2,3})\b)?", title["before"])
    station = (named[2] or named[1]) if named else title["number"]
    return station_id(station) if station else None


def _time(title: re.Match[str], name: str) -> datetime:
    written = f"{title['hour']}Z {title['date']}"
    try:
        return datetime.strptime(written, "%HZ %d %b %Y").replace(tzinfo=UTC)
    except ValueError:
        raise InputError(f"{name} has a title with no real time: {quoted(written)}.") from None


def _fact(label: str, body: str) -> float | None:
    match = re.search(rf"{label}: *(-?\d+\.?\d*)", body, re.IGNORECASE)
    return float(match[1]) if match else None
