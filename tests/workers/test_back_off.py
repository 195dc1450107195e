"""Being a good guest of a service that fails."""

import gzip
from dataclasses import replace

import pytest

from microwaveprop.assembly import open_runtime
from microwaveprop.base import clock
from microwaveprop.base.errors import NotPublishedError, SourceError
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.demo.observations import metar_cache
from microwaveprop.ingest.schedule import Due
from microwaveprop.inputs.settings import SERVICE_URLS
from microwaveprop.inputs.sources.fallback import Fallback
from microwaveprop.inputs.transport.opening import open_transport
from microwaveprop.store import jobs
from microwaveprop.workers import models, prune, runner
from microwaveprop.workers.job import Context, Job
from tests.support.hours import CYCLE
from tests.support.server import Reply

JOBS = {job.name: job for job in runner.JOBS}
PAGE = Reply(b"<!DOCTYPE html>\n<html>Sorry</html>\n")
FAULTS = {
    "429": Reply(status=429),
    "page": PAGE,
    "redirect": Reply(status=302, headers={"Location": "/sorry"}),
    "503": Reply(PAGE.body, 503),
}


@pytest.fixture
def context(configure, database, stand_in, monkeypatch):
    monkeypatch.setattr("microwaveprop.inputs.sources.replies.Pace.wait", lambda _: None)
    settings = configure(**dict.fromkeys(SERVICE_URLS, stand_in.url), iemre_places="EM12")
    return Context(open_runtime(settings), database)


def next_try(context, name):
    with context.database.reading() as tx:
        return jobs.next_try(tx, jobs.states(tx)[name])


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    ["solar 429", "solar 503", "asos 429", "asos page", "nexrad redirect", "rtma page",
     "hrrr 429", "gfs page", "raob 429", "iemre page"],
)  # fmt: skip
def test_a_day_of_refusals_costs_few_requests(context, stand_in, set_clock, case):
    name, fault = case.split()
    stand_in.serve("*", FAULTS[fault])
    stand_in.serve("/sorry", PAGE)
    tries = [CYCLE]
    while tries[-1] < CYCLE + 24 * HOUR:
        asked = len(stand_in.requests)
        set_clock(tries[-1])
        JOBS[name].tick(context)
        assert asked < len(stand_in.requests) <= 50
        tries.append(next_try(context, name))
        assert tries[-1] - tries[-2] < HOUR
    assert tries[1] <= CYCLE + 2 * MINUTE


def test_pauses_grow_and_end_with_a_success(context, set_clock):
    tried = []

    def work(_):
        tried.append((clock.now() - CYCLE) // MINUTE)
        if tried[-1] != 14:
            raise SourceError("Busy.")

    for minute in range(23):
        set_clock(CYCLE + minute * MINUTE)
        Job("asos", 10 * MINUTE, work).tick(context)
    assert tried == [0, 2, 6, 14, 20, 22]


@pytest.mark.parametrize(("error", "backs_off"), [(NotPublishedError, True), (SourceError, False)])
def test_unpublished_files_and_local_jobs_keep_their_pace(context, set_clock, error, backs_off):
    tried = []

    def work(_):
        tried.append(clock.now())
        raise error("Not yet.")

    for minute in range(5):
        set_clock(CYCLE + minute * MINUTE)
        Job("a", MINUTE, work, backs_off).tick(context)
    assert len(tried) == 5


@pytest.mark.parametrize("name", ["solar", "asos", "hrrr"])
def test_retry_after_outlasts_a_restart(cli, context, configure, stand_in, set_clock, name):
    stand_in.serve("*", Reply(status=429, headers={"Retry-After": 5 * 3600}))
    set_clock(CYCLE)
    JOBS[name].tick(context)
    assert f"The next try of {name} is at {CYCLE + 5 * HOUR:%b %d %H:%MZ}." in cli("status").out
    open_transport.cache_clear()
    stand_in.requests.clear()
    set_clock(CYCLE + 5 * HOUR - MINUTE)
    prune.JOB.tick(replace(context, runtime=open_runtime(configure(retention_hours=1))))
    JOBS[name].tick(context)
    assert not stand_in.requests
    set_clock(CYCLE + 5 * HOUR)
    JOBS[name].tick(context)
    assert stand_in.requests


def test_a_model_turned_away_in_mid_run_stops(
    context, stand_in, set_clock, monkeypatch, in_threads
):
    monkeypatch.setattr(models, "due_hours", lambda *_: [Due(CYCLE, n) for n in range(19)])
    stand_in.serve("*", Reply(status=429, headers={"Retry-After": 3600}))
    set_clock(CYCLE)
    JOBS["hrrr"].tick(context)
    assert 1 <= len(stand_in.requests) <= 2
    assert next_try(context, "hrrr") == CYCLE + HOUR


def test_the_poll_recovers(context, stand_in, set_clock):
    stand_in.serve("*", PAGE)
    set_clock(CYCLE)
    JOBS["asos"].tick(context)
    stand_in.serve("*", gzip.compress(metar_cache(CYCLE, 3).encode()))
    set_clock(CYCLE + 2 * MINUTE)
    JOBS["asos"].tick(context)
    assert next_try(context, "asos") is None


def test_a_failing_service_is_spared_while_its_fallback_answers(set_clock):
    poll, asked = Fallback(), []

    def first():
        asked.append(clock.now())
        if clock.now() < CYCLE + 24 * HOUR:
            raise SourceError("Busy.")
        return "first"

    answers = []
    for step in range(25 * 6):
        set_clock(CYCLE + step * 10 * MINUTE)
        answers.append(poll.read(first, lambda: "second"))
    assert sum(time < CYCLE + 24 * HOUR for time in asked) <= 50
    assert (set(answers[: 24 * 6]), answers[-1]) == ({"second"}, "first")
