"""Weather radar."""

import math

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import wavelength_m

_NOISE_DBZ = 5.0  # clutter and clear air
_HEAVIEST_MM_H = 150.0  # anything stronger is hail
_HAIL_DBZ = 60.0  # a cap: hail scatters less at our wavelengths than its dBZ suggests
_WATER_K2 = 0.93
SCATTER_GHZ = (5, 25)  # where rain scatters enough, and absorbs little enough


def rain_rate_mm_h(reflectivity_dbz: Values) -> Array:
    """Marshall and Palmer's Z = 200·R^1.6, between a floor and a ceiling."""
    rate = (10 ** (reflectivity_dbz / 10) / 200) ** (1 / 1.6)
    return np.where(reflectivity_dbz < _NOISE_DBZ, 0, np.minimum(rate, _HEAVIEST_MM_H))


def common_volume_m3(widths_m: Array, turn_deg: float, core_m: float, depth_m: float) -> float:
    """The integral of two Gaussian beams, of these half-power widths, over a Gaussian core."""
    a, b = 4 * math.log(2) / math.pi / widths_m**2
    core, crossing = core_m**-2, math.sin(math.radians(turn_deg)) ** 2
    across = core * (a + b + core) + a * b * crossing
    return 1 / math.sqrt(across * (a + b + depth_m**-2))


def bistatic_loss_db(
    frequency_ghz: float,
    dbz: float,
    volume_m3: float,
    legs_km2: Array,
    turn_deg: float,
    vertical: bool,
) -> Array:
    """The bistatic radar equation for Rayleigh drops (Doviak and Zrnić 1993, chapter 4).

    `legs_km2` is the product of the two distances, and `turn_deg` the angle between the stations
    as seen from the storm.
    """
    metres = wavelength_m(frequency_ghz)
    per_m = math.pi**5 * _WATER_K2 * 10 ** (min(dbz, _HAIL_DBZ) / 10) * 1e-18 / metres**4
    # In theory, drops scatter no horizontally polarised wave at a right angle. Real ones scatter a
    # little, hence the floor.
    per_m *= 1 if vertical else max(math.cos(math.radians(turn_deg)) ** 2, 0.05)
    spreading = (4 * math.pi) ** 3 * (legs_km2 * 1e6) ** 2 / metres**2
    return np.asarray(10 * np.log10(spreading / (per_m * volume_m3)))
