"""The Iowa Environmental Mesonet: surface history, soundings, station tables and its reanalysis."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any

from microwaveprop.base import clock
from microwaveprop.base.arrays import number_or_none
from microwaveprop.base.constants import MM_PER_INCH, celsius_from_f
from microwaveprop.base.errors import InputError
from microwaveprop.base.times import MINUTE, iso, parse_time
from microwaveprop.inputs.readers.soundings import parse_iem_soundings
from microwaveprop.inputs.readers.stations import parse_stations
from microwaveprop.inputs.readers.surface import SurfaceReports, parse_reports
from microwaveprop.inputs.readers.text import parse_json
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.metar import CURRENT, if_current
from microwaveprop.inputs.sources.replies import Pace, fetch_text
from microwaveprop.science.weather.observed import Sounding, Station

ASOS_KEY = "cgi-bin/request/asos.py"
RAOB_KEY = "json/raob.py"
IEMRE_KEY = "iemre/hourly.py"
RAOB_STATIONS_KEY = "api/1/network/RAOB.json"
ASOS_STATIONS_KEY = "geojson/network.py"
_asos_pace = Pace(1.0)  # as the service asks


def surface_history(
    settings: Settings, start: datetime, end: datetime, stations: Sequence[str] = ()
) -> SurfaceReports:
    """Routine and special reports of these stations, or of the whole world for up to a day."""
    query: dict[str, str | list[str]] = {"sts": iso(start), "ets": iso(end), "report_type": "3,4"}
    query |= {"latlon": "yes", "elev": "yes"} | ({"station": list(stations)} if stations else {})
    return fetch_text(settings, "iem_url", ASOS_KEY, _whole_reports, query, _asos_pace)


def current_reports(settings: Settings, stations: Sequence[str] = ()) -> SurfaceReports:
    now = clock.now()
    return if_current(
        surface_history(settings, now - CURRENT, now + 5 * MINUTE, stations), "asos.py"
    )


def _whole_reports(text: str, name: str) -> SurfaceReports:
    if not text.endswith("\n"):
        raise InputError(f"{name} is cut short.")
    return parse_reports(text, name)


def soundings(settings: Settings, time: datetime, station: str | None = None) -> list[Sounding]:
    query = {"ts": f"{time:%Y%m%d%H%M}"} | ({"station": station} if station else {})
    return fetch_text(settings, "iem_url", RAOB_KEY, parse_iem_soundings, query)


def sounding_stations(settings: Settings) -> list[Station]:
    return fetch_text(settings, "iem_url", RAOB_STATIONS_KEY, parse_stations)


def surface_stations(settings: Settings) -> list[Station]:
    return fetch_text(settings, "iem_url", ASOS_STATIONS_KEY, parse_stations, {"network": "AZOS"})


def reanalysis(settings: Settings, lat: float, lon: float, day: date) -> list[dict[str, Any]]:
    query = {"date": day.isoformat(), "lat": f"{lat:.4f}", "lon": f"{lon:.4f}", "tz": "UTC"}
    return fetch_text(settings, "iem_url", IEMRE_KEY, parse_reanalysis, query)


def parse_reanalysis(text: str, name: str) -> list[dict[str, Any]]:
    def hour(entry: dict[str, Any]) -> dict[str, Any]:
        values = {key: number_or_none(value) for key, value in entry.items()}

        def celsius(key: str) -> float | None:
            return None if (f := values.get(key)) is None else round(celsius_from_f(f), 2)

        inches = values.get("hourly_precip_in")
        return {
            "time": parse_time(entry["valid_utc"]),
            "temperature_c": celsius("air_temp_f"),
            "dewpoint_c": celsius("dew_point_f"),
            "soil_temperature_c": celsius("soil4t_f"),
            "cloud_pct": values.get("skyc_%"),
            "u_m_s": values.get("uwnd_mps"),
            "v_m_s": values.get("vwnd_mps"),
            "rain_mm_h": None if inches is None else round(inches * MM_PER_INCH, 3),
        }

    try:
        return [hour(entry) for entry in parse_json(text, name)["data"]]
    except (AttributeError, LookupError, TypeError):
        raise InputError(f"{name} is not IEMRE's hourly data.") from None
