"""Where can I reach: the whole answer for one station and hour."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial

import numpy as np

from microwaveprop.answers.paths.request import MOST_REACH_KM, ReachRequest
from microwaveprop.answers.reach import sectors
from microwaveprop.answers.reach.fan import RADIALS, lay_fan
from microwaveprop.answers.reach.margins import Margins, Sweep
from microwaveprop.answers.reach.replies import BestHours, Reach
from microwaveprop.answers.stations.station import DEFAULT_MAST, find_site, parse_mast_m
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.answers.weather.along import Along, model_ground_m
from microwaveprop.answers.weather.columns import read_columns, read_rain_mm_h
from microwaveprop.base.arrays import Array
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.quantities import length, parse_units
from microwaveprop.base.times import HOUR, ends_of
from microwaveprop.base.when import parse_when
from microwaveprop.science.atmosphere.profile import find_runs
from microwaveprop.science.scoring.bands import nearest_band
from microwaveprop.store.database import Database
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.timeline import Timeline, timeline_for

_BEST_WITHIN = 24 * HOUR
_POINTS_AT_ONCE, _THREADS = 50_000, 2  # a batch of hours should stay in the processor's cache
_NEARLY_BEST = 0.7  # of the distance that the best hour opens


@dataclass(frozen=True)
class Survey:
    """A station with its stored hours, ready to be worked out for any of them."""

    database: Database
    sweep: Sweep
    timeline: Timeline

    def margins(self, hours: Sequence[StoredHour]) -> list[Margins]:
        """For each band, by (hour, radial, end)."""
        size = max(_POINTS_AT_ONCE // self.sweep.fan.lat.size, 1)
        batches = [list(hours[at : at + size]) for at in range(0, len(hours), size)]
        with ThreadPoolExecutor(_THREADS) as pool:
            by_batch = list(pool.map(lambda batch: self.sweep.margins(self._read(batch)), batches))
        return [
            Margins(*map(np.concatenate, zip(*band, strict=True)))
            for band in zip(*by_batch, strict=True)
        ]

    def _read(self, hours: list[StoredHour]) -> dict[str, Array]:
        fan = self.sweep.fan
        with self.database.reading() as tx:
            # A newer cycle may have replaced an hour since the survey was begun.
            timeline, hours = self.timeline.renewed(tx, hours)
            along = Along(tx, timeline, hours, fan.lat.ravel(), fan.lon.ravel())
            fields = read_columns(along) | {"rain_mm_h": read_rain_mm_h(along, timeline, hours)}
        return {name: values.reshape(-1, *fan.lat.shape) for name, values in fields.items()}

    def furthest_km(self, hours: Sequence[StoredHour]) -> list[float]:
        (margins,) = self.margins(hours)
        return list(
            sectors.furthest_km(self.sweep.fan.distances_km, margins.margin_db).max(axis=1).tolist()
        )

    def best_hours(self, radial: int) -> BestHours | None:
        """When this radial is at its most open, before it closes or a day has passed."""
        last = self.timeline.present.valid_time + _BEST_WITHIN
        hours = [hour for hour in self.timeline.outlook if hour.valid_time <= last]
        if len(hours) < 2:
            return None
        (whole,) = self.margins(hours)
        margins = Margins(whole.margin_db[:, radial], whole.usual_db[:, radial])
        gained = sectors.opened(self.sweep.fan.distances_km, margins)
        merit = gained.sum(axis=1) + np.where(gained, margins.margin_db, 0).sum(axis=1) / 20
        merit[~np.logical_and.accumulate(merit > 0)] = 0
        runs = find_runs(merit[:, None] >= _NEARLY_BEST * merit.max())
        run = np.searchsorted(runs.top, merit.argmax(), "right")
        times = [hour.valid_time for hour in hours]
        return BestHours(start=times[runs.base[run]], end=ends_of(times)[runs.top[run] - 1])


def survey(database: Database, terrain: Terrain, request: ReachRequest) -> Survey:
    radius_km = length(request.radius or "1000", "radius", 50, MOST_REACH_KM, "km")
    (own, far), time = request.stations, parse_when(request.time)
    own.check()
    far_mast_m, place = (
        parse_mast_m(far.mast or DEFAULT_MAST),
        find_site(terrain, own.site, own.highest),
    )
    with database.reading() as tx:
        timeline = timeline_for(tx, time, place.lat, place.lon)
    station = own.standing_on(terrain, place)
    fan = lay_fan(terrain, partial(model_ground_m, database), station, far_mast_m, radius_km)
    return Survey(database, Sweep(fan, station), timeline)


def compute_reach(
    database: Database, terrain: Terrain, request: ReachRequest, ahead: bool = True
) -> Reach:
    """Without `ahead`, the best hours are not sought."""
    units, found = parse_units(request.units), survey(database, terrain, request)
    sweep, present = found.sweep, found.timeline.present
    fan, km = sweep.fan, sweep.fan.distances_km
    (radio,), (margins,) = sweep.radios, found.margins([present])
    margins = Margins(*np.array(margins.at(0), float).round(1))
    if np.isnan(margins.margin_db).all():
        raise NoDataError(f"The {present.run_label}, has no weather at {fan.place.name}.")
    radials = sectors.list_radials(fan.bearings_deg, km, margins)
    year = present.valid_time.year + present.valid_time.month / 12
    opened = sectors.find_sectors(fan.place, km, margins, radials, fan.land, year)
    best = None
    if opened and ahead:
        best = found.best_hours(round(opened[0].bearing_deg / 360 * RADIALS))
    notes = [*fan.notes, *radio.notes]
    if np.isnan(margins.margin_db).any():
        notes.append("Part of the map is blank, since no forecast is stored for it.")
    return Reach(
        place=fan.place.name,
        band=nearest_band(radio.frequency_ghz).name,
        valid_time=present.valid_time,
        summary=sectors.summarise(opened, radials, best, km[-1], units),
        sectors=opened,
        best_hours=best,
        site=sweep.station.end,
        rx_height_m=fan.route.antennas[1].mast_m,
        radius_km=km[-1],
        radio=radio,
        weather=found.timeline.origin(),
        made_up=terrain.made_up or present.made_up,
        notes=notes,
        distances_km=km.tolist(),
        radials=radials,
    )
