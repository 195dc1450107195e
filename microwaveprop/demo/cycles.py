"""A model's cycle, made up, in a folder laid out like NOAA's bucket."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

import numpy as np

from microwaveprop import clock
from microwaveprop.arrays import Array
from microwaveprop.demo.grib import LambertGrid, write_grib
from microwaveprop.demo.weather import MadeUpWeather
from microwaveprop.grib import fields
from microwaveprop.grib.fields import Field, Level
from microwaveprop.models.description import Levels, Model
from microwaveprop.models.hrrr import HRRR
from microwaveprop.physics import moisture
from microwaveprop.physics.constants import ZERO_CELSIUS_K
from microwaveprop.physics.profile import interpolate
from microwaveprop.settings import Settings
from microwaveprop.times import HOUR, floor_time

GRID = LambertGrid()
# About where HRRR's lowest 18 levels lie.
HEIGHTS_M = np.array(
    [8, 33, 80, 160, 280, 440, 630, 840, 1080, 1350, 1660, 2010, 2400, 2830, 3300, 3800, 4300, 4850]
)


def write_cycle(
    settings: Settings,
    model: Model,
    cycle: datetime | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> datetime:
    """Write the cycle, by default that of this hour, in place of any earlier one."""
    root, leads = Path(settings.url_of(model)), settings.leads
    cycle = cycle or _current_cycle(model, leads)
    # The surface fields that the first hours borrow from earlier ones.
    borrowed = [(cycle - HOUR, 1), *((cycle - age * HOUR, 0) for age in (1, 2, 3))]
    borrowed += [(cycle, lead - 3) for lead in leads if lead >= 3 and lead - 3 not in leads]
    hours = [*borrowed, *((cycle, lead) for lead in leads)]
    written = set()
    for done, (start, lead_h) in enumerate(hours, 1):
        levels = settings.levels if done > len(borrowed) else None
        path = root / model.file_key(start, lead_h, settings.levels)
        write_grib(path, GRID, hour_fields(GRID, start, lead_h, levels), start, lead_h)
        written |= {path, path.with_name(f"{path.name}.idx")}
        if progress:
            progress(done, len(hours))
    for old in {path for path in root.rglob("[!.]*") if path.is_file()} - written:
        old.unlink(missing_ok=True)
    return cycle


def keep_current(settings: Settings, model: Model) -> None:
    """Write this hour's cycle unless it is there."""
    cycle = _current_cycle(model, settings.leads)
    last = f"{model.file_key(cycle, max(settings.leads), settings.levels)}.idx"
    if not (Path(settings.url_of(model)) / last).exists():
        write_cycle(settings, model, cycle)


def _current_cycle(model: Model, leads: list[int]) -> datetime:
    cycle = floor_time(clock.now(), model.every)
    while model.last_lead_h(cycle) < max(leads):
        cycle -= model.every
    return cycle


def hour_fields(
    grid: LambertGrid, cycle: datetime, lead_h: int, levels: Levels | None
) -> dict[Field, Array]:
    weather = MadeUpWeather(*grid.points, cycle + lead_h * HOUR)
    aloft = {"native": _native, "pressure": _isobaric}[levels](weather) if levels else {}
    rain = {fields.HOURLY_RAIN: weather.rain_mm_h} if lead_h else {}
    return {
        **aloft,
        **surface_fields(weather),
        **rain,
        fields.SEA_LEVEL_PRESSURES[0]: weather.sea_level_hpa * 100,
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
            # Below ground, as in the real files, there is still a number.
            found[Field(name, Level.ISOBARIC, hpa)] = np.where(
                np.isnan(at_level), values[0], at_level
            )
    return found
