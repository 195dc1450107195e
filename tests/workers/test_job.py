import threading

import sqlalchemy as sa

from microwaveprop.assembly import open_runtime
from microwaveprop.base import clock
from microwaveprop.base.errors import UnreachableError
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.ingest.cycle import Failure, RunReport
from microwaveprop.ingest.schedule import Due
from microwaveprop.service.status import read_status
from microwaveprop.store.database import Database
from microwaveprop.workers import models, prune, runner
from microwaveprop.workers.job import Context, Job
from tests.support.hours import CYCLE, store_hour, stored_hours


def test_a_job_runs_once_a_period_among_all_processes(settings, database, set_clock):
    runs = []
    with Database(settings) as other:

        def work(_):
            runs.append(1)
            job.tick(Context(open_runtime(settings), other))  # while the first is still at it

        job = Job("hrrr", 10 * MINUTE, work)
        for minute in (0, 5, 9, 10):
            set_clock(CYCLE + minute * MINUTE)
            job.tick(Context(open_runtime(settings), database))
    assert len(runs) == 2


def test_a_run_that_died_is_taken_over_at_once(settings, database):
    runs = []
    job = Job("hrrr", 24 * HOUR, runs.append)
    job.tick(Context(open_runtime(settings), database))
    with database.writing() as tx:
        tx.execute(sa.text("UPDATE jobs SET outcome = 'running'"))
    job.tick(Context(open_runtime(settings), database))
    assert len(runs) == 2


def test_status_keeps_the_last_success_and_the_last_error(cli, settings, database, set_clock):
    def fail(_):
        raise UnreachableError("Cannot reach NOAA.")

    for minute, work in ((0, lambda _: "Stored."), (10, lambda _: None), (20, fail)):
        set_clock(CYCLE + minute * MINUTE)
        Job("hrrr", MINUTE, work).tick(Context(open_runtime(settings), database))
    source = cli("status", "--json").json["sources"][0]
    assert (source["state"], source["age_s"]) == ("unreachable", 1200)
    assert "Cannot reach NOAA." in cli("status").out
    assert "No worker" in cli("status", "--check").refusal(1)


def test_one_source_that_hangs_or_crashes_stops_no_other(settings, database, monkeypatch):
    context, release = Context(open_runtime(settings), database), threading.Event()
    crashed = threading.Event()

    def crash(_):
        crashed.set()
        raise KeyError("secret")

    def healthy(_):
        crashed.wait(30)
        while not any(s.last_error for s in read_status(settings, database).sources):
            release.wait(0.05)
        context.stopping.set()

    hangs = Job("a", HOUR, lambda _: release.wait(60) and None)
    monkeypatch.setattr(runner, "JOBS", (hangs, Job("b", HOUR, crash), Job("c", HOUR, healthy)))
    runner.run(context)
    states = {source.source: source for source in read_status(settings, database).sources}
    release.set()
    assert (states["a"].state, states["b"].state) == ("working", "failed")
    assert "secret" not in states["b"].last_error


def test_a_source_that_is_left_out_has_no_job(configure):
    assert "hrrr" not in [job.name for job in runner.jobs_for(configure(sources="none"))]


def test_pruning_spares_the_recent_and_what_was_run_by_hand(settings, database, set_clock):
    for lead in range(3):
        store_hour(database, lead, pinned=lead == 0)
    set_clock(CYCLE + 50 * HOUR + 30 * MINUTE)
    prune.JOB.tick(Context(open_runtime(settings), database))
    assert [hour.lead_h for hour in stored_hours(database)] == [0, 2]


def test_a_damaged_hour_is_fetched_ever_less_often(settings, database, set_clock, monkeypatch):
    tried = []

    def run_hours(*_, **__):
        tried.append((clock.now() - CYCLE) // MINUTE)
        return RunReport(cycle=CYCLE, failures=[Failure(lead_h=0, reason="Bad.", damaged=True)])

    monkeypatch.setattr(models, "_failed", {})
    monkeypatch.setattr(models, "run_hours", run_hours)
    monkeypatch.setattr(models, "due_hours", lambda *_: [Due(CYCLE, 0)])
    for minute in range(16):
        set_clock(CYCLE + minute * MINUTE)
        models.JOBS[0].tick(Context(open_runtime(settings), database))
    assert tried == [0, 1, 5, 14]
