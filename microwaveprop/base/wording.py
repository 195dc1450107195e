"""Lengths and times in words, in the units and the time zone that were asked for."""

import re
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.quantities import Units, parse_units

TZ_HELP = "For the times in sentences, such as Europe/Berlin or -05:00.  [default: UTC]"
# An unescaped + in an address arrives as a space, so the sign may be absent.
_OFFSET = re.compile(r"(?:UTC)? ?([-+]?)(0?\d|1[0-4])(?::?([0-5]\d))?", re.ASCII | re.IGNORECASE)
_WEEKDAY_SUFFICES = (-timedelta(days=1), timedelta(days=5))  # from now


@dataclass(frozen=True)
class Wording:
    units: Units = Units.KM
    zone: tzinfo = UTC

    def distance(self, km: float) -> str:
        return self.units.distance(km)

    def time(self, moment: datetime) -> str:
        """Such as "Fri 01:30 UTC", and with the date where the weekday alone could mislead."""
        local = moment.astimezone(self.zone)
        return f"{_day(local, _needs_date(moment))} {local:%H:%M %Z}"

    def stamp(self, moment: datetime) -> str:
        """With the whole date, for a file that may be read much later."""
        return f"{moment.astimezone(self.zone):%Y-%m-%d %H:%M %Z}"

    def span(self, start: datetime, end: datetime) -> str:
        """Both ends have a date, or neither."""
        first, last = start.astimezone(self.zone), end.astimezone(self.zone)
        dated = _needs_date(start) or _needs_date(end)
        first_zone = "" if first.tzname() == last.tzname() else f" {first:%Z}"
        last_day = "" if first.date() == last.date() else f"{_day(last, dated)} "
        return f"{_day(first, dated)} {first:%H:%M}{first_zone} to {last_day}{last:%H:%M %Z}"


METRIC_UTC = Wording()


def parse_wording(units: str, tz: str) -> Wording:
    return Wording(parse_units(units), parse_zone(tz))


def parse_zone(text: str) -> tzinfo:
    name = text.strip()
    if name.upper() in ("", "UTC", "Z"):
        return UTC
    if offset := _OFFSET.fullmatch(name):
        ahead = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(-ahead if offset[1] == "-" else ahead)
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(
            f"{quoted(text)} is not a time zone like Europe/Berlin or -05:00."
        ) from None


def _needs_date(moment: datetime) -> bool:
    return not _WEEKDAY_SUFFICES[0] <= moment - clock.now() <= _WEEKDAY_SUFFICES[1]


def _day(local: datetime, dated: bool) -> str:
    if not dated:
        return f"{local:%a}"
    far_off = abs(local - clock.now()) > timedelta(days=60)
    return (
        f"{local:%a} {local.day} {local:%b %Y}" if far_off else f"{local:%a} {local.day} {local:%b}"
    )
