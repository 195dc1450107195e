"""Which stored hour answers a question, and which hours make its outlook."""

from dataclasses import dataclass
from datetime import datetime

from pydantic import BaseModel

from microwaveprop import clock
from microwaveprop.errors import InputError, NoDataError
from microwaveprop.scoring.outlook import confidence
from microwaveprop.store import grids
from microwaveprop.store.database import Transaction
from microwaveprop.store.grids import StoredHour
from microwaveprop.times import HOUR, MAX_LEAD_H, label
from microwaveprop.weather.hours import STALE_CYCLE, Observed, ProfileLevels

_SAME_HOUR = HOUR / 2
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
    hours: list[StoredHour]  # all of the model's
    reference: datetime  # the time asked for, or now
    stale: bool

    @property
    def outlook(self) -> list[StoredHour]:
        """The present and the hours after it; once a run lies wholly in the past, all of it."""
        present = self.present
        start = present.cycle if self.ended else present.valid_time
        end = present.valid_time + MAX_LEAD_H * HOUR
        ahead = (hour for hour in self.hours if start <= hour.valid_time <= end)
        return [present if hour.valid_time == present.valid_time else hour for hour in ahead]

    @property
    def covers(self) -> bool:
        """Whether the present hour is the one asked for, and not merely the nearest."""
        return abs(self.present.valid_time - self.reference) <= _SAME_HOUR

    @property
    def ended(self) -> bool:
        return self.hours[-1].valid_time < self.reference - _SAME_HOUR

    def neighbour(self, hours: int) -> StoredHour | None:
        wanted = self.present.valid_time + hours * HOUR
        return next((hour for hour in self.hours if hour.valid_time == wanted), None)

    def confidence(self, hour: StoredHour) -> float:
        start = self.present.valid_time if self.covers else self.reference
        return confidence((hour.valid_time - start) / HOUR)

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


def timeline_at(tx: Transaction, time: datetime | None = None) -> Timeline:
    return timeline_of(grids.all_hours(tx), time)


def timeline_of(stored: list[StoredHour], time: datetime | None) -> Timeline:
    """The model's hour at this time. Without one: the nowcast, or else the hour nearest to now."""
    hours, reference = [hour for hour in stored if hour.kind == grids.MODEL], time or clock.now()
    if not hours:
        raise NoDataError("No forecast is stored yet; `microwaveprop run` fetches one.")
    present = min(hours, key=lambda hour: abs(hour.valid_time - reference))
    far = abs(present.valid_time - reference) > _SAME_HOUR
    if time and far:
        raise TimeNotStoredError(
            f"No forecast is stored for {label(time)}; the nearest is for "
            f"{label(present.valid_time)}."
        )
    stale = time is None and (far or reference - present.cycle > STALE_CYCLE)
    if time is None:
        recent = (
            h for h in stored if h.observations and reference - h.published_at < _NOWCAST_LASTS
        )
        same = (h for h in recent if h.valid_time == present.valid_time)
        present = next((h for h in same if h.published_at >= present.published_at), present)
    return Timeline(present, hours, reference, stale)
