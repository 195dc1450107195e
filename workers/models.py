"""Picks up each of a model's hours as it is published."""

from collections.abc import MutableMapping
from contextlib import ExitStack
from datetime import datetime
from functools import partial

from cachetools import LRUCache

from microwaveprop import clock
from microwaveprop.errors import SourceError, UnreachableError
from microwaveprop.forecast.cycle import RunReport, run_hours
from microwaveprop.forecast.parallel import open_pool
from microwaveprop.forecast.schedule import Due, due_hours
from microwaveprop.models import MODELS
from microwaveprop.models.description import Model
from microwaveprop.store import grids, jobs
from microwaveprop.times import MINUTE, describe_leads, label

from .job import Context, Job

_BATCH = 8  # then look again, so that a newer cycle never waits behind an older one
# How often an hour has failed, and when to try it next: a damaged one costs its download each time.
_failed: MutableMapping[tuple[Model, Due], tuple[int, datetime]] = LRUCache(500)


def _work(model: Model, context: Context) -> str | None:
    settings, database = context.settings, context.database
    context.runtime.prepare_newest(model)
    tried: set[Due] = set()
    resting = {
        hour
        for (of, hour), (_, until) in list(_failed.items())
        if of is model and clock.now() < until
    }
    reports: list[RunReport] = []
    with ExitStack() as stack:
        pool = None  # started only when there is work, so that an idle service stays small
        while not context.stopping.is_set():
            with database.reading() as tx:
                stored = grids.list_hours(tx)
            due = [
                hour
                for hour in due_hours(settings, model, stored, clock.now())
                if hour not in tried | resting
            ]
            # A newer cycle gets a run of its own, so that on a slow line too each run ends.
            if not due or (tried and due[0].cycle > max(hour.cycle for hour in tried)):
                break
            cycle = due[0].cycle
            batch = [hour for hour in due[:_BATCH] if hour.cycle == cycle]
            tried.update(batch)
            pool = pool or stack.enter_context(open_pool(settings))
            leads = [hour.lead_h for hour in batch]
            reports.append(run_hours(settings, database, pool, model, cycle, leads, by_hand=False))
            if result := _summary(reports):
                with database.writing() as tx:
                    jobs.note_success(tx, model.source, result)
            database.vacuum()
            in_vain = [f.lead_h or 0 for f in reports[-1].failures if f.damaged]
            in_vain += [hour.lead_h for hour in reports[-1].hours if not hour.stored]
            for hour in ((model, Due(cycle, lead_h)) for lead_h in in_vain):
                count = _failed[hour][0] + 1 if hour in _failed else 1
                _failed[hour] = count, clock.now() + min(count**2, 60) * MINUTE
            if reports[-1].failures:  # a pool that has lost a process takes no more work
                stack.close()
                pool = None
    for report in reports:
        if report.failures:
            kind = UnreachableError if report.failures[-1].unreachable else SourceError
            raise kind(report.failure_sentence())
    return _summary(reports)


def _summary(reports: list[RunReport]) -> str | None:
    hours = [hour for report in reports for hour in report.hours]
    runs = (
        f"{describe_leads([h.lead_h for h in hours if h.cycle == cycle])} of {label(cycle)}"
        for cycle in sorted({hour.cycle for hour in hours})
    )
    return f"Stored {' and '.join(runs)}." if hours else None


JOBS = [Job(name, MINUTE / 2, partial(_work, model)) for name, model in MODELS.items()]
