"""Looks for openings after each cycle. Delivery is a job apart, so a slow receiver stops nothing."""

from microwaveprop import clock
from microwaveprop.store import jobs, watches
from microwaveprop.times import MINUTE

from .job import EVERY_TICK, Context, Job

_PATIENCE = 15 * MINUTE  # for a cycle that is being fetched


def _look(context: Context) -> str | None:
    with context.database.reading() as tx:
        model, wanted = jobs.states(tx).get("hrrr"), watches.list_watches(tx)
    if not wanted:
        return None

    from microwaveprop.alerts.watching import check_watches

    busy = bool(
        model and model.outcome == "running" and clock.now() - model.last_started < _PATIENCE
    )
    found = check_watches(context.settings, context.database, busy)
    return f"Wrote {found} new message{'s' * (found > 1)}." if found else None


def _deliver(context: Context) -> str | None:
    from microwaveprop.alerts.delivery import deliver_due

    sent = deliver_due(context.settings, context.database)
    return f"Sent {sent} message{'s' * (sent > 1)}." if sent else None


JOBS = (Job("watches", EVERY_TICK, _look), Job("deliveries", EVERY_TICK, _deliver))
