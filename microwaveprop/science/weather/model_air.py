"""One model hour's air at some points, whichever kind of file it was read from."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere import moisture
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.weather.hours import ProfileLevels


class Humidity(NamedTuple):
    """Humidity in the file's own measure, since converting it may need a derived pressure."""

    measure: Literal["dewpoint_c", "specific", "relative_pct", "relative_over_ice_pct"]
    values: Array

    def vapour_hpa(self, pressure_hpa: Array, temperature_c: Array) -> Array:
        if self.measure == "dewpoint_c":
            return moisture.saturation_pressure_hpa(self.values)
        if self.measure == "specific":
            return moisture.vapour_from_specific_hpa(self.values, pressure_hpa)
        if self.measure == "relative_over_ice_pct":
            return np.asarray(self.values / 100 * moisture.mixed_saturation_hpa(temperature_c))
        return moisture.vapour_from_relative_hpa(self.values, temperature_c)


class FixedLevel(NamedTuple):
    """The air at one height above the ground."""

    height_m: float
    temperature_c: Array
    humidity: Humidity


@dataclass(frozen=True)
class ModelAir:
    """None marks a field that the file lacks and that can be derived. Other gaps are NaN."""

    elevation_m: Array | None
    surface_pressure_hpa: Array | None
    water: Array | None
    skin_c: Array
    u_m_s: Array  # at 10 m
    v_m_s: Array
    screen: FixedLevel  # at 2 m
    mast: FixedLevel | None  # the highest level at a fixed height above 2 m, if there is one
    levels: ProfileLevels
    aloft: Profiles  # heights are above sea level
    has_heights: bool  # without them, they are derived from the pressures
    ready_fields: dict[str, Array]  # the weather fields that need no analysis
