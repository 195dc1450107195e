"""Rescores the present every ten minutes, and sooner when a source brings something new."""

from microwaveprop.base import clock
from microwaveprop.base.errors import NoDataError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import MINUTE, floor_time
from microwaveprop.ingest.nowcast import FRESH, make_nowcast
from microwaveprop.store import jobs
from microwaveprop.store.timeline import timeline_at

from .job import EVERY_TICK, Context, Job

_STEP = 10 * MINUTE


def _work(context: Context) -> str | None:
    with context.database.reading() as tx:
        states = jobs.states(tx)
        try:
            present = timeline_at(tx, grid=CONUS).present
        except NoDataError:
            return None
    news = [states[name].last_success for name in FRESH if name in states]
    due_since = max(filter(None, [floor_time(clock.now(), _STEP), *news]))
    if present.observations and present.published_at >= due_since:
        return None
    used = make_nowcast(context.database)
    return f"Rescored with {', '.join(each.source for each in used)}." if used else None


JOB = Job("nowcast", EVERY_TICK, _work, backs_off=False)
