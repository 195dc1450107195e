"""From a model's air to columns that start at the ground, and from those to the weather fields."""

from dataclasses import replace

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import KT_PER_M_S
from microwaveprop.science.atmosphere import moisture, thermo
from microwaveprop.science.atmosphere.analysis import analyse
from microwaveprop.science.atmosphere.duct_signs import duct_signs
from microwaveprop.science.atmosphere.evaporation import evaporation_duct_m, probably_sea
from microwaveprop.science.atmosphere.guides import describe_guides
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.atmosphere.refractivity import refractivity_n
from microwaveprop.science.weather.model_air import ModelAir

STUCK_DEWPOINT_C = -80.0  # HRRR sometimes reports its minimum, -81 °C, in ordinary air
_LEAST_CLEARANCE_M = 30.0  # a pressure level closer to the one below gives a wild gradient


class Reduction:
    """The weather at the points of one model hour."""

    def __init__(self, model: ModelAir) -> None:
        self._model, self.levels = model, model.levels
        self.temperature_c = model.screen.temperature_c
        self._nothing = np.full(len(self.temperature_c), np.nan, np.float32)
        self.most_levels = len(model.aloft.height_m)  # the most that any column can have
        self.elevation_m, self.pressure_hpa = self._ground()
        self.water = probably_sea(self.elevation_m) if model.water is None else model.water

        aloft = replace(model.aloft, height_m=model.aloft.height_m - self.elevation_m)
        if self.levels == "pressure":
            self.whole = self._from_the_ground_up(aloft)
        else:
            # Native levels are used without the 2 m level: the short step from it to the first
            # level would swamp the other gradients.
            self.whole, self.dewpoint_c = aloft, self._dewpoint_c(aloft)
        self.air = self.whole.below_ceiling()

    def weather(self) -> dict[str, Array]:
        vapour_hpa = moisture.saturation_pressure_hpa(self.dewpoint_c)
        wind_m_s = np.hypot(self._model.u_m_s, self._model.v_m_s)
        sea_c = np.where(self.water, self._model.skin_c, np.nan)
        return {
            "elevation_m": self.elevation_m,
            "temperature_c": self.temperature_c,
            "dewpoint_c": self.dewpoint_c,
            "surface_pressure_hpa": self.pressure_hpa,
            "wind_kt": wind_m_s * KT_PER_M_S,
            **self._model.ready_fields,
            "surface_refractivity": refractivity_n(
                self.pressure_hpa, self.temperature_c, vapour_hpa
            ),
            "evaporation_duct_m": evaporation_duct_m(
                sea_c, self.temperature_c, self.dewpoint_c, wind_m_s, self.pressure_hpa
            ),
            **analyse(self.air),
            **duct_signs(self.air.height_m, self.air.refractivity_n, self.water),
            **describe_guides(self.air.height_m, self.air.refractivity_n, self.water),
        }

    def _ground(self) -> tuple[Array, Array]:
        """Elevation and surface pressure. Where a file lacks one, it follows from the other."""
        elevation_m, pressure_hpa = self._model.elevation_m, self._model.surface_pressure_hpa
        if elevation_m is not None and pressure_hpa is not None:
            return elevation_m, pressure_hpa
        aloft = self._model.aloft
        if elevation_m is not None:
            near = _closest_level(aloft, aloft.height_m - elevation_m)
            ratio = np.exp((near.height_m - elevation_m) / _scale_height_m(near))
            return elevation_m, near.pressure_hpa * ratio
        pressure_hpa = self._nothing if pressure_hpa is None else pressure_hpa
        near = _closest_level(aloft, aloft.pressure_hpa - pressure_hpa)
        rise_m = _scale_height_m(near) * np.log(near.pressure_hpa / pressure_hpa)
        return near.height_m + rise_m, pressure_hpa

    def _dewpoint_c(self, aloft: Profiles) -> Array:
        humidity = self._model.screen.humidity
        dewpoint_c = humidity.values
        if humidity.measure != "dewpoint_c":
            vapour_hpa = humidity.vapour_hpa(self.pressure_hpa, self.temperature_c)
            dewpoint_c = moisture.dewpoint_c(vapour_hpa)
        # The lowest level's air, brought down to the ground.
        lowest_hpa = aloft.vapour_hpa[0] * self.pressure_hpa / aloft.pressure_hpa[0]
        return np.where(dewpoint_c <= STUCK_DEWPOINT_C, moisture.dewpoint_c(lowest_hpa), dewpoint_c)

    def _from_the_ground_up(self, aloft: Profiles) -> Profiles:
        """Stack the 2 m level, the mast level if there is one, and the pressure levels above them."""
        underground = ~(aloft.pressure_hpa < self.pressure_hpa)
        unclear = underground | (aloft.height_m < _LEAST_CLEARANCE_M)
        first = np.argmin(unclear, axis=0)[None]
        lowest = aloft.map(lambda values: np.take_along_axis(values, first, 0))
        self.dewpoint_c = self._dewpoint_c(lowest.keeping(np.atleast_2d(~unclear.all(axis=0))))
        screen = Profiles(
            np.full_like(self._nothing, self._model.screen.height_m),
            self.pressure_hpa,
            self.temperature_c,
            moisture.saturation_pressure_hpa(self.dewpoint_c),
            self._model.u_m_s,
            self._model.v_m_s,
        )
        mast = self._mast(screen)
        air = _stacked(mast, aloft) if mast else aloft
        if not self._model.has_heights:
            height_m = thermo.hydrostatic_height_m(
                self.pressure_hpa, _scale_height_m(screen), air.pressure_hpa, _scale_height_m(air)
            )
            air = replace(air, height_m=height_m)
        self.most_levels = 1 + len(air.height_m)

        above_ground = air.pressure_hpa < self.pressure_hpa
        keep = above_ground & (air.height_m >= _LEAST_CLEARANCE_M)
        keep_screen = np.ones_like(self.water)
        if mast:
            keep[1:] &= ~keep[0] | (air.height_m[1:] >= mast.height_m + _LEAST_CLEARANCE_M)
            # Over water the fall of M from 2 m up is the evaporation duct, which is reported apart.
            keep_screen = ~(self.water & keep[0])
        return _stacked(screen, air).keeping(np.vstack([keep_screen, keep]))

    def _mast(self, screen: Profiles) -> Profiles | None:
        """The level at a fixed height above the 2 m one, if the model has it."""
        if self._model.mast is None:
            return None
        height_m, temperature_c, humidity = self._model.mast
        layer = replace(screen, temperature_c=(screen.temperature_c + temperature_c) / 2)
        pressure_hpa = self.pressure_hpa * np.exp(-height_m / _scale_height_m(layer))
        return Profiles(
            np.full_like(self._nothing, height_m),
            pressure_hpa,
            temperature_c,
            humidity.vapour_hpa(pressure_hpa, temperature_c),
            self._nothing,
            self._nothing,
        )


def _closest_level(air: Profiles, gap: Array) -> Profiles:
    closest = np.nan_to_num(np.abs(gap), nan=np.inf).argmin(axis=0)[None]
    return air.map(lambda values: np.take_along_axis(values, closest, 0)[0])


def _scale_height_m(air: Profiles) -> Array:
    specific = moisture.specific_humidity(air.vapour_hpa, air.pressure_hpa)
    return thermo.scale_height_m(air.temperature_c, specific)


def _stacked(lower: Profiles, upper: Profiles) -> Profiles:
    return Profiles(*map(np.vstack, zip(lower.arrays(), upper.arrays(), strict=True)))
