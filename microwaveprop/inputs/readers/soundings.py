"""Soundings as IEM's JSON, SPC text, BUFKIT, IGRA2, Wyoming's page or CSV, or a plain table."""

import io
import re
import unicodedata
import zipfile
import zlib
from collections import Counter
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from microwaveprop.base.arrays import Array, number_or_none
from microwaveprop.base.constants import KT_PER_M_S, M_PER_MILE, ZERO_CELSIUS_K, celsius_from_f
from microwaveprop.base.errors import InputError, quoted
from microwaveprop.base.quantities import METRES, Datum
from microwaveprop.base.times import parse_time
from microwaveprop.inputs.readers import wyoming
from microwaveprop.inputs.readers.aligned import fill_blanks
from microwaveprop.inputs.readers.ascents import find_ascents
from microwaveprop.inputs.readers.igra import is_igra, parse_igra
from microwaveprop.inputs.readers.stations import is_station_id, make_station
from microwaveprop.inputs.readers.table import Row, RowError, Table
from microwaveprop.inputs.readers.text import (
    MAX_FILE_BYTES,
    decode,
    parse_json,
    read_bytes,
    unpacked,
)
from microwaveprop.science.weather.observed import Sounding, station_id

_MAX_BYTES = 20_000_000  # does not apply to IGRA2, which holds years in one file
_IEM_KEYS = ("pres", "hght", "tmpc", "dwpc", "drct", "sknt")
_COLUMNS = {
    "pressure": "pres,p,press,level",
    "height": "hght,geopotential height,z,alt,altitude",
    "temperature": "temp,tmpc,t",
    "dewpoint": "dew point,dew point temperature,dewpoint temperature,dwpt,dwpc,td",
    "direction": "wind direction,drct,wdir",
    "speed": "wind speed,sknt,wspd,sped",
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
_SUMMARIES = ("total", "totals", "sum", "mean", "average")
_MISSING_BELOW = -990  # -999 and -9999


def read_soundings(path: Path) -> list[Sounding]:
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        data = _unzipped(data, str(path))
    if not is_igra(decode(data[:100], str(path))):
        data = unpacked(data, str(path), _MAX_BYTES)
    return parse_soundings(decode(data, str(path)), str(path))


def _unzipped(data: bytes, name: str) -> bytes:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [each for each in archive.namelist() if not re.search("/$|^__MACOSX", each)]
            if len(files) != 1:
                raise InputError(
                    f"{name} is a workbook or an archive of several files; "
                    "save it as CSV, or unpack it."
                )
            with archive.open(files[0]) as file:
                return unpacked(file.read(MAX_FILE_BYTES + 1), name)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError):
        raise InputError(f"{name} is cut short, damaged or locked, and does not unpack.") from None


def parse_soundings(text: str, name: str) -> list[Sounding]:
    if is_igra(text):
        return parse_igra(text, name)
    if text.lstrip().startswith("{") or '"profiles":' in text[:1000]:
        return parse_iem_soundings(text, name)
    try:
        if "%RAW%" in text.upper():
            return [_spc(part) for part in text.upper().split("%END%") if "%RAW%" in part]
        if "SNPARM" in text.upper():
            return _bufkit(text.upper())
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{name} has a sounding that is cut short or damaged.") from None
    titled = [
        replace(
            found,
            station=section.station or found.station,
            valid_time=section.time,
            site=section.site or found.site,
        )
        for section in wyoming.sections(text, name)
        for found in _table(section.table, name)
    ]
    return titled or _table(text, name)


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
        # Drop the surface time series, which may stand anywhere in the file.
        block = block.partition("STN YYMMDD")[0]
        head = dict(re.findall(r"(\w+)\s*=\s*(\S+)", block))
        name = block.partition("STNM")[0].strip() or head["STNM"]
        numbers = block[block.rindex(names[-1]) + len(names[-1]) :].split()
        levels = _levels(np.array(numbers, float).reshape(-1, len(names))[:, order])
        site = make_station(name, head["SLAT"], head["SLON"], head["SELV"])
        time = _short_time(head["TIME"])
        found.append(Sounding(site and site.id, time, levels, site, forecast=True))
    return found


def _table(text: str, name: str) -> list[Sounding]:
    table, rows, notes = _rows(text, name)
    levels = _in_our_units(table, rows)
    times, time_notes = _times(rows)
    stations, station_notes = _stations(rows)
    # Wyoming's files name no station, but people put it in the file's name.
    in_name = re.findall(r"(?<![A-Za-z0-9])[A-Z]{3,4}(?![A-Za-z0-9])", Path(name).stem)
    found = []
    for ascent in find_ascents(stations, times, levels[:, 0]):
        station, first = ascent.station or next(iter(in_name), ""), rows[ascent.rows[0]]
        found.append(
            Sounding(
                station_id(station) if is_station_id(station) else None,
                ascent.time,
                levels[ascent.rows],
                make_station(station, first.degrees("lat"), first.degrees("lon"), None),
                notes=(*notes, *station_notes, *time_notes),
            )
        )
    return found


def _rows(text: str, name: str) -> tuple[Table, list[Row], list[str]]:
    """The table, its rows of levels, and what is not used."""
    columns, required = _COLUMNS | _EXTRAS, list(_COLUMNS)[:4]
    table, unplaced = Table(text, name, columns, required), list[int]()
    if table.separator == " ":
        text, unplaced = fill_blanks(text, len(table.headings.texts))
        table = Table(text, name, columns, required)
    table.refuse_doubled()
    notes = list(filter(None, [table.unused_note()]))
    if table.headings.datum("height") is Datum.GROUND:
        notes.append("The heights are above ground, so the ground's own elevation is not known.")
    rows, doubtful = [], set(unplaced)
    for row in table:
        if not re.search(r"\d", row.text("pressure") + row.text("height")):
            continue
        if row.text("station").lower() in _SUMMARIES:
            notes.append(f"The row of {quoted(row.text('station'))} is no level, and is left out.")
        elif row.line not in doubtful:
            rows.append(row)
        elif row.text("temperature"):
            notes.append(
                f"The row that begins {quoted(row.cells[0])} is left out: it is short, "
                "and its spacing does not show which cells are blank."
            )
    return table, rows, notes


def _in_our_units(table: Table, rows: list[Row]) -> Array:
    hpa, metres, per_m_s = (
        units.get(table.unit(column, units), usual)
        for column, units, usual in (
            ("pressure", _HPA, 1),
            ("height", METRES, 1),
            ("speed", _PER_M_S, KT_PER_M_S),
        )
    )
    levels = _levels([[row.number(column) for column in _COLUMNS] for row in rows], per_m_s)
    levels[:, :2] *= (hpa, metres)
    for at, column in ((2, "temperature"), (3, "dewpoint")):
        scale = table.unit(column, _TEMPERATURES)[-1:]
        if scale == "f":
            levels[:, at] = celsius_from_f(levels[:, at])
        levels[:, at] -= ZERO_CELSIUS_K * (scale == "k")
    return levels


def _stations(rows: list[Row]) -> tuple[list[str], list[str]]:
    """Each row's station. A garbled name on one row alone does not start another ascent."""
    written = [unicodedata.normalize("NFKC", row.text("station")).strip(" .") for row in rows]
    counts = Counter(written)
    odd = [text for text in counts if text and not is_station_id(text)]
    strays = {text for text in odd if counts[text] == 1}
    notes = [f"{quoted(text)} is not a station's code, such as KOUN." for text in odd[:1]]
    return ["" if text in strays else station_id(text) for text in written], notes


def _times(rows: list[Row]) -> tuple[list[datetime | None], list[str]]:
    """Each row's time, and a note on the first that cannot be read. Such rows are still used."""
    known: dict[str, datetime | None] = {"": None}
    notes = []
    for row in rows:
        if (text := row.text("time")) in known:
            continue
        known[text] = None
        if not re.search(r"[-/. ]\w+,?[-/. ]|\d{8}", text):  # such as seconds since the launch
            notes.append(f"The time {quoted(text)} has no date, so it is not used.")
            continue
        try:
            known[text] = row.time("time")
        except RowError as error:
            notes.append(f"On line {error.line}, {error.reason}, so it is not used.")
    return [known[row.text("time")] for row in rows], notes[:1]
