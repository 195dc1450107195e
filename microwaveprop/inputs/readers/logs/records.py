"""The record that every log format is turned into. Fields have ADIF's names, in lower case."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import NamedTuple

from microwaveprop.base.errors import quoted
from microwaveprop.inputs.readers.logs.marks import MARK_FIELDS, why_not_tropo
from microwaveprop.inputs.readers.logs.positions import POSITION_FIELDS, position


class Logged(NamedTuple):
    """One record. Its band and frequency are as written, and not yet checked."""

    line: int
    time: datetime
    band: str
    mode: str
    my_call: str
    my_grid: str
    call: str
    grid: str
    frequency: str = ""
    my_grid_is_derived: bool = False


class Skipped(NamedTuple):
    line: int
    reason: str


Records = Iterator[Logged | Skipped]
Unused = dict[str, None]  # names, in the order found

_OWN_CALLS = ("station_callsign", "operator", "owner_callsign")
_READ = frozenset(("band", "freq", "mode", "submode", "call", *_OWN_CALLS, *MARK_FIELDS))
_LONGEST_ACCOUNT = 1000


def note_unused(unused: Unused, name: str) -> None:
    if len(unused) < _LONGEST_ACCOUNT:
        unused[name] = None


def record_of(line: int, time: datetime, given: dict[str, str], unused: Unused) -> Logged | Skipped:
    fields = {name: text for name, value in given.items() if (text := value.strip())}
    my_grid, my_source = position(fields, "my_")
    grid, source = position(fields, "")
    for name in fields:
        if name in _READ or name in source or name in my_source:
            continue
        remark = " (beside a locator)" if name in POSITION_FIELDS and grid else ""
        note_unused(unused, name.upper() + remark)
    if not re.search("[0-9]", fields.get("freq", "0")):
        note_unused(unused, "FREQ (where it is no number)")
    if reason := why_not_tropo(fields):
        return Skipped(line, reason)
    mode = fields.get("mode", "")
    return Logged(
        line,
        time,
        fields.get("band", ""),
        mode if mode.upper() == "SSB" else fields.get("submode", mode),
        next((fields[name] for name in _OWN_CALLS if name in fields), ""),
        my_grid,
        fields.get("call", ""),
        grid,
        fields.get("freq", ""),
        my_grid_is_derived="my_gridsquare" not in my_source,
    )


def dated_record(
    line: int, date: str, time: str, fields: dict[str, str], unused: Unused
) -> Logged | Skipped:
    """Build a record from a date and a time, for the formats that write the year first."""
    digits = re.sub(r"[-/.]", "", date.strip())
    clock = time.strip().upper().replace(":", "").rstrip("Z")
    if len(digits) == 6:
        digits = ("19" if digits > "70" else "20") + digits
    clock = clock.zfill(4) if len(clock) == 3 else clock
    try:
        if len(digits) != 8 or len(clock) not in (4, 6) or not (digits + clock).isdecimal():
            raise ValueError
        moment = datetime.fromisoformat(f"{digits}T{clock}").replace(tzinfo=UTC)
    except ValueError:
        return Skipped(line, f"the date and time {quoted(f'{date} {time}')} cannot be read")
    return record_of(line, moment, fields, unused)


def unless_short_wave(frequency: str) -> str:
    """Add the unit to a bare frequency on 80 or 30 m, which would be taken for 9 or 3 cm."""
    match = re.fullmatch(r"(?:3([.,]?)[5-9]|10([.,]?)1)(\d*)(?:[.,]\d+)?", frequency)
    if match and (match[1] or match[2]):
        return f"{frequency}MHz"
    return f"{frequency}kHz" if match and len(match[3]) == 2 else frequency
