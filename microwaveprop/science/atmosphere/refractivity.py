"""Radio refractivity and its gradient."""

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import ZERO_CELSIUS_K

CURVATURE_N_KM = 157.0  # 10⁶ over the earth's radius: a ray in this gradient follows the ground
STANDARD_M_PER_M = CURVATURE_N_KM / 1000 * 3 / 4  # as on an earth of 4/3 the radius


def refractivity_n(pressure_hpa: Values, temperature_c: Values, vapour_hpa: Values) -> Array:
    """N = 77.6·P/T + 3.73·10⁵·e/T², the two-term form in ITU-R P.453-14."""
    kelvin = temperature_c + ZERO_CELSIUS_K
    return np.asarray((77.6 * pressure_hpa + 3.73e5 * vapour_hpa / kelvin) / kelvin)


def modified_refractivity(refractivity_n: Values, height_m: Values) -> Array:
    """M = N + 157·h with h in km (ITU-R P.453-14). Where M falls with height, rays are trapped."""
    return np.asarray(refractivity_n + CURVATURE_N_KM / 1000 * height_m)


def min_gradient_n_km(height_m: Array, refractivity_n: Array) -> Array:
    """The steepest fall of N between neighbouring levels; NaN for a column of one level."""
    with np.errstate(divide="ignore", invalid="ignore"):
        gradients = np.diff(refractivity_n, axis=0) / np.diff(height_m, axis=0)
    return np.asarray(1000 * np.fmin.reduce(gradients, axis=0, initial=np.nan))
