"""Parses the time in a question, which unlike a file's times may be relative to now."""

import re
from datetime import UTC, datetime, timedelta

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.times import parse_time

TIME_HELP = (
    "In UTC: now, +6h, -3h, +2d, today 18:00, tomorrow, sat 06:00 or 2019-05-30T06:00.  "
    "[default: now]"
)
_PRESENT = ("", "now", "latest")
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS_AHEAD = {"yesterday": -1, "today": 0, "tomorrow": 1}
# An unescaped + in an address arrives as a space, so the sign may be absent.
_OFFSET = re.compile(r"([-+]?\d{1,3}(?:\.\d{1,3})?) ?([hd])", re.ASCII)
_LOST_PLUS = re.compile(r"(?<=:\d\d) (?=\d\d:?\d\d$)")
_DAY = re.compile(r"([a-z]{3,9})(?:[ +](\d\d?)(?::?(\d\d))? ?(?:z|utc)?)?", re.ASCII)


def parse_when(text: str) -> datetime | None:
    """Parse a time, or return None for the present.

    The present differs from an explicit time: a nowcast or a stale hour may answer for it.
    """
    words = " ".join(text.lower().replace("−", "-").split())
    if words in _PRESENT:
        return None
    if offset := _OFFSET.fullmatch(words):
        hours = float(offset[1]) * (24 if offset[2] == "d" else 1)
        return clock.now().replace(microsecond=0) + timedelta(hours=hours)
    if (day := _DAY.fullmatch(words)) and (moment := _on_day(*day.groups())):
        return moment
    if not re.match(r"\d{4}", words):
        raise InputError(
            f"{quoted(text)} is not a time like +6h, tomorrow 06:00, sat 18:00 or 2019-05-30T06:00."
        )
    return parse_time(_LOST_PLUS.sub("+", text))


def _on_day(name: str, hour: str | None, minute: str | None) -> datetime | None:
    """The time on a named day, or None if it is not valid.

    Without an hour it is the present time of day. A weekday means the next such day, which is today
    unless the hour has passed.
    """
    now = clock.now().astimezone(UTC).replace(microsecond=0)
    try:
        moment = now.replace(hour=int(hour), minute=int(minute or 0), second=0) if hour else now
    except ValueError:
        return None
    if name in _DAYS_AHEAD:
        return moment + timedelta(days=_DAYS_AHEAD[name])
    weekday = next((n for n, day in enumerate(_WEEKDAYS) if day.startswith(name)), None)
    if weekday is None:
        return None
    days = (weekday - now.weekday()) % 7
    if days == 0 and moment.hour < now.hour:
        days = 7
    return moment + timedelta(days=days)
