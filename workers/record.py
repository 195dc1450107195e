"""Keeps the forecasts for the paths that are heard regularly."""

from microwaveprop.base.times import HOUR
from microwaveprop.evidence.signals.keeping import keep_issued

from .job import Context, Job


def _work(context: Context) -> str | None:
    context.runtime.prepare_signals(context.database)
    if context.runtime.made_up:  # the demo makes up its forecasts along with its signals
        return None
    rows = keep_issued(context.runtime, context.database, context.stopping.is_set)
    if not rows:
        return None
    lacking = sum(row["margin_db"] is None for row in rows)
    remark = f"; {lacking} have no margin, for want of terrain" if lacking else ""
    return f"Kept {len(rows)} path forecasts{remark}."


JOB = Job("record", HOUR, _work, backs_off=False)
