import json

import feedparser
import httpx
import numpy as np
import pytest
from icalendar import Calendar

from microwaveprop.alerts import feeds
from microwaveprop.alerts.checking import check_watches
from microwaveprop.alerts.delivery import deliver_due
from microwaveprop.alerts.measures import read_series
from microwaveprop.assembly import open_runtime
from microwaveprop.base.errors import SourceError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.inputs.settings import load_settings
from microwaveprop.store import grids, watches
from tests.support.hours import CYCLE, make_hour, store_hour
from tests.support.server import Reply
from tests.support.service import eventually, started, steady_clock


def receiver(stand_in, *replies):
    stand_in.serve("/s3cret", *replies, b"")
    return f"{stand_in.url.replace('http', 'json')}/s3cret"


@pytest.fixture
def cycle(settings, database, set_clock, monkeypatch):
    """Stores a run with these 10 GHz scores, and gives the count of messages that it causes."""
    monkeypatch.setattr("tests.support.hours.score_grid", lambda *_: {})

    def cycle(hour, scores):
        set_clock(CYCLE + hour * HOUR + MINUTE)
        for lead_h, score in enumerate(scores):
            made = make_hour(lead_h, CYCLE + hour * HOUR)
            made.scores["10G"] = np.full(CONUS.cells, score, "u1")
            with database.writing() as tx:
                grids.publish(tx, made, False)
        return check_watches(open_runtime(settings), database)

    return cycle


def test_an_opening_is_told_again_only_for_news(cli, cycle, database):
    name = "<b>Hill</b>, & dale; 1"
    cli("watch", "add", "EM12", "--threshold", 80, "--name", name)
    assert cycle(0, [60, 60, 60, 82, 84, 60]) == 1
    assert cycle(1, [60, 60, 78, 79, 60]) == 0  # a little under the threshold
    assert cycle(2, [60, 81, 86, 83]) == 0
    assert cycle(3, [85, 95, 83, 83, 83]) == 1
    assert cycle(4, [94, 83, 83, 83, 83]) == 0  # the forecast merely reaches further
    assert cycle(5, [50, 50, 50, 50]) == 1
    assert cycle(6, [50, 50, 50]) == 0

    feed = feedparser.parse(feeds.atom_feed(database, None, "http://localhost/feed"))
    kinds = ("High score cancelled", "High score changed", "High score")
    assert [entry.title for entry in feed.entries] == [f"{k} on 10G: {name}" for k in kinds]
    (event,) = Calendar.from_ical(feeds.calendar_feed(database, None)).events
    assert (event["status"], event["sequence"]) == (
        "CANCELLED",
        5,
    )  # each cycle up to then changed it
    assert event.start == CYCLE + 2.5 * HOUR
    assert event["summary"].endswith(name)


def test_two_openings_that_join_become_one(cli, cycle, database):
    assert (
        "other end" in cli("watch", "add", "EM12", "--threshold", 80, "--model", "wave").refusal()
    )
    cli("watch", "add", "EM12", "--layer", "score")
    assert cycle(0, [50, 85, 50, 50, 50, 85, 50]) == 2
    assert [cycle(1, [85, 85, 85, 85, 85, 50]), cycle(2, [85, 79, 79, 79, 50])] == [1, 0]
    events = Calendar.from_ical(feeds.calendar_feed(database, None)).events
    assert [event.end for event in events if event["status"] != "CANCELLED"] == [CYCLE + 5.5 * HOUR]


def test_a_failed_delivery_is_retried_and_keeps_its_secret(
    cli, cycle, settings, database, stand_in, set_clock, caplog
):
    url = receiver(stand_in, Reply(status=500), Reply(status=500))
    assert "s3cret" not in cli("watch", "add", "EM12", "--notify", "nosuch://s3cret").refusal()
    assert "one notification" in cli("watch", "add", "EM12", "--notify", f"{url} {url}2").refusal()
    for _ in range(2):
        assert (
            cli("watch", "add", "EM12", "--layer", "score", "--notify", url, "--json").json["id"]
            == 1
        )
    assert "did not accept" in cli("watch", "test", "em12").refusal(1)
    cycle(0, [90, 90, 50])
    with pytest.raises(SourceError, match="tried again"):
        deliver_due(settings, database)
    assert deliver_due(settings, database) == 0
    set_clock(CYCLE + 5 * MINUTE)
    assert [deliver_due(settings, database) for _ in range(2)] == [1, 0]
    assert "90 at 2024-07-01 12:00 UTC" in json.loads(stand_in.requests[-1].body)["message"]
    assert "s3cret" not in cli("watch", "list", "--json").out + caplog.text
    cli("watch", "remove", "1")
    assert "No watch" in cli("watch", "remove", "1").refusal()


@pytest.mark.slow
def test_the_demo_duct_gives_one_message_across_a_restart(cli, configure, stand_in, tmp_path):
    configure(home=tmp_path, hours="0-1", sources="hrrr", poll_seconds=1)
    path = (
        "33.9,-120.8",
        "33.2,-119.2",
        "--model",
        "wave",
        "--height-a",
        250,
        "--height-b",
        250,
        "--threshold",
        45,
    )
    cli("watch", "add", *path, "--demo", "--notify", receiver(stand_in))

    clock = steady_clock()

    def jobs(up):
        return {s["source"]: s for s in httpx.get(f"{up.url}/v1/status").json()["sources"]}

    with started("up", "--demo", "--port", "0", clock=clock, region="none") as up:
        eventually(lambda: jobs(up).get("deliveries", {}).get("last_success"))
        (entry,) = feedparser.parse(httpx.get(f"{up.url}/v1/openings.atom").content).entries
    with started("up", "--demo", "--port", "0", clock=clock, region="none") as up:
        for name in ("watches", "deliveries"):
            before = httpx.get(f"{up.url}/v1/status").json()["time"]
            eventually(lambda n=name, b=before: jobs(up)[n]["last_checked"] > b)
            eventually(lambda n=name: jobs(up)[n]["state"] == "ok")
        assert httpx.get(f"{up.url}/v1/openings.ics").text.count("BEGIN:VEVENT") == 1
    (request,) = stand_in.requests
    assert json.loads(request.body)["title"] == entry.title
    assert "Made-up" in entry.title


def test_a_slow_watch_holds_up_no_other_and_a_newer_cycle_ends_the_pass(
    cli, database, lay_tiles, set_clock, monkeypatch
):
    set_clock(CYCLE + MINUTE)
    lay_tiles([32], [-97], 100)
    store_hour(database, 0)
    for far_end in ("32.6,-96.5", "32.7,-96.5"):
        cli(
            "watch",
            "add",
            "32.5,-96.5",
            far_end,
            "--model",
            "wave",
            "-b",
            "144",
            "--threshold",
            -100,
        )
    cli("watch", "add", "32.5,-96.5", "32.5,-96.2", "--threshold", -100)

    def told():
        with database.reading() as tx:
            return watches.list_messages(tx)

    def slowly(runtime, database, request, go_on):
        if request.get("model") == "wave":
            eventually(told, 30)
            store_hour(database, 0, CYCLE + HOUR)
            go_on()
        return read_series(runtime, database, request, go_on)

    monkeypatch.setattr("microwaveprop.alerts.checking.read_series", slowly)
    assert check_watches(open_runtime(load_settings()), database) == 1
    (message,) = told()
    assert "Point 90° true." in message["body"]
    assert "\nhttp://127.0.0.1:8000/#view=path&a=32.5,-96.5&b=32.5,-96.2" in message["body"]
    assert [each["error"] for each in cli("watch", "list", "--json").json] == [None] * 3
