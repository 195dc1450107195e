"""Which stored hour answers a question, and which hours make its outlook."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np
from pydantic import BaseModel

from microwaveprop.base import clock
from microwaveprop.base.arrays import Values
from microwaveprop.base.errors import InputError, NoDataError
from microwaveprop.base.geo.grid import CONUS, Grid
from microwaveprop.base.spans import Spans, spans_of
from microwaveprop.base.times import HOUR, MAX_LEAD_H, label
from microwaveprop.science.scoring.outlook import confidence
from microwaveprop.science.weather.hours import Observed, ProfileLevels
from microwaveprop.store import grids
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour

HAS_WEATHER = "temperature_c"  # the layer that is missing only off a model's domain
FIRM_FOR, _LONGEST_OUTLOOK = 72 * HOUR, 16 * 24 * HOUR
_NOWCAST_LASTS = HOUR / 2


class TimeNotStoredError(NoDataError, InputError):
    """The time that was asked for has no stored hour."""


class Origin(BaseModel):
    """Where an answer comes from, and how old that is."""

    valid_time: datetime
    cycle: datetime
    model: str
    levels: ProfileLevels
    cycle_age_h: float
    stale: bool
    made_up: bool
    weights: str
    notes: list[str]
    observations: list[Observed] = []  # a nowcast has some


@dataclass(frozen=True)
class Timeline:
    present: StoredHour
    hours: list[StoredHour]  # for each time, the finest of the models' hours
    reference: datetime  # the time asked for, or now
    stale: bool
    stored: list[StoredHour]  # every model hour, including the coarser ones
    spans: Spans

    @cached_property
    def outlook(self) -> list[StoredHour]:
        """The present hour and those after it. If every stored hour is past, the last run."""
        present = self.present
        start = present.cycle if self.ended else present.valid_time

        def ahead(hour: StoredHour) -> bool:
            reach = MAX_LEAD_H * HOUR if hour.grid == CONUS else _LONGEST_OUTLOOK
            return start <= hour.valid_time <= present.valid_time + reach

        hours = filter(ahead, self.hours)
        return [present if hour.valid_time == present.valid_time else hour for hour in hours]

    @property
    def outlook_from(self) -> datetime:
        """From the fourth day on, a forecast shows only the broad pattern."""
        return self.present.valid_time + FIRM_FOR

    @property
    def covers(self) -> bool:
        """Whether the present hour is the one asked for, and not merely the nearest."""
        return self.spans[self.present.valid_time].holds(self.reference)

    @cached_property
    def start(self) -> datetime:
        """What "ahead" is counted from: the present hour, or the clock if that hour is stale."""
        return self.present.valid_time if self.covers else self.reference

    @property
    def ended(self) -> bool:
        return self.end <= self.reference

    @property
    def end(self) -> datetime:
        return self.spans[self.hours[-1].valid_time].end

    def neighbour(self, steps: int) -> StoredHour | None:
        wanted = self.present.valid_time + steps * self.present.step_h * HOUR
        return next((hour for hour in self.hours if hour.valid_time == wanted), None)

    def stack(self, hour: StoredHour) -> list[StoredHour]:
        """The hour, followed by each other grid's hour for that time, the finest first."""
        by_grid = {hour.grid: hour}
        for other in _best_first(self.stored, hour.valid_time):
            by_grid.setdefault(other.grid, other)
        return list(by_grid.values())

    def renewed(
        self, tx: Transaction, hours: list[StoredHour]
    ) -> tuple["Timeline", list[StoredHour]]:
        """This timeline and these hours, updated where a newer cycle has replaced an hour."""
        stored = grids.all_hours(tx)
        ids, newest = {h.id for h in stored}, {(h.kind, h.grid, h.valid_time): h for h in stored}

        def kept(hour: StoredHour) -> StoredHour:
            model = newest.get((grids.MODEL, hour.grid, hour.valid_time), hour)
            return hour if hour.id in ids else model

        models = [hour for hour in stored if hour.kind == grids.MODEL]
        now = replace(
            self, present=kept(self.present), hours=list(map(kept, self.hours)), stored=models
        )
        return now, list(map(kept, hours))

    def confidence(self, hour: StoredHour) -> float:
        return confidence((hour.valid_time - self.start) / HOUR)

    def origin(self) -> Origin:
        hour = self.present
        return Origin(
            valid_time=hour.valid_time,
            cycle=hour.cycle,
            model=hour.model,
            levels=hour.levels,
            cycle_age_h=round((clock.now() - hour.cycle) / HOUR, 1),
            stale=self.stale,
            made_up=hour.made_up,
            weights=hour.weights_name,
            notes=list(hour.notes),
            observations=list(hour.observations),
        )


def origin_among(timeline: Timeline, serving: list[StoredHour], time: datetime | None) -> Origin:
    """The origin of an answer that several models share. It names a stale one, if any is."""
    stale = [hour for hour in serving if _is_stale(hour, timeline.stored, time)]
    if timeline.stale or not stale:
        return timeline.origin()
    origin = replace(timeline, present=stale[0], stale=True).origin()
    return origin.model_copy(update={"valid_time": timeline.present.valid_time})


def version_of(stack: list[StoredHour]) -> str:
    """A key for caches, which changes when any hour of the stack does."""
    return ".".join(hour.version for hour in stack)


def timeline_at(
    tx: Transaction, time: datetime | None = None, grid: Grid | None = None
) -> Timeline:
    """The timeline of every stored hour, or of one grid's hours."""
    return timeline_of([h for h in grids.all_hours(tx) if grid in (None, h.grid)], time)


def timeline_for(tx: Transaction, time: datetime | None, lat: Values, lon: Values) -> Timeline:
    """The timeline of the hours that have weather at a place, or at any of several points."""
    stored = grids.all_hours(tx)
    holding = {grid for grid in {h.grid for h in stored} if (grid.cells_at(lat, lon) >= 0).any()}
    if not holding and np.ndim(lat) == 0:
        _refuse_if_abroad(stored, tx.planned, float(lat), float(lon))
    stored = [hour for hour in stored if hour.grid in holding]
    if len(holding) > 1:  # a model need not fill its grid, and a coarser one may then serve
        coarsest_deg = max(grid.step_deg for grid in holding)
        finer = [hour for hour in stored if hour.grid.step_deg < coarsest_deg]
        known = grids.any_known(tx, finer, HAS_WEATHER, lat, lon)
        empty = {hour.id for hour, has in zip(finer, known, strict=True) if not has}
        stored = [hour for hour in stored if hour.id not in empty]
    return timeline_of(stored, time)


def _refuse_if_abroad(
    stored: list[StoredHour], planned: tuple[Grid, ...], lat: float, lon: float
) -> None:
    """Whether the settings will cover the place decides what its visitor is told."""
    awaited = any(grid.cells_at(lat, lon) >= 0 for grid in planned)
    if CONUS.cells_at(lat, lon) >= 0 or (awaited and not stored):
        return
    known = [hour.grid for hour in stored] or planned
    widest = max(known, key=lambda grid: grid.cells * grid.step_deg**2, default=CONUS)
    hint = " (west longitudes are negative)" if widest.cells_at(lat, -lon) >= 0 else ""
    place = f"{lat:.3f}, {lon:.3f}"
    if awaited:
        raise InputError(
            f"No forecast is stored yet for {place}, which is outside the forecast grid that has "
            f"come so far{hint}; a running service fetches GFS for it."
        )
    raise InputError(
        f"{place} is outside the forecast grid, which covers {widest.extent}{hint}; "
        "GFS can cover it, as the settings SOURCES and REGION choose."
    )


def timeline_of(stored: list[StoredHour], time: datetime | None) -> Timeline:
    """Choose the finest hour for the time. With no time, the nowcast or the hour nearest now."""
    models, reference = [hour for hour in stored if hour.kind == grids.MODEL], time or clock.now()
    if not models:
        raise NoDataError(
            "No forecast is stored yet; a running service fetches one by itself, "
            "and otherwise the command microwaveprop run does."
        )
    finest: dict[datetime, StoredHour] = {}
    steps: dict[datetime, timedelta] = {}
    for hour in models:
        steps[hour.valid_time] = max(steps.get(hour.valid_time, HOUR), hour.step_h * HOUR)
        rival = finest.setdefault(hour.valid_time, hour)
        if _fineness(hour) < _fineness(rival):
            finest[hour.valid_time] = hour
    hours, spans = list(finest.values()), spans_of(steps)
    covering = next((finest[at] for at, span in spans.items() if span.holds(reference)), None)
    present = covering or min(hours, key=lambda hour: abs(hour.valid_time - reference))
    far = covering is None
    if time and far:
        raise TimeNotStoredError(
            f"No forecast is stored for {label(time)}; the nearest is for "
            f"{label(present.valid_time)}."
        )
    stale = far or _is_stale(present, models, time)
    if time is None:
        present = next((h for h in stored if _is_nowcast_of(h, present, reference)), present)
    return Timeline(present, hours, reference, stale, models, spans)


def _is_stale(hour: StoredHour, models: list[StoredHour], time: datetime | None) -> bool:
    """A past hour is never stale, and a chosen one only if its model has stopped arriving.

    Late hours rightly come from older runs, since not every run reaches as far.
    """
    now, cycle = clock.now(), hour.cycle
    if time:
        if time < now and not hour.covers(now):
            return False
        cycle = max(other.cycle for other in models if other.model == hour.model)
    return now - cycle > hour.fresh_for_h * HOUR


def _fineness(hour: StoredHour) -> tuple[float, float]:
    return hour.grid.step_deg, -hour.cycle.timestamp()


def _best_first(hours: list[StoredHour], time: datetime) -> list[StoredHour]:
    """The hours that cover the time, sorted by finest grid and then by nearest time."""
    covering = (hour for hour in hours if hour.covers(time))
    return sorted(covering, key=lambda h: (h.grid.step_deg, abs(h.valid_time - time), _fineness(h)))


def _is_nowcast_of(hour: StoredHour, base: StoredHour, now: datetime) -> bool:
    return (
        bool(hour.observations)
        and (hour.valid_time, hour.grid) == (base.valid_time, base.grid)
        and hour.published_at >= base.published_at
        and now - hour.published_at < _NOWCAST_LASTS
    )
