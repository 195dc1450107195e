"""A column of air as the path engine sees it: a guide on the ground, and a guide aloft.

Every number here is a continuous function of the profile, so that no margin jumps with the weather.
"""

from collections.abc import Mapping

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.duct_signs import EVAPORATION_M, ORDINARY_N_PER_M
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM, STANDARD_M_PER_M

# How much more bending the air would need, in N/km, to hold each wavelength to the ground.
SHORTFALLS = {"shortfall_3cm_n_km": 0.03, "shortfall_23cm_n_km": 0.23, "shortfall_2m_n_km": 2.08}
STANDARD_GUIDES = {
    **dict.fromkeys(SHORTFALLS, 1000 * STANDARD_M_PER_M),
    "ground_top_m": 300.0,  # heights are above the model's ground
    "aloft_fall_n": 0.0,  # as `layer_fall_n`, of the layers clear of the ground
    "aloft_bottom_m": 900.0,
    "aloft_top_m": 1200.0,
}
GUIDES = tuple(STANDARD_GUIDES)

# A layer of depth H traps its first mode when M falls by this·λ²/H³ a metre (Kerr 1951): the
# condition of `ducts.longest_carried_m`, for a profile that is straight.
_TRAPPING = 1 / (2e-6 * (16 / 9) ** 2)
_THINNEST_M, _DEEPEST_M = 20.0, 1000.0  # of a guide on the ground
_PENALTY_PER_M = 0.1  # in N/km, for each metre beyond those depths
_AS_GOOD_N_KM = 6.0  # depths whose shortfalls differ by about this much share in the top
_ALOFT_M = (100.0, 250.0, 3000.0, 3500.0)  # a layer's top counts from nothing to fully, and back
_WILDEST_N_KM = 10_000.0  # so that it fits in 16 bits
_CARRIED_DOWN_M = 40.0
_STANDARD_N_PER_M = STANDARD_M_PER_M - CURVATURE_N_KM / 1000
_SHEET_M = 100.0  # a real trapping layer is about this thin, however thick the model's is
_COLUMNS_AT_ONCE = 8192  # these stay in the processor's cache


def describe_guides(height_m: Array, refractivity_n: Array, over_sea: Array) -> dict[str, Array]:
    """`GUIDES` for each column of (level, column) profiles; NaN where there is no layer.

    Over the sea, levels under 20 m lie in the evaporation duct, which is a guide of its own.
    """
    dtype = np.result_type(refractivity_n, np.float32)
    found = np.full((len(GUIDES), height_m.shape[1]), np.nan, dtype)
    for start in range(0, height_m.shape[1] if len(height_m) > 1 else 0, _COLUMNS_AT_ONCE):
        part = slice(start, start + _COLUMNS_AT_ONCE)
        layers = _layers(height_m[:, part], refractivity_n[:, part], over_sea[part])
        known = ~np.isnan(layers[2]).all(axis=0)
        found[:, part] = np.where(known, [*_on_the_ground(*layers), *_aloft(*layers)], np.nan)
    return dict(zip(GUIDES, found, strict=True))


def shortfall_n_km(guides: Mapping[str, Array], wavelength_m: float) -> Array:
    """For any band. Between the three it is linear in λ^⅔, as a mode's height is."""
    names, scale = list(SHORTFALLS), [each ** (2 / 3) for each in SHORTFALLS.values()]
    own = max(wavelength_m ** (2 / 3), scale[0])
    lower = int(own > scale[1])
    share = (own - scale[lower]) / (scale[lower + 1] - scale[lower])
    return np.asarray((1 - share) * guides[names[lower]] + share * guides[names[lower + 1]])


def _layers(height_m: Array, refractivity_n: Array, over_sea: Array) -> tuple[Array, Array, Array]:
    """Each layer's top, its depth and its gradient of N a metre, from the ground up."""
    depth_m = np.diff(height_m, axis=0, prepend=np.zeros_like(height_m[:1]))
    gradient = np.full_like(depth_m, np.nan)
    gradient[1:] = np.diff(refractivity_n, axis=0) / np.maximum(depth_m[1:], 1e-3)
    gradient[1:][over_sea & (height_m[:-1] < EVAPORATION_M)] = np.nan
    # Under the lowest level that counts, the air goes on as it is above, but not for far.
    dropped = int((height_m[:-1] < EVAPORATION_M).any(axis=1).sum())
    for layer in range(min(dropped, len(gradient) - 2), -1, -1):
        share = np.minimum(_CARRIED_DOWN_M / np.maximum(depth_m[layer], 1), 1)
        below = share * gradient[layer + 1] + (1 - share) * _STANDARD_N_PER_M
        np.copyto(gradient[layer], below, where=np.isnan(gradient[layer]))
    return height_m, depth_m, gradient


def _on_the_ground(top_m: Array, depth_m: Array, gradient: Array) -> list[Array]:
    """The least shortfall over all depths, for each wavelength; and the depth that has it."""
    low = slice(max(int((top_m < 3 * _DEEPEST_M).any(axis=1).sum()), 1))
    top_m, depth_m = np.maximum(top_m[low], 1), depth_m[low]
    rise = (gradient[low] + CURVATURE_N_KM / 1000) * depth_m
    m_units = np.cumsum(rise, axis=0)
    mean = np.cumsum((m_units - rise / 2) * depth_m, axis=0) / top_m
    # The gradient of the straight profile whose top lies as far from its mean.
    straight_n_km = 2000 * (m_units - mean) / top_m
    straight_n_km += _PENALTY_PER_M * np.abs(top_m - np.clip(top_m, _THINNEST_M, _DEEPEST_M))
    by_depth = [
        straight_n_km + 1000 * _TRAPPING * each**2 / top_m**3 for each in SHORTFALLS.values()
    ]
    least = [np.fmin.reduce(each, axis=0) for each in by_depth]
    weight = np.nan_to_num(np.exp((least[1] - by_depth[1]) / _AS_GOOD_N_KM))
    return [*np.clip(least, -_WILDEST_N_KM, _WILDEST_N_KM), _weighted(top_m, weight)]


def _aloft(top_m: Array, depth_m: Array, gradient: Array) -> list[Array]:
    """The largest fall, and the bottom and top of the duct that it would make."""
    start_m, full_m, fading_m, gone_m = _ALOFT_M
    counts = np.minimum(
        (top_m - start_m) / (full_m - start_m), (gone_m - top_m) / (gone_m - fading_m)
    )
    counts = np.nan_to_num(np.clip(counts, 0, 1))
    fall_n = np.fmax(-(gradient + ORDINARY_N_PER_M) * depth_m, 0) * counts
    # A duct reaches down to where M is as low as at its top, in standard air beneath its layer.
    kept_m = np.minimum(depth_m, _SHEET_M)
    deficit = np.maximum(fall_n - (CURVATURE_N_KM / 1000 - ORDINARY_N_PER_M) * kept_m, 0)
    bottom_m = top_m - depth_m - deficit / STANDARD_M_PER_M
    weight = np.square(np.square(fall_n + counts))  # mostly the strongest layer's
    return [fall_n.max(axis=0), _weighted(bottom_m, weight), _weighted(top_m, weight)]


def _weighted(values: Array, weight: Array) -> Array:
    total = np.where(weight > 0, values * weight, 0).sum(axis=0)
    return np.asarray(total / np.maximum(weight.sum(axis=0), 1e-30))
