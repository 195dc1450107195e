"""Imports logs into the store, keeping each tropospheric contact once."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from microwaveprop.answers.terrain.ground import MAX_KM
from microwaveprop.base import clock
from microwaveprop.base.errors import InputError, quoted, sentence
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.locator import locator_centre, tidy_locator
from microwaveprop.base.times import HOUR, nearest_time
from microwaveprop.evidence.contacts.duplicates import CLOCKS_DIFFER, new_contacts
from microwaveprop.inputs.readers.logs import read_log
from microwaveprop.inputs.readers.logs.positions import usable_grid
from microwaveprop.inputs.readers.logs.records import Logged, Skipped, Unused
from microwaveprop.science.scoring.bands import Band, try_band
from microwaveprop.store import contacts
from microwaveprop.store.database import Database
from microwaveprop.store.rows import Record

_CALL = re.compile(r"(?=.*\d)(?=.*[A-Z])[A-Z0-9/]{3,20}", re.ASCII)
_WAVELENGTH = re.compile(r"\d[\d.]* ?[cm]?m", re.IGNORECASE)
_FIGURE = re.compile(r"\d{1,12}(?:\.\d{1,12})?", re.ASCII)
_BAND_WIDTH = 0.15  # no allocation is further than this fraction from its calling frequency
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
    unused: list[str] = []  # columns and fields
    error: str | None = None


def import_logs(database: Database, paths: Sequence[Path], my_grid: str = "") -> list[FileReport]:
    """Import files, or every file in folders. `my_grid` is used for records that have none."""
    if my_grid and not usable_grid(my_grid):
        raise InputError(f"{quoted(my_grid)} is not a locator like EM12ov.")
    reports = []
    for path in _files(paths):
        reports.append(report := FileReport(file=str(path)))
        try:
            records, report.unused = checked_log(path, my_grid)
        except InputError as error:
            report.error = sentence(error)
            continue
        rows = _placed([record for record in records if isinstance(record, Logged)])
        skipped = [record for record in records if isinstance(record, Skipped)]
        for row in (row for row in rows if row["distance_km"] > MAX_KM):
            skipped.append(Skipped(row["line"], f"{row['distance_km']:,.0f} km is beyond tropo"))
        near = [row for row in rows if row["distance_km"] <= MAX_KM]
        for row in near:
            if row["my_grid_is_derived"] and row["my_grid"] != tidy_locator(my_grid):
                row["default_grid"] = tidy_locator(my_grid)
        report.read, report.imported = len(records), store_new(database, near)
        report.duplicates = len(near) - report.imported
        report.skipped = [SkippedRecord(**each._asdict()) for each in sorted(skipped)]
    return reports


def checked_log(path: Path, my_grid: str = "") -> tuple[list[Logged | Skipped], list[str]]:
    """A log's records as they would be stored, and the columns or fields that were not used."""
    unused: Unused = {}
    records = [_checked(record, my_grid) for record in read_log(path, unused)]
    return records, list(unused)


def _files(paths: Sequence[Path]) -> Iterator[Path]:
    for path in paths:
        inside = (each for each in sorted(path.rglob("*")) if each.is_file())
        shown = [each for each in inside if "/." not in f"/{each.relative_to(path)}"]
        yield from shown or [path]


def _agrees(band: Band, frequency: str) -> bool:
    """Whether a frequency lies in the band. Zero means that none was logged, and agrees.

    Any unit is accepted, since some programs write kilohertz where megahertz belong.
    """
    for text in (frequency.replace(",", "."), re.sub(r"[, ]", "", frequency)):
        value = float(match[0]) if (match := _FIGURE.search(text)) else 0
        ratios = (value / band.frequency_ghz / per_ghz for per_ghz in (1, 1e3, 1e6, 1e9))
        if value == 0 or any(abs(ratio - 1) < _BAND_WIDTH for ratio in ratios):
            return True
    return _band(frequency) == band


def _band_or_reason(written: str, frequency: str) -> Band | str:
    band = _band(written)
    if band and (not frequency or _agrees(band, frequency)):
        return band
    tuned = _band(frequency)
    if band or (tuned and _WAVELENGTH.fullmatch(written)):
        return f"its band, {quoted(written)}, contradicts its frequency, {quoted(frequency)}"
    if not written and not frequency:
        return "it has no band"
    return tuned or f"{quoted(written or frequency)} is not one of the scored bands"


def _checked(record: Logged | Skipped, my_grid: str) -> Logged | Skipped:
    if isinstance(record, Skipped):
        return record
    band = _band_or_reason(record.band, record.frequency)
    mode, own_grid = record.mode.upper(), record.my_grid or my_grid
    my_call, call = record.my_call.upper(), record.call.upper()
    if isinstance(band, str):
        reason = band
    elif not _CALL.fullmatch(call):
        reason = "it has no usable call sign"
    elif call == my_call:
        reason = "both of its call signs are the same"
    elif not usable_grid(record.grid):
        reason = "the other station's locator is " + ("not valid" if record.grid else "missing")
    elif not usable_grid(own_grid):
        reason = "your own locator is " + ("not valid" if own_grid else "missing; give --my-grid")
    elif record.time.year < _FIRST_YEAR or record.time > clock.now() + 24 * HOUR:
        reason = f"its date, {record.time:%Y-%m-%d}, cannot be right"
    else:
        return record._replace(
            band=band.name,
            mode=mode if re.fullmatch(r"[A-Z0-9][A-Z0-9 -]{0,15}", mode) else "",
            my_call=my_call if _CALL.fullmatch(my_call) else "",
            my_grid=tidy_locator(own_grid),
            call=call,
            grid=tidy_locator(record.grid),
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
        stored = contacts.lock_and_list(tx, min(times) - CLOCKS_DIFFER, max(times) + CLOCKS_DIFFER)
        new = [row | baseline_times(row["time"]) for row in new_contacts(rows, stored)]
        contacts.insert(tx, new)
    return len(new)


def baseline_times(time: datetime) -> dict[str, datetime]:
    random, matched = _offsets(nearest_time(time))
    now = clock.now()
    return {
        f"{name}_time": time + offset if time + offset < now else time - abs(offset)
        for name, offset in (("random", random), ("matched", matched))
    }


@lru_cache(100_000)
def _offsets(hour: datetime) -> tuple[timedelta, timedelta]:
    """The offsets of the two baselines: one in whole hours, and one in whole days.

    Each is between 1 and 30 days, earlier or later. They depend only on the hour, so all its
    contacts share the same two extra model hours.
    """
    digest = hashlib.sha256(hour.isoformat().encode()).digest()
    hours = 24 + int.from_bytes(digest[:4]) % (24 * (_BASELINE_DAYS - 1) + 1)
    days = 1 + int.from_bytes(digest[4:8]) % _BASELINE_DAYS
    return hours * HOUR * (-1) ** (digest[8] % 2), days * 24 * HOUR * (-1) ** (digest[9] % 2)
