"""The `.idx` beside a GRIB file, which says where each field lies."""

import re
from bisect import bisect_right
from collections.abc import Callable

from microwaveprop.base.errors import BadReplyError
from microwaveprop.inputs.grib.fields import NUMBERED_LEVELS, Field, Level
from microwaveprop.inputs.transport.base import Span

Index = dict[Field, Span]

_NAMED_LEVELS = {level.value: level for level in Level if level not in NUMBERED_LEVELS} | {
    "entire atmosphere (considered as a single layer)": Level.COLUMN
}
_NUMBERED_LEVEL = re.compile(rf"(\d+(?:\.\d+)?) ({'|'.join(NUMBERED_LEVELS)})")
_INSTANT = re.compile(r"anl|\d+ (hour|min|day) fcst")
_WINDOW = re.compile(r"(\d+)-(\d+) (hour|min|day) (?:acc|ave) fcst")
_HOURS = {"min": 1 / 60, "hour": 1, "day": 24}
_ENDLESS = re.compile(rb"\d{40}")  # no valid index holds so long a number


def parse_index(
    body: bytes, key: str, identify: Callable[[list[str]], Field | None] | None = None
) -> Index:
    """Spans by field, from lines of `number:offset:d=cycle:NAME:level:time:`."""
    rows = [line.split(":") for line in body.decode("latin-1").splitlines() if line.strip()]
    if (
        not rows
        or not all(len(row) >= 6 and row[1].isdecimal() for row in rows)
        or _ENDLESS.search(body)
    ):
        raise BadReplyError(f"{key} is not a GRIB index.")
    # Fields that share a message share its offset.
    offsets = sorted({int(row[1]) for row in rows})
    index: Index = {}
    for row in rows:
        if field := (identify or _field)(row):
            following = bisect_right(offsets, int(row[1]))
            end = offsets[following] if following < len(offsets) else None
            index.setdefault(field, Span(int(row[1]), end))
    return index


def _field(row: list[str]) -> Field | None:
    name, level, when = row[3:6]
    if window := _WINDOW.fullmatch(when):
        window_h = (int(window[2]) - int(window[1])) * _HOURS[window[3]]
    elif _INSTANT.fullmatch(when):
        window_h = 0
    else:
        return None
    if level in _NAMED_LEVELS:
        return Field(name, _NAMED_LEVELS[level], 0, window_h)
    numbered = _NUMBERED_LEVEL.fullmatch(level)
    return Field(name, Level(numbered[2]), float(numbered[1]), window_h) if numbered else None
