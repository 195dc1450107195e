"""Deletes what has passed its keeping time."""

from microwaveprop import clock
from microwaveprop.store import grids, jobs
from microwaveprop.times import HOUR, MINUTE, floor_time

from .job import Context, Job


def _work(context: Context) -> str | None:
    oldest = floor_time(clock.now()) - context.settings.retention_hours * HOUR
    with context.database.writing() as tx:
        deleted = grids.prune(tx, oldest)
        jobs.prune(tx, oldest)
    context.database.vacuum()
    return f"Deleted {deleted} of the stored hours." if deleted else None


JOB = Job("prune", 10 * MINUTE, _work)
