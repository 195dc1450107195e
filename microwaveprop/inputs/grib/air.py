"""A model hour's GRIB fields as one value, in the units that the analysis uses."""

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import ZERO_CELSIUS_K
from microwaveprop.inputs.grib import fields, selection
from microwaveprop.inputs.grib.fields import Field, Level
from microwaveprop.inputs.grib.samples import Samples, sea_level_field, shortest_window
from microwaveprop.science.atmosphere import thermo
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.weather.hours import ProfileLevels
from microwaveprop.science.weather.model_air import FixedLevel, Humidity, ModelAir

_SCREEN_M = 2


def model_air(samples: Samples) -> ModelAir:
    values = samples.values
    levels, aloft = _aloft(samples)
    pressure_pa, land = values.get(fields.SURFACE_PRESSURE), values.get(fields.LAND)
    mast_m = max(selection.complete_levels(values, Level.ABOVE_GROUND, False), default=0)
    return ModelAir(
        elevation_m=values.get(fields.ELEVATION),
        surface_pressure_hpa=None if pressure_pa is None else pressure_pa / 100,
        water=None if land is None else land < 0.5,
        skin_c=_celsius(samples, fields.SKIN_TEMPERATURE),
        u_m_s=_get(samples, fields.WIND_U),
        v_m_s=_get(samples, fields.WIND_V),
        screen=_screen(samples),
        mast=_fixed_level(samples, mast_m) if mast_m > _SCREEN_M else None,
        levels=levels,
        aloft=aloft,
        has_heights=bool(selection.complete_levels(values, Level.ISOBARIC)) or levels == "native",
        ready_fields=_ready_fields(samples),
    )


def _get(samples: Samples, field: Field | None) -> Array:
    if field is not None and field in samples.values:
        return samples.values[field]
    return np.full(len(samples.sampling.points), np.nan, np.float32)


def _celsius(samples: Samples, field: Field | None) -> Array:
    return _get(samples, field) - ZERO_CELSIUS_K


def _ready_fields(samples: Samples) -> dict[str, Array]:
    sea_level_pa = _get(samples, sea_level_field(samples.values))
    earlier_pa = np.nan if samples.earlier_sea_level_pa is None else samples.earlier_sea_level_pa
    return {
        "sea_level_pressure_hpa": sea_level_pa / 100,
        "pressure_change_3h_hpa": (sea_level_pa - earlier_pa) / 100,
        "cloud_pct": _get(samples, shortest_window(samples.values, "TCDC", Level.COLUMN)),
        "rain_mm_h": np.maximum(_rain_mm_h(samples), 0),
        "pwat_mm": _get(samples, fields.PWAT),
        "boundary_layer_m": _get(samples, fields.BOUNDARY_LAYER),
    }


def _rain_mm_h(samples: Samples) -> Array:
    if fields.RAIN_RATE in samples.values:
        return samples.values[fields.RAIN_RATE] * 3600
    rain = shortest_window(samples.values, "APCP", Level.SURFACE)
    return _get(samples, rain) / (rain.window_h if rain else 1)


def _humidity(samples: Samples, level: Level, number: float) -> Humidity:
    field = selection.humidity_field(samples.values, level, number)
    if field is None or field.name == "DPT":
        return Humidity("dewpoint_c", _celsius(samples, field))
    if field.name == "SPFH":
        return Humidity("specific", samples.values[field])
    if samples.humidity_over_ice:
        return Humidity("relative_over_ice_pct", samples.values[field])
    return Humidity("relative_pct", samples.values[field])


def _fixed_level(samples: Samples, height_m: float) -> FixedLevel:
    temperature_c = _celsius(samples, Field("TMP", Level.ABOVE_GROUND, height_m))
    return FixedLevel(height_m, temperature_c, _humidity(samples, Level.ABOVE_GROUND, height_m))


def _screen(samples: Samples) -> FixedLevel:
    """At 2 m the dewpoint is preferred to any other measure of humidity."""
    screen = _fixed_level(samples, _SCREEN_M)
    if fields.DEWPOINT not in samples.values:
        return screen
    return screen._replace(humidity=Humidity("dewpoint_c", _celsius(samples, fields.DEWPOINT)))


def _aloft(samples: Samples) -> tuple[ProfileLevels, Profiles]:
    """Native levels if there are any, or else pressure levels with or without their heights."""
    if numbers := selection.complete_levels(samples.values, Level.HYBRID):
        return "native", _profiles(samples, Level.HYBRID, numbers)
    for with_heights in (True, False):
        if numbers := selection.complete_levels(samples.values, Level.ISOBARIC, with_heights):
            return "pressure", _profiles(samples, Level.ISOBARIC, numbers)
    return "none", Profiles(*[_get(samples, None)[None]] * 6)


def _profiles(samples: Samples, level: Level, numbers: list[float]) -> Profiles:
    def stack(name: str) -> Array:
        layers = [Field(name, level, number) for number in numbers]
        stacked = np.stack([_get(samples, layer) for layer in layers])
        # Replace the separate arrays with views of the stack's rows, so that they can be freed.
        rows = zip(layers, stacked, strict=True)
        samples.values.update({layer: row for layer, row in rows if layer in samples.values})
        return stacked

    height_m, temperature_c = stack("HGT"), stack("TMP") - ZERO_CELSIUS_K
    if level is Level.HYBRID:
        lowest_hpa = _get(samples, Field("PRES", level, 1)) / 100
        # If the file has another measure of humidity, the air counts as dry here. The error is
        # under 1 %.
        specific = np.fmax(stack("SPFH"), 0)
        pressure_hpa = thermo.hydrostatic_pressure_hpa(
            lowest_hpa, height_m, temperature_c, specific
        )
    else:
        pressure_hpa = np.broadcast_to(np.array(numbers, np.float32)[:, None], height_m.shape)
    vapour_hpa = np.stack(
        [
            _humidity(samples, level, number).vapour_hpa(pressure_hpa[at], temperature_c[at])
            for at, number in enumerate(numbers)
        ]
    )
    return Profiles(height_m, pressure_hpa, temperature_c, vapour_hpa, stack("UGRD"), stack("VGRD"))
