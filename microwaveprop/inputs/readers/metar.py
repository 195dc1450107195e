"""Raw METARs (WMO FM 15, with the US remarks of FMH-1). They name no month and no position."""

import re
import warnings
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from metar.Metar import Metar, ParserError

from microwaveprop.base.constants import MM_PER_INCH
from microwaveprop.base.times import HOUR

_START = re.compile(
    r"(?:\b(TAF|METAR|SPECI) +)?(?:(?:COR|AMD) +)?\b([A-Z][A-Z0-9]{3}) +(\d\d)(\d\d)(\d\d)Z\b"
)
# Archives put the whole time before each report: `2024/07/01 11:53` or `202407011153`.
_STAMP = re.compile(r"\W*(\d{4})[-/]?(\d\d)[-/]?(\d\d)[ T]?(\d\d):?(\d\d)(?::\d\d)?Z?\W*")
_FORECAST_PERIOD = re.compile(r"Z \d{4}/\d{4} ")
_NEXT_DOOR = timedelta(days=2)


class RawReport(NamedTuple):
    line: int
    station: str
    day_hour_minute: tuple[int, int, int]
    stamp: datetime | None
    text: str

    @property
    def is_forecast(self) -> bool:
        return self.text.startswith("TAF") or _FORECAST_PERIOD.search(self.text) is not None

    def time_near(self, moment: datetime) -> datetime | None:
        """The report's time, if it can be within two days of `moment`; else in `moment`'s month."""
        close = (time for time in self._times(moment) if abs(time - moment) <= _NEXT_DOOR)
        same = (time for time in self._times(moment) if time.month == moment.month)
        return next(close, None) or next(same, None)

    def last_time(self, now: datetime) -> datetime | None:
        return max((time for time in self._times(now) if time <= now + HOUR), default=None)

    def _times(self, moment: datetime) -> list[datetime]:
        found = []
        for months in range(-2, 2):
            year, month = divmod(moment.year * 12 + moment.month - 1 + months, 12)
            with suppress(ValueError):
                found.append(datetime(year, month + 1, *self.day_hour_minute, tzinfo=UTC))
        return found


def split_reports(text: str) -> tuple[list[RawReport], list[int]]:
    """The reports, and the lines that belong to none. An indented line continues the last."""
    found: list[RawReport] = []
    stamp, others, is_open = None, [], False
    for number, line in enumerate(text.upper().split("\n"), 1):
        for part in filter(str.strip, line.split("=")):
            if start := _START.search(part):
                stamp = _stamp(part[: start.start()]) or stamp
                when = int(start[3]), int(start[4]), int(start[5])
                words = " ".join(part[start.start() :].strip('", \t').split())
                found.append(RawReport(number, start[2], when, stamp, words))
                stamp, is_open = None, True
            elif alone := _stamp(part):
                stamp, is_open = alone, False
            elif is_open and part[0].isspace():
                found[-1] = found[-1]._replace(text=" ".join([found[-1].text, *part.split()]))
            else:
                others.append(number)
    return found, others


def _stamp(text: str) -> datetime | None:
    if match := _STAMP.fullmatch(text):
        year, month, day, hour, minute = map(int, match.groups())
        with suppress(ValueError):
            if 1900 <= year <= 2200:
                return datetime(year, month, day, hour, minute, tzinfo=UTC)
    return None


def decode(raw: str) -> dict[str, float]:
    """The values that the report holds, under the names of `Report`."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of groups that it does not know
            # The month is a placeholder, and only needs 31 days.
            report = Metar(raw, month=1, year=2000, strict=False)
    except ParserError:
        return {}
    values = {
        "temperature_c": report.temp and report.temp.value("C"),
        "dewpoint_c": report.dewpt and report.dewpt.value("C"),
        "wind_kt": report.wind_speed and report.wind_speed.value("KT"),
        "altimeter_hpa": report.press and report.press.value("HPA"),
        "sea_level_pressure_hpa": report.press_sea_level and report.press_sea_level.value("HPA"),
        "rain_mm_h": report.precip_1hr and report.precip_1hr.value("IN") * MM_PER_INCH,
    }
    return {
        name: round(value, 3) for name, value in values.items() if isinstance(value, int | float)
    }
