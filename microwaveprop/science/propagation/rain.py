"""Attenuation by rain (ITU-R P.838-3, P.530-18) and by fog (P.840-8)."""

import math

import numpy as np

from microwaveprop.base.arrays import Values

# P.838-3, tables 1 to 4: the rows a, b and c, then m and c of the straight part.
_LOG_K_H = (
    (-5.33980, -0.35351, -0.23789, -0.94158),
    (-0.10008, 1.26970, 0.86036, 0.64552),
    (1.13098, 0.45400, 0.15354, 0.16817),
    (-0.18961, 0.71147),
)
_LOG_K_V = (
    (-3.80595, -3.44965, -0.39902, 0.50167),
    (0.56934, -0.22911, 0.73042, 1.07319),
    (0.81061, 0.51059, 0.11899, 0.27195),
    (-0.16398, 0.63297),
)
_ALPHA_H = (
    (-0.14318, 0.29591, 0.32177, -5.37610, 16.1721),
    (1.82442, 0.77564, 0.63773, -0.96230, -3.29980),
    (-0.55187, 0.19822, 0.13164, 1.47828, 3.43990),
    (0.67849, -1.95537),
)
_ALPHA_V = (
    (-0.07771, 0.56727, -0.20238, -48.2991, 48.5833),
    (2.33840, 0.95545, 1.14520, 0.791669, 0.791459),
    (-0.76284, 0.54039, 0.26809, 0.116226, 0.116479),
    (-0.053739, 0.83433),
)
_LOWEST_GHZ = 0.9  # the fit begins at 1 GHz, and goes astray well below it


def rain_coefficients(
    frequency_ghz: float, tilt_deg: float = 0, elevation_deg: float = 0
) -> tuple[float, float]:
    """k and α of γ = k·R^α in dB/km. The tilt is 0 for horizontal polarisation, 90 for vertical."""
    if frequency_ghz < _LOWEST_GHZ:
        return 0.0, 1.0
    x = math.log10(frequency_ghz)

    def fit(table: tuple[tuple[float, ...], ...]) -> float:
        a, b, c, (slope, offset) = map(np.array, table)
        return float((a * np.exp(-(((x - b) / c) ** 2))).sum() + slope * x + offset)

    k_h, k_v = 10 ** fit(_LOG_K_H), 10 ** fit(_LOG_K_V)
    lean = math.cos(math.radians(elevation_deg)) ** 2 * math.cos(math.radians(2 * tilt_deg))
    share_h, share_v = k_h * (1 + lean) / 2, k_v * (1 - lean) / 2  # equations 4 and 5
    k = share_h + share_v
    return k, (share_h * fit(_ALPHA_H) + share_v * fit(_ALPHA_V)) / k


def rain_db_km(frequency_ghz: float, rain_mm_h: Values, tilt_deg: float = 0) -> Values:
    k, alpha = rain_coefficients(frequency_ghz, tilt_deg)
    return k * np.power(rain_mm_h, alpha)


def rain_distance_factor(frequency_ghz: float, km: float, rain_mm_h: float, alpha: float) -> float:
    """The share of a path that one rain rate effectively covers: P.530-18, equation 32."""
    spread = 0.477 * km**0.633 * rain_mm_h ** (0.073 * alpha) * frequency_ghz**0.123
    return float(1 / max(spread - 10.579 * (1 - math.exp(-0.024 * km)), 0.4))


def fog_db_km_per_g_m3(frequency_ghz: float, kelvin: float) -> float:
    """P.840-8, equations 2 to 11: Rayleigh absorption with water's double Debye permittivity."""
    cold = 300 / kelvin - 1
    static = 77.66 + 103.3 * cold
    middle, high = 0.0671 * static, 3.52
    principal_ghz = 20.20 - 146 * cold + 316 * cold**2
    permittivity = (
        (static - middle) / (1 - 1j * frequency_ghz / principal_ghz)
        + (middle - high) / (1 - 1j * frequency_ghz / (39.8 * principal_ghz))
        + high
    )
    eta = (2 + permittivity.real) / permittivity.imag
    return 0.819 * frequency_ghz / (permittivity.imag * (1 + eta**2))
