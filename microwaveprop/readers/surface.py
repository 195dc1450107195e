"""Surface reports: the Aviation Weather Center's METAR cache, and IEM's asos.py."""

import re
from dataclasses import dataclass, field

from microwaveprop.physics.constants import HPA_PER_INHG, KT_PER_M_S, MM_PER_INCH, celsius_from_f
from microwaveprop.readers.stations import is_station_id, make_station
from microwaveprop.readers.table import Row, RowError, Table
from microwaveprop.weather.observed import Report, Station, station_id

_COLUMNS = {
    "station": "station_id",
    "time": "valid,observation_time",
    "metar": "raw_text",
    "lat": "latitude",
    "lon": "longitude",
    "elevation": "",
    "wind": "sknt,wind_speed_kt",
    "altimeter": "alti,altim_in_hg",
    "pressure": "mslp,sea_level_pressure_mb",
    "rain": "p01i,precip_in",
    "sky": "sky_cover,skyc1,skyc2,skyc3,skyc4",
    **dict.fromkeys(("tmpf", "dwpf", "temp_c", "dewpoint_c"), ""),
}
# Cover that scores as the category does.
_COVER_PCT = {"FEW": 19, "SCT": 44, "BKN": 75, "OVC": 100, "OVX": 100, "VV": 100} | dict.fromkeys(
    ("CLR", "SKC", "NSC", "NCD", "CAVOK"), 0
)
_POSSIBLE = {
    "temperature_c": (-70, 58),
    "dewpoint_c": (-75, 36),
    "wind_kt": (0, 180),
    "sea_level_pressure_hpa": (870, 1085),
    "altimeter_hpa": (870, 1085),
    "rain_mm_h": (0, 320),
}
_TRACE_INCH = 0.0001
_ROUNDING_C = 1.0  # whole degrees can put the dewpoint this far above the temperature


@dataclass
class SurfaceReports:
    reports: list[Report] = field(default_factory=list)
    stations: list[Station] = field(default_factory=list)
    rejected: list[str] = field(default_factory=list)  # a reason for each row or value


def parse_reports(text: str, name: str) -> SurfaceReports:
    found = SurfaceReports()
    for row in Table(text, name, _COLUMNS, ("station", "time")):
        try:
            if not is_station_id(row.text("station")):
                raise row.error("the station has no usable name")
            report = Report(station_id(row.text("station")), row.time("time"), **_values(row))
            position = map(row.number, ("lat", "lon", "elevation"))
            station = make_station(report.station, *position)
        except RowError as error:
            found.rejected.append(str(error))
            continue
        impossible = _impossible(report)
        found.rejected += [str(row.error(f"the {value} is impossible")) for value in impossible]
        found.reports.append(report._replace(**dict.fromkeys(impossible)))  # type: ignore[arg-type]
        found.stations += [station] if station else []
    return found


def _values(row: Row) -> dict[str, float | None]:
    def scaled(column: str, factor: float) -> float | None:
        value = _TRACE_INCH if row.text(column).upper() == "T" else row.number(column)
        return None if value is None else round(value * factor, 3)

    def celsius(column: str, column_f: str) -> float | None:
        value = row.number(column_f)
        return row.number(column) if value is None else round(celsius_from_f(value), 2)

    raw = row.text("metar")
    covers = [_COVER_PCT[sky] for sky in map(str.upper, row.texts("sky")) if sky in _COVER_PCT]
    values = {
        "temperature_c": celsius("temp_c", "tmpf"),
        "dewpoint_c": celsius("dewpoint_c", "dwpf"),
        "wind_kt": row.number("wind"),
        "cloud_pct": max(covers) if covers else _cover_in(raw),  # a clear sky shows only there
        "sea_level_pressure_hpa": row.number("pressure"),
        "altimeter_hpa": scaled("altimeter", HPA_PER_INHG),
        "rain_mm_h": scaled("rain", MM_PER_INCH),
    }
    decoded = any(column in row.table.places for column in ("tmpf", "temp_c"))
    return values if decoded else values | _decode_metar(raw)


def _cover_in(raw: str) -> float | None:
    observed = re.split(r" (?:RMK|TEMPO|BECMG)\b", raw)[0]
    groups = re.findall(rf"\b({'|'.join(_COVER_PCT)})(?:\b|\d{{3}})", observed)
    return max((_COVER_PCT[group] for group in groups), default=None)


def _decode_metar(raw: str) -> dict[str, float]:
    """For replies with no decoded columns (WMO FM 15, with the US remarks of FMH-1)."""
    values: dict[str, float] = {}
    names = ("temperature_c", "dewpoint_c")
    if match := re.search(r" (M?\d\d)/(M?\d\d)?(?= |$)", raw):
        pairs = zip(names, match.groups(), strict=True)
        values |= {name: float(text.replace("M", "-")) for name, text in pairs if text}
    if match := re.search(r" T([01]\d{3})([01]\d{3})\b", raw):
        pairs = zip(names, match.groups(), strict=True)
        values |= {name: int(text[1:]) / (-10 if text[0] == "1" else 10) for name, text in pairs}
    if match := re.search(r" (?:\d{3}|VRB)(\d{2,3})(?:G\d+)?(KT|MPS)\b", raw):
        values["wind_kt"] = int(match[1]) * (1 if match[2] == "KT" else KT_PER_M_S)
    if match := re.search(r" ([AQ])(\d{4})\b", raw):
        values["altimeter_hpa"] = int(match[2]) * (HPA_PER_INHG / 100 if match[1] == "A" else 1)
    if match := re.search(r" SLP(\d{3})\b", raw):
        values["sea_level_pressure_hpa"] = int(match[1]) / 10 + (900 if match[1] > "600" else 1000)
    return values


def _impossible(report: Report) -> list[str]:
    names = [
        name
        for name, (low, high) in _POSSIBLE.items()
        if (value := getattr(report, name)) is not None and not low <= value <= high
    ]
    air, dew = report.temperature_c, report.dewpoint_c
    if (
        air is not None
        and dew is not None
        and dew > air + _ROUNDING_C
        and "temperature_c" not in names
    ):
        names.append("dewpoint_c")
    return list(dict.fromkeys(names))
