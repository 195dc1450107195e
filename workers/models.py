"""Picks up each of a model's hours as it is published."""

from collections import defaultdict
from collections.abc import MutableMapping
from contextlib import ExitStack
from datetime import datetime
from functools import partial
from threading import Lock

from cachetools import LRUCache

from microwaveprop.base import clock
from microwaveprop.base.errors import SourceError, UnreachableError
from microwaveprop.base.times import MINUTE, describe_leads, label
from microwaveprop.ingest.cycle import RunReport, run_hours
from microwaveprop.ingest.parallel import open_pool, open_yielding_pool
from microwaveprop.ingest.schedule import Due, Seen, due_hours
from microwaveprop.inputs.models import MODELS
from microwaveprop.inputs.models.description import Model
from microwaveprop.store import grids, jobs

from .job import Context, Job

# The schedule is checked again after this many hours, so that a newer cycle never waits behind an
# older one.
BATCH = 8
# How often each hour has failed, and when to try it next. Every retry of a damaged hour repeats its
# download.
_failed: MutableMapping[tuple[Model, Due], tuple[int, datetime]] = LRUCache(500)
_failed_lock = Lock()  # each model has a thread
_seen: dict[Model, Seen] = defaultdict(lambda: LRUCache(500))
_FINEST = next(iter(MODELS.values()))


def _work(model: Model, context: Context) -> str | None:
    settings, database = context.settings, context.database
    context.runtime.prepare_newest(model)
    tried: set[Due] = set()
    resting, seen = _resting(model), _seen[model]
    open_own_pool = open_pool if model is _FINEST else open_yielding_pool
    reports: list[RunReport] = []
    with ExitStack() as stack:
        pool = None  # started only when there is work, so that an idle service stays small
        while not context.stopping.is_set():
            with database.reading() as tx:
                stored = grids.list_hours(tx)
            due = [
                hour
                for hour in due_hours(settings, model, stored, clock.now(), seen, resting)
                if hour not in tried | resting
            ]
            # A newer cycle is left to the next run, so that every run ends even on a slow
            # connection.
            if not due or (tried and due[0].cycle > max(hour.cycle for hour in tried)):
                break
            cycle = due[0].cycle
            batch = [hour for hour in due[:BATCH] if hour.cycle == cycle]
            tried.update(batch)
            pool = pool or stack.enter_context(open_own_pool(settings))
            leads = [hour.lead_h for hour in batch]
            reports.append(run_hours(settings, database, pool, model, cycle, leads, by_hand=False))
            if result := _summary(reports):
                with database.writing() as tx:
                    jobs.note_success(tx, model.source, result)
            grids.vacuum(database, settings.grid_of(model))
            _rest_those_in_vain(model, cycle, reports[-1])
            if reports[-1].failures:  # a pool that has lost a process takes no more work
                stack.close()
                pool = None
                seen.clear()  # a file may have gone
                if any(failure.turned_away for failure in reports[-1].failures):
                    break
    for report in reports:
        if report.failures:
            kind = UnreachableError if report.failures[-1].unreachable else SourceError
            error = kind(report.failure_sentence())
            error.wait = max(each.wait for run in reports for each in run.failures)
            raise error
    return _summary(reports)


def _resting(model: Model) -> set[Due]:
    with _failed_lock:
        failed = list(_failed.items())
    return {hour for (of, hour), (_, until) in failed if of is model and clock.now() < until}


def _rest_those_in_vain(model: Model, cycle: datetime, report: RunReport) -> None:
    in_vain = [failure.lead_h or 0 for failure in report.failures if failure.damaged]
    in_vain += [hour.lead_h for hour in report.hours if not hour.stored]
    with _failed_lock:
        for hour in ((model, Due(cycle, lead_h)) for lead_h in in_vain):
            count = _failed[hour][0] + 1 if hour in _failed else 1
            _failed[hour] = count, clock.now() + min(count**2, 60) * MINUTE


def _summary(reports: list[RunReport]) -> str | None:
    hours = [hour for report in reports for hour in report.hours]
    runs = (
        f"{describe_leads([h.lead_h for h in hours if h.cycle == cycle])} of {label(cycle)}"
        for cycle in sorted({hour.cycle for hour in hours})
    )
    return f"Stored {' and '.join(runs)}." if hours else None


JOBS = [Job(name, MINUTE / 2, partial(_work, model)) for name, model in MODELS.items()]
