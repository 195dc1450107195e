"""The main job against a stand-in for NOAA's bucket, and each of its faults."""

from datetime import UTC, datetime

import pytest

from microwaveprop.base import clock
from microwaveprop.base.times import MINUTE
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.inputs.sources.model_files import ModelFiles
from tests.support.hours import stored_hours

pytestmark = pytest.mark.usefixtures("in_threads")
RUN = ("run", "--cycle", "2024-07-01T00", "--json", "--hours")


@pytest.fixture(params=["http", "s3"])
def use_mirror(request, mirror, configure, database):
    def use(*options):
        url = mirror(*options)
        if request.param == "http":
            return configure(hrrr_url=url)
        return configure(hrrr_url="s3://noaa-hrrr-bdp-pds", s3_endpoint_url=url.rsplit("/", 1)[0])

    return use


@pytest.mark.parametrize(
    "options",
    [
        (),
        pytest.param(("--flaky", "0.2"), marks=pytest.mark.slow),
        pytest.param(("--latency-ms", "20"), marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_planted_weather_comes_through(cli, use_mirror, options):
    use_mirror(*options)
    assert [hour["levels"] for hour in cli(*RUN, "0,4").json["hours"]] == ["native", "native"]

    def at(place, time="2024-07-01T00"):
        return cli("conditions", place, "--time", time, "--json").json

    los_angeles = at("33.93,-118.40")
    weather = los_angeles["weather"]
    assert weather["min_gradient_n_km"] == pytest.approx(-483, rel=0.02)  # heights are derived
    assert (weather["duct_base_m"], weather["duct_top_m"]) == pytest.approx((34, 81), abs=1)
    assert los_angeles["ducts"][0]["top_m"] == pytest.approx(81, abs=1)
    assert los_angeles["missing"] == []  # f00 borrows its rain
    assert weather["pressure_change_3h_hpa"] == 0  # the mirror's hours are all alike
    assert at("41.53,-93.65")["weather"]["duct_count"] == 0
    stuck, nearby = (at(place, "2024-07-01T04")["weather"] for place in ("35,-90", "35.25,-90"))
    assert stuck["dewpoint_c"] == pytest.approx(nearby["dewpoint_c"], abs=3)


def test_a_missing_hour_costs_no_other(cli, use_mirror, database):
    use_mirror("--missing", r"f01\.|natf02")
    outcome = cli(*RUN, "0-2")
    assert "Could not get f01" in outcome.refusal(1)
    assert "f02: Pressure levels stand in" in outcome.err
    assert [(h.lead_h, h.levels) for h in stored_hours(database)] == [
        (0, "native"),
        (2, "pressure"),
    ]


@pytest.mark.slow
def test_a_stale_index_falls_back_or_fails(cli, use_mirror, database):
    use_mirror("--stale-index", "natf00|f01")
    outcome = cli(*RUN, "0-1")
    assert "index" in outcome.refusal(1)
    assert [(hour.lead_h, hour.levels) for hour in stored_hours(database)] == [(0, "pressure")]


def test_a_server_that_ignores_ranges_is_refused(cli, use_mirror, database):
    use_mirror("--ignore-range")
    assert "ignores byte ranges" in cli(*RUN, "0-5").refusal(1)
    assert stored_hours(database) == []


def test_pressure_levels_below_ground_are_left_out(cli, settings, configure, mirror):
    configure(hrrr_url=mirror())
    cli(*RUN, "3", "--levels", "pressure")
    denver = cli("conditions", "DM79mr", "--json").json
    assert denver["levels"] == "pressure"
    assert -150 < denver["weather"]["min_gradient_n_km"] < -10


def test_the_newest_whole_cycle_is_found(mirror):
    hrrr, now = ModelFiles(HRRR, mirror()), clock.now()
    # The mirror publishes f18 at 77 minutes past.
    age = now - hrrr.newest_cycle(now, range(19), "native")
    assert 76 * MINUTE < age < 138 * MINUTE
    then = datetime(2024, 7, 1, 11, tzinfo=UTC)
    assert hrrr.newest_cycle(then, range(49), "native").hour == 6
