"""Deletes what has passed its keeping time."""

import gc

from microwaveprop import clock
from microwaveprop.store import grids, jobs, observations, soundings, watches
from microwaveprop.times import HOUR, MINUTE, floor_time

from .job import Context, Job


def _work(context: Context) -> str | None:
    retention = context.settings.retention_hours * HOUR
    oldest = floor_time(clock.now()) - retention
    with context.database.writing() as tx:
        deleted = grids.prune(tx, oldest)
        jobs.prune(tx, oldest)
        deleted += observations.prune(tx, clock.now(), retention)
        watches.prune(tx, clock.now() - 30 * 24 * HOUR)
        soundings.prune(tx, clock.now())
    context.database.vacuum()
    gc.collect()  # which `tune_process` has made rare
    return f"Deleted {deleted:,} old records." if deleted else None


JOB = Job("prune", 10 * MINUTE, _work)
