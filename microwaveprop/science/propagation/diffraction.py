"""Diffraction by terrain and by the earth's curve (ITU-R P.526-16, as P.452-18 §4.2 applies it).

A profile is its distances from one end and its heights, whose first and last are the antennas'.
"""

import math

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


def bulge_m(km: Array, radius_km: float) -> Array:
    """How far the earth rises above the chord between the ends."""
    return np.asarray(500 * km * (km[-1] - km) / radius_km)


def sight_slope(rise_m: Values, km: Values, k: float) -> Array:
    """The tangent of the angle at which an antenna sees a point that is `rise_m` higher."""
    return np.asarray(rise_m / (1000 * km) - km / (2 * k * EARTH_RADIUS_KM))


def fresnel_radius_m(km: Array, frequency_ghz: float) -> Array:
    return np.asarray(np.sqrt(1000 * wavelength_m(frequency_ghz) * km * (km[-1] - km) / km[-1]))


def above_line_m(km: Array, height_m: Array, radius_km: float) -> Array:
    """How far each point rises above the straight line between the ends."""
    line_m = height_m[0] + (height_m[-1] - height_m[0]) * km / km[-1]
    return np.asarray(height_m + bulge_m(km, radius_km) - line_m)


def worst_edge(
    km: Array, height_m: Array, radius_km: float, frequency_ghz: float
) -> tuple[int, float]:
    """The inner point with the largest diffraction parameter ν, and that ν."""
    if len(km) < 3:
        return 0, -math.inf
    v = above_line_m(km, height_m, radius_km)[1:-1] / fresnel_radius_m(km, frequency_ghz)[1:-1]
    return int(v.argmax()) + 1, float(v.max()) * math.sqrt(2)


def knife_edge_db(v: float) -> float:
    """P.526-16, equation 31."""
    return 6.9 + 20 * math.log10(math.hypot(v - 0.1, 1) + v - 0.1) if v > NO_LOSS_V else 0.0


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


def bullington_db(km: Array, height_m: Array, radius_km: float, frequency_ghz: float) -> float:
    """One equivalent edge where the horizon rays of the two ends cross (P.452-18 §4.2.1)."""
    total_km, above_m = float(km[-1]), above_line_m(km, height_m, radius_km)[1:-1]
    if len(above_m) and above_m.max() > 0:
        # Slopes in m/km above the line between the antennas.
        ours, theirs = (above_m / km[1:-1]).max(), (above_m / (total_km - km[1:-1])).max()
        v = math.sqrt(0.002 * total_km * ours * theirs / wavelength_m(frequency_ghz))
    else:
        v = worst_edge(km, height_m, radius_km, frequency_ghz)[1]
    edge_db = knife_edge_db(v)
    return edge_db + (1 - math.exp(-edge_db / 6)) * (10 + 0.02 * total_km)


def spherical_earth_db(
    km: float, heights_m: tuple[float, float], radius_km: float, frequency_ghz: float,
    sea_share: float = 0, vertical: bool = False,
) -> float:  # fmt: skip
    """Over a smooth sphere (P.452-18 §4.2.2)."""

    def first_term(radius_km: float) -> float:
        sea, land = (
            _first_term_db(km, heights_m, radius_km, frequency_ghz, epsilon, sigma, vertical)
            for epsilon, sigma in (_SEA, _LAND)
        )
        return sea_share * sea + (1 - sea_share) * land

    one, other = heights_m
    roots = math.sqrt(one) + math.sqrt(other)
    if km >= math.sqrt(0.002 * radius_km) * roots:  # beyond the horizon
        return first_term(radius_km)
    # The point of least clearance (equations 24 and 25).
    c, m = (one - other) / (one + other), 250 * km**2 / (radius_km * (one + other))
    angle = math.acos(min(max(1.5 * c * math.sqrt(3 * m / (m + 1) ** 3), -1), 1))
    b = 2 * math.sqrt((m + 1) / (3 * m)) * math.cos(math.pi / 3 + angle / 3)
    near, far = km / 2 * (1 + b), km / 2 * (1 - b)
    clearance_m = (
        (one - 500 * near**2 / radius_km) * far + (other - 500 * far**2 / radius_km) * near
    ) / km
    needed_m = 17.456 * math.sqrt(max(near * far, 0) * wavelength_m(frequency_ghz) / km)
    if clearance_m >= needed_m:
        return 0.0
    return (1 - clearance_m / needed_m) * max(first_term(500 * (km / roots) ** 2), 0)


def _first_term_db(
    km: float, heights_m: tuple[float, float], radius_km: float, f: float,
    permittivity: float, conductivity: float, vertical: bool,
) -> float:  # fmt: skip
    """P.452-18, equations 30 to 37."""
    lossy = 18 * conductivity / f
    k = 0.036 * (radius_km * f) ** (-1 / 3) / math.sqrt(math.hypot(permittivity - 1, lossy))
    k *= math.hypot(permittivity, lossy) if vertical else 1
    beta = (1 + 1.6 * k**2 + 0.67 * k**4) / (1 + 4.5 * k**2 + 1.53 * k**4)
    x = 21.88 * beta * (f / radius_km**2) ** (1 / 3) * km
    gain_db = (
        11 + 10 * math.log10(x) - 17.6 * x if x >= 1.6 else -20 * math.log10(x) - 5.6488 * x**1.425
    )
    for height_m in heights_m:
        b = 0.9575 * beta**2 * (f**2 / radius_km) ** (1 / 3) * height_m
        if b > 2:
            height_db = 17.6 * math.sqrt(b - 1.1) - 5 * math.log10(b - 1.1) - 8
        else:
            height_db = 20 * math.log10(b + 0.1 * b**3)
        gain_db += max(height_db, 2 + 20 * math.log10(k))
    return float(-gain_db)


def least_squares_ends_m(km: Array, ground_m: Array) -> Array:
    """The heights at the two ends of the straight line that best fits the ground."""
    (d0, d1), (h0, h1), total = (km[:-1], km[1:]), (ground_m[:-1], ground_m[1:]), km[-1]
    area = ((d1 - d0) * (h0 + h1)).sum()
    moment = ((d1 - d0) * (h1 * (2 * d1 + d0) + h0 * (d1 + 2 * d0))).sum()
    return np.asarray([(2 * area * total - moment) / total**2, (moment - area * total) / total**2])


def with_antennas(height_m: Array, antennas_m: Values | tuple[float, float]) -> Array:
    ends = np.array(height_m, float)
    ends[[0, -1]] = antennas_m
    return ends


def heights_over_smooth_earth_m(
    km: Array, ground_m: Array, antennas_m: Array
) -> tuple[float, float]:
    """The antennas' effective heights for diffraction (P.452-18, attachment 2, §5.1.6.3)."""
    smooth_m = least_squares_ends_m(km, ground_m)
    above_m = above_line_m(km, with_antennas(ground_m, antennas_m), math.inf)[1:-1]
    if len(above_m) and above_m.max() > 0:
        slopes = np.array([(above_m / km[1:-1]).max(), (above_m / (km[-1] - km[1:-1])).max()])
        smooth_m -= above_m.max() * slopes / slopes.sum()
    one, other = antennas_m - np.minimum(smooth_m, ground_m[[0, -1]])
    return float(one), float(other)


def delta_bullington_db(
    km: Array, height_m: Array, effective_m: tuple[float, float], radius_km: float,
    frequency_ghz: float, sea_share: float = 0, vertical: bool = False,
) -> float:  # fmt: skip
    """Bullington's loss, plus what it would miss over a smooth sphere (P.452-18 §4.2.3)."""
    smooth_m = with_antennas(np.zeros(len(km)), effective_m)
    actual, smooth = (bullington_db(km, h, radius_km, frequency_ghz) for h in (height_m, smooth_m))
    sphere = spherical_earth_db(
        float(km[-1]), effective_m, radius_km, frequency_ghz, sea_share, vertical
    )
    return actual + max(sphere - smooth, 0)
