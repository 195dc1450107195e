"""Times as people type and read them."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta

from microwaveprop.base.errors import InputError, quoted

HOUR = timedelta(hours=1)
MINUTE = timedelta(minutes=1)
MAX_LEAD_H = 48
_FEWEST_IN_STEPS = 4  # a range with a step is written only for at least this many hours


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


def describe_age(age: timedelta) -> str:
    minutes = abs(age) / MINUTE
    if minutes < 100:
        return f"{minutes:.0f} min"
    if minutes < 48 * 60:
        return f"{minutes / 60:.0f} h"
    days = minutes / 1440
    return f"{days:.0f} days" if days < 730 else f"{days / 365.25:.0f} years"


def parse_leads(
    text: str, last_h: int = MAX_LEAD_H, step_h: Callable[[int], int] = lambda _: 1
) -> list[int]:
    """Forecast hours from text such as `0-18`, `6` or `0,3,6-9`. A range follows `step_h`."""
    leads: set[int] = set()
    for part in text.split(","):
        match = re.fullmatch(r"\s*f?(\d{1,3})\s*(?:-\s*f?(\d{1,3})\s*)?", part.lower())
        first, last = (int(match[1]), int(match[2] or match[1])) if match else (1, 0)
        if not first <= last <= last_h:
            raise InputError(
                f"{quoted(text)} is not a list of forecast hours from 0 to {last_h}, "
                "like 0-18 or 0,6,12."
            )
        steps = [lead for lead in range(first, last + 1) if lead % step_h(lead) == 0]
        leads.update(steps or (first, last))
    return sorted(leads)


def describe_leads(leads: list[int]) -> str:
    """Forecast hours as `f00-f03, f07`, or as `f00-f72 by 3, f78-f192 by 6`."""
    parts, left = [], sorted(set(leads))
    while left:
        step = left[1] - left[0] if len(left) > 1 else 1
        count = 1
        while count < len(left) and left[count] - left[count - 1] == step:
            count += 1
        if count == 1 or (step > 1 and count < _FEWEST_IN_STEPS):
            parts.append(f"f{left.pop(0):02}")
            continue
        by = f" by {step}" if step > 1 else ""
        parts.append(f"f{left[0]:02}-f{left[count - 1]:02}{by}")
        del left[:count]
    return ", ".join(parts)
