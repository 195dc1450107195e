"""Observations, as the sources give them and the store keeps them."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from microwaveprop.base.arrays import Array


class Station(NamedTuple):
    id: str
    lat: float
    lon: float
    elevation_m: float | None = None
    name: str | None = None


class Report(NamedTuple):
    station: str
    time: datetime
    temperature_c: float | None = None
    dewpoint_c: float | None = None
    wind_kt: float | None = None
    cloud_pct: float | None = None
    sea_level_pressure_hpa: float | None = None
    altimeter_hpa: float | None = None
    rain_mm_h: float | None = None


@dataclass(frozen=True)
class Sounding:
    """`levels` has rows of pressure (hPa), height above sea level (m), temperature and dewpoint
    (°C), and the wind's direction (degrees) and speed (m/s); NaN where one is missing."""

    station: str | None
    valid_time: datetime | None
    levels: Array
    site: Station | None = None
    forecast: bool = False  # true for a model's column, false for a balloon's
    notes: tuple[str, ...] = ()  # what its reader did not use


def station_id(text: str) -> str:
    """The ICAO form: some services drop the K of stations in the continental US."""
    text = text.strip().upper()
    return f"K{text}" if len(text) == 3 else text
