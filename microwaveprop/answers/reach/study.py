"""Where can I reach: the whole answer for one station and hour."""

from dataclasses import dataclass

import numpy as np

from microwaveprop.answers.paths.request import MOST_REACH_KM, ReachRequest
from microwaveprop.answers.reach import sectors
from microwaveprop.answers.reach.fan import RADIALS, lay_fan
from microwaveprop.answers.reach.margins import Margins, Spoke, Sweep
from microwaveprop.answers.reach.replies import BestHours, Reach
from microwaveprop.answers.stations.station import DEFAULT_MAST, find_site, parse_mast_m
from microwaveprop.answers.terrain.heights import Terrain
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
_NEARLY_BEST = 0.7  # of the distance that the best hour opens


@dataclass(frozen=True)
class Survey:
    """A station with its stored hours, ready to be worked out for any of them."""

    database: Database
    sweep: Sweep
    timeline: Timeline

    def spokes(self, hours: list[StoredHour], radials: list[int] | None = None) -> list[Spoke]:
        with self.database.reading() as tx:
            # A newer cycle may have replaced an hour since the survey was begun.
            timeline, hours = self.timeline.renewed(tx, hours)
            return self.sweep.read_spokes(tx, timeline, hours, radials or list(range(RADIALS)))

    def furthest_km(self, hour: StoredHour) -> float:
        margins = self.sweep.margins(self.spokes([hour]))
        return float(sectors.furthest_km(self.sweep.fan.distances_km, margins.margin_db).max())

    def best_hours(self, radial: int) -> BestHours | None:
        """When this radial is at its most open, before it closes or a day has passed."""
        last = self.timeline.present.valid_time + _BEST_WITHIN
        hours = [hour for hour in self.timeline.outlook if hour.valid_time <= last]
        if len(hours) < 2:
            return None
        margins = self.sweep.margins(self.spokes(hours, [radial]))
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
    fan = lay_fan(terrain, place, radius_km)
    return Survey(database, Sweep(fan, own.standing_on(terrain, place), far_mast_m), timeline)


def compute_reach(
    database: Database, terrain: Terrain, request: ReachRequest, ahead: bool = True
) -> Reach:
    """Without `ahead`, the best hours are not sought."""
    units, found = parse_units(request.units), survey(database, terrain, request)
    sweep, present = found.sweep, found.timeline.present
    fan, km = sweep.fan, sweep.fan.distances_km
    spokes = found.spokes([present])
    margins = Margins(*np.round(sweep.margins(spokes), 1))
    if np.isnan(margins.margin_db).all():
        raise NoDataError(f"The {present.run_label}, has no weather at {fan.place.name}.")
    radials = sectors.list_radials(fan.bearings_deg, km, margins)
    year = present.valid_time.year + present.valid_time.month / 12
    opened = sectors.find_sectors(fan.place, km, margins, radials, _land(sweep, spokes), year)
    best = None
    if opened and ahead:
        best = found.best_hours(round(opened[0].bearing_deg / 360 * RADIALS))
    notes = [*fan.notes, *sweep.radio.notes]
    if np.isnan(margins.margin_db).any():
        notes.append("Part of the map is blank, since no forecast is stored for it.")
    return Reach(
        place=fan.place.name,
        band=nearest_band(sweep.radio.frequency_ghz).name,
        valid_time=present.valid_time,
        summary=sectors.summarise(opened, radials, best, km[-1], units),
        sectors=opened,
        best_hours=best,
        site=sweep.station.end,
        rx_height_m=sweep.far_mast_m,
        radius_km=km[-1],
        radio=sweep.radio,
        weather=found.timeline.origin(),
        made_up=terrain.made_up or present.made_up,
        notes=notes,
        distances_km=km.tolist(),
        radials=radials,
    )


def _land(sweep: Sweep, spokes: list[Spoke]) -> Array:
    return np.array([~sweep.ground_of(spoke).water[sweep.fan.ends] for spoke in spokes])
