"""Absorption by oxygen and water vapour, line by line (ITU-R P.676-13, annex 1)."""

from functools import lru_cache

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import ZERO_CELSIUS_K
from microwaveprop.science.atmosphere.moisture import saturation_pressure_hpa
from microwaveprop.science.propagation.spectral_lines import OXYGEN, WATER_VAPOUR


def vapour_from_density_hpa(density_g_m3: Values, kelvin: Values) -> Values:
    return density_g_m3 * kelvin / 216.7  # equation 4


def gas_db_km(
    frequency_ghz: float, dry_hpa: Values, vapour_hpa: Values, kelvin: Values
) -> tuple[Array, Array]:
    """The specific attenuation of dry air, and of water vapour."""
    f = frequency_ghz
    p, e, theta = (
        np.asarray(value, float)[..., None] for value in (dry_hpa, vapour_hpa, 300 / kelvin)
    )

    def absorption(centre: Array, strength: Array, width: Array, skew: Values) -> Array:
        sides = sum((width - skew * gap) / (gap**2 + width**2) for gap in (centre - f, centre + f))
        return np.asarray((strength * f / centre * sides).sum(axis=-1))  # equations 2 and 5

    # Strengths (3), widths (6) and the correction for interference (7).
    centre, a1, a2, a3, a4, a5, a6 = OXYGEN
    oxygen = absorption(
        centre,
        a1 * 1e-7 * p * theta**3 * np.exp(a2 * (1 - theta)),
        np.sqrt((a3 * 1e-4 * (p * theta ** (0.8 - a4) + 1.1 * e * theta)) ** 2 + 2.25e-6),
        (a5 + a6 * theta) * 1e-4 * (p + e) * theta**0.8,
    )
    centre, b1, b2, b3, b4, b5, b6 = WATER_VAPOUR
    width = b3 * 1e-4 * (p * theta**b4 + b5 * e * theta**b6)
    water = absorption(
        centre,
        b1 * 0.1 * e * theta**3.5 * np.exp(b2 * (1 - theta)),
        0.535 * width + np.sqrt(0.217 * width**2 + 2.1316e-12 * centre**2 / theta),
        0,
    )
    # The dry continuum (8, 9).
    debye = 5.6e-4 * (p + e) * theta**0.8
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    continuum = f * p * theta**2 * (6.14e-5 / (debye * (1 + (f / debye) ** 2)) + nitrogen)
    return 0.182 * f * (oxygen + continuum[..., 0]), 0.182 * f * water


class QuickGas:
    """The sum of both for very many points: a polynomial that is fitted to them for each band."""

    def __init__(self, dry_hpa: Array, vapour_hpa: Array, kelvin: Array) -> None:
        p, e, t = dry_hpa / 1000, vapour_hpa / 10, 300 / kelvin - 1
        self.terms = np.empty((5, 3, *np.shape(t)), np.result_type(p, e, t))
        for by_power, factor in zip(self.terms, (p, p * p, e, e * p, e * e), strict=True):
            by_power[0], by_power[1], by_power[2] = factor, factor * t, factor * t * t
        self.terms = self.terms.reshape(-1, *np.shape(t))

    def db_km(self, frequency_ghz: float) -> Array:
        weights = _fitted_weights(frequency_ghz).astype(self.terms.dtype)
        return np.asarray(np.einsum("i,i...", weights, self.terms))


@lru_cache(64)
def _fitted_weights(frequency_ghz: float) -> Array:
    """For the least relative error, in the air that is found at the ground."""
    dry_hpa, saturation, celsius = np.reshape(
        np.meshgrid((600, 750, 900, 1030), (0.02, 0.3, 0.6, 1), (-35, -15, 0, 15, 28, 40)), (3, -1)
    )
    air = (dry_hpa, saturation * saturation_pressure_hpa(celsius), celsius + ZERO_CELSIUS_K)
    relative = QuickGas(*air).terms / sum(gas_db_km(frequency_ghz, *air))
    return np.asarray(np.linalg.lstsq(relative.T, np.ones(len(celsius)))[0])
