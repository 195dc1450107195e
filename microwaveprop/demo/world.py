"""What made-up GFS files hold beyond the surface fields, and the grid that they are on."""

from dataclasses import replace
from functools import cache

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import ZERO_CELSIUS_K
from microwaveprop.base.geo.grid import Grid, box_grid
from microwaveprop.demo.grib import LatLonGrid
from microwaveprop.demo.weather import MadeUpWeather
from microwaveprop.inputs.grib.fields import RAIN_RATE, Field, Level
from microwaveprop.inputs.models.description import LevelSet
from microwaveprop.inputs.settings import DEMO_STEP_DEG
from microwaveprop.science.atmosphere import moisture


@cache
def source_grid(stored: Grid) -> LatLonGrid:
    """As coarse as the demo's world, and no larger than what is stored."""
    cells = box_grid(stored.south, stored.west, stored.north, stored.east, DEMO_STEP_DEG)
    return LatLonGrid(replace(cells, west=0) if cells.name == "world" else cells)


def level_fields(
    weather: MadeUpWeather, kind: LevelSet
) -> tuple[dict[Field, Array], dict[Field, Array]]:
    """The fields of the pgrb2 file, and those of the pgrb2b file."""
    assert kind.supplement
    assert kind.mast_m
    levels_hpa = np.array(list(kind.numbers))
    height_m = weather.height_of_m(levels_hpa)
    air = weather.aloft(np.maximum(height_m, 2))  # below ground there is still a number
    stacks = {
        "HGT": height_m + weather.elevation_m,
        "TMP": air.temperature_c + ZERO_CELSIUS_K,
        "RH": 100 * air.vapour_hpa / moisture.saturation_pressure_hpa(air.temperature_c),
        "SPFH": moisture.specific_humidity(air.vapour_hpa, levels_hpa[:, None]),
    }
    first: dict[Field, Array] = {}
    second: dict[Field, Array] = {}
    for level, hpa in enumerate(levels_hpa.tolist()):
        file, humidity = (second, "RH") if hpa in kind.supplement.numbers else (first, "SPFH")
        for name in ("HGT", "TMP", humidity):
            file[Field(name, Level.ISOBARIC, hpa)] = stacks[name][level]
    low = weather.aloft(np.array([2, kind.mast_m]))
    specific = moisture.specific_humidity(low.vapour_hpa, low.pressure_hpa)
    return first | {
        Field("SPFH", Level.ABOVE_GROUND, 2): specific[0],
        Field("SPFH", Level.ABOVE_GROUND, kind.mast_m): specific[1],
        Field("TMP", Level.ABOVE_GROUND, kind.mast_m): low.temperature_c[1] + ZERO_CELSIUS_K,
        RAIN_RATE: weather.rain_mm_h / 3600,
    }, second
