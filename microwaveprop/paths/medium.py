"""The model's columns along a path."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from microwaveprop.arrays import Array
from microwaveprop.forecast.timeline import timeline_at
from microwaveprop.paths.air import Air, cells_along
from microwaveprop.paths.ground import Ground
from microwaveprop.physics.constants import KT_PER_M_S
from microwaveprop.physics.medium import Medium, medium_of
from microwaveprop.physics.refractivity import CURVATURE_N_KM
from microwaveprop.store import grids
from microwaveprop.store.database import Database

_FIELDS = ("elevation_m", "evaporation_duct_m", "wind_kt")


class Columns(NamedTuple):
    """Profiles are (level, column), and the rest is by column. NaN marks what is not known."""

    km: Array
    ground_m: Array
    height_m: Array
    refractivity_n: Array
    evaporation_m: Array
    wind_m_s: Array

    @property
    def medium(self) -> Medium:
        return medium_of(self.km, self.ground_m, self.height_m, self.refractivity_n)


def read_columns(
    database: Database, ground: Ground, hours: Sequence[grids.StoredHour]
) -> list[Columns]:
    cells, km, lengths_km = cells_along(ground)
    inside, found = np.where(cells < 0, cells.max(), cells), []
    with database.reading() as tx:
        # A newer cycle may have replaced an hour since the path was begun.
        stored = {hour.id for hour in grids.all_hours(tx)}
        hours = [h if h.id in stored else timeline_at(tx, h.valid_time).present for h in hours]
        fields = grids.read_cells(tx, hours, _FIELDS, inside)
        for n, hour in enumerate(hours):
            ground_m, evaporation_m, wind_kt = (
                np.where(cells < 0, np.nan, fields[name][n]) for name in _FIELDS
            )
            profiles = grids.read_profiles(tx, hour, inside)
            found.append(
                Columns(
                    km + lengths_km / 2, ground_m, *profiles, evaporation_m, wind_kt / KT_PER_M_S
                )
            )
    return found


def read_medium(database: Database | None, ground: Ground, air: Air, k: float | None) -> Medium:
    """The hour's columns along the path; with a typed k or without weather, one even gradient."""
    if k or not (database and air.hour):
        altitude_m = np.array([[-1000.0, 20_000]])
        return Medium(np.zeros(1), altitude_m, altitude_m * CURVATURE_N_KM / 1000 / (k or air.k))
    return read_columns(database, ground, [air.hour])[0].medium
