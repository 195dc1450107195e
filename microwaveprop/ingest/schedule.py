"""Which of a model's hours are published, and worth their download."""

from collections.abc import Collection, Iterator, MutableMapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from microwaveprop.base.times import HOUR, MINUTE, floor_time
from microwaveprop.inputs.models.description import Levels, Model, Plan
from microwaveprop.inputs.settings import Settings
from microwaveprop.inputs.sources.model_files import ModelFiles
from microwaveprop.store.grids import StoredHour

# The two files of an hour arrive minutes apart, in either order.
_WAIT_FOR_BOTH = 25 * MINUTE
_RETRY_MAKESHIFT = 10 * MINUTE
_TIME_TO_FETCH = 10 * MINUTE


class Due(NamedTuple):
    cycle: datetime
    lead_h: int

    @property
    def valid_time(self) -> datetime:
        return self.cycle + self.lead_h * HOUR


# The keys of files that are known to exist. Checking one again would download its index again.
Seen = MutableMapping[tuple[str, str], bool]


def due_hours(
    settings: Settings,
    model: Model,
    stored: Sequence[StoredHour],
    now: datetime,
    seen: Seen | None = None,
    damaged: Collection[Due] = (),
) -> list[Due]:
    """The hours to fetch, nearest to now first."""
    grid = settings.grid_of(model)
    by_time = {hour.valid_time: hour for hour in stored if hour.grid == grid}
    schedule = _Schedule(settings, model, by_time, now, {} if seen is None else seen)
    chosen: dict[datetime, Due] = {}
    for cycle in schedule.serving_cycles():
        for due in schedule.wanted_of(cycle):
            if due.valid_time in chosen or due in damaged:
                continue
            if schedule.is_ready(due):
                chosen[due.valid_time] = due
            elif now < model.usual_arrival(*due):
                break  # this hour is not due yet, so the later ones are not either
    # On a tie the coming hour is worth more than the past one.
    return sorted(chosen.values(), key=lambda due: abs(due.valid_time - now - MINUTE))


@dataclass
class _Schedule:
    settings: Settings
    model: Model
    stored: dict[datetime, StoredHour]
    now: datetime
    seen: Seen

    @cached_property
    def plan(self) -> Plan:
        return self.settings.plan_of(self.model)

    @cached_property
    def levels(self) -> Levels:
        return self.settings.levels_of(self.model)

    @cached_property
    def files(self) -> ModelFiles:
        return ModelFiles.of(self.settings, self.model)

    @cached_property
    def newest(self) -> datetime:
        """The newest of the plan's cycles that has begun to arrive."""
        have = {hour.cycle for hour in self.stored.values()}
        for cycle in self._cycles(self.now):
            if cycle in have or any(map(self.is_ready, self._hours_of(cycle)[:3])):
                return cycle
        raise self.files.nothing_recent(self.now)

    @cached_property
    def long_cycles(self) -> list[datetime]:
        """The two newest of the cycles that forecast furthest ahead."""
        return sorted(self._cycles(self.newest), key=self.model.last_lead_h, reverse=True)[:2]

    def serving_cycles(self) -> list[datetime]:
        """The cycles that hours may come from, newest first.

        Two long cycles are included, so that the earlier can stand in if the later is missing.
        """
        cycles = {self.newest, self.newest - self.plan.every, *self.long_cycles}
        return sorted(cycles, reverse=True)

    def is_ready(self, due: Due) -> bool:
        """Whether the hour's files are published.

        If the native levels or the supplementary file are 25 minutes late, the hour counts as ready
        without them, and is stored from the pressure levels that exist.
        """
        overdue = self.now > self.model.usual_arrival(*due) + _WAIT_FOR_BOTH
        if self._has(due, self.levels):
            supplement = self.model.levels[self.levels].supplement
            return overdue or not supplement or self._has(due, self.levels, supplement.file)
        return overdue and self.levels == "native" and self._has(due, "pressure")

    def wanted_of(self, cycle: datetime) -> Iterator[Due]:
        kept_from = floor_time(self.now) - self.settings.retention_of(self.model)
        reach = self.newest + self.model.last_lead_h(self.newest) * HOUR
        for due in self._hours_of(cycle):
            if due.valid_time < kept_from:  # it would be pruned, and fetched again
                continue
            best = self.newest if due.valid_time <= reach else self.long_cycles[0]
            if self._improves(due) if cycle == best else self._stands_in(due):
                yield due

    def _improves(self, due: Due) -> bool:
        old = self.stored.get(due.valid_time)
        if old is None:
            return True
        if old.cycle == due.cycle:
            return self._worth_retrying(old, due)
        old_lead_h = (due.valid_time - old.cycle) // HOUR
        if self.plan.refreshes(old_lead_h, due.lead_h) or self._rescues(old, due):
            return True
        return bool(old.notes) and old.cycle < due.cycle and self._has_finer_levels(old, due)

    def _stands_in(self, due: Due) -> bool:
        """Whether to take this hour from an older cycle: only if it is coming, and empty or stale."""
        half_step = self.model.step_h(due.lead_h) * HOUR / 2
        if due.valid_time < floor_time(self.now) and due.valid_time + half_step < self.now:
            return False
        old = self.stored.get(due.valid_time)
        if self.plan.refresh_at is not None:
            return old is None or self._rescues(old, due)
        if due.cycle != self.newest - self.plan.every:
            return False
        return old is None or (old.cycle < due.cycle and self._is_stale(old.cycle, self.now))

    def _rescues(self, old: StoredHour, due: Due) -> bool:
        """Whether a missed refresh would leave the stored hour stale just as it becomes the
        present.
        """
        half_step = self.model.step_h(due.lead_h) * HOUR / 2
        start, end = due.valid_time - half_step, due.valid_time + half_step
        return (
            start - _TIME_TO_FETCH <= self.now <= end
            and old.cycle < due.cycle
            and self._is_stale(old.cycle, end)
        )

    def _worth_retrying(self, old: StoredHour, due: Due) -> bool:
        """Whether to fetch again an hour that was stored with something missing.

        The download is costly, so this is done only if its files may have changed.
        """
        if not old.notes or self.now - old.published_at <= _RETRY_MAKESHIFT:
            return False
        if old.published_at < (settled := self.model.usual_arrival(*due) + _WAIT_FOR_BOTH):
            return self.now > settled
        return self._has_finer_levels(old, due)

    def _has_finer_levels(self, old: StoredHour, due: Due) -> bool:
        return old.levels != self.levels and self._has(due, self.levels)

    def _has(self, due: Due, levels: Levels, file: str = "") -> bool:
        key = (self.files.url, self.model.file_key(*due, levels, file))
        if key not in self.seen and self.files.has(*due, levels, file):
            self.seen[key] = True
        return key in self.seen

    def _is_stale(self, cycle: datetime, time: datetime) -> bool:
        return time - cycle > self.model.fresh_for_h * HOUR

    def _cycles(self, until: datetime) -> list[datetime]:
        recent = self.model.recent_cycles(until)
        return list(filter(self.plan.takes, recent))

    def _hours_of(self, cycle: datetime) -> list[Due]:
        last_h = self.model.last_lead_h(cycle)
        return [Due(cycle, lead_h) for lead_h in self.plan.leads if lead_h <= last_h]
