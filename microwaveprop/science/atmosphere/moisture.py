"""Conversions between the measures of humidity."""

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import WATER_TO_AIR_MASS, ZERO_CELSIUS_K

# The Magnus formula with the constants of Bolton (1980), equation 10.
_E0_HPA, _A, _B_C = 6.112, 17.67, 243.5
_DRIEST_HPA = 1e-5  # keeps the logarithm finite where a model packs humidity as zero


def saturation_pressure_hpa(temperature_c: Values) -> Array:
    """Saturation vapour pressure over water. At the dewpoint it is the actual vapour pressure."""
    return np.asarray(_E0_HPA * np.exp(_A * temperature_c / (temperature_c + _B_C)))


def dewpoint_c(vapour_hpa: Values) -> Array:
    """The Magnus formula, inverted."""
    log_ratio = np.log(np.maximum(vapour_hpa, _DRIEST_HPA) / _E0_HPA)
    return np.asarray(_B_C * log_ratio / (_A - log_ratio))


def vapour_from_specific_hpa(specific_humidity: Values, pressure_hpa: Values) -> Array:
    """e = q·P / (0.622 + 0.378·q), from the definition of q in kg/kg."""
    mass = WATER_TO_AIR_MASS + (1 - WATER_TO_AIR_MASS) * specific_humidity
    return np.asarray(specific_humidity * pressure_hpa / mass)


def vapour_from_relative_hpa(relative_pct: Values, temperature_c: Values) -> Array:
    return np.asarray(relative_pct / 100 * saturation_pressure_hpa(temperature_c))


def mixed_saturation_hpa(temperature_c: Values) -> Array:
    """Over ice below -20 °C, over water above 0 °C, and blended between, as GFS has it.

    Over ice it is the Magnus formula of WMO-No. 8, annex 4.B.
    """
    ice_hpa = _E0_HPA * np.exp(22.46 * temperature_c / (temperature_c + 272.62))
    water_share = np.clip(temperature_c / 20 + 1, 0, 1)
    return np.asarray(ice_hpa + water_share * (saturation_pressure_hpa(temperature_c) - ice_hpa))


def specific_humidity(vapour_hpa: Values, pressure_hpa: Values) -> Array:
    dry_share = pressure_hpa - (1 - WATER_TO_AIR_MASS) * vapour_hpa
    return np.asarray(WATER_TO_AIR_MASS * vapour_hpa / dry_share)


def mixing_ratio(vapour_hpa: Values, pressure_hpa: Values) -> Array:
    """Kilograms of vapour for each kilogram of dry air."""
    return np.asarray(WATER_TO_AIR_MASS * vapour_hpa / (pressure_hpa - vapour_hpa))


def absolute_humidity_g_m3(temperature_c: Values, dewpoint_c: Values) -> Array:
    """ρ = 217·e/T, the gas law for vapour. A dewpoint above the temperature is capped at it."""
    vapour_hpa = saturation_pressure_hpa(np.minimum(dewpoint_c, temperature_c))
    return np.asarray(217 * vapour_hpa / (temperature_c + ZERO_CELSIUS_K))
