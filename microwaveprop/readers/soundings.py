"""Soundings as IEM's JSON, SPC text, BUFKIT, Wyoming's CSV or a plain table."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from itertools import groupby
from pathlib import Path

import numpy as np

from microwaveprop.arrays import Array, number_or_none
from microwaveprop.errors import InputError
from microwaveprop.physics.constants import (
    KT_PER_M_S,
    M_PER_MILE,
    ZERO_CELSIUS_K,
    celsius_from_f,
)
from microwaveprop.quantities import METRES
from microwaveprop.readers.stations import is_station_id, make_station
from microwaveprop.readers.table import Row, RowError, Table
from microwaveprop.readers.text import parse_json, read_text
from microwaveprop.times import HOUR, MINUTE, floor_time, nearest_time, parse_time
from microwaveprop.weather.observed import Sounding, station_id

_MAX_BYTES = 20_000_000
_IEM_KEYS = ("pres", "hght", "tmpc", "dwpc", "drct", "sknt")
_COLUMNS = {
    "pressure": "pres,p,press,level",
    "height": "hght,geopotential height,z,alt,altitude",
    "temperature": "temp,tmpc,t",
    "dewpoint": "dew point,dew point temperature,dewpoint temperature,dwpt,dwpc,td",
    "direction": "wind direction,drct,wdir",
    "speed": "wind speed,sknt,wspd",
}
_EXTRAS = {"time": "valid", "lat": "latitude", "lon": "longitude", "station": ""}
_HPA = dict.fromkeys(("hpa", "h pa", "mb", "mbar"), 1.0) | {"pa": 0.01, "kpa": 10}
_PER_M_S = {
    "m s": 1,
    "ms": 1,
    "mps": 1,
    "km h": 3.6,
    "kph": 3.6,
    "mph": 3600 / M_PER_MILE,
} | dict.fromkeys(("kn", "kt", "kts", "knot", "knots"), KT_PER_M_S)
_TEMPERATURES = ("c", "degc", "deg c", "f", "degf", "deg f", "k")
_MISSING_BELOW = -990  # -999 and -9999
_LAUNCHED_EARLY = 90 * MINUTE


def read_soundings(path: Path) -> list[Sounding]:
    return parse_soundings(read_text(path, _MAX_BYTES), str(path))


def parse_soundings(text: str, name: str) -> list[Sounding]:
    if text.lstrip().startswith("{") or '"profiles":' in text[:1000]:
        return parse_iem_soundings(text, name)
    try:
        if "%RAW%" in text.upper():
            return [_spc(part) for part in text.upper().split("%END%") if "%RAW%" in part]
        if "SNPARM" in text.upper():
            return _bufkit(text.upper())
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{name} has a sounding that is cut short or damaged.") from None
    return _table(text, name)


def parse_iem_soundings(text: str, name: str) -> list[Sounding]:
    try:
        return [
            Sounding(
                station_id(entry["station"]) if is_station_id(entry["station"]) else None,
                parse_time(entry["valid"]),
                _levels(
                    [[number_or_none(row.get(k)) for k in _IEM_KEYS] for row in entry["profile"]]
                ),
            )
            for entry in parse_json(text, name)["profiles"]
        ]
    except (AttributeError, LookupError, TypeError):
        raise InputError(f"{name} is not IEM's list of soundings.") from None


def _levels(rows: object, speed_per_m_s: float = KT_PER_M_S) -> Array:
    levels = np.array(rows, float).reshape(-1, 6)
    levels[~np.isfinite(levels) | (levels < _MISSING_BELOW)] = np.nan
    levels[:, 5] /= speed_per_m_s
    return levels


def _short_time(text: str) -> datetime:
    moment = datetime.strptime(text, "%y%m%d/%H%M").replace(tzinfo=UTC)
    return moment.replace(year=moment.year - 100) if moment.year > 2045 else moment


def _spc(text: str) -> Sounding:
    head, body = text.split("%RAW%")
    title = re.search(r"(\w{2,12})\s+(\d{6}/\d{4})", head)
    rows = [line.split(",")[:6] for line in body.splitlines() if line.strip()]
    if not title:
        return Sounding(None, None, _levels(rows))
    return Sounding(station_id(title[1]), _short_time(title[2]), _levels(rows))


def _bufkit(text: str) -> list[Sounding]:
    names = re.findall(r"SNPARM\s*=\s*(\S+)", text)[0].split(";")
    order = [names.index(key.upper()) for key in _IEM_KEYS]
    found = []
    for block in re.split(r"STID\s*=", text)[1:]:
        block = block.partition("STN YYMMDD")[0]  # the surface series, which may stand anywhere
        head = dict(re.findall(r"(\w+)\s*=\s*(\S+)", block))
        name = block.partition("STNM")[0].strip() or head["STNM"]
        numbers = block[block.rindex(names[-1]) + len(names[-1]) :].split()
        levels = _levels(np.array(numbers, float).reshape(-1, len(names))[:, order])
        site = make_station(name, head["SLAT"], head["SLON"], head["SELV"])
        time = _short_time(head["TIME"])
        found.append(Sounding(site and site.id, time, levels, site, forecast=True))
    return found


def _table(text: str, name: str) -> list[Sounding]:
    table = Table(text, name, _COLUMNS | _EXTRAS, list(_COLUMNS)[:4])
    rows = [row for row in table if re.search(r"\d", row.text("pressure") + row.text("height"))]
    hpa, metres, per_m_s = (
        units.get(table.unit(column, units), usual)
        for column, units, usual in (
            ("pressure", _HPA, 1),
            ("height", METRES, 1),
            ("speed", _PER_M_S, KT_PER_M_S),
        )
    )
    found = []
    for _, group in groupby(rows, _launch):
        ascent = list(group)
        values = [[row.number(column) for column in _COLUMNS] for row in ascent]
        levels = _levels(values, per_m_s) * (hpa, metres, 1, 1, 1, 1)
        for at, column in ((2, "temperature"), (3, "dewpoint")):
            scale = table.unit(column, _TEMPERATURES)[-1:]
            if scale == "f":
                levels[:, at] = celsius_from_f(levels[:, at])
            levels[:, at] -= ZERO_CELSIUS_K * (scale == "k")
        found.append(_labelled(ascent[0], levels, name))
    return found


def _launch(row: Row) -> tuple[str, datetime | None]:
    """Times within one ascent differ, so they are taken to the nearest launch."""
    time = _time(row)
    return row.text("station"), time and nearest_time(time, 6 * HOUR)


def _time(row: Row) -> datetime | None:
    """None also where the column counts seconds since the launch."""
    if not re.search(r"[-/. ]\w+,?[-/. ]|\d{8}", row.text("time")):
        return None
    with suppress(RowError):  # the levels are worth showing without it, and `ingest` asks for one
        return row.time("time")
    return None


def _labelled(first: Row, levels: Array, name: str) -> Sounding:
    # Wyoming's files name no station, but people put it in the file's name.
    in_name = re.findall(r"(?<![A-Za-z0-9])[A-Z]{3,4}(?![A-Za-z0-9])", Path(name).stem)
    station = first.text("station") or next(iter(in_name), "")
    time = _time(first)
    if time and (nominal := floor_time(time + _LAUNCHED_EARLY, 6 * HOUR)) > time:
        time = nominal
    site = make_station(station, first.number("lat"), first.number("lon"), None)
    return Sounding(station_id(station) if is_station_id(station) else None, time, levels, site)
