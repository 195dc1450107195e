"""Weather at many points and hours, each from the finest grid that has it."""

from collections.abc import Sequence

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.store import grids
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.timeline import HAS_WEATHER, Timeline


class Along:
    """Chooses the stored hour that answers for each time and point.

    `owners` has the shape (hour, point), and holds an index into `sources`, or -1 where none has
    weather.
    """

    def __init__(
        self,
        tx: Transaction,
        timeline: Timeline,
        hours: Sequence[StoredHour],
        lat: Array,
        lon: Array,
    ) -> None:
        self.tx, self.lat, self.lon = tx, lat, lon
        self.owners = np.full((len(hours), len(lat)), -1)
        self.sources: list[StoredHour] = []
        stacks, place = [timeline.stack(hour) for hour in hours], dict[int, int]()
        has_weather = np.empty((0, len(lat)), bool)
        for depth in range(max(map(len, stacks))):
            lacking = np.flatnonzero((self.owners < 0).any(axis=1))
            tried = {n: stacks[n][depth] for n in lacking if depth < len(stacks[n])}
            new = list({hour.id: hour for hour in tried.values() if hour.id not in place}.values())
            found = grids.read_points(tx, new, [HAS_WEATHER], lat, lon)[HAS_WEATHER]
            place |= {hour.id: at for at, hour in enumerate(new, len(self.sources))}
            self.sources += new
            has_weather = np.vstack([has_weather, ~np.isnan(found)])
            for n, hour in tried.items():
                self.owners[n, (self.owners[n] < 0) & has_weather[place[hour.id]]] = place[hour.id]

    def read(self, names: Sequence[str]) -> dict[str, Array]:
        """The named fields, each with the shape (hour, point)."""
        found = grids.read_points(self.tx, self.sources, names, self.lat, self.lon)
        points = np.arange(len(self.lat))
        return {
            name: np.where(self.owners < 0, np.nan, values[self.owners, points])
            for name, values in found.items()
        }

    def profiles(self, hour: int) -> tuple[Array, Array]:
        """Heights above ground and refractivity, each (level, point)."""
        owners = self.owners[hour]
        depth = max(source.profile_depth for source in self.sources)
        height_m, refractivity_n = whole = np.full((2, depth, len(owners)), np.nan)
        for owner in np.unique(owners[owners >= 0]):
            source, own = self.sources[owner], owners == owner
            cells = source.grid.cells_at(self.lat[own], self.lon[own])
            whole[:, : source.profile_depth, own] = grids.read_profiles(self.tx, source, cells)
        return height_m, refractivity_n

    def on_pressure_levels(self, hour: int) -> Array:
        """For each point, whether its profile is on pressure levels."""
        isobaric = np.array([source.levels == "pressure" for source in self.sources])
        return np.asarray(isobaric[self.owners[hour]])

    def models(self, hour: int) -> list[str]:
        owners = np.unique(self.owners[hour])
        return list(dict.fromkeys(self.sources[n].model for n in owners[owners >= 0]))
