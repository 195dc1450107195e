"""The ground as the coarse wave equation takes it: a smooth floor, hills upon it, and two ends."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from microwaveprop.base.arrays import Array
from microwaveprop.science.propagation.diffraction import STANDARD_K, sight_slope
from microwaveprop.science.propagation.p452 import SHIELD_MRAD_KM, site_shielding_db

HORIZON_KM = 50  # further hills are left to the wave equation
_STEEPEST_FLOOR_M_KM = 3  # a duct cannot follow more
_FLOOR_SMOOTHED_KM = 10


class Footing(NamedTuple):
    """By step."""

    floor_m: Array
    hills_m: Array  # over the floor
    water: Array


@dataclass(frozen=True, eq=False)
class Course:
    km: Array
    ground_m: Array
    water: Array
    _footings: dict[int, Footing] = field(default_factory=dict)

    def footing(self, steps: int) -> Footing:
        if steps not in self._footings:
            self._footings[steps] = self._reduced(steps)
        return self._footings[steps]

    def _reduced(self, steps: int) -> Footing:
        km = np.linspace(0, self.km[-1], steps + 1)
        nearest = np.rint(self.km / km[1]).astype(int)
        low_m, high_m = (np.interp(km, self.km, self.ground_m) for _ in range(2))
        np.minimum.at(low_m, nearest, self.ground_m)
        np.maximum.at(high_m, nearest, self.ground_m)
        width = 2 * round(_FLOOR_SMOOTHED_KM / km[1] / 2) + 1
        floor_m = uniform_filter1d(floor_under(km, low_m), width, mode="nearest")
        water = np.interp(km, self.km, self.water.astype(float)) > 0.5
        return Footing(floor_m, np.maximum(high_m - floor_m, 0), water)


def floor_under(km: Array, ground_m: Array) -> Array:
    """The highest line that stays under the ground and is gentle enough for a duct to follow."""
    climb_m = _STEEPEST_FLOOR_M_KM * km
    onward_m = np.minimum.accumulate(ground_m - climb_m) + climb_m
    backward_m = np.minimum.accumulate((ground_m + climb_m)[::-1])[::-1] - climb_m
    return np.asarray(np.minimum(onward_m, backward_m))


class Launch(NamedTuple):
    """An antenna as the layers see it. A near horizon costs decibels, and lifts it over the hill."""

    altitude_m: float
    mast_m: float
    shielding_db: float
    horizon_km: float
    horizon_deg: float


def launch_over(km: Array, ground_m: Array, mast_m: float, frequency_ghz: float) -> Launch:
    """From the ground ahead of an antenna, which stands on the first point."""
    antenna_m = float(ground_m[0] + mast_m)
    ahead = slice(1, max(int(np.searchsorted(km, HORIZON_KM)), 2))
    angle_mrad = 1000 * np.arctan(sight_slope(ground_m[ahead] - antenna_m, km[ahead], STANDARD_K))
    shield_mrad = angle_mrad - SHIELD_MRAD_KM * km[ahead]
    at = int(shield_mrad.argmax())
    away_km, over_mrad = float(km[ahead][at]), max(float(shield_mrad[at]), 0)
    return Launch(
        antenna_m + over_mrad * away_km,
        mast_m,
        float(site_shielding_db(over_mrad, away_km, frequency_ghz)),
        away_km,
        float(np.degrees(angle_mrad[at] / 1000)),
    )
