"""Made-up observations, laid out as their services lay them out and read by the same code.

The made-up truth runs an hour ahead of the made-up model, so that there is something to correct.
"""

import json
import shutil
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import numpy as np
from PIL import Image

from microwaveprop.base import clock
from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import KT_PER_M_S, MM_PER_INCH
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, MINUTE, floor_time, iso
from microwaveprop.demo.cycles import GRID, surface_fields
from microwaveprop.demo.grib import write_grib
from microwaveprop.demo.landscape import land_share
from microwaveprop.demo.soundings import seed_scorecard, write_soundings
from microwaveprop.demo.weather import TRUTH_AHEAD, MadeUpWeather
from microwaveprop.ingest.observations.ingest import Ingested, Request, ingest
from microwaveprop.ingest.observations.surface import save_reports
from microwaveprop.inputs.readers.surface import parse_reports
from microwaveprop.inputs.sources import iem, radar, rtma, solar
from microwaveprop.present.formats.files import publish
from microwaveprop.present.maps.tiles import paletted_png
from microwaveprop.science.weather.hours import DEMO_STATIONS
from microwaveprop.store import observations


def ingest_made_up(source: str, request: Request) -> Ingested:
    time = request.time or clock.now()
    if source == "snmp":
        return _store_link(request, time)
    if source == "asos":
        return save_reports(request, parse_reports(metar_cache(time), "The made-up reports"))
    if source == "raob":
        seed_scorecard(request)
        write_soundings(request.settings, time)
        request = replace(request, time=time)  # the one file would answer for every due launch
    elif source in _WRITERS:
        _WRITERS[source](request, time)
    return ingest(source, request)


def _truth(lat: Array, lon: Array, time: datetime) -> MadeUpWeather:
    return MadeUpWeather(lat, lon, time + TRUTH_AHEAD)


def _rtma(request: Request, time: datetime) -> None:
    time, root = floor_time(time, rtma.STEP), Path(request.settings.rtma_url)
    if not (path := root / rtma.file_keys(time)[0]).exists():
        shutil.rmtree(root, ignore_errors=True)
        write_grib(path, GRID, surface_fields(_truth(*GRID.points, time)), time, 0)


def metar_cache(time: datetime, count: int = 900) -> str:
    dice = np.random.default_rng(7)
    lat, lon = dice.uniform((25.5, -124), (49, -67), (3 * count, 2)).T
    ashore = np.flatnonzero(land_share(lat, lon) > 0.9)[:count]
    lat, lon = lat[ashore], lon[ashore]
    truth = _truth(lat, lon, time)
    skies = np.array(["CLR", "FEW", "SCT", "BKN", "OVC"])
    columns = {
        "station_id": [f"{DEMO_STATIONS}{n}" for n in range(len(lat))],
        "observation_time": [iso(floor_time(time, 10 * MINUTE))] * len(lat),
        "latitude": lat.round(3),
        "longitude": lon.round(3),
        "elevation_m": truth.elevation_m.round(),
        "temp_c": truth.temperature_c.round(1),
        "dewpoint_c": (truth.dewpoint_c - dice.uniform(0, 0.8, len(lat))).round(1),
        "wind_speed_kt": (np.hypot(truth.u_m_s, truth.v_m_s) * KT_PER_M_S).round(),
        "sea_level_pressure_mb": truth.sea_level_hpa.round(1),
        "sky_cover": skies[np.searchsorted((6, 25, 50, 87), truth.cloud_pct)],
    }
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def _radar(request: Request, time: datetime) -> None:
    time, root = floor_time(time, 5 * MINUTE), Path(request.settings.iem_url)
    if (path := root / radar.frame_key(time)).exists():
        return
    (width, height), step = radar.SIZES[0], 40
    rows, columns = np.mgrid[step // 2 : height : step, step // 2 : width : step] * radar.PIXEL_DEG
    truth = _truth(radar.FIRST_LAT - rows.ravel(), radar.FIRST_LON + columns.ravel(), time)
    dbz = 10 * np.log10(200 * (4 * truth.rain_mm_h) ** 1.6 + 1e-9)
    index = np.where(dbz > 5, 2 * (dbz + 32.5), 0).astype(np.uint8).reshape(rows.shape)
    pixels = np.asarray(Image.fromarray(index).resize((width, height), Image.Resampling.BILINEAR))
    greys = np.column_stack([*[np.arange(256)] * 3, np.full(256, 255)]).astype(np.uint8)
    shutil.rmtree(root / "archive", ignore_errors=True)
    publish(path, paletted_png(pixels, greys))


def _iemre(request: Request, time: datetime) -> None:
    place = request.place
    at = CONUS.centre(CONUS.cell_at(*((place.lat, place.lon) if place else (32.5, -97))))
    hours = []
    for moment in (floor_time(time, 24 * HOUR) + n * HOUR for n in range(24)):
        truth = _truth(np.array(at[:1]), np.array(at[1:]), moment)
        values = {
            "air_temp_f": truth.temperature_c * 1.8 + 32,
            "dew_point_f": truth.dewpoint_c * 1.8 + 32,
            "skyc_%": truth.cloud_pct,
            "uwnd_mps": truth.u_m_s,
            "vwnd_mps": truth.v_m_s,
            "hourly_precip_in": truth.rain_mm_h / MM_PER_INCH,
        }
        hours.append(
            {"valid_utc": iso(moment)} | {k: round(v.item(), 2) for k, v in values.items()}
        )
    publish(Path(request.settings.iem_url) / iem.IEMRE_KEY, json.dumps({"data": hours}).encode())


def _solar(request: Request, time: datetime) -> None:
    lines = []
    for day in (time - n * 24 * HOUR for n in range(30, -1, -1)):
        flux = round(140 + 25 * np.sin(day.toordinal() * 2 * np.pi / 27), 1)
        lines.append(
            f"{day:%Y %m %d} 0 0 0 0 {'2.0 ' * 8}{'7 ' * 9}{flux - 30:.0f} {flux} {flux} 0\n"
        )
    for key in (solar.RECENT_KEY, solar.ALL_KEY):
        publish(Path(request.settings.solar_url) / key, "".join(lines).encode())


def _store_link(request: Request, time: datetime) -> Ingested:
    """Store samples of a link near Dallas that fades around dawn. There is no radio to poll."""
    link = {"link": "Demo link", "lat": 33.2, "lon": -96.5, "up": True, "frequency_ghz": 11.2}
    moments = [floor_time(time, 5 * MINUTE), *(floor_time(time) - n * HOUR for n in range(1, 48))]
    samples = [
        link | {"time": at, "rx_dbm": round(-45 - 7 * np.exp(-((at.hour - 11.5) ** 2) / 3), 1)}
        for at in moments
    ]
    with request.database.writing() as tx:
        new = observations.save_link_samples(tx, samples)
    return Ingested(what="Link samples", read=len(samples), new=new)


_WRITERS = {"rtma": _rtma, "nexrad": _radar, "iemre": _iemre, "solar": _solar}
