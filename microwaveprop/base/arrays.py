"""Array types, and conversions from NaN to None."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = float | np.floating[Any] | Array


def or_none(value: Any, digits: int | None = None) -> float | None:
    """A plain float, or None where the value is missing."""
    number = math.nan if value is None else float(value)
    if not math.isfinite(number):
        return None
    # Adding zero turns -0.0 into 0.0.
    return number if digits is None else round(number, digits) + 0.0


def round_half_up(values: Values) -> Array:
    """Round as people do; numpy rounds halves to the even neighbour."""
    return np.asarray(np.floor(np.asarray(values) + 0.5))


def number_or_none(value: Any) -> float | None:
    """As `or_none`, for untrusted values: anything that is not a number gives None."""
    try:
        return or_none(value)
    except (TypeError, ValueError, OverflowError):
        return None
