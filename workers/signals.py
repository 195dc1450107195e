"""Listens to PSK Reporter. One run lasts for as long as the broker can be reached."""

from microwaveprop.evidence.signals.intake import Tally
from microwaveprop.store import jobs

from .job import EVERY_TICK, Context, Job

_NAME = "pskreporter"


def _work(context: Context) -> None:
    # Imported late, because most installations never turn this feed on.
    from microwaveprop.evidence.signals.pskreporter import listen

    def tell(tally: Tally) -> None:
        with context.database.writing() as tx:
            jobs.note_success(tx, _NAME, tally.describe())
            jobs.note_recovery(tx, _NAME)

    listen(context.settings.pskreporter_url, context.database, context.stopping, tell)


JOB = Job(_NAME, EVERY_TICK, _work)
