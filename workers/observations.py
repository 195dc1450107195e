"""Polls each source of observations."""

from datetime import timedelta
from functools import partial

from microwaveprop.base.errors import SourceError
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.ingest.observations.ingest import Request
from microwaveprop.store import jobs

from .job import Context, Job

# RTMA is looked for more often than it appears, since its delay varies.
EVERY: dict[str, timedelta] = {
    "rtma": 5 * MINUTE,
    "asos": 10 * MINUTE,
    "nexrad": 5 * MINUTE,
    "raob": 30 * MINUTE,
    "snmp": 5 * MINUTE,
    "iemre": 24 * HOUR,
    "solar": 24 * HOUR,
}


def _work(source: str, context: Context) -> str | None:
    request = Request(context.settings, context.database, by_hand=False)
    result = context.runtime.ingest(source, request)
    # Report a silent radio as a failure, so that it is seen.
    if source == "snmp" and result.rejected:
        with context.database.writing() as tx:
            jobs.note_success(tx, source, result.sentence())
        raise SourceError(result.rejected[0])
    return result.sentence() if result.new else None


# The snmp job never backs off. The radios are the operator's own, and one silent radio must not
# reduce how often the others are sampled.
JOBS = [
    Job(source, every, partial(_work, source), backs_off=source != "snmp")
    for source, every in EVERY.items()
]
