"""Potential temperatures and the hydrostatic law."""

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import (
    DRY_AIR_J_KG_K,
    GRAVITY_M_S2,
    POISSON_EXPONENT,
    WATER_TO_AIR_MASS,
    ZERO_CELSIUS_K,
)
from microwaveprop.science.atmosphere import moisture


def potential_temperature_k(temperature_c: Values, pressure_hpa: Values) -> Array:
    """Poisson's equation."""
    return np.asarray((temperature_c + ZERO_CELSIUS_K) * (1000 / pressure_hpa) ** POISSON_EXPONENT)


def condensation_temperature_k(temperature_c: Values, vapour_hpa: Values) -> Array:
    """The temperature at which lifted air saturates: Bolton (1980), equation 15."""
    dewpoint_k = np.minimum(moisture.dewpoint_c(vapour_hpa), temperature_c) + ZERO_CELSIUS_K
    ratio = (temperature_c + ZERO_CELSIUS_K) / dewpoint_k
    return np.asarray(1 / (1 / (dewpoint_k - 56) + np.log(ratio) / 800) + 56)


def equivalent_potential_temperature_k(
    temperature_c: Values, vapour_hpa: Values, pressure_hpa: Values
) -> Array:
    """θe: Bolton (1980), equation 43."""
    ratio = moisture.mixing_ratio(vapour_hpa, pressure_hpa)
    exponent = 0.2854 * (1 - 0.28 * ratio)
    dry_k = (temperature_c + ZERO_CELSIUS_K) * (1000 / pressure_hpa) ** exponent
    latent = 3376 / condensation_temperature_k(temperature_c, vapour_hpa) - 2.54
    return np.asarray(dry_k * np.exp(latent * ratio * (1 + 0.81 * ratio)))


def scale_height_m(temperature_c: Values, specific_humidity: Values) -> Array:
    """R·Tv/g: the rise over which pressure falls by a factor of e."""
    virtual_k = (temperature_c + ZERO_CELSIUS_K) * (
        1 + (1 / WATER_TO_AIR_MASS - 1) * specific_humidity
    )
    return np.asarray(DRY_AIR_J_KG_K / GRAVITY_M_S2 * virtual_k)


def hydrostatic_height_m(
    ground_hpa: Array, ground_scale_m: Array, pressure_hpa: Array, scale_m: Array
) -> Array:
    """Heights above ground by the hypsometric equation; NaN for a level not above the last."""
    height_m = np.empty_like(scale_m)
    below_m, below_hpa, below_scale_m = np.zeros_like(ground_hpa), ground_hpa, ground_scale_m
    for level, (level_hpa, level_scale_m) in enumerate(zip(pressure_hpa, scale_m, strict=True)):
        depth_m = (below_scale_m + level_scale_m) / 2 * np.log(below_hpa / level_hpa)
        above = depth_m > 0
        below_m = np.where(above, below_m + depth_m, below_m)
        below_hpa = np.where(above, level_hpa, below_hpa)
        below_scale_m = np.where(above, level_scale_m, below_scale_m)
        height_m[level] = np.where(above, below_m, np.nan)
    return height_m


def hydrostatic_pressure_hpa(
    lowest_hpa: Values, height_m: Array, temperature_c: Array, specific_humidity: Array
) -> Array:
    """The pressure at every level from that at the lowest, by the hypsometric equation."""
    scale_m = scale_height_m(temperature_c, specific_humidity)
    ratios = np.exp(-2 * np.diff(height_m, axis=0) / (scale_m[1:] + scale_m[:-1]))
    pressure_hpa = np.empty_like(scale_m)
    pressure_hpa[0] = lowest_hpa
    for level, ratio in enumerate(ratios):
        pressure_hpa[level + 1] = pressure_hpa[level] * ratio
    return pressure_hpa
