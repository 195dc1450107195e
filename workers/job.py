"""What a recurring job is, and how one run of it is guarded and recorded."""

import logging
import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import timedelta

from microwaveprop.base import clock
from microwaveprop.base.errors import (
    MicrowavepropError,
    NotPublishedError,
    SourceError,
    UnreachableError,
    sentence,
)
from microwaveprop.base.memory import return_freed_memory
from microwaveprop.base.times import MINUTE, floor_time
from microwaveprop.inputs.settings import Settings
from microwaveprop.runtime import Runtime
from microwaveprop.store import jobs
from microwaveprop.store.database import Database, Transaction

log = logging.getLogger("microwaveprop.workers")
EVERY_TICK = timedelta(seconds=1)
_FIRST_PAUSE = 2 * MINUTE
_LONGEST_PAUSE = 55 * MINUTE  # so that a source is used again within an hour of recovering


@dataclass(frozen=True)
class Context:
    runtime: Runtime
    database: Database
    stopping: threading.Event = field(default_factory=threading.Event)

    @property
    def settings(self) -> Settings:
        return self.runtime.settings


@dataclass(frozen=True)
class Job:
    """A recurring job.

    `work` does whatever is due and missing. It returns a sentence on what it did, or None if there
    was nothing to do.
    """

    name: str
    every: timedelta
    work: Callable[[Context], str | None]
    # After failures, the pause may grow beyond `every`, to spare an outside service.
    backs_off: bool = True

    def tick(self, context: Context) -> None:
        """Run the job if it is due and no other process is running it. Never raises."""
        try:
            with context.database.exclusive(self.name) as alone:
                if alone and not context.stopping.is_set() and self._is_due(context):
                    self._run(context)
        except MicrowavepropError as error:
            if not context.stopping.is_set():
                log.warning("%s: %s", self.name, sentence(error))

    def _is_due(self, context: Context) -> bool:
        with context.database.reading() as tx:
            state = jobs.states(tx).get(self.name)
            next_try = jobs.next_try(tx, state) if state else None
        # We hold the lock, so a run that is still marked as running has died.
        if state is None or state.outcome == "running":
            return True
        if state.failure:
            clock_went_back = clock.now() < state.last_started
            return next_try is None or clock.now() >= next_try or clock_went_back
        return floor_time(clock.now(), self.every) != floor_time(state.last_started, self.every)

    def _pause_after(
        self, tx: Transaction, error: Exception, before: jobs.JobState | None
    ) -> timedelta:
        """The pause after a failure: twice the last pause, unless the job has had a success since."""
        pause = min(self.every, _FIRST_PAUSE)
        achieved = jobs.states(tx)[self.name].last_success != (before and before.last_success)
        if before and before.failure and not achieved and (last := jobs.last_pause(tx, self.name)):
            pause = max(pause, 2 * (last[1] - last[0]))
        if not self.backs_off or isinstance(error, NotPublishedError):
            pause = min(pause, self.every)
        pause = min(pause, _LONGEST_PAUSE)
        return max(pause, error.wait) if isinstance(error, SourceError) else pause

    def _run(self, context: Context) -> None:
        with context.database.writing() as tx:
            before, run_id = jobs.states(tx).get(self.name), jobs.start(tx, self.name)
        outcome: jobs.Outcome
        failure = None
        try:
            detail = self.work(context)
            outcome = "idle" if detail is None else "done"
        except Exception as error:
            if context.stopping.is_set():
                return
            failure = error
            outcome = "unreachable" if isinstance(error, UnreachableError) else "failed"
            detail = sentence(error)
            if not isinstance(error, MicrowavepropError | OSError):
                log.exception("%s failed", self.name)
                detail = f"Unexpected {type(error).__name__}; the workers' log has the details."
        repeated = before is not None and before.failure == outcome and before.last_error == detail
        if detail and not repeated:
            log.log(
                logging.INFO if outcome == "done" else logging.WARNING, "%s: %s", self.name, detail
            )
        with context.database.writing() as tx:
            jobs.finish(tx, self.name, run_id, outcome, detail)
            if failure:
                jobs.pause(tx, self.name, self._pause_after(tx, failure, before))
        del failure  # its traceback holds the run's arrays
        if detail:
            return_freed_memory()
