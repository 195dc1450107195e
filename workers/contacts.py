"""Gathers weather for contacts that lack it, within a budget. The live forecast has priority."""

from microwaveprop.base import clock
from microwaveprop.base.errors import SourceError
from microwaveprop.base.times import MINUTE
from microwaveprop.inputs.models import MODELS
from microwaveprop.service.status import read_status
from microwaveprop.store import contacts

from .job import Context, Job

_IDLE_CHECK = MINUTE / 12


def _live_forecast_first(context: Context) -> bool:
    """Whether to give way, because the live forecast is stale, empty or being fetched.

    A model job with nothing to do ends in a moment, so one that has run for longer is fetching.
    """
    status = read_status(context.settings, context.database)
    models = [each for each in status.sources if each.source in MODELS and each.state != "off"]
    if not models:
        return False
    fetching = any(
        each.state == "working" and status.time - (each.last_checked or status.time) > _IDLE_CHECK
        for each in models
    )
    return fetching or status.state != "ok"


def _work(context: Context) -> str | None:
    settings, database = context.settings, context.database
    with database.reading() as tx:
        any_contacts = contacts.count(tx) > 0
    if not context.runtime.has_services or not any_contacts or _live_forecast_first(context):
        return None

    from microwaveprop.evidence.contacts.enrich import Enrichment  # few installations need it

    def may_spend(mb: float) -> bool:
        if context.stopping.is_set() or _live_forecast_first(context):
            return False
        with database.writing() as tx:
            day = clock.now().date()
            # The charge is recorded even if it exceeds the budget, because terrain is charged only
            # after it has been downloaded.
            return contacts.spend(tx, day, mb) <= settings.enrich_mb_per_day

    steps = Enrichment(database, context.runtime.open_terrain(), by_hand=False).run(
        may_spend=may_spend
    )
    for step in steps:
        if step.error:
            raise SourceError(f"{step.source}: {step.error}")
    done = ", ".join(f"{step.done} {step.source}" for step in steps if step.done)
    return f"Gathered {done}." if done else None


JOB = Job("contacts", 10 * MINUTE, _work)
