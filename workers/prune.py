"""Deletes what has passed its keeping time."""

from microwaveprop.base import clock
from microwaveprop.base.times import HOUR, MINUTE, floor_time
from microwaveprop.inputs.models import MODELS
from microwaveprop.store import (
    downloads,
    grids,
    jobs,
    monitors,
    observations,
    path_forecasts,
    reports,
    soundings,
    watches,
)

from .job import Context, Job


def _work(context: Context) -> str | None:
    retention = context.settings.retention_hours * HOUR
    oldest = floor_time(clock.now()) - retention
    with context.database.writing() as tx:
        deleted = grids.prune(tx, oldest)
        for model in MODELS.values():
            own_oldest = floor_time(clock.now()) - context.settings.retention_of(model)
            deleted += grids.prune(tx, own_oldest, model.name)
        jobs.prune(tx, oldest)
        downloads.prune(tx)
        deleted += observations.prune(tx, clock.now(), retention)
        signal_retention = context.settings.signal_retention_days * 24 * HOUR
        deleted += reports.prune(tx, clock.now() - signal_retention)
        watches.prune(tx, clock.now() - 30 * 24 * HOUR)
        soundings.prune(tx, clock.now())
        monitors.prune(tx, clock.now())
        path_forecasts.prune(tx, clock.now())
    context.database.vacuum()
    return f"Deleted {deleted:,} old records." if deleted else None


JOB = Job("prune", 10 * MINUTE, _work, backs_off=False)
