"""Times as people type and read them."""

import re
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta

from microwaveprop.errors import InputError, quoted

HOUR = timedelta(hours=1)
MINUTE = timedelta(minutes=1)
MAX_LEAD_H = 48
_LONGEST_STEP = 6 * HOUR  # between a model's hours


def parse_time(text: str) -> datetime:
    """An ISO 8601 time in UTC, which it is taken to be unless it names an offset."""
    cleaned = re.sub(r"\s*(UTC|Z)$", "Z", text.strip().upper())
    if re.fullmatch(r"\d{10}(\d\d)?Z?", cleaned):  # NCEP's own YYYYMMDDHH
        cleaned = f"{cleaned[:8]}T{cleaned[8:]}"
    try:
        moment = as_utc(datetime.fromisoformat(cleaned))
    except (ValueError, OverflowError):
        raise InputError(f"{quoted(text)} is not a time like 2019-05-30T06:00.") from None
    if not 1900 <= moment.year <= 2200:
        raise InputError(f"The time {quoted(text)} is not between the years 1900 and 2200.")
    return moment


def as_utc(moment: datetime) -> datetime:
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def floor_time(moment: datetime, step: timedelta = HOUR) -> datetime:
    return moment - (moment - datetime.fromtimestamp(0, UTC)) % step


def nearest_time(moment: datetime, step: timedelta = HOUR) -> datetime:
    return floor_time(moment + step / 2, step)


def iso(moment: datetime) -> str:
    return f"{as_utc(moment):%Y-%m-%dT%H:%M:%SZ}"


def label(moment: datetime) -> str:
    return f"{as_utc(moment):%Y-%m-%d %H:%M} UTC"


def short_label(moment: datetime) -> str:
    return f"{as_utc(moment):%a %H}Z"


def describe_span(start: datetime, end: datetime) -> str:
    if as_utc(start).date() == as_utc(end).date():
        return f"{as_utc(start):%a %H} to {as_utc(end):%H}Z"
    return f"{short_label(start)} to {short_label(end)}"


def ends_of(times: Sequence[datetime]) -> list[datetime]:
    """Each forecast time stands until the next, unless that lies beyond a gap."""
    following = [*times[1:], None]
    return [
        later if later and later - time <= _LONGEST_STEP else time + HOUR
        for time, later in zip(times, following, strict=False)
    ]


def describe_age(age: timedelta) -> str:
    minutes = abs(age) / MINUTE
    if minutes < 100:
        return f"{minutes:.0f} min"
    if minutes < 48 * 60:
        return f"{minutes / 60:.0f} h"
    days = minutes / 1440
    return f"{days:.0f} days" if days < 730 else f"{days / 365.25:.0f} years"


def parse_leads(text: str) -> list[int]:
    """Forecast hours from text such as `0-18`, `6` or `0,3,6-9`."""
    leads: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*f?(\d{1,3})\s*(?:-\s*f?(\d{1,3})\s*)?", part.lower())
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
        if not first <= last <= MAX_LEAD_H:
            raise InputError(
                f"{quoted(text)} is not a list of forecast hours from 0 to {MAX_LEAD_H}, "
                "like 0-18 or 0,6,12."
            )
        leads.update(range(first, last + 1))
    return sorted(leads)


def describe_leads(leads: list[int]) -> str:
    """Forecast hours as `f00-f03, f07`."""
    starts = [lead for lead in sorted(leads) if lead - 1 not in leads]
    ends = [lead for lead in sorted(leads) if lead + 1 not in leads]
    spans = zip(starts, ends, strict=True)
    return ", ".join(f"f{a:02}" if a == b else f"f{a:02}-f{b:02}" for a, b in spans)
