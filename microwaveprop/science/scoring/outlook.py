"""The trend of a score, and how far to trust the hours ahead."""

import math
from typing import Literal

Trend = Literal["improving", "stable", "degrading"]

# By whole hours ahead. A published convention, not a measured probability.
_CONFIDENCE = (0.95, 0.85, 0.75, 0.60, 0.50, 0.40, 0.30, 0.20)
_TREND_POINTS = 2  # a change of one point may be only rounding


def confidence(hours_ahead: float) -> float:
    return _CONFIDENCE[min(max(math.floor(hours_ahead + 0.5), 0), len(_CONFIDENCE) - 1)]


def trend(before: int | None, present: int, after: int | None) -> Trend | None:
    """The trend since the last hour, or else into the next. None if there is neither."""
    if before is not None:
        change = present - before
    elif after is not None:
        change = after - present
    else:
        return None
    if abs(change) < _TREND_POINTS:
        return "stable"
    return "improving" if change > 0 else "degrading"
