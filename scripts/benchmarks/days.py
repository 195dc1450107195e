"""A model's job through simulated days: the real schedule, a made-up bucket and no download."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from unittest.mock import patch

from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.ingest import schedule
from microwaveprop.inputs.models.description import Model
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.model_files import ModelFiles
from microwaveprop.store.grids import MODEL, StoredHour


@dataclass
class Days:
    """Files appear at their usual time, except those of the `missing` cycles."""

    settings: Settings
    model: Model
    now: datetime
    missing: Collection[datetime] = ()
    step: timedelta = 5 * MINUTE

    def __post_init__(self) -> None:
        self.hours: dict[datetime, StoredHour] = {}
        self.fetched: list[schedule.Due] = []
        self.indexes = self.refusals = 0
        self.seen: schedule.Seen = {}

    def run(self, hours: float) -> Iterator[datetime]:
        """Yields after each poll."""
        end = self.now + hours * HOUR
        while self.now < end:
            stored = list(self.hours.values())
            with patch.object(ModelFiles, "has", self._has):
                for due in schedule.due_hours(
                    self.settings, self.model, stored, self.now, self.seen
                ):
                    self._store(due)
            yield self.now
            self.now += self.step

    def skip(self, hours: float) -> None:
        """Run for these hours, and then reset the counts."""
        list(self.run(hours))
        self.fetched, self.indexes, self.refusals = [], 0, 0

    def present(self) -> StoredHour:
        return min(self.hours.values(), key=lambda h: (abs(h.valid_time - self.now), h.lead_h))

    def _has(self, cycle: datetime, lead_h: int, *_: str) -> bool:
        there = cycle not in self.missing and self.model.usual_arrival(cycle, lead_h) <= self.now
        self.indexes += there
        self.refusals += not there
        return there

    def _store(self, due: schedule.Due) -> None:
        self.fetched.append(due)
        self.hours[due.valid_time] = StoredHour(
            valid_time=due.valid_time,
            cycle=due.cycle,
            model=self.model.name,
            grid=self.settings.grid_of(self.model),
            levels=self.settings.levels_of(self.model),
            step_h=self.model.step_h(due.lead_h),
            published_at=self.now,
            id=0,
            kind=MODEL,
            profile_depth=0,
            weights_name="",
            pinned=False,
        )
