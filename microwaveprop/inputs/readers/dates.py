"""Dates and times as spreadsheets and people spell them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime

from microwaveprop.base.times import as_utc

_DAY_AND_MONTH = re.compile(r"(\d{1,2})([/.-])(\d{1,2})\2(\d{4}|\d{2})(?!\d)")
_YEARS = range(1900, 2201)


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """Whether a file writes 31/12 or 12/31, if any of its dates shows it."""
    orders = {
        int(match[1]) > 12
        for match in filter(None, map(_DAY_AND_MONTH.match, cells))
        if (int(match[1]) > 12) != (int(match[3]) > 12)
    }
    return orders.pop() if len(orders) == 1 else None


def with_colons(clock: str) -> str:
    """Add colons to a time such as 1405 or 14.05. Spreadsheets drop zeros, so 15 is 00:15."""
    match = re.fullmatch(r"(\d{1,6}|\d\d?[.h]\d\d) ?(z|utc)?", clock, re.IGNORECASE | re.ASCII)
    if not match:
        return clock
    digits = re.sub(r"\D", "", match[1])
    if match[2] and len(digits) <= 2:  # 12Z is an hour
        digits += "00"
    return ":".join(re.findall("..", digits.zfill(4 if len(digits) <= 4 else 6)))


def parse_written_time(text: str, day_first: Callable[[], bool | None]) -> datetime:
    """Parse a date and time, and return it in UTC.

    The text of a ValueError is meant to follow the value in a sentence: "is not a date and time".
    """
    if re.match(r"\d{5}([.,]\d+)?( |$)", text):  # day numbers may count from 1900 or from 1904
        raise ValueError("is a spreadsheet's day number; format its column as a date")
    date, space, clock = text.rpartition(" ")
    if space and ":" not in text and len(clock) > 2 and re.search(r"\d{4}|\d[/.-]\d", date):
        text = f"{date} {with_colons(clock)}"
    with suppress(ValueError, OverflowError):
        if ":" in text and (moment := as_utc(datetime.fromisoformat(text))).year in _YEARS:
            return moment
    order: bool | None = False
    if match := _DAY_AND_MONTH.match(text):
        first, second = int(match[1]), int(match[3])
        if match[2] == "-" and len(match[4]) == 2:
            raise ValueError("could begin or end with the year; write it as YYYY-MM-DD")
        plain = match[2] == "." or first == second or max(first, second) > 12
        order = (match[2] == "." or first > 12) if plain else day_first()
        if order is None:
            raise ValueError("could be day/month or month/day; write it as YYYY-MM-DD")
    return _by_dateutil(text[:60], bool(order))


def _by_dateutil(text: str, day_first: bool) -> datetime:
    from dateutil import parser

    def no_zone_names(name: str | None, offset: int | None) -> int | None:
        if name and offset is None:
            raise ValueError
        return offset

    # dateutil would read UTC+2 as POSIX does, with the sign reversed.
    text = re.sub(r"(?i)(?:UTC|GMT) ?(?=[+-]\d)", "", text)
    reason = "is not a date and time"
    with suppress(ValueError, ArithmeticError):
        # Parse twice with different defaults. If the results differ, the text left a part out.
        one, other = (
            parser.parse(text, default=default, dayfirst=day_first, tzinfos=no_zone_names)
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 3, 3))  # noqa: DTZ001
        )
        if one == other and one.year in _YEARS:
            return as_utc(one)
        if one.date() == other.date() and one.hour != other.hour:
            reason = "has no time of day"
    raise ValueError(reason)
