"""Rescores the present every ten minutes, and sooner when a source brings something new."""

from microwaveprop import clock
from microwaveprop.forecast.nowcast import FRESH, make_nowcast
from microwaveprop.store import grids, jobs
from microwaveprop.times import MINUTE, floor_time

from .job import EVERY_TICK, Context, Job

_STEP = 10 * MINUTE


def _work(context: Context) -> str | None:
    with context.database.reading() as tx:
        last, states = grids.list_hours(tx, kind=grids.NOWCAST), jobs.states(tx)
    news = [states[name].last_success for name in ("hrrr", *FRESH) if name in states]
    due_since = max(filter(None, [floor_time(clock.now(), _STEP), *news]))
    current = last and abs(last[0].valid_time - clock.now()) <= 30 * MINUTE
    if current and last[0].published_at >= due_since:
        return None
    used = make_nowcast(context.database)
    return f"Rescored with {', '.join(each.source for each in used)}." if used else None


JOB = Job("nowcast", EVERY_TICK, _work)
