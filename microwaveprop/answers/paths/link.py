"""A path with its antennas."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from microwaveprop.answers.paths.radio import Radio
from microwaveprop.answers.stations.station import End, Station
from microwaveprop.answers.terrain.ground import Ground
from microwaveprop.base.arrays import Array
from microwaveprop.science.propagation import diffraction, p452
from microwaveprop.science.propagation.route import Land, Route, route_between, route_outward

TALLEST_MAST_M = 30  # that advice takes someone to be able to build


@dataclass(frozen=True)
class Link:
    stations: tuple[Station, Station]
    ground: Ground
    foliage_m: float
    radio: Radio
    tilts_deg: tuple[float | None, ...] = (None, None)  # of the beams, if they were typed

    @cached_property
    def a(self) -> End:
        return self.stations[0].end

    @cached_property
    def b(self) -> End:
        return self.stations[1].end

    @property
    def km(self) -> float:
        return float(self.ground.km[-1])

    @cached_property
    def trees_m(self) -> Array:
        return diffraction.with_antennas(self.foliage_m * ~self.ground.water, 0)

    @cached_property
    def clutter_m(self) -> Array:
        return diffraction.with_antennas(np.maximum(self.trees_m, self.ground.addend_m), 0)

    @cached_property
    def tops_m(self) -> Array:
        """What a ray must pass over; the ends are the antennas."""
        antennas_m = (self.a.elevation_m + self.a.height_m, self.b.elevation_m + self.b.height_m)
        return diffraction.with_antennas(self.ground.height_m + self.clutter_m, antennas_m)

    @property
    def reverse_db(self) -> float:
        """How much better A hears B than B hears A."""
        a, b = (station.rig_on(self.radio.frequency_ghz) for station in self.stations)
        return b.power_dbm - a.power_dbm + b.sensitivity_dbm - a.sensitivity_dbm

    @cached_property
    def route(self) -> Route:
        return route_between(self._solid_land, (self.a.height_m, self.b.height_m))

    @cached_property
    def clear_route(self) -> Route:
        """As a reach map takes it: with B's own horizon clear."""
        return route_outward(
            self._solid_land, (self.a.height_m, self.b.height_m), self.route.columns
        )

    @cached_property
    def _solid_land(self) -> Land:
        """For the path engine, an obstacle raises a horizon as the ground does. Foliage does not."""
        km, ground_m, water, clutter_m = self.land
        solid_m = np.minimum(clutter_m, self.ground.addend_m)
        return Land(km, ground_m + solid_m, water, clutter_m - solid_m)

    @cached_property
    def land(self) -> Land:
        ground = self.ground
        # P.452 ignores clutter beside an antenna, but an obstacle that was typed is really there.
        beside = np.minimum(ground.km, self.km - ground.km) < p452.CLEAR_OF_CLUTTER_KM - 1e-9
        solid_m = diffraction.with_antennas(ground.addend_m * beside, 0)
        return Land(ground.km, ground.height_m + solid_m, ground.water, self.clutter_m * ~beside)

    @cached_property
    def p452(self) -> p452.Path:
        ground, radio = self.ground, self.radio
        shore_km = np.concatenate([[-1e5], ground.km[ground.water], [1e5]])
        beyond = np.searchsorted(shore_km, ground.km)
        inland_km = np.minimum(ground.km - shore_km[beyond - 1], shore_km[beyond] - ground.km)
        land = np.where((inland_km <= 50) & (ground.height_m <= 100), p452.COASTAL, p452.INLAND)
        return p452.Path(
            radio.frequency_ghz,
            ground.km,
            self.land.ground_m,
            self.land.clutter_m,
            np.where(ground.water, p452.SEA, land),
            (self.a.height_m, self.b.height_m),
            (radio.gain_a_dbi, radio.gain_b_dbi),
            (float(inland_km[0]), float(inland_km[-1])),
            45.0 if ground.lat is None else float(ground.lat[len(ground.lat) // 2]),
            radio.vertical,
        )
