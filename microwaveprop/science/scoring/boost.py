"""Points added to the score where commercial links are fading."""

import numpy as np

from microwaveprop.base.arrays import Array, Values, round_half_up


def link_boost(degradation_db: Values) -> Array:
    """The boost: none for a fade under 3 dB, which is noise; 2 at 3 dB, 10 at 8, and 25 at 16."""
    return round_half_up(np.interp(np.nan_to_num(degradation_db), (3, 8, 16), (2, 10, 25), left=0))
