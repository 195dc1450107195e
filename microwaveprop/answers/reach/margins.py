"""The margin at every end of some radials, by the same steps as for one path."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.paths import layers
from microwaveprop.answers.paths.air import STANDARD_N0, absorbing_rain_mm_h, air_at_the_ground
from microwaveprop.answers.paths.losses import delta_n
from microwaveprop.answers.paths.medium import COLUMN_FIELDS, Columns, columns_of
from microwaveprop.answers.paths.radio import Radio
from microwaveprop.answers.reach.fan import TERRAIN_KM, Fan
from microwaveprop.answers.reach.relief import without_shadows
from microwaveprop.answers.stations.station import Station
from microwaveprop.answers.weather.along import Along
from microwaveprop.base.arrays import Array
from microwaveprop.science.atmosphere.evaporation import probably_sea
from microwaveprop.science.propagation import p452, rain
from microwaveprop.science.propagation.course import launch_over
from microwaveprop.science.propagation.diffraction import STANDARD_K
from microwaveprop.science.propagation.radial import Radial
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.timeline import Timeline

_FIELDS = (
    *COLUMN_FIELDS,
    *("temperature_c", "dewpoint_c", "surface_pressure_hpa", "surface_refractivity"),
    *("lapse_1km_n_km", "rain_mm_h"),
)


class Spoke(NamedTuple):
    """One radial in one hour. The figures are for the way to each end."""

    radial: int
    columns: Columns
    delta_n: Array
    n0: Array
    gas_db: Array
    rain_db: Array
    covered: Array


class Margins(NamedTuple):
    """(spoke, end) decibels; NaN where there is no weather."""

    margin_db: Array
    usual_db: Array


@dataclass(frozen=True)
class Sweep:
    """A station heard all round by another like it."""

    fan: Fan
    station: Station
    far_mast_m: float

    @property
    def radio(self) -> Radio:
        (rig,) = self.station.rigs
        return Radio.between(rig, rig)

    @property
    def masts_m(self) -> tuple[float, float]:
        return self.station.mast_m, self.far_mast_m

    def read_spokes(
        self, tx: Transaction, timeline: Timeline, hours: Sequence[StoredHour], radials: list[int]
    ) -> list[Spoke]:
        """Hour by hour, and radial by radial."""
        fan, ghz = self.fan, self.radio.frequency_ghz
        lat, lon = fan.column_lat[radials].ravel(), fan.column_lon[radials].ravel()
        along = Along(tx, timeline, hours, lat, lon)
        fields, spokes = along.read(_FIELDS), []
        _, gas_db_km, sea_level_n = air_at_the_ground(fields, ghz)
        for n, hour in enumerate(hours):
            rain_mm_h = np.nan_to_num(fields["rain_mm_h"][n])
            if hour is timeline.present:
                rain_mm_h = absorbing_rain_mm_h(tx, timeline, rain_mm_h, lat, lon)
            rain_db_km = np.asarray(rain.rain_db_km(ghz, rain_mm_h, self.radio.polarization_deg))
            whole = columns_of(along, fields, n, np.tile(fan.column_km, len(radials)))
            for radial, own in zip(
                radials, np.split(np.arange(len(lat)), len(radials)), strict=True
            ):
                lapse = self._mean_so_far(fields["lapse_1km_n_km"][n, own], -delta_n(STANDARD_K))
                spoke = Spoke(
                    radial,
                    Columns(*(np.asarray(part)[..., own] for part in whole)),
                    np.clip(-lapse, *p452.DELTA_N_RANGE),
                    self._mean_so_far(sea_level_n[n, own], STANDARD_N0),
                    self._mean_so_far(gas_db_km[n, own], 0) * fan.distances_km,
                    self._mean_so_far(rain_db_km[own], 0) * fan.distances_km,
                    np.interp(fan.distances_km, fan.column_km, along.owners[n, own] >= 0) > 0.5,
                )
                spokes.append(spoke)
        return spokes

    def _mean_so_far(self, by_column: Array, otherwise: float) -> Array:
        means = np.cumsum(np.nan_to_num(by_column, nan=otherwise)) / np.arange(
            1, len(by_column) + 1
        )
        return np.asarray(
            np.interp(self.fan.distances_km, self.fan.column_km + self.fan.column_km[0], means)
        )

    def margins(self, spokes: Sequence[Spoke]) -> Margins:
        km, ghz = self.fan.distances_km, self.radio.frequency_ghz
        grounds = [self.ground_of(spoke) for spoke in spokes]
        lines, shielding_db = zip(*map(self._line, spokes, grounds), strict=True)
        # One plain air must serve a whole radial, and the near ends are where it matters.
        plain = [
            float(spoke.delta_n[np.searchsorted(km, min(TERRAIN_KM, km[-1]))]) for spoke in spokes
        ]
        scenes = list(map(layers.scene_of, lines, (spoke.columns for spoke in spokes), plain))
        carried, free_db = layers.carry(scenes, ghz, km), p452.spreading_db(ghz, km)
        lossless_db, found = self.radio.margin_db(0), []
        for spoke, ground, each, shield_db in zip(
            spokes, grounds, carried, shielding_db, strict=True
        ):
            loss_db = np.maximum(ground.median_db(spoke.delta_n, spoke.n0), free_db)
            usual_db = ground.median_db(np.full(len(km), delta_n(STANDARD_K)), spoke.n0)
            gain_db = layers.gains_db(each.power * 10 ** (-shield_db / 10), loss_db - free_db)[1]
            borrowed = self.fan.borrowed(spoke.radial, ground.water)[ground.ends]
            gain_db = without_shadows(gain_db, km[0], borrowed)
            losses_db = (loss_db - gain_db + spoke.rain_db, np.maximum(usual_db, free_db))
            found.append(np.where(spoke.covered, lossless_db - spoke.gas_db - losses_db, np.nan))
        return Margins(*np.swapaxes(found, 0, 1))

    def ground_of(self, spoke: Spoke) -> Radial:
        fan, radio, columns = self.fan, self.radio, spoke.columns
        sea = ~np.isnan(columns.evaporation_m) | probably_sea(columns.ground_m)
        ground_m, water = fan.ground(spoke.radial, columns.ground_m, sea)
        gains_db = radio.gain_a_dbi + radio.gain_b_dbi
        return Radial(
            radio.frequency_ghz, fan.km, ground_m, water, fan.ends, self.masts_m, gains_db,
            radio.vertical, TERRAIN_KM,
        )  # fmt: skip

    def _line(self, spoke: Spoke, ground: Radial) -> tuple[layers.Line, Array]:
        """With what each end's horizon costs."""
        km, ground_m, ghz = ground.km, ground.ground_m, self.radio.frequency_ghz
        source = launch_over(km, ground_m, self.masts_m[0], ghz)
        receivers = [
            launch_over(km[end] - km[end:0:-1], ground_m[end:0:-1], self.masts_m[1], ghz)
            for end in ground.ends
        ]
        altitudes_m = np.array([each.altitude_m for each in receivers])
        course = self.fan.course(spoke.radial, ground_m, ground.water)
        line = layers.Line(course, source, altitudes_m, self.masts_m[1])
        return line, np.array([each.shielding_db for each in receivers])
