"""The ground of a path or of many radials, reduced once to what any band and any hour need."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import EARTH_RADIUS_KM
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM
from microwaveprop.science.propagation import diffraction, p452
from microwaveprop.science.propagation.columns import Columns
from microwaveprop.science.propagation.diffraction import STANDARD_K, Obstruction

OWN_HORIZON_KM = 50  # ground this near a station, and nearer to it than to the other, is its own
STANDARD_DELTA_N = CURVATURE_N_KM * (1 - 1 / STANDARD_K)
# Diffraction is worked out for these falls of N in the lowest kilometre, and is linear between.
DELTA_N_STEPS = np.array([p452.DELTA_N_RANGE[0], STANDARD_DELTA_N, 70, p452.DELTA_N_RANGE[1]])
_DIFFRACTS_KM = 250  # past the horizons; further on, troposcatter is far stronger on any band
ENTRY_KM = 40  # an end meets the mean floor and the mean guide over this distance
_FLOOR_KM = 10  # the floor is the mean of the ground within this distance


class Land(NamedTuple):
    """Heights and water by (..., point), at distances that all the lines share."""

    km: Array
    ground_m: Array
    water: Array
    clutter_m: Array  # trees and buildings


class Foreground(NamedTuple):
    """An antenna, and the ground that may keep it out of a guide."""

    mast_m: float
    antenna_m: Array  # above sea level, by (..., end)
    km: Array
    rise_mrad: Array  # by (..., point): how far each rises over P.452's limit for shielding
    last: Array  # by end: the last point that is the antenna's own

    @property
    def launch_m(self) -> Array:
        """The altitude at which the signal sets out: the antenna's, or that of a hill before it."""
        return np.asarray(self.antenna_m + self._most(self.rise_mrad * self.km))

    def steepest(self) -> tuple[float, float]:
        """Of a single path: the distance in km and the elevation in degrees of the worst point."""
        at = int(self.rise_mrad.argmax())
        angle_mrad = self.rise_mrad[at] + p452.SHIELD_MRAD_KM * self.km[at]
        return float(self.km[at]), float(np.degrees(angle_mrad / 1000))

    def shielding_db(self, frequency_ghz: float) -> Array:
        return self._most(p452.site_shielding_db(self.rise_mrad, self.km, frequency_ghz))

    def _most(self, by_point: Array) -> Array:
        return np.asarray(np.maximum.accumulate(by_point, axis=-1)[..., self.last])


@dataclass(frozen=True, eq=False)
class Route:
    columns: Columns
    # By (..., column).
    floor_m: Array
    hills_m: Array  # the RMS height of the ground and its clutter about the floor
    sea_share: Array
    # By (..., end).
    antennas: tuple[Foreground, Foreground]
    scatter_mrad: Array  # the angle between the horizon rays, in standard air
    # By (step of ΔN, ..., end), for the ends that are near enough for diffraction.
    obstruction: Obstruction

    @cached_property
    def heights_m(self) -> tuple[Array, Array]:
        """Where each end's signal sets out, over the floor before it; by (..., end)."""
        at_a, at_b = self.entry_floors_m
        return self.antennas[0].launch_m - at_a, self.antennas[1].launch_m - at_b

    @cached_property
    def entry_floors_m(self) -> tuple[Array, Array]:
        return self.columns.near_ends(self.floor_m, ENTRY_KM)

    @cached_property
    def land_shares(self) -> tuple[Array, Array]:
        """Of the ground before each end."""
        return self.columns.near_ends(1 - self.sea_share, ENTRY_KM / 2)

    @cached_property
    def hidden_km(self) -> tuple[Array, Array]:
        """From where to where the way lies beyond both antennas' horizons over that floor."""
        km = self.columns.ends_km.astype(self.floor_m.dtype)
        seen_a_km, seen_b_km = (
            np.minimum(_horizon_km(np.maximum(height_m, antenna.mast_m)), km / 2)
            for height_m, antenna in zip(self.heights_m, self.antennas, strict=True)
        )
        return seen_a_km, km - seen_b_km


def route_between(land: Land, masts_m: tuple[float, float]) -> Route:
    """From the first point to the last, each with its own horizon."""
    columns = Columns.of_path(float(land.km[-1]))
    back = Land(land.km[-1] - land.km[::-1], *(values[..., ::-1] for values in land[1:]))
    return _route(land, columns, masts_m, _foreground(back, masts_m[1], columns), [land])


def route_outward(land: Land, masts_m: tuple[float, float], columns: Columns) -> Route:
    """To far stations whose own horizon is clear. Every end must be one of the land's points."""
    points = np.searchsorted(land.km, columns.ends_km - 1e-3)
    nothing = np.zeros(1, land.ground_m.dtype)
    far_m = land.ground_m[..., points] + masts_m[1]
    far = Foreground(masts_m[1], far_m, nothing, nothing, np.zeros_like(points))
    return _route(land, columns, masts_m, far, (_cleared(land, point) for point in points))


def _cleared(land: Land, end: int) -> Land:
    """The way to one end, with nothing near that end higher than its own ground."""
    km, ground_m, water, clutter_m = (values[..., : end + 1] for values in land)
    own = slice(np.searchsorted(km, km[-1] - min(OWN_HORIZON_KM, km[-1] / 2), "right"), None)
    ground_m, clutter_m = ground_m.copy(), clutter_m.copy()
    ground_m[..., own] = np.minimum(ground_m[..., own], ground_m[..., -1:])
    clutter_m[..., own] = 0
    return Land(km, ground_m, water, clutter_m)


def _route(
    land: Land,
    columns: Columns,
    masts_m: tuple[float, float],
    far: Foreground,
    ways: Iterable[Land],
) -> Route:
    """`ways` has the land up to each end."""
    near = _foreground(land, masts_m[0], columns)
    radii_km = np.asarray(p452.median_radius_km(DELTA_N_STEPS), land.ground_m.dtype)
    radii_km = radii_km.reshape(-1, *[1] * land.ground_m.ndim)
    angles_mrad, obstructions = [], list[Obstruction]()
    for n, (km, ground_m, _, clutter_m) in enumerate(ways):
        antennas_m = np.stack([near.antenna_m[..., 0], far.antenna_m[..., n]], axis=-1)
        bare_m = diffraction.with_antennas(ground_m, antennas_m)
        angles_mrad.append(_scatter_mrad(km, bare_m))
        if n == len(obstructions) and (n == 0 or _may_diffract(km, bare_m)):
            effective_m = diffraction.heights_over_smooth_earth_m(km, ground_m, antennas_m)
            tops_m = diffraction.with_antennas(ground_m + clutter_m, antennas_m)
            obstructions.append(Obstruction.of(km, tops_m, effective_m, radii_km))
    obstruction = Obstruction(
        *(np.stack(each, axis=-1) for each in zip(*obstructions, strict=True))
    )
    floor_m, hills_m, sea_share = _by_column(land, columns)
    return Route(
        columns,
        floor_m,
        hills_m,
        sea_share,
        (near, far),
        np.stack(angles_mrad, axis=-1),
        obstruction,
    )


def _may_diffract(km: Array, bare_m: Array) -> bool:
    """Judged by the horizons of the near antenna and of the highest ground, in standard air."""
    heights_m = np.array([bare_m[..., 0].max(), bare_m.max()]) - bare_m.min()
    return bool(km[-1] < _horizon_km(heights_m).sum() + _DIFFRACTS_KM)


def _horizon_km(height_m: Array) -> Array:
    """Over a smooth earth, in standard air."""
    return np.asarray(np.sqrt(0.002 * STANDARD_K * EARTH_RADIUS_KM * height_m))


def _scatter_mrad(km: Array, bare_m: Array) -> Array:
    """P.452-18, attachment 2, §4."""
    total_km = float(km[-1])
    out = diffraction.sight_slope(bare_m[..., 1:] - bare_m[..., :1], km[1:], STANDARD_K)
    back = diffraction.sight_slope(
        bare_m[..., :-1] - bare_m[..., -1:], total_km - km[:-1], STANDARD_K
    )
    horizons_rad = np.arctan(out.max(axis=-1)) + np.arctan(back.max(axis=-1))
    return np.asarray(1000 * (horizons_rad + total_km / (STANDARD_K * EARTH_RADIUS_KM)))


def _foreground(land: Land, mast_m: float, columns: Columns) -> Foreground:
    """Of the antenna on the first point."""
    own_km = np.minimum(OWN_HORIZON_KM, columns.ends_km / 2)
    last = np.maximum(np.searchsorted(land.km, own_km, "right") - 2, 0)
    km, ground_m, _, clutter_m = (values[..., 1 : last[-1] + 2] for values in land)
    antenna_m = land.ground_m[..., :1] + mast_m
    slope = diffraction.sight_slope(ground_m + clutter_m - antenna_m, km, STANDARD_K)
    rise_mrad = np.maximum(1000 * np.arctan(slope) - p452.SHIELD_MRAD_KM * km, 0)
    return Foreground(mast_m, antenna_m, km, rise_mrad, last)


def _by_column(land: Land, columns: Columns) -> tuple[Array, Array, Array]:
    """The floor, the hills and the share of sea."""
    km, edges_km = land.km, columns.edges_km
    around_km = np.clip([km - _FLOOR_KM, km + _FLOOR_KM], 0, km[-1])
    floor_m = _mean_between(km, land.ground_m, *around_km)
    floor_m, variance_m2, sea_share = (
        _mean_between(km, values, edges_km[:-1], edges_km[1:]).astype(land.ground_m.dtype)
        for values in (floor_m, (land.ground_m + land.clutter_m - floor_m) ** 2, 1.0 * land.water)
    )
    return floor_m, np.sqrt(np.maximum(variance_m2, 0)), np.clip(sea_share, 0, 1)


def _mean_between(km: Array, values: Array, from_km: Array, to_km: Array) -> Array:
    """By the trapezoidal rule, so that it hardly depends on how the points are spaced."""
    steps = (values[..., 1:] + values[..., :-1]) * np.diff(km.astype(float)) / 2
    area = np.concatenate([np.zeros_like(steps[..., :1]), np.cumsum(steps, axis=-1)], axis=-1)

    def up_to(where_km: Array) -> Array:
        place = np.interp(where_km, km, np.arange(len(km)))
        before = np.minimum(place.astype(int), len(km) - 2)
        return np.asarray(area[..., before] + (place - before) * steps[..., before])

    return np.asarray((up_to(to_km) - up_to(from_km)) / (to_km - from_km))
