"""The weighted score, for one place or a whole grid alike."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import datetime
from enum import StrEnum
from typing import Any, Self

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.times import as_utc
from microwaveprop.science.atmosphere.moisture import absolute_humidity_g_m3
from microwaveprop.science.scoring import factors
from microwaveprop.science.scoring.bands import Band
from microwaveprop.science.scoring.weights import PUBLISHED, WHOLE, Weights

NO_SCORE = 255
# A factor is missing when all of its inputs are.
INPUTS = {
    "refractivity": ("min_gradient_n_km",),
    "sky": ("cloud_pct",),
    "wind": ("wind_kt",),
    "rain": ("rain_mm_h",),
    "pwat": ("pwat_mm",),
    "pressure": ("sea_level_pressure_hpa", "pressure_change_3h_hpa"),
}
SCORED_FIELDS = (
    "temperature_c",
    "dewpoint_c",
    "boundary_layer_m",
    *(name for names in INPUTS.values() for name in names),
)


class Regime(StrEnum):
    BEYOND_LOS = "beyond_los"
    LOS = "los"


class Scorer:
    """Scores one set of weather on any band. Work that bands share is done once.

    `weather` maps field names to numbers or arrays; a field that is absent, None or NaN is missing.
    """

    def __init__(
        self, weather: Mapping[str, Any], month: int | Array, solar_h: Values, lat: Values = 0
    ) -> None:
        self.weather = {name: np.asarray(weather.get(name), float) for name in SCORED_FIELDS}
        self.calendar_month, self.solar_h = month, np.asarray(solar_h)
        # The season scores are for the northern hemisphere, so shift the month by six in the south.
        self.month = np.where(lat < 0, (month + 5) % 12 + 1, month) if np.any(lat < 0) else month
        temperature_c, dewpoint_c = self.weather["temperature_c"], self.weather["dewpoint_c"]
        self.absolute_humidity_g_m3 = absolute_humidity_g_m3(temperature_c, dewpoint_c)
        self.depression_f = np.maximum(temperature_c - dewpoint_c, 0) * 1.8
        self._unscored = np.isnan(self.depression_f)
        self._known: dict[Hashable, Array] = {}

    @classmethod
    def at(
        cls, weather: Mapping[str, Any], valid_time: datetime, lon: Values, lat: Values = 0
    ) -> Self:
        utc = as_utc(valid_time)
        return cls(weather, utc.month, factors.solar_hour(utc.hour + utc.minute / 60, lon), lat)

    @classmethod
    def through(
        cls, weather: Mapping[str, Any], times: Sequence[datetime], lon: Values, lat: Values = 0
    ) -> Self:
        """A scorer for arrays whose entries each have their own time."""
        utc = [as_utc(time) for time in times]
        hours = np.array([time.hour + time.minute / 60 for time in utc])
        return cls(
            weather, np.array([time.month for time in utc]), factors.solar_hour(hours, lon), lat
        )

    def factors(self, band: Band, regime: Regime = Regime.BEYOND_LOS) -> dict[str, Array]:
        once, weather, helps = self._once, self.weather, band.moisture_helps
        gradient = weather["min_gradient_n_km"]
        if regime is Regime.LOS:
            bending = once(factors.GRADIENT_LINE_OF_SIGHT, gradient)
        else:
            bending = once(factors.refractivity, gradient, weather["boundary_layer_m"], helps)
        return {
            "humidity": once(factors.humidity, self.absolute_humidity_g_m3, band.humidity_penalty),
            "time_of_day": once(factors.time_of_day, self.solar_h, self.month),
            "td_depression": once(factors.DEPRESSION_F[helps], self.depression_f),
            "refractivity": bending,
            "sky": once(factors.SKY, weather["cloud_pct"]),
            "season": np.array(band.season, np.uint8)[np.asarray(self.month) - 1],
            "wind": once(factors.WIND, weather["wind_kt"]),
            "rain": once(factors.rain, weather["rain_mm_h"], band.rain_k, band.rain_alpha),
            "pwat": once(factors.PWAT[helps], weather["pwat_mm"]),
            "pressure": once(factors.pressure, *(weather[name] for name in INPUTS["pressure"])),
        }

    def score(
        self, band: Band, weights: Weights = PUBLISHED, regime: Regime = Regime.BEYOND_LOS
    ) -> Array:
        """Whole scores from 0 to 100, and NO_SCORE without a temperature and a dewpoint."""
        scores = self.factors(band, regime)
        total: Any = WHOLE // 2  # rounds half up
        for name, weight in weights.of(band).items():
            total = total + scores[name] * np.int32(weight)
        return np.where(self._unscored, NO_SCORE, np.minimum(total // WHOLE, 100)).astype(np.uint8)

    def missing(self) -> list[str]:
        """The factors that have no input anywhere."""
        return [
            factor
            for factor, names in INPUTS.items()
            if all(np.isnan(self.weather[name]).all() for name in names)
        ]

    def _once(self, factor: Callable[..., Array], *arguments: Any) -> Array:
        # The array arguments belong to this scorer and never change, so the cache key needs only
        # the other arguments.
        key = (factor, *[value for value in arguments if type(value) is not np.ndarray])
        if key not in self._known:
            self._known[key] = factor(*arguments)
        return self._known[key]
