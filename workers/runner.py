"""Runs the jobs until told to stop. APScheduler is the clock; the database says what is due."""

import gc
import logging
import multiprocessing
from datetime import UTC, datetime

from apscheduler.executors.pool import ThreadPoolExecutor
from apscheduler.schedulers.background import BackgroundScheduler

from microwaveprop.base.memory import return_freed_memory, share_one_heap
from microwaveprop.base.times import MINUTE
from microwaveprop.inputs.settings import SOURCE_NAMES, Settings
from microwaveprop.service.status import HEARTBEAT

from . import contacts, models, nowcast, observations, prune, record, signals, watches
from .job import Context, Job

JOBS = (
    *models.JOBS,
    *observations.JOBS,
    nowcast.JOB,
    contacts.JOB,
    *watches.JOBS,
    signals.JOB,
    record.JOB,
    prune.JOB,
    Job(HEARTBEAT, MINUTE, lambda _: None),
)


def jobs_for(settings: Settings) -> list[Job]:
    return [job for job in JOBS if job.name not in SOURCE_NAMES or settings.uses(job.name)]


def _tidy() -> None:
    """Collect garbage and release memory.

    Every worker process does this, whichever jobs it runs, because `tune_process` makes automatic
    collections rare.
    """
    gc.collect()
    return_freed_memory()


def run(context: Context) -> None:
    """Return soon after `context.stopping` is set. A job that is cut short has lost nothing."""
    # APScheduler warns of every tick that it skips while a job is still running. Those skips are
    # intended.
    logging.getLogger("apscheduler").setLevel(logging.ERROR)
    share_one_heap()
    chosen = jobs_for(context.settings)
    # A thread for each job, so that a source that hangs holds up no other.
    scheduler = BackgroundScheduler(
        executors={"default": ThreadPoolExecutor(len(chosen) + 1)},
        job_defaults={"coalesce": True, "max_instances": 1, "misfire_grace_time": 3600},
        timezone=UTC,
        # The jobs' threads inherit this. They must not be daemons, or a stop would not see them and
        # cut them short.
        daemon=False,
    )
    for job in chosen:
        seconds = context.settings.poll_seconds
        scheduler.add_job(
            job.tick, "interval", [context], seconds=seconds, next_run_time=datetime.now(UTC)
        )
    scheduler.add_job(_tidy, "interval", seconds=4 * context.settings.poll_seconds)
    scheduler.start()
    try:
        context.stopping.wait()
    finally:
        context.stopping.set()
        scheduler.shutdown(wait=False)
        for process in multiprocessing.active_children():
            process.kill()
