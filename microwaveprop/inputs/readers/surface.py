"""Surface reports: the Aviation Weather Center's METAR cache, IEM's asos.py, and raw METARs."""

import re
from dataclasses import dataclass, field
from datetime import datetime

from microwaveprop.base import clock
from microwaveprop.base.constants import HPA_PER_INHG, MM_PER_INCH, celsius_from_f
from microwaveprop.base.times import label
from microwaveprop.inputs.readers import metar
from microwaveprop.inputs.readers.stations import is_station_id, make_station
from microwaveprop.inputs.readers.table import Row, RowError, Table
from microwaveprop.science.weather.observed import Report, Station, station_id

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
# For each sky category, a cloud cover in percent that gets the same score.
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
    notes: list[str] = field(default_factory=list)  # what was assumed, or not used

    def add(self, report: Report, name: str, line: int) -> None:
        """Add a report, leaving out its impossible values and listing them in `rejected`."""
        impossible = _impossible(report)
        self.rejected += [str(RowError(name, line, f"the {v} is impossible")) for v in impossible]
        self.reports.append(report._replace(**dict.fromkeys(impossible)))  # type: ignore[arg-type]


def parse_reports(text: str, name: str) -> SurfaceReports:
    found = SurfaceReports()
    table = Table(text, name, _COLUMNS, ("station", "time"))
    table.refuse_doubled(told_apart=("sky",))
    found.notes += filter(None, [table.unused_note()])
    for row in table:
        try:
            if not is_station_id(row.text("station")):
                raise row.error("the station has no usable name")
            report = Report(station_id(row.text("station")), row.time("time"), **_values(row))
            position = row.degrees("lat"), row.degrees("lon"), row.number("elevation")
            station = make_station(report.station, *position)
        except RowError as error:
            found.rejected.append(str(error))
            continue
        found.add(report, name, row.line)
        found.stations += [station] if station else []
    return found


def parse_raw_reports(text: str, name: str, near: datetime | None) -> SurfaceReports:
    """Parse raw METARs, which name no month.

    The month comes from the date written before a report, or else from `near`, or else is the
    latest possible.
    """
    found, assumed = SurfaceReports(), []
    raws, others = metar.split_reports(text)
    for raw in raws:
        moment = raw.stamp or near
        time = raw.time_near(moment) if moment else raw.last_time(clock.now())
        values = {} if raw.is_forecast else metar.decode(raw.text)
        if time is None or not values:
            reason = "it holds no observation" if time else "its day or time does not exist"
            found.rejected.append(str(RowError(name, raw.line, reason)))
            continue
        found.add(
            Report(raw.station, time, cloud_pct=_cover_in(raw.text), **values), name, raw.line
        )
        assumed += [] if raw.stamp else [time]
    if raws:
        found.rejected += [str(RowError(name, line, "it is not a METAR")) for line in others]
    if assumed:
        source = "by --time" if near else "as late as they can be, for lack of --time"
        found.notes.append(
            f"METARs name no month, so these are dated {source}: "
            f"{label(min(assumed))} to {label(max(assumed))}."
        )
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
        # A clear sky shows only in the raw report.
        "cloud_pct": max(covers) if covers else _cover_in(raw),
        "sea_level_pressure_hpa": row.number("pressure"),
        "altimeter_hpa": scaled("altimeter", HPA_PER_INHG),
        "rain_mm_h": scaled("rain", MM_PER_INCH),
    }
    decoded = any(column in row.table.places for column in ("tmpf", "temp_c"))
    return values if decoded else values | metar.decode(raw)


def _cover_in(raw: str) -> float | None:
    observed = re.split(r" (?:RMK|TEMPO|BECMG)\b", raw)[0]
    groups = re.findall(rf"\b({'|'.join(_COVER_PCT)})(?:\b|\d{{3}})", observed)
    return max((_COVER_PCT[group] for group in groups), default=None)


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
