"""The model's columns along a path."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from microwaveprop.answers.paths.air import Air, stretches_of
from microwaveprop.answers.terrain.ground import Ground
from microwaveprop.answers.weather.along import Along
from microwaveprop.base.arrays import Array
from microwaveprop.base.constants import KT_PER_M_S
from microwaveprop.science.atmosphere.refractivity import CURVATURE_N_KM
from microwaveprop.science.propagation.medium import Medium, medium_of
from microwaveprop.store import grids
from microwaveprop.store.database import Database
from microwaveprop.store.timeline import timeline_for

COLUMN_FIELDS = ("elevation_m", "evaporation_duct_m", "wind_kt")


class Columns(NamedTuple):
    """Profiles are (level, column), and the rest is by column. NaN marks what is not known."""

    km: Array
    ground_m: Array
    height_m: Array
    refractivity_n: Array
    evaporation_m: Array
    wind_m_s: Array
    isobaric: Array | bool = False

    @property
    def medium(self) -> Medium:
        return medium_of(self.km, self.ground_m, self.height_m, self.refractivity_n, self.isobaric)


def read_columns(
    database: Database, ground: Ground, hours: Sequence[grids.StoredHour]
) -> list[Columns]:
    lat, lon, km, _ = stretches_of(ground)
    with database.reading() as tx:
        # A newer cycle may have replaced an hour since the path was begun.
        stored = {hour.id for hour in grids.all_hours(tx)}
        timeline = timeline_for(tx, None, lat, lon)
        newest = {hour.valid_time: hour for hour in timeline.hours}
        hours = [h if h.id in stored else newest.get(h.valid_time, timeline.present) for h in hours]
        along = Along(tx, timeline, hours, lat, lon)
        fields = along.read(COLUMN_FIELDS)
        return [columns_of(along, fields, n, km) for n in range(len(hours))]


def columns_of(along: Along, fields: Mapping[str, Array], hour: int, km: Array) -> Columns:
    ground_m, evaporation_m, wind_kt = (fields[name][hour] for name in COLUMN_FIELDS)
    height_m, refractivity_n = along.profiles(hour)
    isobaric = along.on_pressure_levels(hour)
    return Columns(
        km, ground_m, height_m, refractivity_n, evaporation_m, wind_kt / KT_PER_M_S, isobaric
    )


def read_medium(database: Database | None, ground: Ground, air: Air, k: float | None) -> Medium:
    """The hour's columns along the path; with a typed k or without weather, one even gradient."""
    if k or not (database and air.hour):
        altitude_m = np.array([[-1000.0, 20_000]])
        return Medium(np.zeros(1), altitude_m, altitude_m * CURVATURE_N_KM / 1000 / (k or air.k))
    return read_columns(database, ground, [air.hour])[0].medium
