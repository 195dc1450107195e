"""A station with its stored hours, ready to be worked out for any of them."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property, partial
from typing import TypeVar

from microwaveprop.answers.radials.fan import Fan, lay_fan
from microwaveprop.answers.radials.margins import Margins, Sweep
from microwaveprop.answers.radials.rule import OPENING_KM
from microwaveprop.answers.stations.station import (
    DEFAULT_MAST,
    Station,
    TypedStation,
    find_site,
    parse_mast_m,
)
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.answers.weather.along import Along, model_ground_m
from microwaveprop.answers.weather.columns import read_columns, read_rain_mm_h
from microwaveprop.base.arrays import Array
from microwaveprop.base.geo.places import Place
from microwaveprop.store.database import Database
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.timeline import Timeline, timeline_for

T = TypeVar("T")
_POINTS_AT_ONCE = 55_000  # a batch of hours should stay in the processor's cache
# All surveys share these threads, so that a crowd of visitors takes no more memory than one.
_threads = ThreadPoolExecutor(min(os.cpu_count() or 1, 4), "survey")


@dataclass(frozen=True)
class Survey:
    """No terrain is read until it is needed."""

    database: Database
    terrain: Terrain
    typed: TypedStation
    place: Place
    far_mast_m: float
    timeline: Timeline
    radius_km: float = OPENING_KM

    @cached_property
    def station(self) -> Station:
        return self.typed.standing_on(self.terrain, self.place)

    @cached_property
    def fan(self) -> Fan:
        model_ground = partial(model_ground_m, self.database)
        return lay_fan(self.terrain, model_ground, self.station, self.far_mast_m, self.radius_km)

    def each_hour(
        self, hours: Sequence[StoredHour], reduce: Callable[[Margins], T]
    ) -> list[list[T]]:
        """By hour and then by band, what `reduce` keeps of the (radial, end) margins."""
        sweep, size = self._sweep, max(_POINTS_AT_ONCE // self.fan.lat.size, 1)

        def work(at: int) -> list[list[T]]:
            batch = list(hours[at : at + size])
            bands = sweep.margins(self._read(batch))
            return [[reduce(band.at(n)) for band in bands] for n in range(len(batch))]

        starts = range(0, len(hours), size)
        batches = _threads.map(work, starts) if len(starts) > 1 else map(work, starts)
        return [hour for batch in batches for hour in batch]

    @cached_property
    def _sweep(self) -> Sweep:
        return Sweep(self.fan, self.station)

    def _read(self, hours: list[StoredHour]) -> dict[str, Array]:
        fan = self.fan
        with self.database.reading() as tx:
            # A newer cycle may have replaced an hour since the survey was begun.
            timeline, hours = self.timeline.renewed(tx, hours)
            along = Along(tx, timeline, hours, fan.lat.ravel(), fan.lon.ravel())
            fields = read_columns(along) | {"rain_mm_h": read_rain_mm_h(along, timeline, hours)}
        return {name: values.reshape(-1, *fan.lat.shape) for name, values in fields.items()}


def survey(
    database: Database,
    terrain: Terrain,
    stations: tuple[TypedStation, TypedStation],
    time: datetime | None,
    radius_km: float = OPENING_KM,
) -> Survey:
    own, far = stations
    own.check()
    far_mast_m = parse_mast_m(far.mast or DEFAULT_MAST)
    place = find_site(terrain, own.site, own.highest)
    with database.reading() as tx:
        timeline = timeline_for(tx, time, place.lat, place.lon)
    return Survey(database, terrain, own, place, far_mast_m, timeline, radius_km)
