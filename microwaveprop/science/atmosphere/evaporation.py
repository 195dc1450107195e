"""The evaporation duct: the lowest metres over water, where humidity falls fast enough to trap.

The fluxes follow COARE 3.5 (Fairall et al. 2003, J. Climate 16; Edson et al. 2013, J. Phys.
Oceanogr. 43), and the duct follows from them as in Babin et al. (1997, J. Appl. Meteor. 36).
"""

from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import GRAVITY_M_S2, ZERO_CELSIUS_K
from microwaveprop.science.atmosphere import moisture, thermo
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM, refractivity_n

HIGHEST_M = 40.0  # similarity holds only in the surface layer
_HIGHEST_ZETA = 2.0  # above about this z/L, stable air is decoupled from the water
_FROZEN_BELOW_C = -2.5  # sea water freezes at -1.9 °C
_AIR_M, _WIND_M = 2.0, 10.0  # where models give temperature and humidity, and wind
_KARMAN = 0.4
_SALINE_SHARE = 0.98  # of the vapour pressure over fresh water
_DRY_LAPSE_K_M = 0.0098
_VISCOSITY_M2_S = 1.5e-5
_MIXED_LAYER_M, _GUST_FACTOR, _LEAST_GUST_M_S = 600.0, 1.2, 0.2
_STABILITY_PER_M = (-5.0, 1.0)  # bounds on 1/L, which diverges in calm air
_FLUX_ROUNDS, _HEIGHT_ROUNDS = 5, 10
_BATCH = 16_384  # few enough to stay in the processor's cache


class _Layer(NamedTuple):
    """The surface layer's profile.

    The gradient of a scalar is `share`·φ(z/L)/z times its value at 2 m less that at the surface.
    """

    share: Array
    stability_per_m: Array  # 1/L, the inverse of the Obukhov length


def evaporation_duct_m(
    sea_c: Values, air_c: Values, dewpoint_c: Values, wind_m_s: Values, pressure_hpa: Values
) -> Array:
    """The height at which M is least, from the air at 2 m and the wind at 10 m.

    The result is NaN over ice and where an input is NaN. Such points are not computed.
    """
    given = np.array(np.broadcast_arrays(sea_c, air_c, dewpoint_c, wind_m_s, pressure_hpa), "f4")
    points = given.reshape(len(given), -1)
    water = np.flatnonzero(np.isfinite(points).all(axis=0) & (points[0] >= _FROZEN_BELOW_C))
    height_m = np.full(points.shape[1], np.nan, np.float32)
    for start in range(0, len(water), _BATCH):
        batch = water[start : start + _BATCH]
        height_m[batch] = _height_m(*points.take(batch, axis=1))
    return height_m.reshape(given.shape[1:])


def probably_sea(elevation_m: Values) -> Array:
    """Guess the sea where there is no land mask: a model's ground is at sea level there."""
    return np.asarray(np.abs(elevation_m) < 1)


def _height_m(
    sea_c: Array, air_c: Array, dewpoint_c: Array, wind_m_s: Array, pressure_hpa: Array
) -> Array:
    air_hpa = moisture.saturation_pressure_hpa(np.minimum(dewpoint_c, air_c))
    sea_hpa = _SALINE_SHARE * moisture.saturation_pressure_hpa(sea_c)
    humidity = moisture.specific_humidity(air_hpa, pressure_hpa)
    moister = humidity - moisture.specific_humidity(sea_hpa, pressure_hpa)
    potential_c = air_c + _DRY_LAPSE_K_M * _AIR_M
    lighter = (potential_c - sea_c) / (air_c + ZERO_CELSIUS_K) + 0.61 * moister
    layer = _surface_layer(GRAVITY_M_S2 * lighter, wind_m_s)

    # Heat and vapour have the same similarity profile, so potential refractivity has it too.
    air_n = refractivity_n(pressure_hpa, potential_c, air_hpa)
    fall_n = refractivity_n(pressure_hpa, sea_c, sea_hpa) - air_n
    # The gradient of M in well-mixed air, found by lifting the air 100 m. The duct reaches as high
    # as the fall of refractivity outweighs this rise.
    thinner = np.exp(-100 / thermo.scale_height_m(air_c, humidity))
    lifted_c = potential_c - 100 * _DRY_LAPSE_K_M
    lifted_n = refractivity_n(pressure_hpa * thinner, lifted_c, air_hpa * thinner)
    mixed_m_per_m = CURVATURE_N_KM / 1000 + (lifted_n - air_n) / 100

    # dM/dz is zero where z = neutral height · φ(z/L).
    neutral_m = np.maximum(fall_n, 0) * layer.share / mixed_m_per_m
    top_m = _HIGHEST_ZETA / np.maximum(layer.stability_per_m, _HIGHEST_ZETA / HIGHEST_M)
    height_m = neutral_m
    for _ in range(_HEIGHT_ROUNDS):
        height_m = np.minimum(neutral_m * _phi_heat(height_m * layer.stability_per_m), top_m)
    return np.asarray(height_m)


def _surface_layer(buoyancy_m_s2: Array, wind_m_s: Array) -> _Layer:
    """COARE's iteration. The buoyancy is that of the air at 2 m relative to air at the surface."""
    stability_per_m = np.zeros_like(wind_m_s)
    speed_m_s = np.hypot(wind_m_s, 0.5)
    friction_m_s = 0.035 * speed_m_s
    charnock = np.maximum(0.0017 * np.minimum(wind_m_s, 19) - 0.005, 0)
    for _ in range(_FLUX_ROUNDS):
        rough_m = charnock * friction_m_s**2 / GRAVITY_M_S2 + 0.11 * _VISCOSITY_M2_S / friction_m_s
        rough_m = np.minimum(rough_m, 0.01)  # it would grow without end in a hurricane
        reynolds = rough_m * friction_m_s / _VISCOSITY_M2_S
        heat_rough_m = np.minimum(1.6e-4, 5.8e-5 / reynolds**0.72)
        drag = np.log(_WIND_M / rough_m) - _psi_wind(_WIND_M * stability_per_m)
        friction_m_s = _KARMAN * speed_m_s / drag
        share = 1 / (np.log(_AIR_M / heat_rough_m) - _psi_heat(_AIR_M * stability_per_m))
        scale_m_s2 = _KARMAN * share * buoyancy_m_s2
        stability_per_m = np.clip(_KARMAN * scale_m_s2 / friction_m_s**2, *_STABILITY_PER_M)
        gust_m_s = _GUST_FACTOR * np.cbrt(-scale_m_s2 * friction_m_s * _MIXED_LAYER_M)
        speed_m_s = np.hypot(wind_m_s, np.maximum(gust_m_s, _LEAST_GUST_M_S))
    return _Layer(share, stability_per_m)


# The stability functions of ζ = z/L. Stable: Beljaars and Holtslag (1991). Unstable: the Kansas
# forms, giving way to free convection (Grachev et al. 2000). Each side is zero at ζ = 0.


def _psi_wind(zeta: Array) -> Array:
    stable, unstable = np.maximum(zeta, 0), np.minimum(zeta, 0)
    x = np.sqrt(np.sqrt(1 - 15 * unstable))
    kansas = np.log((1 + x) ** 2 * (1 + x * x) / 8) - 2 * np.arctan(x) + np.pi / 2
    return np.asarray(_convective(kansas, unstable, 10.15) - 0.7 * stable - 0.75 * _fading(stable))


def _psi_heat(zeta: Array) -> Array:
    stable, unstable = np.maximum(zeta, 0), np.minimum(zeta, 0)
    kansas = 2 * np.log((1 + np.sqrt(1 - 15 * unstable)) / 2)
    damping = (1 + 2 / 3 * stable) ** 1.5 - 1 + 2 / 3 * _fading(stable)
    return np.asarray(_convective(kansas, unstable, 34.15) - damping)


def _phi_heat(zeta: Array) -> Array:
    """φ = 1 - ζ·dψ/dζ, by a central difference."""
    return np.asarray(1 - (_psi_heat(1.02 * zeta) - _psi_heat(0.98 * zeta)) / 0.04)


def _fading(zeta: Array) -> Array:
    return np.asarray((zeta - 5 / 0.35) * np.exp(-0.35 * zeta) + 5 / 0.35)


def _convective(kansas: Array, zeta: Array, constant: float) -> Array:
    y, root_3 = np.cbrt(1 - constant * zeta), 3**0.5
    free = 1.5 * np.log((1 + y + y * y) / 3) - root_3 * np.arctan((1 + 2 * y) / root_3)
    return np.asarray((kansas + zeta**2 * (free + np.pi / root_3)) / (1 + zeta**2))
