"""The service against the mirror, with processes that die."""

import signal
import threading
from pathlib import Path

import httpx
import psutil
import pytest
import sqlalchemy as sa

from microwaveprop.base import clock
from microwaveprop.inputs.settings import SERVICE_URLS
from tests.support.hours import stored_hours
from tests.support.service import LAYERS, REGION, eventually, started, steady_clock
from tests.support.world import World


def runs(database):
    with database.reading() as tx:
        query = "SELECT started, finished, outcome FROM job_runs WHERE name = 'hrrr' ORDER BY id"
        return tx.execute(sa.text(query)).all()


def assert_whole(database):
    with database.reading() as tx:
        query = (
            "SELECT count(name) FROM grid_hours LEFT JOIN grid_layers ON hour_id = id GROUP BY id"
        )
        assert set(tx.scalars(sa.text(query))) == {LAYERS}


@pytest.mark.slow
def test_up_fills_by_itself_through_faults_and_a_kill(database, mirror):
    options = {
        "hrrr_url": mirror("--flaky", "0.2"),
        "hours": "0-3",
        "sources": "hrrr",
        "processes": 1,
    }
    with started("up", "--port", "0", **options) as up:
        eventually(lambda: stored_hours(database))
        family = psutil.Process(up.pid).children(recursive=True)
        for process in [*family, up]:
            process.kill()
    assert len(stored_hours(database)) < 4
    assert_whole(database)

    with started("up", "--port", "0", **options) as up:
        eventually(lambda: any(run.outcome == "done" for run in runs(database)))
        assert httpx.get(f"{up.url}/healthz").json() == {"status": "ok"}
        family = psutil.Process(up.pid).children(recursive=True)
        up.send_signal(signal.SIGINT)
        assert up.wait(30) == 0
    eventually(lambda: not any(is_alive(process) for process in family))
    assert len(stored_hours(database)) >= 3  # the newest cycle may be incomplete
    assert_whole(database)


@pytest.mark.slow
def test_up_fills_a_week_and_counts_the_bytes(database, mirror):
    urls = {"hrrr": mirror("--latency-ms", "0"), "gfs": mirror("--latency-ms", "0", model="gfs")}
    options = {f"{name}_url": url for name, url in urls.items()}
    options |= {"sources": "hrrr,gfs", "hours": "0-1", "region": REGION, "processes": 1}

    def counted(up):
        downloads = httpx.get(f"{up.url}/v1/status").json()["downloads"]
        return {each["source"]: each["total_bytes"] for each in downloads}

    def served():
        return {name: httpx.get(url.rsplit("/", 1)[0] + "/stats") for name, url in urls.items()}

    with started("up", "--port", "0", clock=steady_clock(), **options) as up:
        assert "GB a day (hrrr" in up.stdout.readline()
        eventually(lambda: len(stored_hours(database)) == 2 + 45, 300)
        week = [hour for hour in stored_hours(database) if hour.model == "GFS"]
        assert [hour.lead_h for hour in week] == [*range(0, 72, 3), *range(72, 193, 6)]
        assert not any(hour.notes for hour in week)
        sent = {name: reply.json()["bytes"] for name, reply in served().items()}
        eventually(lambda: counted(up) == pytest.approx(sent, rel=0.001), 30)
    assert_whole(database)


@pytest.mark.slow
@pytest.mark.parametrize(("hangs", "works"), [("gfs", "HRRR"), ("hrrr", "GFS")])
def test_a_model_that_hangs_holds_up_no_other(
    database, data, mirror, stand_in, tmp_path, hangs, works
):
    world = World(stand_in, data, mirror, tmp_path, clock.now)
    world.hanging = rf"^/{hangs}\..*\d$"  # its indexes answer, so it hangs in the middle of a run
    options = {"sources": "hrrr,gfs", "hours": "0-1", "region": REGION, "processes": 1}
    try:
        with started("work", clock=steady_clock(), **options, **world.settings):
            eventually(world.hung.is_set)
            assert {hour.model for hour in eventually(lambda: stored_hours(database))} == {works}
    finally:
        world.released.set()


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
def test_a_second_worker_waits_and_then_takes_over(database, mirror):
    slow = mirror("--latency-ms", "100")
    options = {
        "hrrr_url": slow,
        "hours": "0-2",
        "sources": "hrrr",
        "poll_seconds": 1,
        "processes": 1,
    }
    with started("work", **options) as first:
        eventually(lambda: runs(database))
        with started("work", **options):
            before = eventually(lambda: stored_hours(database))
            assert len(runs(database)) == 1
            orphans = psutil.Process(first.pid).children()
            first.kill()
            # Not the last run: an idle one may follow at once.
            eventually(lambda: [run.outcome for run in runs(database)][1:2] == ["done"])
    assert runs(database)[0].finished is None
    assert not any(map(is_alive, orphans))
    # What the first had stored was not done again.
    assert all(
        h.id == b.id
        for b in before
        for h in stored_hours(database)
        if (h.cycle, h.lead_h) == (b.cycle, b.lead_h)
    )


def test_sigterm_stops_the_embedded_database_too(tmp_path):
    with started("up", "--port", "0", home=tmp_path, sources="none") as up:
        assert httpx.get(f"{up.url}/v1/status").json()["state"] == "empty"
        up.terminate()
        assert up.wait(30) == 0
    assert not Path(tmp_path, "postgres/postmaster.pid").exists()


@pytest.mark.slow
def test_a_stop_does_not_wait_for_a_busy_job(tmp_path, stand_in):
    released = threading.Event()
    stand_in.serve("*", lambda _: released.wait() and b"")
    urls = dict.fromkeys(SERVICE_URLS, stand_in.url)
    try:
        with started("work", home=tmp_path, sources="asos", **urls) as work:
            eventually(lambda: stand_in.requests)
            work.terminate()
            assert work.wait(30) == 0
    finally:
        released.set()
    assert not Path(tmp_path, "postgres/postmaster.pid").exists()
