"""Diffraction by terrain and by the earth's curve (ITU-R P.526-16, as P.452-18 §4.2 applies it).

A profile is its distances from one end and its heights, whose first and last are the antennas'.
The heights run along the last axis, so that profiles with the same distances can be done at once.
"""

import math
from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import EARTH_RADIUS_KM, wavelength_m

STANDARD_K = 4 / 3
MAX_K = 100.0
NO_LOSS_V = -0.78
_LAND, _SEA = (22, 0.003), (80, 5)  # relative permittivity, and conductivity in S/m


def free_space_db(frequency_ghz: float, km: float) -> float:
    """ITU-R P.525."""
    return 20 * math.log10(4 * math.pi * km * 1000 / wavelength_m(frequency_ghz))


def k_factor(gradient_n_km: float) -> float:
    """The earth's effective radius over its true one. A trapping gradient gives the cap."""
    return 1 / max(1 + EARTH_RADIUS_KM * gradient_n_km * 1e-6, 1 / MAX_K)


def bulge_m(km: Array, radius_km: Values) -> Array:
    """How far the earth rises above the chord between the ends."""
    return np.asarray(500 * km * (km[-1] - km) / radius_km)


def sight_slope(rise_m: Values, km: Values, k: float) -> Array:
    """The tangent of the angle at which an antenna sees a point that is `rise_m` higher."""
    return np.asarray(rise_m / (1000 * km) - km / (2 * k * EARTH_RADIUS_KM))


def fresnel_radius_m(km: Array, frequency_ghz: float) -> Array:
    return np.asarray(np.sqrt(1000 * wavelength_m(frequency_ghz) * km * (km[-1] - km) / km[-1]))


def above_line_m(km: Array, height_m: Array, radius_km: Values) -> Array:
    """How far each point rises above the straight line between the ends."""
    first_m, last_m = height_m[..., :1], height_m[..., -1:]
    line_m = first_m + (last_m - first_m) * (km / km[-1])
    return np.asarray(height_m - line_m + bulge_m(km, radius_km))


def worst_edge(
    km: Array, height_m: Array, radius_km: float, frequency_ghz: float
) -> tuple[int, float]:
    """The inner point with the largest diffraction parameter ν, and that ν."""
    if len(km) < 3:
        return 0, -math.inf
    v = above_line_m(km, height_m, radius_km)[1:-1] / fresnel_radius_m(km, frequency_ghz)[1:-1]
    return int(v.argmax()) + 1, float(v.max()) * math.sqrt(2)


def knife_edge_db(v: Values) -> Array:
    """P.526-16, equation 31."""
    loss_db = 6.9 + 20 / math.log(10) * np.arcsinh(v - 0.1)
    return np.where(v > NO_LOSS_V, loss_db, 0)


def lee_knife_edge_db(v: float) -> float:
    """The same loss in Lee's (1985) piecewise form."""
    if v <= NO_LOSS_V:
        return 0.0
    if v <= 1:
        field = 0.5 - 0.62 * v if v <= 0 else 0.5 * math.exp(-0.95 * v)
    else:
        field = 0.4 - math.sqrt(0.1184 - (0.38 - 0.1 * v) ** 2) if v <= 2.4 else 0.225 / v
    return -20 * math.log10(field)


def deygout_edges(
    km: Array, height_m: Array, radius_km: float, frequency_ghz: float
) -> list[float]:
    """ν of the principal edge and, if that one counts, of the worst on either side of it."""
    at, principal = worst_edge(km, height_m, radius_km, frequency_ghz)
    if principal <= NO_LOSS_V:
        return [principal]
    sides = ((km[: at + 1], height_m[: at + 1]), (km[at:] - km[at], height_m[at:]))
    return [principal, *(worst_edge(d, h, radius_km, frequency_ghz)[1] for d, h in sides)]


def roughness_db(ground_m: Array, km: float, frequency_ghz: float) -> float:
    """N4MXB's fitted penalty for the interdecile range of the terrain."""
    range_m = float(np.ptp(np.percentile(ground_m, (10, 90))))
    growth = max(1 + 0.3 * math.log10(km / 10), 0) * (frequency_ghz / 0.15) ** 0.1
    return float(min(5 * math.log10(max(range_m / 10, 1)) * growth, 14))


def bullington_edge(km: Array, height_m: Array, radius_km: Values) -> Array:
    """ν at a wavelength of 1 m, of one edge where the two horizon rays cross (P.452-18 §4.2.1).

    Where the ends see each other, it is that of the worst point.
    """
    total_km, inner_km = float(km[-1]), km[1:-1]
    above_m = above_line_m(km, height_m, radius_km)[..., 1:-1]
    # Slopes in m/km above the line between the antennas.
    ours, theirs = (_highest(above_m / away_km) for away_km in (inner_km, total_km - inner_km))
    if (ours > 0).all():
        return np.asarray(np.sqrt(0.002 * total_km * ours * theirs))
    in_sight = _highest(above_m * np.sqrt(0.002 * total_km / (inner_km * (total_km - inner_km))))
    return np.where(ours > 0, np.sqrt(0.002 * total_km * ours * theirs), in_sight)


def _highest(values: Array) -> Array:
    return np.asarray(values.max(axis=-1, initial=-np.inf))


def spherical_earth_db(
    km: Values, heights_m: tuple[Values, Values], radius_km: Values, frequency_ghz: float,
    sea_share: Values = 0, vertical: bool = False,
) -> Array:  # fmt: skip
    """Over a smooth sphere (P.452-18 §4.2.2)."""
    one, other = heights_m
    # On an earth of this radius, the ray between the antennas would just graze the ground.
    grazing_km = 500 * (km / (np.sqrt(one) + np.sqrt(other))) ** 2
    sea_db, land_db = (
        _first_term_db(
            km,
            heights_m,
            np.minimum(radius_km, grazing_km),
            frequency_ghz,
            epsilon,
            sigma,
            vertical,
        )
        for epsilon, sigma in (_SEA, _LAND)
    )
    first_term_db = sea_share * sea_db + (1 - sea_share) * land_db

    # Within the horizon, the loss fades with the least clearance (equations 24 to 28).
    c, m = (one - other) / (one + other), 250 * km**2 / (radius_km * (one + other))
    angle = np.arccos(np.clip(1.5 * c * np.sqrt(3 * m / (m + 1) ** 3), -1, 1))
    b = 2 * np.sqrt((m + 1) / (3 * m)) * np.cos(math.pi / 3 + angle / 3)
    near, far = km / 2 * (1 + b), km / 2 * (1 - b)
    clearance_m = (
        (one - 500 * near**2 / radius_km) * far + (other - 500 * far**2 / radius_km) * near
    ) / km
    needed_m = 17.456 * np.sqrt(np.maximum(near * far, 1e-18) * wavelength_m(frequency_ghz) / km)
    in_sight_db = np.maximum(1 - clearance_m / needed_m, 0) * np.maximum(first_term_db, 0)
    return np.where(radius_km <= grazing_km, first_term_db, in_sight_db)


def _first_term_db(
    km: Values, heights_m: tuple[Values, Values], radius_km: Values, f: float,
    permittivity: float, conductivity: float, vertical: bool,
) -> Array:  # fmt: skip
    """P.452-18, equations 30 to 37."""
    lossy = 18 * conductivity / f
    k = 0.036 / np.cbrt(radius_km * f) / math.sqrt(math.hypot(permittivity - 1, lossy))
    k *= math.hypot(permittivity, lossy) if vertical else 1
    beta = (1 + 1.6 * k**2 + 0.67 * k**4) / (1 + 4.5 * k**2 + 1.53 * k**4)
    x = 21.88 * beta * np.cbrt(f / radius_km**2) * km
    gain_db = np.where(
        x >= 1.6, 11 + 10 * np.log10(x) - 17.6 * x, -20 * np.log10(x) - 5.6488 * x**1.425
    )
    for height_m in heights_m:
        b = 0.9575 * beta**2 * np.cbrt(f**2 / radius_km) * height_m
        high = np.maximum(b, 2) - 1.1
        height_db = np.where(
            b > 2, 17.6 * np.sqrt(high) - 5 * np.log10(high) - 8, 20 * np.log10(b + 0.1 * b**3)
        )
        gain_db = gain_db + np.maximum(height_db, 2 + 20 * np.log10(k))
    return np.asarray(-gain_db)


def least_squares_ends_m(km: Array, ground_m: Array) -> Array:
    """The heights at the two ends of the straight line that best fits the ground."""
    before, after, total = km[:-1], km[1:], km[-1]
    lower_m, upper_m, step = ground_m[..., :-1], ground_m[..., 1:], after - before
    area = lower_m @ step + upper_m @ step
    moment = upper_m @ (step * (2 * after + before)) + lower_m @ (step * (after + 2 * before))
    return np.stack(
        [(2 * area * total - moment) / total**2, (moment - area * total) / total**2], -1
    )


def with_antennas(height_m: Array, antennas_m: Values | tuple[float, float]) -> Array:
    ends = np.array(height_m, np.result_type(height_m, np.float32))
    ends[..., [0, -1]] = antennas_m
    return ends


def heights_over_smooth_earth_m(km: Array, ground_m: Array, antennas_m: Array) -> Array:
    """The antennas' effective heights for diffraction (P.452-18, attachment 2, §5.1.6.3)."""
    above_m = above_line_m(km, with_antennas(ground_m, antennas_m), math.inf)[..., 1:-1]
    slopes = [_highest(above_m / away_km) for away_km in (km[1:-1], km[-1] - km[1:-1])]
    shares = np.maximum(np.stack(slopes, axis=-1), 1e-12)
    shares /= shares.sum(axis=-1, keepdims=True)
    lowered_m = np.maximum(_highest(above_m), 0)[..., None] * shares
    smooth_m = least_squares_ends_m(km, ground_m) - lowered_m
    return np.asarray(antennas_m - np.minimum(smooth_m, ground_m[..., [0, -1]]))


class Obstruction(NamedTuple):
    """All that the delta-Bullington method needs of a profile, whatever the frequency."""

    edge: Array  # Bullington's, of the real ground
    smooth_edge: Array  # and of a smooth earth
    effective_a_m: Array
    effective_b_m: Array

    @classmethod
    def of(cls, km: Array, height_m: Array, effective_m: Array, radius_km: Values) -> "Obstruction":
        smooth_m = with_antennas(np.zeros_like(height_m), effective_m)
        edge, smooth_edge = (bullington_edge(km, each, radius_km) for each in (height_m, smooth_m))
        return cls(edge, smooth_edge, effective_m[..., 0], effective_m[..., 1])

    def loss_db(
        self, km: Values, radius_km: Values, frequency_ghz: float,
        sea_share: Values = 0, vertical: bool = False,
    ) -> Array:  # fmt: skip
        """Bullington's loss, plus what it would miss over a smooth sphere (P.452-18 §4.2.3)."""

        def bullington_db(edge: Array) -> Array:
            edge_db = knife_edge_db(edge / math.sqrt(wavelength_m(frequency_ghz)))
            return np.asarray(edge_db + (1 - np.exp(-edge_db / 6)) * (10 + 0.02 * km))

        effective_m = (self.effective_a_m, self.effective_b_m)
        sphere_db = spherical_earth_db(
            km, effective_m, radius_km, frequency_ghz, sea_share, vertical
        )
        missed_db = np.maximum(sphere_db - bullington_db(self.smooth_edge), 0)
        return np.asarray(bullington_db(self.edge) + missed_db)


def delta_bullington_db(
    km: Array, height_m: Array, effective_m: Array, radius_km: float,
    frequency_ghz: float, sea_share: float = 0, vertical: bool = False,
) -> float:  # fmt: skip
    """Of one profile."""
    obstruction = Obstruction.of(km, height_m, effective_m, radius_km)
    return float(obstruction.loss_db(km[-1], radius_km, frequency_ghz, sea_share, vertical))
