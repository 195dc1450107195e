"""Weather radar."""

import numpy as np

from microwaveprop.arrays import Array, Values

_NOISE_DBZ = 5.0  # clutter and clear air
_HEAVIEST_MM_H = 150.0  # anything stronger is hail


def rain_rate_mm_h(reflectivity_dbz: Values) -> Array:
    """Marshall and Palmer's Z = 200·R^1.6, between a floor and a ceiling."""
    rate = (10 ** (reflectivity_dbz / 10) / 200) ** (1 / 1.6)
    return np.where(reflectivity_dbz < _NOISE_DBZ, 0, np.minimum(rate, _HEAVIEST_MM_H))
