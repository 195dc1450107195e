"""Physical constants and unit conversions."""

from typing import Any

ZERO_CELSIUS_K = 273.15
GRAVITY_M_S2 = 9.80665
DRY_AIR_J_KG_K = 287.05
POISSON_EXPONENT = 0.286  # R/cp of dry air
WATER_TO_AIR_MASS = 0.622
EARTH_RADIUS_KM = 6371.0
LIGHT_M_S = 299_792_458.0

KT_PER_M_S = 3600 / 1852
M_PER_FOOT = 0.3048
M_PER_MILE = 1609.344
MM_PER_INCH = 25.4
HPA_PER_INHG = 33.8639


def wavelength_m(frequency_ghz: float) -> float:
    return LIGHT_M_S / 1e9 / frequency_ghz


def celsius_from_f(fahrenheit: Any) -> Any:
    return (fahrenheit - 32) / 1.8
