"""Looks for openings after each cycle.

Delivery is a separate job, so that a slow receiver holds nothing up.
"""

from microwaveprop.alerts.checking import check_watches
from microwaveprop.alerts.delivery import deliver_due
from microwaveprop.base import clock
from microwaveprop.base.quantities import counted
from microwaveprop.base.times import MINUTE
from microwaveprop.inputs.models import MODELS
from microwaveprop.store import jobs, watches

from .job import EVERY_TICK, Context, Job

_PATIENCE = 15 * MINUTE  # the longest wait for a cycle that is being fetched
_JUST_DONE = 2 * MINUTE  # longer than any poll


def is_worth_waiting(models: list[jobs.JobState]) -> bool:
    """Whether to put off checking the watches because a cycle is still arriving.

    A cycle is better judged whole. But if one model has just finished, the watches are checked
    without waiting for another.
    """
    now = clock.now()
    running = [job for job in models if job.outcome == "running"]
    ended = [job.last_success for job in models if job not in running and job.last_success]
    if any(now - time < _JUST_DONE for time in ended):
        return False
    return any(now - job.last_started < _PATIENCE for job in running)


def _look(context: Context) -> str | None:
    with context.database.reading() as tx:
        states, wanted = jobs.states(tx), watches.list_watches(tx)
    if not wanted:
        return None

    busy = is_worth_waiting([states[name] for name in MODELS if name in states])
    found = check_watches(context.runtime, context.database, busy)
    return f"Wrote {counted(found, 'new message')}." if found else None


def _deliver(context: Context) -> str | None:
    sent = deliver_due(context.settings, context.database)
    return f"Sent {counted(sent, 'message')}." if sent else None


JOBS = (
    Job("watches", EVERY_TICK, _look, backs_off=False),
    Job("deliveries", EVERY_TICK, _deliver, backs_off=False),
)
