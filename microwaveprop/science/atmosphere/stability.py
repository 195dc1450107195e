"""Indices of a whole sounding. The arrays are one column, from the ground up."""

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import (
    DRY_AIR_J_KG_K,
    GRAVITY_M_S2,
    POISSON_EXPONENT,
    WATER_TO_AIR_MASS,
    ZERO_CELSIUS_K,
)
from microwaveprop.science.atmosphere import moisture, thermo

_LATENT_J_KG = 2.501e6
_DRY_LAPSE_K_M = 0.0098
_MIXED_WITHIN_K = 2.0


def at_pressure(pressure_hpa: Array, values: Array, level_hpa: float) -> float:
    """Interpolated in the logarithm of pressure; NaN outside the sounding."""
    return float(np.interp(-np.log(level_hpa), -np.log(pressure_hpa), values, np.nan, np.nan))


def precipitable_water_mm(pressure_hpa: Array, vapour_hpa: Array) -> float:
    """The mixing ratio, integrated over pressure."""
    ratio = moisture.mixing_ratio(vapour_hpa, pressure_hpa)
    return float(-np.trapezoid(ratio, pressure_hpa * 100) / GRAVITY_M_S2)


def k_index(pressure_hpa: Array, temperature_c: Array, dewpoint_c: Array) -> float:
    """(T850 − T500) + Td850 − (T700 − Td700), after George (1960)."""
    t850, t700, t500 = (at_pressure(pressure_hpa, temperature_c, p) for p in (850, 700, 500))
    td850, td700 = (at_pressure(pressure_hpa, dewpoint_c, p) for p in (850, 700))
    return t850 - t500 + td850 - (t700 - td700)


def lifted_index(pressure_hpa: Array, temperature_c: Array, vapour_hpa: Array) -> float:
    """How much warmer the air at 500 hPa is than a parcel lifted from the ground (Galway, 1956)."""
    surface_k = temperature_c[0] + ZERO_CELSIUS_K
    saturation_k = float(thermo.condensation_temperature_k(temperature_c[0], vapour_hpa[0]))
    cloud_hpa = max(pressure_hpa[0] * (saturation_k / surface_k) ** (1 / POISSON_EXPONENT), 500)
    parcel_k = surface_k * (cloud_hpa / pressure_hpa[0]) ** POISSON_EXPONENT
    logs, step = np.linspace(np.log(cloud_hpa), np.log(500), 20, endpoint=False, retstep=True)
    for log_hpa in logs:  # the midpoint method
        half_k = parcel_k + _moist_slope_k(parcel_k, np.exp(log_hpa)) * step / 2
        parcel_k += _moist_slope_k(half_k, np.exp(log_hpa + step / 2)) * step
    return at_pressure(pressure_hpa, temperature_c, 500) - float(parcel_k - ZERO_CELSIUS_K)


def _moist_slope_k(kelvin: float, pressure_hpa: float) -> float:
    """dT/d(ln p) on a pseudo-adiabat (Bakhshaii and Stull, 2013)."""
    vapour_hpa = moisture.saturation_pressure_hpa(kelvin - ZERO_CELSIUS_K)
    latent = _LATENT_J_KG * float(moisture.mixing_ratio(vapour_hpa, pressure_hpa))
    release = _LATENT_J_KG * latent * WATER_TO_AIR_MASS / (DRY_AIR_J_KG_K * kelvin**2)
    return (DRY_AIR_J_KG_K * kelvin + latent) / (DRY_AIR_J_KG_K / POISSON_EXPONENT + release)


def boundary_layer_m(height_m: Array, temperature_c: Array) -> float:
    """The height at which the potential temperature first exceeds the ground's by 2 K."""
    excess_k = temperature_c - temperature_c[0] + _DRY_LAPSE_K_M * (height_m - height_m[0])
    above = int(np.argmax(excess_k > _MIXED_WITHIN_K))
    layer = slice(above - 1, above + 1)
    return float(np.interp(_MIXED_WITHIN_K, excess_k[layer], height_m[layer])) if above else np.nan
