"""The state of the middle and upper troposphere. What a column does not reach is NaN."""

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere import moisture, thermo
from microwaveprop.science.atmosphere.profile import Profiles, interpolate

_TROPOPAUSE_K_M, _TROPOPAUSE_DEPTH_M, _TROPOPAUSE_BELOW_HPA = -0.002, 2000, 500


def at_pressure(air: Profiles, values: Array, level_hpa: float) -> Array:
    return interpolate(-np.log(air.pressure_hpa), values, -np.log(level_hpa))


def upper_air(air: Profiles, elevation_m: Array) -> dict[str, Array]:
    theta_k = thermo.potential_temperature_k(air.temperature_c, air.pressure_hpa)
    spread_k = air.temperature_c - moisture.dewpoint_c(air.vapour_hpa)

    def rise(values: Array) -> Array:
        return np.asarray(at_pressure(air, values, 500) - at_pressure(air, values, 850))

    return {
        "depression_500_k": at_pressure(air, spread_k, 500),
        "wind_300_m_s": at_pressure(air, np.hypot(air.u_m_s, air.v_m_s), 300),
        "theta_gradient_k_km": 1000 * rise(theta_k) / rise(air.height_m),
        "tropopause_m": tropopause_m(air) + elevation_m,
        "height_500_m": at_pressure(air, air.height_m, 500) + elevation_m,
        "theta_850_k": at_pressure(air, theta_k, 850),
    }


def tropopause_m(air: Profiles) -> Array:
    """WMO (1957): the lowest level from which the mean lapse stays under 2 K/km for 2 km."""
    found, top_m = np.full(air.height_m.shape[1], np.nan), np.fmax.reduce(air.height_m, axis=0)
    for level in reversed(range(len(air.height_m) - 1)):
        climb_m = air.height_m[level + 1 :] - air.height_m[level]
        warming_k = air.temperature_c[level + 1 :] - air.temperature_c[level]
        counted = climb_m <= np.maximum(_TROPOPAUSE_DEPTH_M, climb_m[0])
        stable = ~(counted & (warming_k < _TROPOPAUSE_K_M * climb_m)).any(axis=0)
        high = air.pressure_hpa[level] < _TROPOPAUSE_BELOW_HPA
        seen = top_m - air.height_m[level] >= _TROPOPAUSE_DEPTH_M
        found = np.where(stable & high & seen, air.height_m[level], found)
    return found
