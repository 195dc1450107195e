"""P.452's median loss from one antenna to many points along a line."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.science.propagation import diffraction, p452

_NEGLIGIBLE_DB = 20  # of diffraction under troposcatter


@dataclass(frozen=True, eq=False)
class Radial:
    """`ends` are the points that have an antenna. Only the first `rough_km` of ground are exact."""

    frequency_ghz: float
    km: Array
    ground_m: Array
    water: Array
    ends: Array
    masts_m: tuple[float, float]
    gains_db: float
    vertical: bool
    rough_km: float

    def median_db(self, delta_n: Array, n0: Array) -> Array:
        """To each end, with each one's own air. Ducting is left out: at the median it is nothing."""
        km, radius_km = self.km[self.ends], np.asarray(p452.median_radius_km(delta_n))
        angle_mrad = 1000 * km / radius_km
        for slopes, away_km in self._views:
            highest = (slopes - away_km / (2 * radius_km[:, None].astype("f4"))).max(axis=1)
            angle_mrad += 1000 * np.arctan(highest)
        scatter_db = p452.troposcatter_db(self.frequency_ghz, km, angle_mrad, n0, self.gains_db)
        direct_db, bent_db = p452.spreading_db(self.frequency_ghz, km), np.full(len(km), np.inf)
        for n, end in enumerate(self.ends):
            bent_db[n] = self._diffraction_db(end, radius_km[n])
            if km[n] > self.rough_km and direct_db[n] + bent_db[n] > scatter_db[n] + _NEGLIGIBLE_DB:
                break
        return p452.together_db(scatter_db, direct_db + bent_db)

    @cached_property
    def _views(self) -> list[tuple[Array, Array]]:
        """From each side, (end, point) slopes on a flat earth, and distances."""
        km, ground_m = self.km.astype("f4"), self.ground_m.astype("f4")
        point, end = np.arange(len(km)), self.ends[:, None]
        near_m, far_m = ground_m[0] + self.masts_m[0], ground_m[end] + self.masts_m[1]
        outward_m = np.where(point == end, far_m, ground_m) - near_m
        backward_m = np.where(point == 0, near_m, ground_m) - far_m
        views = (
            (outward_m, km, (point > 0) & (point <= end)),
            (backward_m, km[end] - km, point < end),
        )
        return [
            (np.where(seen, rise_m / np.maximum(1000 * away_km, 1), -np.inf), away_km)
            for rise_m, away_km, seen in views
        ]

    def _diffraction_db(self, end: int, radius_km: float) -> float:
        km, ground_m = self.km[: end + 1], self.ground_m[: end + 1]
        antennas_m = ground_m[[0, -1]] + self.masts_m
        return diffraction.delta_bullington_db(
            km,
            diffraction.with_antennas(ground_m, antennas_m),
            diffraction.heights_over_smooth_earth_m(km, ground_m, antennas_m),
            radius_km,
            self.frequency_ghz,
            float(np.diff(km) @ self.water[1 : end + 1] / km[-1]),
            self.vertical,
        )
