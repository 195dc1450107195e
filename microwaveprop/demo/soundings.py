"""Made-up soundings, and a few days of made-up forecasts for the scorecard to judge."""

import json
from datetime import datetime
from pathlib import Path

import numpy as np

from microwaveprop.base import clock
from microwaveprop.base.times import HOUR, floor_time, iso
from microwaveprop.demo.cycles import HEIGHTS_M
from microwaveprop.demo.weather import TRUTH_AHEAD, MadeUpWeather
from microwaveprop.ingest.model_columns import column_row
from microwaveprop.ingest.observations.ingest import Request
from microwaveprop.ingest.observations.soundings import save_soundings
from microwaveprop.inputs.readers.soundings import parse_iem_soundings
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources import iem
from microwaveprop.present.formats.files import publish
from microwaveprop.science.atmosphere.analysis import analyse
from microwaveprop.science.atmosphere.duct_signs import duct_signs
from microwaveprop.science.atmosphere.moisture import dewpoint_c
from microwaveprop.science.weather.hours import DEMO_MODEL, DEMO_STATIONS
from microwaveprop.store import soundings

_LAT, _LON = np.array(
    [
        *((32.8, -117.3), (34.7, -120.6), (37.7, -122.3), (27.8, -97.4), (30.1, -93.2)),
        *((30.3, -89.8), (27.7, -82.4), (32.8, -97.3), (35.2, -97.4), (39.1, -95.6)),
        *((36.2, -86.6), (32.9, -80.0), (39.0, -77.5), (44.8, -93.6), (40.8, -112.0)),
    ]
).T
_NAMES = [f"{DEMO_STATIONS}{n}" for n in range(len(_LAT))]
_BALLOON_M = np.concatenate([np.arange(0, 1500, 50), np.arange(1500, 9001, 500)])
_LAUNCH = 12 * HOUR


def _reply(time: datetime) -> str:
    truth = MadeUpWeather(_LAT, _LON, time + TRUTH_AHEAD)
    air = truth.aloft(_BALLOON_M)
    values = (air.pressure_hpa, air.height_m + truth.elevation_m, air.temperature_c)
    table = np.stack([*values, dewpoint_c(air.vapour_hpa)]).round(1).T.tolist()
    keys = ("pres", "hght", "tmpc", "dwpc")
    profiles = [
        {
            "station": name,
            "valid": iso(time),
            "profile": [dict(zip(keys, row, strict=True)) for row in rows],
        }
        for name, rows in zip(_NAMES, table, strict=True)
    ]
    return json.dumps({"profiles": profiles})


def write_soundings(settings: Settings, time: datetime) -> None:
    sites = zip(_NAMES, _LAT, _LON, strict=True)
    table = [{"id": name, "name": "Made up", "lat": lat, "lon": lon} for name, lat, lon in sites]
    publish(Path(settings.iem_url) / iem.RAOB_STATIONS_KEY, json.dumps({"data": table}).encode())
    publish(Path(settings.iem_url) / iem.RAOB_KEY, _reply(floor_time(time, _LAUNCH)).encode())


def seed_scorecard(request: Request) -> None:
    """Four days of history, in which the forecast's timing slips as the lead grows."""
    launches = [floor_time(clock.now(), _LAUNCH) - n * _LAUNCH for n in range(1, 9)]
    with request.database.reading() as tx:
        missing = [time for time in launches if not soundings.count_at(tx, time)]
    for time in missing:
        rows = []
        for lead_h in (0, 3, 6, 12, 18):
            air = MadeUpWeather(_LAT, _LON, time - lead_h * HOUR / 4).aloft(HEIGHTS_M)
            forecast = analyse(air) | duct_signs(air.height_m, air.refractivity_n)
            rows += [column_row(name, time, lead_h, forecast, at) for at, name in enumerate(_NAMES)]
        with request.database.writing() as tx:
            soundings.save_columns(
                tx, [row | {"model": DEMO_MODEL, "levels": "native"} for row in rows]
            )
        save_soundings(request, parse_iem_soundings(_reply(time), "The demo"))
