"""From a model's own fields to columns of air, and from those to the weather fields."""

from dataclasses import replace

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import KT_PER_M_S, ZERO_CELSIUS_K
from microwaveprop.inputs.grib import fields, selection
from microwaveprop.inputs.grib.fields import Field, Level
from microwaveprop.inputs.grib.samples import Samples, sea_level_field, shortest_window
from microwaveprop.science.atmosphere import moisture, thermo
from microwaveprop.science.atmosphere.analysis import analyse
from microwaveprop.science.atmosphere.duct_signs import duct_signs
from microwaveprop.science.atmosphere.evaporation import evaporation_duct_m, probably_sea
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.atmosphere.refractivity import refractivity_n
from microwaveprop.science.weather.hours import ProfileLevels

STUCK_DEWPOINT_C = -80.0  # HRRR now and then reports its floor, -81 °C, in ordinary air
_SCREEN_HEIGHT_M = 2.0
_LEAST_CLEARANCE_M = 30.0  # a pressure level closer to the one below gives a wild gradient


class Reduction:
    """The weather at the sampled points of one model hour."""

    def __init__(self, samples: Samples) -> None:
        self.samples = samples
        self._nothing = np.full(len(samples.sampling.points), np.nan, np.float32)
        self.temperature_c = self._get(fields.TEMPERATURE) - ZERO_CELSIUS_K
        self.levels: ProfileLevels = "none"
        values = samples.values
        aloft = Profiles(*[self._nothing[None]] * 6)
        with_heights = selection.complete_levels(values, Level.ISOBARIC)
        if numbers := selection.complete_levels(values, Level.HYBRID):
            self.levels, aloft = "native", self._aloft(Level.HYBRID, numbers)
        elif numbers := with_heights or selection.complete_levels(values, Level.ISOBARIC, False):
            self.levels, aloft = "pressure", self._aloft(Level.ISOBARIC, numbers)
        self.most_levels = len(aloft.height_m)  # that any column can have
        self.elevation_m, self.pressure_hpa = self._ground(aloft)
        self.water = probably_sea(self.elevation_m)
        if fields.LAND in values:
            self.water = values[fields.LAND] < 0.5

        aloft = replace(aloft, height_m=aloft.height_m - self.elevation_m)
        if self.levels == "pressure":
            self.whole = self._from_the_ground_up(aloft, derive_heights=not with_heights)
        else:
            # Native levels stand alone: the short step from 2 m to the first would swamp the rest.
            self.whole, self.dewpoint_c = aloft, self._dewpoint_c(aloft)
        self.air = self.whole.below_ceiling()

    def weather(self) -> dict[str, Array]:
        get, values = self._get, self.samples.values
        sea_level_pa, earlier_pa = get(sea_level_field(values)), self.samples.earlier_sea_level_pa
        change_pa = self._nothing if earlier_pa is None else sea_level_pa - earlier_pa
        vapour_hpa = moisture.saturation_pressure_hpa(self.dewpoint_c)
        wind_m_s = np.hypot(get(fields.WIND_U), get(fields.WIND_V))
        sea_k = np.where(self.water, get(fields.SKIN_TEMPERATURE), np.nan)
        return {
            "elevation_m": self.elevation_m,
            "temperature_c": self.temperature_c,
            "dewpoint_c": self.dewpoint_c,
            "surface_pressure_hpa": self.pressure_hpa,
            "sea_level_pressure_hpa": sea_level_pa / 100,
            "pressure_change_3h_hpa": change_pa / 100,
            "wind_kt": wind_m_s * KT_PER_M_S,
            "cloud_pct": get(shortest_window(values, "TCDC", Level.COLUMN)),
            "rain_mm_h": np.maximum(self._rain_mm_h(), 0),
            "pwat_mm": get(fields.PWAT),
            "boundary_layer_m": get(fields.BOUNDARY_LAYER),
            "surface_refractivity": refractivity_n(
                self.pressure_hpa, self.temperature_c, vapour_hpa
            ),
            "evaporation_duct_m": evaporation_duct_m(
                sea_k - ZERO_CELSIUS_K,
                self.temperature_c,
                self.dewpoint_c,
                wind_m_s,
                self.pressure_hpa,
            ),
            **analyse(self.air),
            **duct_signs(self.air.height_m, self.air.refractivity_n, self.water),
        }

    def _rain_mm_h(self) -> Array:
        if fields.RAIN_RATE in self.samples.values:
            return self._get(fields.RAIN_RATE) * 3600
        rain = shortest_window(self.samples.values, "APCP", Level.SURFACE)
        return self._get(rain) / rain.window_h if rain else self._nothing

    def _get(self, field: Field | None) -> Array:
        return self._nothing if field is None else self.samples.values.get(field, self._nothing)

    def _vapour_hpa(self, level: Level, number: float, pressure_hpa: Array) -> Array:
        field = selection.humidity_field(self.samples.values, level, number)
        if field is None or field.name == "DPT":
            return moisture.saturation_pressure_hpa(self._get(field) - ZERO_CELSIUS_K)
        if field.name == "SPFH":
            return moisture.vapour_from_specific_hpa(self._get(field), pressure_hpa)
        temperature_c = self._get(Field("TMP", level, number)) - ZERO_CELSIUS_K
        if self.samples.humidity_over_ice:
            return np.asarray(self._get(field) / 100 * moisture.mixed_saturation_hpa(temperature_c))
        return moisture.vapour_from_relative_hpa(self._get(field), temperature_c)

    def _aloft(self, level: Level, numbers: list[float]) -> Profiles:
        """The model's levels, with heights above sea level."""

        def stack(name: str) -> Array:
            layers = [Field(name, level, number) for number in numbers]
            stacked = np.stack([self._get(layer) for layer in layers])
            # The stack's rows take the place of the separate arrays, which are then freed.
            rows = zip(layers, stacked, strict=True)
            self.samples.values.update({k: row for k, row in rows if k in self.samples.values})
            return stacked

        height_m, temperature_c = stack("HGT"), stack("TMP") - ZERO_CELSIUS_K
        if level is Level.HYBRID:
            lowest_hpa = self._get(Field("PRES", level, 1)) / 100
            # With another measure of humidity the air counts as dry here, an error under 1 %.
            specific = np.fmax(stack("SPFH"), 0)
            pressure_hpa = thermo.hydrostatic_pressure_hpa(
                lowest_hpa, height_m, temperature_c, specific
            )
        else:
            pressure_hpa = np.broadcast_to(np.array(numbers, np.float32)[:, None], height_m.shape)
        vapour_hpa = np.stack(
            [self._vapour_hpa(level, n, p) for n, p in zip(numbers, pressure_hpa, strict=True)]
        )
        return Profiles(
            height_m, pressure_hpa, temperature_c, vapour_hpa, stack("UGRD"), stack("VGRD")
        )

    def _ground(self, aloft: Profiles) -> tuple[Array, Array]:
        """Elevation and surface pressure. Where a file lacks one, it follows from the other."""
        elevation_m = self._get(fields.ELEVATION)
        pressure_hpa = self._get(fields.SURFACE_PRESSURE) / 100
        if fields.ELEVATION in self.samples.values:
            if fields.SURFACE_PRESSURE in self.samples.values:
                return elevation_m, pressure_hpa
            gap = np.abs(aloft.height_m - elevation_m)
        else:
            gap = np.abs(aloft.pressure_hpa - pressure_hpa)
        closest = np.nan_to_num(gap, nan=np.inf).argmin(axis=0)[None]
        near = aloft.map(lambda values: np.take_along_axis(values, closest, 0)[0])
        scale_m = _scale_height_m(near)
        if fields.ELEVATION in self.samples.values:
            return elevation_m, near.pressure_hpa * np.exp((near.height_m - elevation_m) / scale_m)
        return near.height_m + scale_m * np.log(near.pressure_hpa / pressure_hpa), pressure_hpa

    def _dewpoint_c(self, aloft: Profiles) -> Array:
        if fields.DEWPOINT in self.samples.values:
            dewpoint_c = self._get(fields.DEWPOINT) - ZERO_CELSIUS_K
        else:
            vapour_hpa = self._vapour_hpa(Level.ABOVE_GROUND, 2, self.pressure_hpa)
            dewpoint_c = moisture.dewpoint_c(vapour_hpa)
        # The lowest level's air, brought down to the ground.
        lowest_hpa = aloft.vapour_hpa[0] * self.pressure_hpa / aloft.pressure_hpa[0]
        return np.where(dewpoint_c <= STUCK_DEWPOINT_C, moisture.dewpoint_c(lowest_hpa), dewpoint_c)

    def _from_the_ground_up(self, aloft: Profiles, derive_heights: bool) -> Profiles:
        """The 2 m level, the mast's if there is one, and the pressure levels clear of them."""
        underground = ~(aloft.pressure_hpa < self.pressure_hpa)
        unclear = underground | (aloft.height_m < _LEAST_CLEARANCE_M)
        first = np.argmin(unclear, axis=0)[None]
        lowest = aloft.map(lambda values: np.take_along_axis(values, first, 0))
        self.dewpoint_c = self._dewpoint_c(lowest.keeping(np.atleast_2d(~unclear.all(axis=0))))
        screen = Profiles(
            np.full_like(self._nothing, _SCREEN_HEIGHT_M),
            self.pressure_hpa,
            self.temperature_c,
            moisture.saturation_pressure_hpa(self.dewpoint_c),
            self._get(fields.WIND_U),
            self._get(fields.WIND_V),
        )
        mast = self._mast(screen)
        air = _stacked(mast, aloft) if mast else aloft
        if derive_heights:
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
        """The level at a fixed height above the 2 m one, if the samples have it."""
        heights_m = selection.complete_levels(self.samples.values, Level.ABOVE_GROUND, False)
        height_m = max(heights_m, default=0)
        if height_m <= _SCREEN_HEIGHT_M:
            return None
        temperature_c = self._get(Field("TMP", Level.ABOVE_GROUND, height_m)) - ZERO_CELSIUS_K
        layer = replace(screen, temperature_c=(screen.temperature_c + temperature_c) / 2)
        pressure_hpa = self.pressure_hpa * np.exp(-height_m / _scale_height_m(layer))
        return Profiles(
            np.full_like(self._nothing, height_m),
            pressure_hpa,
            temperature_c,
            self._vapour_hpa(Level.ABOVE_GROUND, height_m, pressure_hpa),
            self._nothing,
            self._nothing,
        )


def _scale_height_m(air: Profiles) -> Array:
    specific = moisture.specific_humidity(air.vapour_hpa, air.pressure_hpa)
    return thermo.scale_height_m(air.temperature_c, specific)


def _stacked(lower: Profiles, upper: Profiles) -> Profiles:
    return Profiles(*map(np.vstack, zip(lower.arrays(), upper.arrays(), strict=True)))
