"""Hills for the weather model's smooth land, borrowed from the real terrain around the site.

Without them a shallow night duct would run for 1,000 km over land that breaks it within 200.
"""

import numpy as np
from scipy.ndimage import gaussian_filter1d

from microwaveprop.base.arrays import Array
from microwaveprop.science.propagation.course import floor_under

STEP_KM = 0.2
_FROM_KM = 10  # nearer ground is the site's own hill
_STRETCH_KM, _STRETCHES = 45, 2  # on each radial
_BORROWED = 24
_SHADOW_KM = 30


def typical_relief_m(km: Array, land_m: Array) -> Array:
    """Stretches of middling roughness, less their slopes, laid end to end at `STEP_KM`.

    `land_m` is (radial, point), and NaN at sea or where unknown. With no such land it is empty.
    """
    point = np.arange(round(_STRETCH_KM / STEP_KM))
    at_km = (_FROM_KM + STEP_KM * np.arange(_STRETCHES * len(point))).round(3)
    stretches_m = np.array([np.interp(at_km, km, radial, right=np.nan) for radial in land_m])
    stretches_m = stretches_m.reshape(-1, len(point))
    stretches_m = stretches_m[~np.isnan(stretches_m).any(axis=1)]
    if not len(stretches_m):
        return np.empty(0)
    slopes, bases_m = np.polyfit(point, stretches_m.T, 1)
    relief_m = stretches_m - np.outer(slopes, point) - bases_m[:, None]
    by_roughness = np.argsort(relief_m.std(axis=1))
    spare = max(len(by_roughness) - _BORROWED, 0) // 2
    middling = np.sort(by_roughness[spare : len(by_roughness) - spare])
    return np.asarray(relief_m[middling].ravel())


def deepest_valleys_m(km: Array, ground_m: Array, water: Array) -> Array:
    """How low borrowed valleys may go: not under the sea, nor far under a lake beside them.

    Deeper ones would draw the duct's floor down, and the water would stand on it as a hill.
    """
    # The floor upside down is the lowest gentle line that stays over the water.
    over_water_m = -floor_under(km, np.where(water, -ground_m, 0))
    return np.asarray(np.minimum(ground_m, over_water_m))


def without_shadows(gain_db: Array, step_km: float, borrowed: Array) -> Array:
    """Averaged along a radial where the hills are `borrowed`, since no real place has their shadows."""
    total, weight = gaussian_filter1d([gain_db * borrowed, borrowed], _SHADOW_KM / step_km)
    return np.asarray(np.divide(total, weight, out=gain_db.copy(), where=borrowed))
