"""How a link's line of sight lies over its ground, for a given earth."""

import numpy as np

from microwaveprop.answers.paths.link import Link
from microwaveprop.answers.paths.replies import Clearance, ExtraMast, Obstacle, ProfilePoint
from microwaveprop.base.arrays import Array, or_none
from microwaveprop.base.constants import EARTH_RADIUS_KM
from microwaveprop.science.propagation import diffraction

FRESNEL_SHARE = 0.6
_SHOWN_POINTS = 800


class Geometry:
    def __init__(self, link: Link, k: float) -> None:
        self.k = k
        self.link, self.radius_km, km = link, k * EARTH_RADIUS_KM, link.ground.km
        self.above_m = diffraction.above_line_m(km, link.tops_m, self.radius_km)
        self.zone_m = diffraction.fresnel_radius_m(km, link.radio.frequency_ghz)
        shares = self.above_m[1:-1] / self.zone_m[1:-1]
        self.worst, self.v = int(shares.argmax()) + 1, float(shares.max() * np.sqrt(2))
        self.clearance: Clearance = "FRESNEL_PARTIAL"
        if self.v > 0:
            self.clearance = "BLOCKED"
        elif shares.max() <= -FRESNEL_SHARE:
            self.clearance = "CLEAR"

    @property
    def grade(self) -> str:
        limits = {"EXCELLENT": diffraction.NO_LOSS_V, "GOOD": 0, "FAIR": 1.5, "POOR": 2.5}
        return next((grade for grade, most in limits.items() if self.v <= most), "UNLIKELY")

    def worst_obstacle(self) -> Obstacle:
        ground, at = self.link.ground, self.worst
        return Obstacle(
            distance_km=round(ground.km[at], 3),
            elevation_m=round(self.link.tops_m[at], 1),
            lat=None if ground.lat is None else round(ground.lat[at], 5),
            lon=None if ground.lon is None else round(ground.lon[at], 5),
            clearance_m=round(-self.above_m[at], 1),
            v=round(self.v, 3),
        )

    def extra_mast(self) -> ExtraMast:
        along = self.link.ground.km[1:-1] / self.link.km

        def needed_m(zone_share: float, leverage: Array) -> float:
            lift_m = (self.above_m + zone_share * self.zone_m)[1:-1] / leverage
            return float(np.ceil(max(lift_m.max(), 0) * 10) / 10)

        return ExtraMast(
            a_m=needed_m(0, 1 - along),
            b_m=needed_m(0, along),
            a_fresnel_m=needed_m(FRESNEL_SHARE, 1 - along),
            b_fresnel_m=needed_m(FRESNEL_SHARE, along),
        )

    def profile(self) -> list[ProfilePoint]:
        """Every point of a short profile; of a long one, the highest in each stretch."""
        link, ground, count = self.link, self.link.ground, len(self.above_m)
        stride = -(-count // _SHOWN_POINTS)
        stretches = np.pad(self.above_m, (0, -count % stride), constant_values=-np.inf)
        peaks = stretches.reshape(-1, stride).argmax(axis=1) + np.arange(0, count, stride)
        shown = np.unique([0, self.worst, count - 1, *peaks])
        bulge_m = diffraction.bulge_m(ground.km, self.radius_km)
        line_m = np.interp(ground.km, (0, link.km), link.tops_m[[0, -1]])
        nowhere = np.full(count, np.nan)
        columns = (
            ground.km,
            ground.height_m,
            ground.addend_m,
            bulge_m,
            ground.height_m + bulge_m + ground.addend_m,
            ground.height_m + bulge_m + link.trees_m,
            line_m,
            line_m - self.zone_m,
            line_m - FRESNEL_SHARE * self.zone_m,
        )
        place = (nowhere, nowhere) if ground.lat is None else (ground.lat, ground.lon)
        table = np.hstack([np.array(columns).T[shown].round(4), np.array(place).T[shown].round(5)])
        names = list(ProfilePoint.model_fields)
        return [
            ProfilePoint(**dict(zip(names, [*row[:-2], *map(or_none, row[-2:])], strict=True)))
            for row in table.tolist()
        ]
