"""Bootstrap intervals that resample whole days or weeks, since their cases share the weather."""

import numpy as np
from scipy.special import ndtr, stdtrit

from microwaveprop.base.arrays import Array

_RESAMPLES = 400


def draw_groups(groups: int, seed: int = 0) -> Array:
    """How often each group is drawn in each resample, with the shape (draw, group)."""
    return np.random.default_rng(seed).multinomial(groups, [1 / groups] * groups, _RESAMPLES)


def interval(spread: Array, groups: int) -> tuple[float, float]:
    """The 95 % interval of a figure, from its value in each draw."""
    # Plain percentiles are too narrow when there are few groups, so use Hesterberg's (2015)
    # expanded interval.
    tail = 100 * ndtr(np.sqrt(groups / (groups - 1)) * stdtrit(groups - 1, 0.025))
    low, high = np.nanpercentile(spread, (tail, 100 - tail))
    return float(low), float(high)
