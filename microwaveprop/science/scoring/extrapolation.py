"""The next six hours from one station's reports, for when there is no model."""

from collections.abc import Mapping
from datetime import datetime

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.times import HOUR
from microwaveprop.science.scoring.composite import Scorer
from microwaveprop.science.scoring.factors import SUNRISE_SOLAR_H, solar_hour

HOURS_AHEAD = np.arange(7)
_TREND_FADES_H = 4


def extrapolate(
    present: Mapping[str, float | None],
    per_hour: Mapping[str, float],
    time: datetime,
    lon: float,
    lat: float = 0,
) -> tuple[list[datetime], Scorer]:
    """The times from the present on, and their weather. `per_hour` holds the known trends."""
    times = [time + int(hours) * HOUR for hours in HOURS_AHEAD]
    weather = {name: np.full(len(times), np.array(v, float)) for name, v in present.items()}
    solar_h = solar_hour(time.hour + time.minute / 60 + HOURS_AHEAD, lon)
    share = np.minimum(HOURS_AHEAD / _TREND_FADES_H, 1)
    daily_c_h = _daily_warming_f_h(solar_h, np.array([t.month for t in times])) / 1.8
    warming_c_h = per_hour.get("temperature_c", 0) * (1 - share) + daily_c_h * share
    weather["temperature_c"] += warming_c_h * HOURS_AHEAD
    weather["dewpoint_c"] += per_hour.get("dewpoint_c", 0) * HOURS_AHEAD
    if (trend_hpa := per_hour.get("sea_level_pressure_hpa")) is not None:
        weather["pressure_change_3h_hpa"] = trend_hpa * np.array([3, *HOURS_AHEAD[1:]])
    weather["rain_mm_h"][1:] = 0
    return times, Scorer.through(weather, times, lon, lat)


def _daily_warming_f_h(solar_h: Array, month: Array) -> Array:
    sunrise = SUNRISE_SOLAR_H[month - 1]
    before = [solar_h < end for end in (sunrise - 1, sunrise + 2, 15, 18, 21)]
    return np.select(before, (-0.5, 0, 2, 0.5, -1.5), -1)
