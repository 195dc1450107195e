"""A model's cycle, made up, in a folder laid out like NOAA's bucket."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from threading import Lock

import numpy as np

from microwaveprop.base import clock
from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import ZERO_CELSIUS_K
from microwaveprop.base.times import HOUR, floor_time
from microwaveprop.demo import world
from microwaveprop.demo.grib import LambertGrid, write_grib
from microwaveprop.demo.weather import MadeUpWeather
from microwaveprop.inputs.grib import fields
from microwaveprop.inputs.grib.fields import Field, Level
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Levels, Model
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.settings import Settings
from microwaveprop.science.atmosphere import moisture
from microwaveprop.science.atmosphere.profile import interpolate

GRID = LambertGrid()
# About where HRRR's lowest 18 levels lie.
HEIGHTS_M = np.array(
    [8, 33, 80, 160, 280, 440, 630, 840, 1080, 1350, 1660, 2010, 2400, 2830, 3300, 3800, 4300, 4850]
)
_writing = {name: Lock() for name in MODELS}


def write_cycle(
    settings: Settings,
    model: Model,
    cycle: datetime | None = None,
    progress: Callable[[int, int], None] | None = None,
    leads: Sequence[int] | None = None,
) -> datetime:
    """Write the cycle, by default the current one, in place of any earlier one."""
    root, leads = Path(settings.url_of(model)), leads or settings.plan_of(model).leads
    cycle = cycle or _current_cycle(settings, model, leads)
    write_hour = _write_gfs if model.is_worldwide else _write_hrrr
    hours = [*_borrowed(model, cycle, leads), *((cycle, lead) for lead in leads)]
    written = set()
    for done, (start, lead_h) in enumerate(hours, 1):
        aloft = start == cycle and lead_h in leads
        for path in write_hour(settings, model, start, lead_h, aloft):
            written |= {path, path.with_name(f"{path.name}.idx")}
        if progress:
            progress(done, len(hours))
    for old in {path for path in root.rglob("[!.]*") if path.is_file()} - written:
        old.unlink(missing_ok=True)
    return cycle


def keep_current(settings: Settings, model: Model) -> None:
    """Write the current cycle unless it is there."""
    leads = settings.plan_of(model).leads
    cycle = _current_cycle(settings, model, leads)
    with _writing[model.source]:
        if not all(Path(f"{_path(settings, model, cycle, lead)}.idx").exists() for lead in leads):
            write_cycle(settings, model, cycle)


def _current_cycle(settings: Settings, model: Model, leads: Sequence[int]) -> datetime:
    """The cycle to make up: this hour's for HRRR, and for GFS the newest that would have arrived."""
    every, now = settings.plan_of(model).every, clock.now()
    if model.is_worldwide:
        now -= model.usual_arrival(now, max(leads)) - now
    cycle = floor_time(now, every)
    while model.last_lead_h(cycle) < max(leads):
        cycle -= every
    return cycle


def _borrowed(model: Model, cycle: datetime, leads: Sequence[int]) -> list[tuple[datetime, int]]:
    """The other cycles and leads from which these hours take their rain and earlier pressure."""
    found = [] if model.has_rain_rate else [(cycle - HOUR, 1)]
    for earlier in (cycle + (lead - 3) * HOUR for lead in leads if lead - 3 not in leads):
        its_cycle = min(cycle, floor_time(earlier, model.every))
        found.append((its_cycle, (earlier - its_cycle) // HOUR))
    return found


def _path(settings: Settings, model: Model, cycle: datetime, lead_h: int, file: str = "") -> Path:
    named = replace(model, key=settings.key_of(model))
    key = named.file_key(cycle, lead_h, settings.levels_of(model), file)
    return Path(settings.url_of(model)) / key


def _write_hrrr(
    settings: Settings, model: Model, cycle: datetime, lead_h: int, aloft: bool
) -> list[Path]:
    path, levels = _path(settings, model, cycle, lead_h), settings.levels if aloft else None
    write_grib(path, GRID, hour_fields(GRID, cycle, lead_h, levels), cycle, lead_h)
    return [path]


def _write_gfs(
    settings: Settings, model: Model, cycle: datetime, lead_h: int, aloft: bool
) -> list[Path]:
    path, grid = _path(settings, model, cycle, lead_h), world.source_grid(settings.grid_of(model))
    weather = MadeUpWeather(*grid.points, cycle + lead_h * HOUR)
    files = {path: {Field("PRMSL", Level.SEA): weather.sea_level_hpa * 100}}
    kind = model.levels["pressure"]
    if aloft and kind.supplement:
        first, second = world.level_fields(weather, kind)
        second_path = _path(settings, model, cycle, lead_h, kind.supplement.file)
        files = {second_path: second, path: first | files[path] | _forecast_surface(weather)}
    for each, content in files.items():
        write_grib(each, grid, content, cycle, lead_h)
    return list(files)


def hour_fields(
    grid: LambertGrid, cycle: datetime, lead_h: int, levels: Levels | None
) -> dict[Field, Array]:
    weather = MadeUpWeather(*grid.points, cycle + lead_h * HOUR)
    aloft = {"native": _native, "pressure": _isobaric}[levels](weather) if levels else {}
    rain = {fields.HOURLY_RAIN: weather.rain_mm_h} if lead_h else {}
    sea_level = {fields.SEA_LEVEL_PRESSURES[0]: weather.sea_level_hpa * 100}
    return aloft | _forecast_surface(weather) | rain | sea_level


def _forecast_surface(weather: MadeUpWeather) -> dict[Field, Array]:
    return surface_fields(weather) | {
        fields.PWAT: weather.pwat_mm,
        fields.BOUNDARY_LAYER: weather.boundary_layer_m,
        fields.SKIN_TEMPERATURE: weather.skin_c + ZERO_CELSIUS_K,
        fields.LAND: weather.land,
    }


def surface_fields(weather: MadeUpWeather) -> dict[Field, Array]:
    return {
        fields.ELEVATION: weather.elevation_m,
        fields.SURFACE_PRESSURE: weather.pressure_hpa * 100,
        fields.TEMPERATURE: weather.temperature_c + ZERO_CELSIUS_K,
        fields.DEWPOINT: weather.dewpoint_c + ZERO_CELSIUS_K,
        fields.WIND_U: weather.u_m_s,
        fields.WIND_V: weather.v_m_s,
        fields.CLOUD: weather.cloud_pct,
    }


def _native(weather: MadeUpWeather) -> dict[Field, Array]:
    air = weather.aloft(HEIGHTS_M)
    stacks = {
        "HGT": air.height_m + weather.elevation_m,
        "TMP": air.temperature_c + ZERO_CELSIUS_K,
        "SPFH": moisture.specific_humidity(air.vapour_hpa, air.pressure_hpa),
        "UGRD": air.u_m_s,
        "VGRD": air.v_m_s,
    }
    return {Field("PRES", Level.HYBRID, 1): air.pressure_hpa[0] * 100} | {
        Field(name, Level.HYBRID, level + 1): values[level]
        for level in range(len(HEIGHTS_M))
        for name, values in stacks.items()
    }


def _isobaric(weather: MadeUpWeather) -> dict[Field, Array]:
    air = weather.aloft(HEIGHTS_M)
    stacks = {
        "HGT": air.height_m + weather.elevation_m,
        "TMP": air.temperature_c + ZERO_CELSIUS_K,
        "DPT": moisture.dewpoint_c(air.vapour_hpa) + ZERO_CELSIUS_K,
    }
    found = {}
    for hpa in HRRR.levels["pressure"].numbers:
        for name, values in stacks.items():
            at_level = interpolate(-np.log(air.pressure_hpa), values, -np.log(hpa))
            # As in the real files, a level below ground still has a value.
            found[Field(name, Level.ISOBARIC, hpa)] = np.where(
                np.isnan(at_level), values[0], at_level
            )
    return found
