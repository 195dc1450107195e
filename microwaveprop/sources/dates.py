"""Dates as spreadsheets and people spell them."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime

from microwaveprop.times import as_utc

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


def parse_written_time(text: str, day_first: Callable[[], bool | None]) -> datetime:
    """The time in UTC. A ValueError's text finishes a sentence that begins with the value."""
    text = re.sub(
        r"(?<= )(\d\d?)(\d\d)z?$", r"\1:\2", text, flags=re.IGNORECASE
    )  # 1405, as in logs
    with suppress(ValueError, OverflowError):
        if (moment := as_utc(datetime.fromisoformat(text))).year in _YEARS:
            return moment
    order: bool | None = False
    if match := _DAY_AND_MONTH.match(text):
        first, second = int(match[1]), int(match[3])
        plain = match[2] == "." or first == second or max(first, second) > 12
        order = (match[2] == "." or first > 12) if plain else day_first()
        if order is None:
            raise ValueError("could be day/month or month/day; write it as YYYY-MM-DD")

    from dateutil import parser

    def no_zone_names(name: str | None, offset: int | None) -> int | None:
        if name and offset is None:
            raise ValueError
        return offset

    with suppress(ValueError, ArithmeticError):
        # A part that the text leaves out would come from the default, and so differ.
        one, other = (
            parser.parse(text[:60], default=default, dayfirst=order, tzinfos=no_zone_names)
            for default in (datetime.min.replace(2000), datetime.min.replace(2004, 3, 3))  # noqa: DTZ901
        )
        if one == other and one.year in _YEARS:
            return as_utc(one)
    raise ValueError("is not a date and time")
