"""Soundings in the text format of NOAA's Integrated Global Radiosonde Archive, version 2."""

import re
from datetime import UTC, datetime

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import InputError
from microwaveprop.science.atmosphere import moisture
from microwaveprop.science.weather.observed import Sounding, Station

_HEADER = re.compile(r"^#[A-Z0-9]{11} \d{4} ", re.MULTILINE)
_MISSING = (-9999, -8888)  # the second was removed by quality control
_UNKNOWN_HOUR = 99
# The columns of a level: pressure, height, temperature, relative humidity, dewpoint depression, and
# the wind's direction and speed. Each has its start, its end and the factor to our unit.
_COLUMNS = (
    (9, 15, 0.01),
    (16, 21, 1),
    (22, 27, 0.1),
    (28, 33, 0.1),
    (34, 39, 0.1),
    (40, 45, 1),
    (46, 51, 0.1),
)


def is_igra(text: str) -> bool:
    return _HEADER.match(text.lstrip()) is not None


def parse_igra(text: str, name: str) -> list[Sounding]:
    if not is_igra(text):
        raise InputError(f"{name} is not a file of IGRA2 soundings.")
    found = []
    for block in text.split("#")[1:]:
        header, *lines = block.rstrip().splitlines() or [""]
        try:
            found.append(_sounding(header, lines))
        except ValueError:
            raise InputError(
                f"{name} has a sounding that is cut short or damaged: number {len(found) + 1}."
            ) from None
    return found


def _sounding(header: str, lines: list[str]) -> Sounding:
    station = header[:11]
    year, month, day, hour = map(int, header[12:25].split())
    if len(lines) != int(header[31:35]):
        raise ValueError("levels are missing")
    time = None if hour == _UNKNOWN_HOUR else datetime(year, month, day, hour, tzinfo=UTC)
    site = Station(station, int(header[54:61]) / 1e4, int(header[62:70]) / 1e4)
    return Sounding(station, time, _levels(lines), site)


def _levels(lines: list[str]) -> Array:
    rows = [[int(line[start:end]) for start, end, _ in _COLUMNS] for line in lines]
    values = np.array(rows, float).reshape(-1, len(_COLUMNS))
    values[np.isin(values, _MISSING)] = np.nan
    values *= [unit for _, _, unit in _COLUMNS]
    pressure_hpa, height_m, temperature_c, humidity_pct, depression_k, *wind = values.T
    # Older soundings give the relative humidity alone.
    vapour_hpa = moisture.vapour_from_relative_hpa(humidity_pct, temperature_c)
    dewpoint_c = np.where(
        np.isnan(depression_k), moisture.dewpoint_c(vapour_hpa), temperature_c - depression_k
    )
    return np.column_stack([pressure_hpa, height_m, temperature_c, dewpoint_c, *wind])
