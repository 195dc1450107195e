import os
from types import SimpleNamespace

from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo.grid import CONUS, parse_region
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.ingest.parallel import open_pool, open_yielding_pool
from microwaveprop.workers import prune
from microwaveprop.workers.job import Context
from microwaveprop.workers.watches import is_worth_waiting
from tests.support.hours import CYCLE, store_hour, stored_hours


def test_the_coarse_model_gives_way(configure):
    settings = configure(processes=1)
    with open_pool(settings) as fine, open_yielding_pool(settings) as coarse:
        nice = [pool.executor.submit(os.nice, 0) for pool in (fine, coarse)]
        assert nice[0].result() < nice[1].result() or nice[0].result() == 19


def test_watches_wait_for_a_cycle_but_not_for_the_other_model(set_clock):
    def job(outcome, minutes_ago):
        time = CYCLE - minutes_ago * MINUTE
        return SimpleNamespace(outcome=outcome, last_started=time, last_success=time)

    set_clock(CYCLE)
    assert is_worth_waiting([job("idle", 30), job("running", 1)])
    assert not is_worth_waiting([job("done", 1), job("running", 3)])
    assert not is_worth_waiting([job("idle", 30), job("running", 20)])


def test_the_world_is_kept_a_day_unless_the_retention_is_set(
    settings, configure, database, set_clock
):
    store_hour(database)
    store_hour(database, grid=parse_region("40,0,42,2"))  # a small stand-in for GFS's world
    set_clock(CYCLE + 30 * HOUR)
    prune.JOB.work(Context(open_runtime(configure(retention_hours=48)), database))
    assert len(stored_hours(database)) == 2
    prune.JOB.work(Context(open_runtime(settings), database))
    assert [hour.grid for hour in stored_hours(database)] == [CONUS]
