"""The age of the run that serves a place, and places that have none yet."""

import pytest
from fastapi.testclient import TestClient

from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo.grid import parse_region
from microwaveprop.base.times import HOUR
from microwaveprop.store import jobs
from microwaveprop.web.app import create_app
from tests.support.hours import CYCLE, store_hour


@pytest.fixture
def ask(database, configure, lay_tiles, set_clock):
    """GFS's newest run is 36 hours old, and HRRR's is new. Neither job has met an error."""
    set_clock(CYCLE)
    lay_tiles(range(22, 26), [-91, -90], 0)
    for lead_h in (0, 3):
        store_hour(database, lead_h)
        store_hour(database, 36 + lead_h, CYCLE - 36 * HOUR, grid=parse_region("20,-93,27,-87"))
    with database.writing() as tx:
        for name in ("hrrr", "gfs"):
            jobs.finish(tx, name, jobs.start(tx, name), "idle", None)
    runtime = open_runtime(configure(sources="hrrr,gfs", region="20,-93,27,-87"))
    client = TestClient(create_app(runtime, database))
    return lambda question: client.get(f"/v1/{question}").json()


def test_status_tells_of_each_model(ask):
    status = ask("status")
    runs = [(run["model"], run["cycle_age_h"], run["stale"]) for run in status["runs"]]
    assert runs == [("HRRR", 0, False), ("GFS", 36, True)]
    states = {source["source"]: source["state"] for source in status["sources"]}
    assert (states["hrrr"], states["gfs"]) == ("ok", "overdue")


def test_each_answer_names_the_run_that_serves_it(ask):
    for question in (
        "conditions?place=22.5,-90",
        "conditions?place=22.5,-90&time=2024-07-01T15:00Z",
        "openings?place=22.5,-90&band=10G",
        "reach?place=22.5,-90&radius=50",
        "path?a=22.5,-90&b=23,-90",
        "path?a=22.5,-90&b=25.5,-90",  # which ends under HRRR
    ):
        reply = ask(question)
        run = reply if question.startswith("conditions") else reply["weather"]
        assert (run["model"], run["cycle_age_h"], run["stale"]) == ("GFS", 36, True), question
    assert not ask("conditions?place=EM12")["stale"]


@pytest.mark.parametrize(
    ("region", "words"),
    [("world", "No forecast is stored yet"), ("20,-93,27,-87", "outside the forecast grid")],
)
def test_an_empty_installation(cli, settings, configure, region, words):
    configure(sources="hrrr,gfs", region=region)
    assert words in cli("conditions", "Hamburg").err
