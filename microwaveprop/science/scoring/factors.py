"""The ten factors, each from 0 to 100, after W5ISP's algorithm. Thresholds are fitted."""

import math
from dataclasses import dataclass

import numpy as np

from microwaveprop.base.arrays import Array, Values, round_half_up

NEUTRAL = 50  # the score of a factor that has no input
SHALLOW_BOUNDARY_LAYER_M = 300
SUNRISE_SOLAR_H = np.array([7.4, 7.3, 7.0, 6.7, 6.35, 6.25, 6.35, 6.65, 6.9, 7.1, 7.35, 7.45])


@dataclass(frozen=True, eq=False)
class Steps:
    """A step function. A value on an edge gets the step above, or with `closed` the step below."""

    edges: tuple[float, ...]
    scores: tuple[int, ...]
    closed: bool = False

    def __call__(self, values: Values, missing: Values = NEUTRAL) -> Array:
        # Weather is stored in single precision, where 0.8 must still lie on the edge 0.8.
        values = np.asarray(values, np.float32)
        if values.ndim == 0 and not math.isnan(values):  # for one place, a search is much quicker
            at = np.array(self.edges, np.float32).searchsorted(
                values, "left" if self.closed else "right"
            )
            return np.array(self.scores[at], np.uint8)
        step = np.zeros(values.shape, np.uint8)
        for edge in self.edges:
            step += values > edge if self.closed else values >= edge
        scores = np.array(self.scores, np.uint8).take(step)
        return np.where(np.isnan(values), missing, scores).astype(np.uint8)


# A pair is indexed by whether moisture helps the band: (harmful, helpful).
HUMIDITY_HELPFUL = Steps((4, 7, 10, 14, 18, 22), (55, 70, 82, 90, 95, 88, 75))
DEPRESSION_F = (
    Steps((4, 8, 14, 22), (18, 38, 60, 80, 96), closed=True),
    Steps((3, 8, 14, 22), (40, 75, 85, 70, 55)),
)
_GRADIENT_EDGES = (-200, -150, -100, -75, -55, -40)
GRADIENT = (
    Steps(_GRADIENT_EDGES, (85, 80, 72, 62, 55, 48, 42)),
    Steps(_GRADIENT_EDGES, (98, 92, 82, 68, 55, 48, 42)),
)
PWAT = (
    Steps((10, 20, 30, 40), (95, 80, 60, 35, 15)),
    Steps((10, 20, 30, 40), (55, 75, 90, 70, 50)),
)
SURFACE_N = (
    Steps((300, 315, 330, 345), (90, 80, 65, 50, 35)),
    Steps((300, 315, 330, 350), (35, 50, 65, 80, 90), closed=True),
)
# On a clear path strong bending brings multipath, so the order is the reverse.
GRADIENT_LINE_OF_SIGHT = Steps((-157, -80, -40, -30, 0), (30, 45, 60, 75, 85, 60), closed=True)
SKY = Steps((6, 25, 50, 87), (100, 88, 60, 25, 5), closed=True)
WIND = Steps((5, 10, 15, 20, 25), (100, 90, 75, 55, 35, 15))
RAIN_DB_KM = Steps((0.1, 0.5, 1, 2, 5), (95, 75, 50, 25, 10, 0))
PRESSURE = Steps((980, 990, 1000, 1010, 1020), (88, 82, 70, 55, 40, 30))
PRESSURE_CHANGE = Steps((-2, -0.5, 0.8, 2.5), (45, 65, 60, 70, 80), closed=True)


def humidity(absolute_g_m3: Array, penalty: float) -> Array:
    """The humidity factor.

    Moisture helps the lower bands by bending them. It absorbs the higher ones, in proportion to
    their `penalty`.
    """
    if penalty == 0:
        return HUMIDITY_HELPFUL(absolute_g_m3)
    load = absolute_g_m3 * penalty
    ramp = round_half_up(np.interp(load, (6, 9, 13, 18, 23), (95, 75, 45, 10, 0)))
    return np.where(np.isnan(load), NEUTRAL, np.where(load <= 6, 100, ramp)).astype(np.uint8)


def solar_hour(utc_hour: Values, lon: Values) -> Array:
    return np.asarray((utc_hour + lon / 15 + 24) % 24)


def time_of_day(solar_h: Array, month: int | Array) -> Array:
    """Follows the night inversion, which is best around sunrise and mixed away by the afternoon."""
    since_sunrise_h = solar_h - SUNRISE_SOLAR_H[month - 1]
    phases = (
        (np.abs(since_sunrise_h) <= 1.5, 100),
        ((since_sunrise_h > 1.5) & (since_sunrise_h <= 3), 78),
        ((since_sunrise_h > -3) & (since_sunrise_h < -1.5), 82),
        ((since_sunrise_h > 3) & (since_sunrise_h <= 6), 38),
        ((solar_h >= 20) | (solar_h <= 1), 72),
        (since_sunrise_h > 6, 18),
    )
    scores = np.full(np.shape(since_sunrise_h), 55, np.uint8)
    for applies, score in reversed(phases):
        scores[applies] = score
    return scores


def refractivity(gradient_n_km: Array, boundary_layer_m: Array, moisture_helps: bool) -> Array:
    """Without a gradient, a shallow boundary layer stands in as the sign of an inversion."""
    fallback = np.where(boundary_layer_m < SHALLOW_BOUNDARY_LAYER_M, 82, NEUTRAL)
    return GRADIENT[moisture_helps](gradient_n_km, fallback)


def rain(rain_mm_h: Array, k: float, alpha: float) -> Array:
    scores = np.full(rain_mm_h.shape, 100, np.uint8)
    wet = rain_mm_h > 0
    if wet.any():
        scores[wet] = RAIN_DB_KM(k * rain_mm_h[wet] ** alpha)
    return scores


def pressure(sea_level_hpa: Array, change_3h_hpa: Array) -> Array:
    return PRESSURE_CHANGE(change_3h_hpa, missing=PRESSURE(sea_level_hpa))
