"""Weather at many points and hours, each from the finest grid that has it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cached_property, partial

import numpy as np

from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.grid import Grid
from microwaveprop.science.atmosphere.guides import GUIDES
from microwaveprop.store import grids
from microwaveprop.store.database import Database, Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.guides import read_guides
from microwaveprop.store.timeline import HAS_WEATHER, Timeline, timeline_for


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
        """The named fields, each as an (hour, point) array."""
        return self._gathered(
            names, lambda hours, cells: grids.read_cells(self.tx, hours, names, cells)
        )

    def guides(self) -> dict[str, Array]:
        """The same for the numbers that describe each column's guides."""
        return self._gathered(GUIDES, partial(read_guides, self.tx))

    def _gathered(
        self, names: Sequence[str], read: Callable[[list[StoredHour], Array], dict[str, Array]]
    ) -> dict[str, Array]:
        """Each source is read only at the points where it answers."""
        found = np.full((len(names), *self.owners.shape), np.nan, np.float32)
        for sources, points in self._batches:
            hours = [self.sources[n] for n in sources]
            values = np.array(
                list(
                    read(hours, hours[0].grid.cells_at(self.lat[points], self.lon[points])).values()
                )
            )
            for at, source in enumerate(sources):
                for hour in np.flatnonzero((self.owners == source).any(axis=1)):
                    own = self.owners[hour, points] == source
                    if own.all() and len(points) == len(self.lat):
                        found[:, hour] = values[:, at]
                    else:
                        found[:, hour, points[own]] = values[:, at, own]
        return dict(zip(names, found, strict=True))

    @cached_property
    def _batches(self) -> list[tuple[list[int], Array]]:
        """Sources that answer at the same points of the same grid, and those points."""
        batches: dict[tuple[Grid, bytes], tuple[list[int], Array]] = {}
        for n, source in enumerate(self.sources):
            if (answers := (self.owners == n).any(axis=0)).any():
                key = source.grid, answers.tobytes()
                batches.setdefault(key, ([], np.flatnonzero(answers)))[0].append(n)
        return list(batches.values())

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

    def on_pressure_levels(self) -> Array:
        """By (hour, point)."""
        isobaric = np.array([source.levels == "pressure" for source in self.sources])
        return np.asarray(isobaric[self.owners])

    def serving(self, hour: int) -> list[StoredHour]:
        owners = np.unique(self.owners[hour])
        return [self.sources[n] for n in owners[owners >= 0]]

    def models(self, hour: int) -> list[str]:
        return list(dict.fromkeys(source.model for source in self.serving(hour)))


def model_ground_m(database: Database | None, lat: Array, lon: Array) -> Array:
    """The weather model's ground at some points, for where no terrain is known. NaN without it."""
    if database:
        with suppress(NoDataError), database.reading() as tx:
            timeline = timeline_for(tx, None, lat, lon)
            along = Along(tx, timeline, [timeline.present], lat, lon)
            return np.asarray(along.read(["elevation_m"])["elevation_m"][0])
    return np.full(len(lat), np.nan)
