"""Logs kept in a spreadsheet."""

import re
from contextlib import suppress
from itertools import product
from unicodedata import normalize

from microwaveprop.base.errors import InputError
from microwaveprop.inputs.readers.headings import Headings, listed
from microwaveprop.inputs.readers.logs.records import (
    Records,
    Skipped,
    Unused,
    note_unused,
    record_of,
    unless_short_wave,
)
from microwaveprop.inputs.readers.table import NoHeaderError, RowError, Table

_OURS = ("my", "mine", "own", "our", "home", "sent", "tx", "from", "rover", "operator")
_THEIRS = ("their", "his", "other", "dx", "rcvd", "recd", "received", "rx", "to", "worked")
_GRID = (
    "grid",
    "gridsquare",
    "grid square",
    "locator",
    "loc",
    "grid locator",
    "qth locator",
    "qra",
    "wwl",
    "maidenhead",
)
_CALL = ("call", "callsign", "call sign")


def _headings(nouns: tuple[str, ...], sides: tuple[str, ...], *others: str) -> str:
    pairs = (f"{side} {noun},{noun} {side},{side}{noun}" for side, noun in product(sides, nouns))
    return ",".join([*others, *pairs])


_COLUMNS = {
    "date": "qso date,utc date",
    "day": "",  # the date, or the weekday if there is also a date column
    "time": "time on,utc,utc time,start time,qso time,datetime,date time,timestamp",
    "band": "",
    "frequency": "freq",
    "mode": "",
    "submode": "",
    "my_call": _headings(_CALL, _OURS, "station callsign", "station1", "from"),
    "operator": "",
    "my_grid": _headings(_GRID, _OURS, "grid1"),
    "call": _headings(_CALL, _THEIRS, *_CALL, "station2", "to"),
    "grid": _headings(_GRID, _THEIRS, *_GRID, "grid2"),
    "gridsquare_ext": "",
    "my_gridsquare_ext": "",
    "vucc_grids": "",
    "my_vucc_grids": "",
    "lat": _headings(("lat", "latitude"), _THEIRS, "latitude"),
    "lon": _headings(("lon", "long", "longitude"), _THEIRS, "long", "longitude"),
    "my_lat": _headings(("lat", "latitude"), _OURS),
    "my_lon": _headings(("lon", "long", "longitude"), _OURS),
    "propagation": "prop mode,prop,propmode,propagation mode,prop type,propagation type",
    "contest_id": "contest",
    "sat_name": "sat,satellite,satellite name,satname",
    "sat_mode": "satellite mode",
    "eme": "moon,moonbounce",
    "ms_shower": "meteor shower,shower,meteor scatter",
    "aircraft": "aircraft scatter",
    "repeater": "rpt,rptr,via repeater",
    "swl": "listener,heard only",
    "qso_complete": "complete,completed",
    "band_rx": "rx band",
    "freq_rx": "rx freq,rx frequency,frequency rx",
}
_ADIF_NAMES = {
    "frequency": "freq",
    "my_call": "station_callsign",
    "my_grid": "my_gridsquare",
    "grid": "gridsquare",
    "propagation": "prop_mode",
}
_COORDINATES = ("lat", "lon", "my_lat", "my_lon")
_SHORT_WAVE_M = frozenset(("160", "60", "40", "30", "20", "17", "15", "12"))
_CENTIMETRES = frozenset(("70", "33", "23", "13", "9"))


def read_table(text: str, name: str, unused: Unused) -> Records:
    try:
        table = Table(text, name, _COLUMNS, ("call", "grid"))
    except NoHeaderError as error:
        if not Headings(error.found, _COLUMNS).places.keys() >= {"call", "lat", "lon"}:
            raise
        table = Table(text, name, _COLUMNS, ("call", "lat", "lon"))
    table.refuse_doubled()
    spare = Headings(table.headings.unused, _COLUMNS)
    for column in ("call", "grid"):
        # In `Grid (A)` and `Grid (B)`, the brackets hold no unit.
        if table.headings.units.get(column) and column in spare.places:
            both = listed([_heading(table.headings, column), _heading(spare, column)])
            raise InputError(
                f"{name}: the headings {both} could each be the {column}; "
                f"call yours my_{column}, and the other station's {column}."
            )
    for heading in table.headings.unused:
        note_unused(unused, heading)
    for at in sorted(table.unheaded):
        note_unused(unused, f"column {at + 1}")
    return _records(table, unused)


def _heading(headings: Headings, column: str) -> str:
    return headings.texts[headings.places[column][0]]


def _records(table: Table, unused: Unused) -> Records:
    units = table.headings.units
    columns = [column for column in table.places if column not in ("date", "day", "time")]
    date = "date" if "date" in table.places else "day"
    if date == "date" and "day" in table.places:
        note_unused(unused, _heading(table.headings, "day"))
    for column in _COORDINATES:
        if units.get(column, "") not in ("", "deg", "degrees"):  # as in `lon (W)`
            columns.remove(column)
            note_unused(unused, _heading(table.headings, column))
    wavelengths = _wavelength_units({_band_figure(table, row.text("band")) for row in table})
    for row in table:
        try:
            time = row.time(date, "time")
        except RowError as error:
            yield Skipped(row.line, error.reason)
            continue
        cells = {column: row.text(column) for column in columns}
        for column in ("band", "band_rx", "frequency", "freq_rx"):
            if (value := cells.get(column, ""))[-1:].isdigit():
                if column.startswith("band"):
                    value = _band_figure(table, value)
                    unit = units[column] or wavelengths.get(value, "")
                else:
                    value, unit = _plain_figure(table, value), units[column]
                cells[column] = value + unit if unit else unless_short_wave(value)
        if "qso_complete" in cells:  # here "nil" and "?" are answers, and only a blank is missing
            cells["qso_complete"] = row.text("qso_complete", blanks=("",))
        fields = {_ADIF_NAMES.get(column, column): value for column, value in cells.items()}
        yield record_of(row.line, time, fields, unused)


def _plain_figure(table: Table, text: str) -> str:
    """A number without the exponent or the thousands separators that spreadsheets write."""
    if not re.fullmatch(r"[0-9]+([.,][0-9]+)?", text):
        with suppress(ValueError):
            return f"{table.to_number(normalize('NFKC', text)):.12g}"
    return text


def _band_figure(table: Table, text: str) -> str:
    """As `_plain_figure`, and with `6.0` as `6`. Three zeros stay, as they may be thousands."""
    return re.sub(r"[.,]00?$", "", _plain_figure(table, text))


def _wavelength_units(bands: set[str]) -> dict[str, str]:
    """The unit of each bare band number that is a wavelength, judged by the log's other bands."""
    units = dict.fromkeys([*_SHORT_WAVE_M, "6", "2"], "m")
    if bands & _SHORT_WAVE_M:  # without short-wave bands in the log, 80 and 10 are GHz
        units |= {"80": "m", "10": "m"}
    if not bands & {"1.2", "2.3", "3.4", "5.7"} or bands & units.keys():
        units |= {"1.25": "m", "1,25": "m"}
    if bands & {*units, "23"}:
        units |= dict.fromkeys(_CENTIMETRES, "cm")
        if bands & _CENTIMETRES:
            units["3"] = "cm"
    return units
