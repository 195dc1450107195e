"""A column of air reduced to the few numbers that describe how it bends radio waves."""

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.ducts import find_ducts
from microwaveprop.science.atmosphere.inversions import find_inversions
from microwaveprop.science.atmosphere.profile import Profiles, interpolate
from microwaveprop.science.atmosphere.refractivity import min_gradient_n_km


def analyse(air: Profiles) -> dict[str, Array]:
    """The gradient, duct and inversion fields of each column; NaN where there is none.

    Pass only the levels to be searched, as `Profiles.below_ceiling` gives them.
    """
    height_m, refractivity_n = air.height_m, air.refractivity_n
    count = height_m.shape[1]

    def spread(column: Array, values: Array, combine: np.ufunc = np.fmax) -> Array:
        field = np.full(count, np.nan, np.result_type(values, np.float32))
        combine.at(field, column, values)
        return field

    gradient = min_gradient_n_km(height_m, refractivity_n)
    ducts = find_ducts(height_m, refractivity_n)
    strongest = ducts.strongest()
    lowest = find_inversions(air, lowest_only=True)
    duct_count = np.bincount(ducts.column, minlength=count)
    return {
        "min_gradient_n_km": gradient,
        "lapse_1km_n_km": lapse_1km_n_km(height_m, refractivity_n),
        "duct_count": np.where(np.isnan(gradient), np.nan, duct_count),
        "duct_base_m": spread(strongest.column, strongest.base_m),
        "duct_top_m": spread(strongest.column, strongest.top_m),
        "duct_strength": spread(strongest.column, strongest.strength),
        "max_duct_thickness_m": spread(ducts.column, ducts.top_m - ducts.base_m),
        "best_duct_freq_ghz": spread(ducts.column, ducts.min_freq_ghz, np.fmin),
        "inversion_base_m": spread(lowest.column, lowest.base_m),
        "inversion_top_m": spread(lowest.column, lowest.top_m),
        "inversion_strength_k": spread(lowest.column, lowest.strength_k),
        "bulk_richardson": spread(lowest.column, lowest.bulk_richardson),
        "theta_e_jump_k": spread(lowest.column, lowest.theta_e_jump_k),
        "shear_m_s": spread(lowest.column, lowest.shear_m_s),
    }


def lapse_1km_n_km(height_m: Array, refractivity_n: Array) -> Array:
    """The mean gradient between the lowest level and 1 km above ground."""
    change = interpolate(height_m, refractivity_n, 1000.0) - refractivity_n[0]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(1000 * change / (1000 - height_m[0]))
