"""Clear-air basic transmission loss by ITU-R P.452-18. Equation numbers are the Recommendation's."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from microwaveprop.base.arrays import Array, Values
from microwaveprop.base.constants import EARTH_RADIUS_KM
from microwaveprop.science.atmosphere.profile import find_runs
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM
from microwaveprop.science.propagation import diffraction

FREQUENCIES_GHZ = (0.1, 50.0)
# Beyond about 100 the median earth would be flatter than the model's own ducting earth (k = 3).
DELTA_N_RANGE = (0.0, 100.0)
COASTAL, INLAND, SEA = 1, 2, 3
CLEAR_OF_CLUTTER_KM = 0.05
SHIELD_MRAD_KM = 0.1  # a horizon shields an antenna from ducts by what it rises over this


class Losses(NamedTuple):
    total_db: float
    line_of_sight_db: float
    diffraction_db: float  # over free space
    troposcatter_db: float
    ducting_db: float


class _Horizons(NamedTuple):
    angle_mrad: Array  # of each end
    km: Array
    between: slice  # the points from one horizon to the other


@dataclass(frozen=True)
class Path:
    """Pairs are (transmitter, receiver)."""

    frequency_ghz: float
    km: Array
    ground_m: Array
    clutter_m: Array
    zone: Array
    masts_m: tuple[float, float]
    gains_dbi: tuple[float, float]
    coasts_km: tuple[float, float]  # over land from each end to the sea
    centre_lat: float
    vertical: bool = False

    def losses(
        self,
        delta_n: float,
        n0: float,
        percent: float = 50,
        gas_db_km: tuple[float, float] = (0, 0),
    ) -> Losses:
        """The loss not exceeded for this percentage of an average year.

        `gas_db_km` is for the direct and ducted rays, and then for troposcatter.
        """
        radius_km = float(median_radius_km(delta_n))
        horizons, total_km = self._horizons(radius_km), float(self.km[-1])
        beta0 = self._beta0_pct

        def line_of_sight(percent: float) -> float:  # 8 to 12
            slant_km = math.hypot(total_km, float(np.ptp(self._antennas_m)) / 1000)
            focusing = 2.6 * (1 - math.exp(-0.1 * horizons.km.sum())) * math.log10(percent / 50)
            spreading = float(spreading_db(self.frequency_ghz, slant_km))
            return spreading + gas_db_km[0] * slant_km + focusing

        median = bent = self._diffraction_db(radius_km)
        rarity = 1.0 if percent <= beta0 else _deviate(percent / 100) / _deviate(beta0 / 100)  # 41
        if percent < 50:
            bent += rarity * (self._diffraction_db(3 * EARTH_RADIUS_KM) - median)
        direct = line_of_sight(percent)
        scatter = self._troposcatter_db(horizons, radius_km, n0, percent) + gas_db_km[1] * total_km
        ducted = self._ducting_db(horizons, radius_km, percent) + gas_db_km[0] * total_km

        # The blend of §4.6.
        over_land = (1 - self._sea_share) * bent
        least = direct + over_land
        if percent >= beta0:
            typical = line_of_sight(50) + median
            least = typical + (line_of_sight(beta0) + over_land - typical) * rarity
        guided = 2.5 * float(np.logaddexp(ducted / 2.5, direct / 2.5))
        nearness = 0.5 - 0.5 * math.tanh(1.5 * (total_km - 20) / 20)
        beyond = min(direct + bent, guided + (direct + bent - guided) * nearness)
        above_m = diffraction.above_line_m(self.km, self._bare_m, radius_km)[1:-1]
        openness = 0.5 - 0.5 * math.tanh(8 * float((above_m / self.km[1:-1]).max()))
        blended = beyond + (least - beyond) * openness
        return Losses(float(together_db(scatter, blended)), direct, bent, scatter, ducted)

    @cached_property
    def _antennas_m(self) -> Array:
        return np.asarray(self.ground_m[[0, -1]] + self.masts_m)

    @cached_property
    def _bare_m(self) -> Array:
        return diffraction.with_antennas(self.ground_m, self._antennas_m)

    def _stretches_km(self, marked: Array) -> Array:
        """The lengths of the marked runs; a zone changes halfway between two points."""
        edges = np.concatenate([self.km[:1], (self.km[1:] + self.km[:-1]) / 2, self.km[-1:]])
        return find_runs(marked[:, None]).change(edges[:, None])

    @cached_property
    def _sea_share(self) -> float:
        return float(self._stretches_km(self.zone == SEA).sum() / self.km[-1])

    @cached_property
    def _tau(self) -> float:  # 3a
        return 1 - math.exp(
            -4.12e-4 * self._stretches_km(self.zone == INLAND).max(initial=0) ** 2.41
        )

    @cached_property
    def _beta0_pct(self) -> float:
        """How often the lowest 100 m bend rays by more than 100 N/km (2 to 4)."""
        land_km, lat = self._stretches_km(self.zone != SEA).max(initial=0), abs(self.centre_lat)
        terms = 10 ** (-land_km / (16 - 6.6 * self._tau)) + 10 ** (-2.48 - 1.77 * self._tau)
        mu1 = min(terms**0.2, 1)
        if lat > 70:
            return float(4.17 * mu1**1.3)
        return float(10 ** (1.67 - 0.015 * lat) * mu1 ** (0.065 + 0.0176 * lat))

    def _horizons(self, radius_km: float) -> _Horizons:
        """Attachment 2, §4 and §5.1."""
        km, bare_m = self.km, self._bare_m

        def angles(height_m: Array, km: Array) -> Array:
            rise_m, k = height_m[1:] - height_m[0], radius_km / EARTH_RADIUS_KM
            slope = diffraction.sight_slope(rise_m, km[1:], k)
            return np.asarray(1000 * np.arctan(slope))

        out, back = angles(bare_m, km), angles(bare_m[::-1], km[-1] - km[::-1])
        if out[:-1].max() > out[-1]:
            first, last = int(out[:-1].argmax()) + 1, len(km) - 2 - int(back[:-1].argmax())
        else:
            first = last = diffraction.worst_edge(km, bare_m, radius_km, self.frequency_ghz)[0]
        return _Horizons(
            np.array([out.max(), back.max()]),
            np.array([km[first], km[-1] - km[last]]),
            slice(min(first, last), max(first, last) + 1),
        )

    @cached_property
    def _cluttered(self) -> tuple[Array, Array]:
        gap_km = np.minimum(self.km, self.km[-1] - self.km) + 1e-9
        effective_m = diffraction.heights_over_smooth_earth_m(
            self.km, self.ground_m, self._antennas_m
        )
        return self._bare_m + self.clutter_m * (gap_km >= CLEAR_OF_CLUTTER_KM), effective_m

    def _diffraction_db(self, radius_km: float) -> float:
        return diffraction.delta_bullington_db(
            self.km, *self._cluttered, radius_km, self.frequency_ghz, self._sea_share, self.vertical
        )

    def _troposcatter_db(
        self, horizons: _Horizons, radius_km: float, n0: float, percent: float
    ) -> float:
        km = float(self.km[-1])
        angle_mrad = 1000 * km / radius_km + float(horizons.angle_mrad.sum())
        gain_db = sum(self.gains_dbi)
        return float(troposcatter_db(self.frequency_ghz, km, angle_mrad, n0, gain_db, percent))

    def _ducting_db(self, horizons: _Horizons, radius_km: float, percent: float) -> float:
        """Equations 46 to 57."""
        f, km, log = self.frequency_ghz, float(self.km[-1]), math.log10
        coupling_db = 102.45 + 20 * log(f * horizons.km.sum())
        coupling_db += 45.375 - 137 * f + 92.5 * f**2 if f < 0.5 else 0
        shield_mrad = np.maximum(horizons.angle_mrad - SHIELD_MRAD_KM * horizons.km, 0)
        coupling_db += site_shielding_db(shield_mrad, horizons.km, f).sum()
        coast_km = np.array(self.coasts_km)
        by_the_sea = (self._sea_share >= 0.75) & (coast_km <= np.minimum(horizons.km, 5))
        sea_db = -3 * np.exp(-0.25 * coast_km**2) * (1 + np.tanh(0.07 * (50 - self._antennas_m)))
        coupling_db += sea_db[by_the_sea].sum()

        angle_mrad = (
            1000 * km / radius_km
            + np.minimum(horizons.angle_mrad, SHIELD_MRAD_KM * horizons.km).sum()
        )
        fitted_m = diffraction.least_squares_ends_m(self.km, self.ground_m)
        smooth_m = np.minimum(fitted_m, self.ground_m[[0, -1]])
        rough_m = (self.ground_m - np.interp(self.km, (0, km), smooth_m))[horizons.between].max()
        reach = 500 * km**2 / (radius_km * np.sqrt(self._antennas_m - smooth_m).sum() ** 2)
        alpha = max(-0.6 - 3.5e-9 * km**3.1 * self._tau, -3.4)
        between_km = min(km - horizons.km.sum(), 40)
        log_beta = log(self._beta0_pct) + min(alpha * log(reach), 0)
        log_beta -= 4.6e-5 * max(rough_m - 10, 0) * (43 + 6 * between_km) / math.log(10)
        decay = math.exp(-(9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * km**1.13)
        gamma, log_ratio = 1.076 / (2.0058 - log_beta) ** 1.012 * decay, log(percent) - log_beta
        time_db = -12 + (1.2 + 3.7e-3 * km) * log_ratio + 12 * 10 ** (gamma * log_ratio)
        return float(coupling_db + 5e-5 * radius_km * f ** (1 / 3) * angle_mrad + time_db)


def median_radius_km(delta_n: Values) -> Values:
    """Equations 5 and 6a."""
    return EARTH_RADIUS_KM * CURVATURE_N_KM / (CURVATURE_N_KM - delta_n)


def spreading_db(frequency_ghz: float, slant_km: Values) -> Array:
    """Equation 8, without gas."""
    return np.asarray(92.4 + 20 * np.log10(frequency_ghz * slant_km))


def troposcatter_db(
    f: float, km: Values, angle_mrad: Values, n0: Values, gains_db: float, percent: float = 50
) -> Array:
    """Equation 45."""
    frequency_db = 25 * math.log10(f) - 2.5 * math.log10(f / 2) ** 2
    coupling_db = 0.051 * math.exp(0.055 * gains_db)
    luck_db = 10.1 * math.log10(50 / percent) ** 0.7
    geometry_db = 20 * np.log10(km) + 0.573 * angle_mrad
    return np.asarray(190 + frequency_db + geometry_db - 0.15 * n0 + coupling_db - luck_db)


def together_db(scatter_db: Values, other_db: Values) -> Array:
    """Equation 64."""
    scale = 5 / math.log(10)
    weaker = np.exp(-np.abs(scatter_db - other_db) / scale)
    return np.asarray(np.minimum(scatter_db, other_db) - scale * np.log1p(weaker))


def site_shielding_db(shield_mrad: Values, horizon_km: Values, frequency_ghz: float) -> Array:
    """Equation 48."""
    edge_db = 20 * np.log10(1 + 0.361 * shield_mrad * np.sqrt(frequency_ghz * horizon_km))
    return np.asarray(edge_db + 0.264 * shield_mrad * frequency_ghz ** (1 / 3))


def _deviate(probability: float) -> float:
    """The normal deviate, as attachment 3 approximates it."""
    t = math.sqrt(-2 * math.log(max(probability, 1e-6)))
    top = (0.010328 * t + 0.802853) * t + 2.515516698
    return top / (((0.001308 * t + 0.189269) * t + 1.432788) * t + 1) - t
