"""How fresh the forecast is, and how each source is doing."""

from datetime import datetime
from typing import Literal

from pydantic import BaseModel

from microwaveprop import __version__
from microwaveprop.base import clock
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Model
from microwaveprop.inputs.settings import SOURCE_NAMES, Settings
from microwaveprop.science.weather.hours import ProfileLevels
from microwaveprop.store import downloads, grids, jobs
from microwaveprop.store.database import Database
from microwaveprop.store.downloads import Downloaded
from microwaveprop.store.grids import StoredHour
from microwaveprop.store.timeline import Origin, Timeline, timeline_at, version_of

HEARTBEAT = "heartbeat"  # a job that does nothing, and so shows that the workers run
_SILENCE = 3 * MINUTE
_LATE = 2 * HOUR  # past a run's usual arrival


class SourceStatus(BaseModel):
    source: str
    state: Literal["off", "waiting", "working", "ok", "failed", "unreachable", "overdue"]
    last_checked: datetime | None = None
    last_success: datetime | None = None
    age_s: int | None = None
    last_result: str | None = None
    last_error: str | None = None
    last_error_time: datetime | None = None
    next_try: datetime | None = None  # after a failure


class HourStatus(BaseModel):
    valid_time: datetime
    cycle: datetime
    model: str
    levels: ProfileLevels
    version: str
    grids: list[str]  # the grids that have this time, finest first


class RunStatus(BaseModel):
    """A model's newest stored run."""

    model: str
    source: str
    cycle: datetime
    cycle_age_h: float
    stale: bool
    overdue: bool  # the next run should have come by now


class Status(BaseModel):
    state: Literal["ok", "stale", "empty"]
    time: datetime
    version: str = __version__
    made_up: bool
    workers_running: bool
    present: Origin | None = None
    present_version: str | None = None
    runs: list[RunStatus] = []
    hours: list[HourStatus] = []
    outlook_from: datetime | None = None  # later hours show only the broad pattern
    sources: list[SourceStatus]
    downloads: list[Downloaded] = []
    models: list[str] = list(MODELS)  # which of the sources are weather models


def read_status(settings: Settings, database: Database, made_up: bool = False) -> Status:
    now = clock.now()
    with database.reading() as tx:
        states, downloaded = jobs.states(tx), downloads.totals(tx)
        beat = states.pop(HEARTBEAT, None)
        alive = beat is not None and now - beat.last_started < _SILENCE
        sources = [
            _source(name, name not in SOURCE_NAMES or settings.uses(name), states.get(name), now)
            for name in dict.fromkeys((*SOURCE_NAMES, *sorted(states)))
        ]
        runs = _newest_runs(settings, grids.list_hours(tx), now)
        late = MODELS.keys() - {run.source for run in runs if not run.overdue}
        for source in sources:
            # A source that has nothing new gives no error.
            if source.state == "ok" and source.source in late:
                source.state = "overdue"
            if source.state in ("failed", "unreachable"):
                source.next_try = jobs.next_try(tx, states[source.source])
        try:
            timeline = timeline_at(tx)
        except NoDataError:
            return Status(
                state="empty",
                time=now,
                made_up=made_up,
                workers_running=alive,
                sources=sources,
                downloads=downloaded,
            )
    return Status(
        state="stale" if timeline.stale else "ok",
        time=now,
        made_up=made_up or timeline.present.made_up,
        workers_running=alive,
        present=timeline.origin(),
        present_version=version_of(timeline.stack(timeline.present)),
        runs=runs,
        hours=[_hour(timeline, hour) for hour in timeline.hours],
        outlook_from=timeline.outlook_from,
        sources=sources,
        downloads=downloaded,
    )


def _newest_runs(settings: Settings, hours: list[StoredHour], now: datetime) -> list[RunStatus]:
    runs = []
    for source, model in MODELS.items():
        own = [hour for hour in hours if _is_of(hour, model)]
        if not own:
            continue
        cycle = max(hour.cycle for hour in own)
        plan, age_h = settings.plan_of(model), (now - cycle) / HOUR
        next_due = model.usual_arrival(cycle + plan.every, plan.leads[0])
        runs.append(
            RunStatus(
                model=own[-1].model,
                source=source,
                cycle=cycle,
                cycle_age_h=round(age_h, 1),
                stale=age_h > model.fresh_for_h,
                overdue=now > next_due + _LATE,
            )
        )
    return runs


def _is_of(hour: StoredHour, model: Model) -> bool:
    """All made-up hours have one name, so their grid tells which model they stand for."""
    if hour.made_up:
        return (hour.grid == CONUS) == (model.grid == CONUS)
    return hour.model == model.name


def _hour(timeline: Timeline, hour: StoredHour) -> HourStatus:
    stack = timeline.stack(hour)
    return HourStatus(
        valid_time=hour.valid_time,
        cycle=hour.cycle,
        model=hour.model,
        levels=hour.levels,
        version=version_of(stack),
        grids=[each.grid.name for each in stack],
    )


def _source(name: str, used: bool, job: jobs.JobState | None, now: datetime) -> SourceStatus:
    if job is None:
        return SourceStatus(source=name, state="waiting" if used else "off")
    state = job.failure or ("working" if job.outcome == "running" else "ok")
    return SourceStatus.model_validate(
        {
            **vars(job),
            "source": name,
            "state": state if used else "off",
            "last_checked": job.last_started,
            "age_s": job.last_success and int((now - job.last_success).total_seconds()),
        }
    )
