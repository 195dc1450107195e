"""The ground as straight facets, for a wave solver that follows it."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.refractivity import STANDARD_M_PER_M

_ERROR_WAVELENGTHS = 0.1  # allowed where the signal grazes the ground
_ERROR_PER_DEPTH = 0.02  # and more, the deeper the ground lies under the signal


class Facets(NamedTuple):
    """Where the ground is too steep to follow, a facet has a wall at its upper end."""

    x_m: Array  # of their ends, so one more than the rest
    ground_m: Array  # likewise
    slope: Array
    wall: Array  # in points of the mesh: up at the facet's end, or if negative down at its start


def corners(
    x_m: Array, ground_m: Array, step_m: float, wavelength_m: float, fineness: int
) -> Array:
    """The samples to keep: one a step, and more where it matters (Douglas and Peucker 1973)."""
    last = len(x_m) - 1
    if not np.ptp(ground_m):
        return np.array([0, last])
    depth_m = _depth_m(x_m, ground_m)
    allowed_m = (_ERROR_WAVELENGTHS * wavelength_m + _ERROR_PER_DEPTH * depth_m) / fineness
    stride = max(int(step_m / fineness * last / x_m[-1]), 1)
    half = np.arange(0, last // 2 + 1, stride)
    kept = np.union1d(half, last - half)  # the same from either end
    while True:
        error = np.abs(ground_m - np.interp(x_m, x_m[kept], ground_m[kept])) / allowed_m
        worst = np.repeat(np.maximum.reduceat(error, kept[:-1]), np.diff(kept))
        added = np.flatnonzero((error[:-1] > 1) & (error[:-1] > worst * (1 - 1e-9)))
        if not len(added):
            return kept
        kept = np.union1d(kept, added)


def _depth_m(x_m: Array, ground_m: Array) -> Array:
    """Under a string drawn taut over the ground, in a duct or in standard air if that is less."""
    bulge_m = 0.5e-6 * STANDARD_M_PER_M * x_m * (x_m[-1] - x_m)
    run_m, depths_m = np.diff(x_m), []
    for height_m in (ground_m, ground_m + bulge_m):
        slope = np.diff(height_m) / run_m
        taut = isotonic_regression(slope, weights=run_m, increasing=False).x
        depths_m.append(np.append(0, np.cumsum((taut - slope) * run_m)))
    return np.asarray(np.maximum(np.minimum(*depths_m), 0))


def facets_of(x_m: Array, ground_m: Array, step_m: float, steepest: float, dz_m: float) -> Facets:
    """Between these corners, each no longer than a step."""
    parts = np.ceil(np.diff(x_m) / step_m - 1e-6)
    ends = np.append(0, np.cumsum(parts))
    x_m, ground_m = (np.interp(np.arange(ends[-1] + 1), ends, known) for known in (x_m, ground_m))
    run_m, rise_m = np.diff(x_m), np.diff(ground_m)
    wall = np.sign(rise_m) * np.ceil(np.maximum(np.abs(rise_m) - steepest * run_m, 0) / dz_m)
    slope = np.clip((rise_m - wall * dz_m) / run_m, -steepest, steepest)
    return Facets(x_m, ground_m, slope, wall.astype(int))
