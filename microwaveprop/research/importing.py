"""Logs into the store: each tropospheric contact once."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import product
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from microwaveprop import clock
from microwaveprop.errors import InputError, quoted, sentence
from microwaveprop.geo import sphere
from microwaveprop.geo.locator import is_locator, locator_centre, tidy_locator
from microwaveprop.paths.ground import MAX_KM
from microwaveprop.readers.logs import Logged, Skipped, read_log
from microwaveprop.scoring.bands import try_band
from microwaveprop.store import contacts
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record
from microwaveprop.times import HOUR, MINUTE, nearest_time

_TROPOSPHERIC = ("", "TR", "LOS", "GWAVE", "RS")
_METEOR_MODES = ("MSK144", "FSK441", "JT6M", "JTMS")
_PLACEHOLDERS = ("JJ00", "AA00", "RR73")  # what programs write where no locator is known
_CALL = re.compile(r"(?=.*\d)(?=.*[A-Z])[A-Z0-9/]{3,20}", re.ASCII)
_CLOCKS_DIFFER = 10 * MINUTE
_BASELINE_DAYS = 30
_FIRST_YEAR = 1940
_band = lru_cache(1000)(try_band)
_centre = lru_cache(100_000)(locator_centre)


class SkippedRecord(BaseModel):
    line: int
    reason: str


class FileReport(BaseModel):
    file: str
    read: int = 0
    imported: int = 0
    duplicates: int = 0
    skipped: list[SkippedRecord] = []
    error: str | None = None


def import_logs(database: Database, paths: Sequence[Path], my_grid: str = "") -> list[FileReport]:
    """Files, or every file in folders. `my_grid` serves the records that have none."""
    if my_grid and not _usable_grid(my_grid):
        raise InputError(f"{quoted(my_grid)} is not a locator like EM12ov.")
    reports = []
    for path in _files(paths):
        reports.append(report := FileReport(file=str(path)))
        try:
            records = [_checked(record, my_grid) for record in read_log(path)]
        except InputError as error:
            report.error = sentence(error)
            continue
        rows = _placed([record for record in records if isinstance(record, Logged)])
        skipped = [record for record in records if isinstance(record, Skipped)]
        for row in (row for row in rows if row["distance_km"] > MAX_KM):
            skipped.append(Skipped(row["line"], f"{row['distance_km']:,.0f} km is beyond tropo"))
        near = [row for row in rows if row["distance_km"] <= MAX_KM]
        report.read, report.imported = len(records), store_new(database, near)
        report.duplicates = len(near) - report.imported
        report.skipped = [SkippedRecord(**each._asdict()) for each in sorted(skipped)]
    return reports


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        inside = (each for each in sorted(path.rglob("*")) if each.is_file())
        shown = [each for each in inside if "/." not in f"/{each.relative_to(path)}"]
        yield from shown or [path]


def _usable_grid(text: str) -> bool:
    return len(text) >= 4 and is_locator(text) and text[:4].upper() not in _PLACEHOLDERS


def _checked(record: Logged | Skipped, my_grid: str) -> Logged | Skipped:
    if isinstance(record, Skipped):
        return record
    band, mode, own_grid = _band(record.band), record.mode.upper(), record.my_grid or my_grid
    my_call, call = record.my_call.upper(), record.call.upper()
    if record.propagation.upper() not in _TROPOSPHERIC or mode.startswith(_METEOR_MODES):
        reason = f"{quoted(record.propagation or mode)} is not tropospheric"
    elif band is None:
        reason = (
            f"{quoted(record.band)} is not one of the scored bands"
            if record.band
            else "it has no band"
        )
    elif not _CALL.fullmatch(call):
        reason = "it has no usable call sign"
    elif not _usable_grid(record.grid):
        reason = "the other station's locator is " + ("not valid" if record.grid else "missing")
    elif not _usable_grid(own_grid):
        reason = "your own locator is " + ("not valid" if own_grid else "missing; give --my-grid")
    elif record.time.year < _FIRST_YEAR or record.time > clock.now() + 24 * HOUR:
        reason = f"its date, {record.time:%Y-%m-%d}, cannot be right"
    else:
        mode = mode if re.fullmatch(r"[A-Z0-9][A-Z0-9 -]{0,15}", mode) else ""
        own = (my_call if _CALL.fullmatch(my_call) else "", tidy_locator(own_grid))
        return Logged(
            record.line, record.time, band.name, mode, *own, call, tidy_locator(record.grid)
        )
    return Skipped(record.line, reason)


def _placed(records: Sequence[Logged]) -> list[Record]:
    ends = np.array([(*_centre(r.my_grid), *_centre(r.grid)) for r in records]).reshape(-1, 4).T
    km = sphere.distance_km(*ends)
    middle = sphere.destination(ends[0], ends[1], sphere.bearing_deg(*ends), km / 2)
    names = ("a_lat", "a_lon", "b_lat", "b_lon", "mid_lat", "mid_lon", "distance_km")
    figures = np.vstack([np.round([*ends, *middle], 4), km.round(1)]).T.tolist()
    return [
        record._asdict() | dict(zip(names, values, strict=True))
        for record, values in zip(records, figures, strict=True)
    ]


def store_new(database: Database, rows: Sequence[Record]) -> int:
    if not rows:
        return 0
    times = [row["time"] for row in rows]
    with database.writing() as tx:
        known = _Known(
            contacts.lock_and_list(tx, min(times) - _CLOCKS_DIFFER, max(times) + _CLOCKS_DIFFER)
        )
        new = [row | baseline_times(row["time"]) for row in rows if known.add(row)]
        contacts.insert(tx, new)
    return len(new)


class _Known:
    """A contact is known if this log has it at the same minute, or the other's at about then."""

    def __init__(self, rows: Iterable[Record]) -> None:
        self._times: dict[tuple[object, ...], list[datetime]] = defaultdict(list)
        for row in rows:
            self._remember(row)

    def add(self, row: Record) -> bool:
        band, our_grid, grid, slot, ours, theirs = self._key(row)
        # A log may leave out its own call, so that one matches any.
        minute = row["time"].replace(second=0)
        for call in (ours, "") if ours else ("*",):
            times = self._times.get((band, our_grid, grid, slot, call, theirs), ())
            if any(time.replace(second=0) == minute for time in times):
                return False
        for near, call in product((slot - 1, slot, slot + 1), (theirs, "")):
            times = self._times.get((band, grid, our_grid, near, call, ours or "*"), ())
            if any(abs(time - row["time"]) <= _CLOCKS_DIFFER for time in times):
                return False
        self._remember(row)
        return True

    def _remember(self, row: Record) -> None:
        *where, ours, theirs = self._key(row)
        for calls in ((ours, theirs), ("*", theirs), (ours, "*")):
            self._times[(*where, *calls)].append(row["time"])

    def _key(self, row: Record) -> tuple[str, str, str, int, str, str]:
        slot = int(row["time"].timestamp() // _CLOCKS_DIFFER.seconds)
        calls = _base(row["my_call"]), _base(row["call"])
        return row["band"], row["my_grid"][:4], row["grid"][:4], slot, *calls


def _base(call: str) -> str:
    """Without /R, /P or a country's prefix, which the two logs may not agree on."""
    return max(call.split("/"), key=len)


def baseline_times(time: datetime) -> dict[str, datetime]:
    random, matched = _offsets(nearest_time(time))
    now = clock.now()
    return {
        f"{name}_time": time + offset if time + offset < now else time - abs(offset)
        for name, offset in (("random", random), ("matched", matched))
    }


@lru_cache(100_000)
def _offsets(hour: datetime) -> tuple[timedelta, timedelta]:
    """Whole hours, and whole days, within 30 days either way but not the same day.

    They follow from the hour alone, so all its contacts share two more model hours.
    """
    digest = hashlib.sha256(hour.isoformat().encode()).digest()
    hours = 24 + int.from_bytes(digest[:4]) % (24 * (_BASELINE_DAYS - 1) + 1)
    days = 1 + int.from_bytes(digest[4:8]) % _BASELINE_DAYS
    return hours * HOUR * (-1) ** (digest[8] % 2), days * 24 * HOUR * (-1) ** (digest[9] % 2)
