"""The weather along a path, combined into one set that can be scored."""

import warnings
from collections.abc import Mapping

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.scoring import factors

_MEAN = ("temperature_c", "dewpoint_c", "pwat_mm", "boundary_layer_m")


def combine(along: Mapping[str, Array]) -> dict[str, Array]:
    """Combine weather whose last axis runs along the path.

    A duct or a front anywhere may open the path, so the best gradient and pressure are taken. Rain
    or wind anywhere may close it, so the worst are taken. Moisture is averaged, and the sky is that
    at the first end.
    """
    level, change = along["sea_level_pressure_hpa"], along["pressure_change_3h_hpa"]
    merit = np.where(np.isnan(level) & np.isnan(change), 0, factors.pressure(level, change))
    best = merit.argmax(axis=-1)[..., None]
    with warnings.catch_warnings(action="ignore"):  # a field may be missing all along
        means = {name: np.nanmean(along[name], axis=-1) for name in _MEAN}
    return means | {
        "min_gradient_n_km": np.fmin.reduce(along["min_gradient_n_km"], axis=-1),
        "sea_level_pressure_hpa": np.take_along_axis(level, best, -1)[..., 0],
        "pressure_change_3h_hpa": np.take_along_axis(change, best, -1)[..., 0],
        "rain_mm_h": np.fmax.reduce(along["rain_mm_h"], axis=-1),
        "wind_kt": np.fmax.reduce(along["wind_kt"], axis=-1),
        "cloud_pct": along["cloud_pct"][..., 0],
    }
