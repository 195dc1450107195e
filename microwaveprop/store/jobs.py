"""What the recurring jobs have done."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Literal

from sqlalchemy import func, select
from sqlalchemy.dialects.postgresql import insert

from microwaveprop.base import clock
from microwaveprop.store.database import Transaction
from microwaveprop.store.tables import job_runs, jobs

# A run is idle when it finds nothing new. One that never ends stays `running`.
Outcome = Literal["running", "done", "idle", "failed", "unreachable"]
_PAUSED = "paused"  # not a run, but the wait after one that failed


@dataclass(frozen=True)
class JobState:
    name: str
    outcome: Outcome
    last_started: datetime
    last_success: datetime | None
    last_result: str | None
    last_error_time: datetime | None
    last_error: str | None
    failure: Outcome | None  # how the last finished run failed, if it did


def states(tx: Transaction) -> dict[str, JobState]:
    return {row["name"]: JobState(**row) for row in tx.execute(jobs.select()).mappings()}


def start(tx: Transaction, name: str) -> int:
    now = clock.now()
    state = {"outcome": "running", "last_started": now}
    tx.execute(
        insert(jobs).values(name=name, **state).on_conflict_do_update(None, ["name"], set_=state)
    )
    run = job_runs.insert().values(name=name, started=now, outcome="running")
    return int(tx.execute(run.returning(job_runs.c.id)).scalar_one())


def finish(tx: Transaction, name: str, run_id: int, outcome: Outcome, detail: str | None) -> None:
    now = clock.now()
    state: dict[str, Any] = {"outcome": outcome, "failure": None}
    if outcome == "done":
        state |= {"last_success": now, "last_result": detail}
    elif outcome != "idle":
        state |= {"last_error_time": now, "last_error": detail, "failure": outcome}
    tx.execute(jobs.update().where(jobs.c.name == name).values(state))
    run = job_runs.update().where(job_runs.c.id == run_id)
    tx.execute(run.values(finished=now, outcome=outcome, detail=detail))


def pause(tx: Transaction, name: str, length: timedelta) -> None:
    now = clock.now()
    row = {"name": name, "started": now, "finished": now + length, "outcome": _PAUSED}
    tx.execute(job_runs.insert().values(row))


def last_pause(tx: Transaction, name: str) -> tuple[datetime, datetime] | None:
    """The start and the end of the job's latest pause."""
    c = job_runs.c
    query = select(c.started, c.finished).where(c.name == name, c.outcome == _PAUSED)
    row = tx.execute(query.order_by(c.id.desc()).limit(1)).first()
    return (row.started, row.finished) if row else None


def next_try(tx: Transaction, state: JobState) -> datetime | None:
    """When a job whose last run failed will be tried again. None for any other job."""
    paused = last_pause(tx, state.name) if state.failure and state.outcome != "running" else None
    return paused[1] if paused else None


def note_success(tx: Transaction, name: str, result: str) -> None:
    """Record a success partway through a run, which may still fail later."""
    state = {"last_success": clock.now(), "last_result": result}
    tx.execute(jobs.update().where(jobs.c.name == name).values(state))


def note_recovery(tx: Transaction, name: str) -> None:
    """Clear the last failure of a job that runs continuously, and so never finishes a run."""
    tx.execute(jobs.update().where(jobs.c.name == name).values(failure=None))


def prune(tx: Transaction, before: datetime) -> None:
    ended = func.coalesce(job_runs.c.finished, job_runs.c.started)
    tx.execute(job_runs.delete().where(job_runs.c.started < before, ended < before))
