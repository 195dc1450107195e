"""Every way of asking gives a station the same openings."""

from datetime import datetime, timedelta
from xml.etree import ElementTree

import feedparser
import numpy as np
import pytest
from fastapi.testclient import TestClient
from hypothesis import HealthCheck, given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from icalendar import Calendar

from microwaveprop.alerts.checking import check_watches
from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.grid import box_grid
from microwaveprop.base.geo.locator import to_locator
from microwaveprop.base.spans import spans_of
from microwaveprop.base.times import HOUR, MINUTE, iso
from microwaveprop.base.wording import parse_wording
from microwaveprop.inputs.settings import load_settings
from microwaveprop.science.weather.hours import pack_profiles
from microwaveprop.store import grids, watches
from microwaveprop.web.app import create_app
from tests.answers.paths.test_forecast import SURFACE
from tests.support.hours import CYCLE, make_hour

SITE, PLACE = (0.5, -30.5), "0.5,-30.5"
OCEAN = box_grid(-15, -46, 16, -15, 0.5)
SECOND = timedelta(seconds=1)
STATION = {"place": PLACE, "band": "1296M", "height": "20"}


def store_duct(database, lead_h, towards_deg=None, cycle=CYCLE, out_to_km=900):
    """A three-hourly model, with a surface duct over the site and 60° of the compass."""
    hour = make_hour(lead_h, cycle, profile=SURFACE, grid=OCEAN, elevation_m=0)
    lat, lon = OCEAN.centres()
    km, bearing_deg = sphere.distance_km(*SITE, lat, lon), sphere.bearing_deg(*SITE, lat, lon)
    ducted = np.zeros(len(km), bool)
    if towards_deg is not None:
        ducted = (km < 60) | (km < out_to_km) & (
            np.abs((bearing_deg - towards_deg + 180) % 360 - 180) < 30
        )
    levels = np.array(SURFACE[0], float)[:, None]
    hour.profiles[~ducted] = pack_profiles(levels, 323 - 0.04 * levels)
    with database.writing() as tx:
        grids.publish(tx, hour, False)


@pytest.fixture
def client(database, lay_tiles, set_clock):
    set_clock(CYCLE + MINUTE)
    lay_tiles(range(-3, 4), range(-34, -27), 0)
    return TestClient(create_app(open_runtime(load_settings()), database))


@pytest.fixture
def week(client, database):
    """Closed now; open to the east and then the south; closed; and a short one to the west."""
    for lead_h, towards_deg in {
        0: None,
        3: None,
        6: 90,
        9: 135,
        12: 180,
        15: None,
        21: None,
    }.items():
        store_duct(database, lead_h, towards_deg)
    store_duct(database, 18, 270, out_to_km=500)
    return lambda kind="", **more: client.get(f"/v1/openings{kind}", params=STATION | more)


def moments(each):
    return datetime.fromisoformat(each["start"]), datetime.fromisoformat(each["end"])


@pytest.mark.slow
@hypothesis_settings(
    derandomize=True, deadline=None, database=None, max_examples=6,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)  # fmt: skip
@given(
    north=st.floats(-1.5, 1.5), east=st.floats(-1.5, 1.5),
    band=st.sampled_from(["144M", "432M", "1296M", "10G"]), lead_min=st.integers(0, 22 * 60),
)  # fmt: skip
def test_every_way_of_asking_agrees(week, client, cli, database, north, east, band, lead_min):
    place = f"{SITE[0] + north:.3f},{SITE[1] + east:.3f}"
    station, options = (
        {"place": place, "band": band, "height": "20"},
        (place, "-b", band, "--height", 20),
    )
    page = week(**station).json()
    (own,) = page["bands"]
    spans = [moments(each) for each in own["openings"]]
    assert cli("openings", *options, "--json").json["bands"] == page["bands"]
    assert cli("conditions", *options, "--json").json["station_openings"]["bands"] == page["bands"]
    assert page["summary"] in " ".join(cli("conditions", *options).out.split())
    assert [
        (each.start, each.end)
        for each in Calendar.from_ical(week(".ics", **station).content).events
    ] == spans

    number = cli("watch", "add", *options, "--json").json["id"]
    check_watches(open_runtime(load_settings()), database)
    with database.reading() as tx:
        assert [
            (each["starts"], each["ends"]) for each in watches.list_openings(tx, number)
        ] == spans

    edges = [time for start, end in spans for time in (start - SECOND, start, end - SECOND, end)]
    for time in (
        time for time in (CYCLE + lead_min * MINUTE, *edges) if CYCLE <= time < CYCLE + 22 * HOUR
    ):
        reach = client.get("/v1/reach", params=station | {"time": iso(time)}).json()
        (hour,) = (each for each in own["hours"] if moments(each)[0] <= time < moments(each)[1])
        assert (
            bool(reach["sectors"])
            == hour["open"]
            == any(start <= time < end for start, end in spans)
        )
        for sector in reach["sectors"][:1]:
            assert (sector["bearing_deg"], sector["reach_km"]) == (
                hour["bearing_deg"],
                hour["reach_km"],
            )
        coming = next((span for span in spans if span[1] > time), None)
        assert (reach["best_hours"] and moments(reach["best_hours"])) == coming


def test_the_next_opening_leads(week, client):
    found = week(units="miles", tz="America/Chicago").json()
    first, second = found["bands"][0]["openings"]
    assert moments(first) == (CYCLE + 4.5 * HOUR, CYCLE + 13.5 * HOUR)
    assert found["summary"].startswith(
        "1296 MHz is not open now, but it should open from Mon 11:30 to 20:30 CDT"
    )
    assert " mi against the usual " in found["summary"]
    assert (first["turns"], first["strength"], second["strength"]) == (
        ["east", "south"],
        "exceptional",
        "slight",
    )
    assert first["reach_km"] == pytest.approx(950, abs=100)
    for bearing_deg in (90, 135, 180):
        assert to_locator(*sphere.destination(*SITE, bearing_deg, 800), 4) in first["squares"]
    assert to_locator(*sphere.destination(*SITE, 270, 800), 4) not in first["squares"]
    assert len(week(least="good").json()["bands"][0]["openings"]) == 1
    reach = client.get("/v1/reach", params=STATION).json()
    assert moments(reach["best_hours"]) == moments(first)
    assert "Next, 1296 MHz should open" in reach["summary"]


def test_the_default_station_and_a_rig_for_each_band(week, client):
    plain = client.get("/v1/openings", params={"place": PLACE}).json()
    assert [band["band"] for band in plain["bands"]] == ["144M", "432M", "1296M", "10G"]
    assert "default station" in plain["station_note"]
    reply = client.get(f"/v1/openings?place={PLACE}&band=2m&band=10G&rigs=10G_1W_30dBi_cw")
    assert [band["radio"]["power_dbm"] for band in reply.json()["bands"]] == [50, 30]
    assert (reply.json()["default_station"], reply.headers.get("x-unused-parameters")) == (
        False,
        None,
    )


def test_a_feed_keeps_an_opening_that_moves(week, database, set_clock):
    before = feedparser.parse(week(".atom").content).entries
    uids = [each["uid"] for each in Calendar.from_ical(week(".ics").content).events]
    assert "Squares: " in before[0].description
    assert before[0].link.startswith(f"http://testserver/#view=reach&place={PLACE}&band=1296M")
    store_duct(database, 0, 90, CYCLE + 3 * HOUR)
    store_duct(database, 9, None, CYCLE + 3 * HOUR)
    set_clock(CYCLE + 5 * HOUR)
    after = feedparser.parse(week(".atom").content).entries
    assert "is open now" in after[0].description
    assert [(each.id, each.updated) for each in after] == [
        (each.id, each.updated) for each in before
    ]
    assert [each["uid"] for each in Calendar.from_ical(week(".ics").content).events] == uids


def test_an_opening_under_way_keeps_its_start(week, set_clock):
    first = week().json()["bands"][0]["openings"][0]
    set_clock(CYCLE + 12 * HOUR)
    later = week(band="23cm,3cm").json()
    assert moments(later["bands"][0]["openings"][0]) == moments(first)
    assert (len(later["bands"]), later["bands"][0]["openings"][0]["direction"]) == (
        2,
        "to the south",
    )


def test_a_line_and_a_picture(week):
    assert week(".txt").text == f"{week().json()['place']}: {week().json()['summary']}\n"
    picture = ElementTree.fromstring(week(".svg").content)
    assert len(picture.findall("{*}rect[@class='open']")) == 4


def test_an_expired_forecast_is_never_open_now(week, client, database, set_clock):
    store_duct(database, 21, 90)
    set_clock(CYCLE + 30 * HOUR)
    assert (
        week().json()["summary"] == "Openings are unknown: the stored forecast ended Tue 10:30 UTC."
    )
    assert week(".ics").status_code == 424
    assert (
        client.get("/v1/reach", params=STATION).json()["summary"].startswith("No current forecast")
    )
    path = {"a": PLACE, "b": "0.5,-29"}
    assert client.get("/v1/path", params=path).json()["when"].startswith("The forecast has expired")
    later = client.get("/v1/path", params=path | {"time": "+5d"}).json()
    assert later["headline"].startswith("No weather is stored") and "usual" not in later["headline"]


def test_without_terrain_the_duct_overhead_has_its_own_name(week):
    found = week(place="8.5,-30.5").json()
    assert (found["known"], found["bands"][0]["openings"]) == (False, [])
    assert "terrain here cannot be had. No duct overhead is likely for 1296 MHz" in found["summary"]
    assert "N08W031 is missing" in found["notes"][0]


@pytest.mark.parametrize(
    ("address", "status", "words"),
    [
        ("openings", 400, "need the station's place"),
        ("openings.ics?watch=7", 404, "no watch 7"),
        (f"openings.ics?place={PLACE}&least=fine", 400, "not one of slight, good"),
        (f"openings.txt?place={PLACE}&tz=Mars/Tharsis", 400, "not a time zone"),
        (f"openings.svg?place={PLACE}&rigs=2m_1W_3_cw_x", 400, "not band_power_gain_mode"),
        (f"openings.atom?place={PLACE}&power=lots", 400, "power"),
    ],
)
def test_refusals(client, database, address, status, words):
    store_duct(database, 0)
    reply = client.get(f"/v1/{address}")
    assert reply.status_code == status
    assert words in reply.json()["detail"]


def test_hours_meet_halfway_and_leave_gaps_open():
    steps = {
        CYCLE + lead_h * HOUR: step_h * HOUR for lead_h, step_h in ((0, 1), (1, 1), (3, 3), (12, 3))
    }
    edges_h = [[(time - CYCLE) / HOUR for time in span] for span in spans_of(steps).values()]
    assert edges_h == [[-0.5, 0.5], [0.5, 2], [2, 4.5], [10.5, 13.5]]


def test_a_week_long_span_has_its_dates(set_clock):
    set_clock(CYCLE)
    span = parse_wording("", "").span(CYCLE + HOUR, CYCLE + 7 * 24 * HOUR)
    assert span == "Mon 1 Jul 13:00 to Mon 8 Jul 12:00 UTC"
