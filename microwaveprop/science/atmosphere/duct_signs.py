"""The signs of a duct in a coarse profile, whose levels may be too far apart to show the duct."""

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.refractivity import modified_refractivity

SIGNS = ("layer_fall_n", "fall_100m_n", "deficit_m_units")
HIGHEST_DUCT_M = 3000.0

ORDINARY_N_PER_M = 0.06
_WINDOW_M = 100.0
EVAPORATION_M = 20.0
_COLUMNS_AT_ONCE = 8192  # few enough to stay in the processor's cache


def duct_signs(
    height_m: Array, refractivity_n: Array, over_sea: Array | None = None
) -> dict[str, Array]:
    """Three numbers, none below zero, for each column of (level, column) profiles.

    - `layer_fall_n`: the largest fall of N between neighbouring levels, beyond 60 N/km. A thin
      duct keeps its fall when it is averaged into a thick layer, though it loses its gradient.
    - `fall_100m_n`: the largest fall of N within any 100 m.
    - `deficit_m_units`: the largest fall of M that the levels resolve.

    Heights are above ground. Layers centred above 3 km do not count, and a column with no other
    layer is NaN. Where `over_sea` is true, levels under 20 m are left out: they lie in the
    evaporation duct, which is reported apart.
    """
    columns = height_m.shape[1]
    signs = np.empty((len(SIGNS), columns), np.result_type(refractivity_n, np.float32))
    for start in range(0, columns, _COLUMNS_AT_ONCE):
        part = slice(start, start + _COLUMNS_AT_ONCE)
        heights = height_m[:, part]
        if over_sea is not None:
            heights = np.where(over_sea[part] & (heights < EVAPORATION_M), np.nan, heights)
        signs[:, part] = _signs(heights, refractivity_n[:, part])
    return dict(zip(SIGNS, signs, strict=True))


def _signs(height_m: Array, refractivity_n: Array) -> list[Array]:
    depth_m = height_m[1:] - height_m[:-1]
    fall_n = refractivity_n[:-1] - refractivity_n[1:]
    counted = (depth_m > 0) & (height_m[:-1] + depth_m / 2 < HIGHEST_DUCT_M) & ~np.isnan(fall_n)
    # A layer that does not count has no depth and no fall, and so adds nothing to any sign.
    depth_m = np.where(counted, depth_m, 0)
    fall_n = np.where(counted, fall_n, 0)
    signs = [
        (fall_n - ORDINARY_N_PER_M * depth_m).max(axis=0, initial=0),
        _largest_window_fall_n(depth_m, fall_n),
        _largest_deficit(-modified_refractivity(-fall_n, depth_m)),
    ]
    known = counted.any(axis=0)
    return [np.where(known, sign, np.nan) for sign in signs]


def _largest_window_fall_n(depth_m: Array, fall_n: Array) -> Array:
    """N is linear between levels, so the steepest window begins or ends at one."""
    slope = fall_n / np.maximum(depth_m, 1e-3)
    largest = (slope * np.minimum(depth_m, _WINDOW_M)).max(axis=0, initial=0)
    thin = ((depth_m > 0) & (depth_m < _WINDOW_M)).any(axis=1)
    for first in np.flatnonzero(thin):
        for layers in (range(first, len(depth_m)), range(first, -1, -1)):
            left_m, total = np.full_like(largest, _WINDOW_M), np.zeros_like(largest)
            for layer in layers:
                taken_m = np.minimum(left_m, depth_m[layer])
                total += slope[layer] * taken_m
                np.maximum(largest, total, out=largest)
                left_m -= taken_m
                if not left_m.any():
                    break
    return np.asarray(largest)


def _largest_deficit(fall_m_units: Array) -> Array:
    """The largest deficit: how far M falls below its highest value at any lower level."""
    deficit = np.zeros(fall_m_units.shape[1], fall_m_units.dtype)
    largest = deficit.copy()
    for fall in fall_m_units:
        deficit = np.maximum(deficit + fall, 0)
        np.maximum(largest, deficit, out=largest)
    return largest
