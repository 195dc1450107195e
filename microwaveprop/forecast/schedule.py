"""Which of a model's hours are published, and better than what is stored."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from microwaveprop.models.description import Model
from microwaveprop.settings import Settings
from microwaveprop.sources.model_files import ModelFiles
from microwaveprop.store.grids import StoredHour
from microwaveprop.times import HOUR, MINUTE, floor_time
from microwaveprop.weather.hours import STALE_CYCLE

# The two files of an hour arrive minutes apart, in either order.
_WAIT_FOR_NATIVE = 25 * MINUTE
_RETRY_MAKESHIFT = 10 * MINUTE


class Due(NamedTuple):
    cycle: datetime
    lead_h: int

    @property
    def valid_time(self) -> datetime:
        return self.cycle + self.lead_h * HOUR


def due_hours(
    settings: Settings, model: Model, stored: Sequence[StoredHour], now: datetime
) -> list[Due]:
    """The hours to fetch, nearest to now first."""
    stored = [hour for hour in stored if hour.grid == model.grid]
    files, by_time = ModelFiles.of(settings, model), {hour.valid_time: hour for hour in stored}
    have = {hour.cycle for hour in stored}

    def ready(due: Due) -> bool:
        overdue = now > model.usual_arrival(*due) + _WAIT_FOR_NATIVE
        return (files.is_published if overdue else files.has)(*due, settings.levels)

    def begun(cycle: datetime) -> bool:
        first = [lead for lead in settings.leads if lead <= model.last_lead_h(cycle)][:3]
        return cycle in have or any(ready(Due(cycle, lead)) for lead in first)

    newest = next(filter(begun, model.recent_cycles(now)), None)
    if newest is None:
        raise files.nothing_recent(now)
    chosen: dict[datetime, Due] = {}
    for due in _candidates(settings, model, newest, by_time, now):
        if due.valid_time not in chosen and ready(due):
            chosen[due.valid_time] = due
    # On a tie the coming hour is worth more than the past one.
    return sorted(chosen.values(), key=lambda due: abs(due.valid_time - now - MINUTE))


def _candidates(
    settings: Settings,
    model: Model,
    newest: datetime,
    stored: dict[datetime, StoredHour],
    now: datetime,
) -> Iterator[Due]:
    """The newest cycle's hours. An older one serves only coming hours that are empty or stale."""
    longest = model.last_long_cycle(newest)
    for cycle in dict.fromkeys((newest, newest - model.every, longest)):
        for due in (
            Due(cycle, lead) for lead in settings.leads if lead <= model.last_lead_h(cycle)
        ):
            old = stored.get(due.valid_time)
            beyond_newest = due.valid_time > newest + model.last_lead_h(newest) * HOUR
            if cycle == newest or beyond_newest:
                wanted = (
                    old is None
                    or old.cycle < cycle
                    or _worth_retrying(settings, model, old, due, now)
                )
            else:
                lacking = old is None or now - old.cycle > STALE_CYCLE
                wanted = (
                    cycle == newest - model.every and lacking and due.valid_time >= floor_time(now)
                )
                wanted &= old is None or old.cycle < cycle
            if wanted:
                yield due


def _worth_retrying(
    settings: Settings, model: Model, old: StoredHour, due: Due, now: datetime
) -> bool:
    """A makeshift is fetched again only if its files can have changed, since that is costly."""
    if old.cycle != due.cycle or not old.notes or now - old.published_at <= _RETRY_MAKESHIFT:
        return False
    if old.published_at < (settled := model.usual_arrival(*due) + _WAIT_FOR_NATIVE):
        return now > settled
    return old.levels != settings.levels and ModelFiles.of(settings, model).has(
        *due, settings.levels
    )
