import numpy as np
import pytest

from microwaveprop.base.times import HOUR, MINUTE
from tests.support.hours import CYCLE, store_hour
from tests.support.server import free_port


def test_the_outlook_counts_from_now(cli, database, set_clock):
    for lead in range(4):
        store_hour(database, lead, cloud_pct=100 if lead == 0 else 0, pwat_mm=np.nan)
    set_clock(CYCLE + 70 * MINUTE)
    result = cli("conditions", "EM12", "--band", "3cm", "--json").json
    (band,) = result["bands"]
    assert (result["valid_time"], result["stale"]) == ("2024-07-01T13:00:00Z", False)
    assert (result["missing"], result["weather"]["pwat_mm"]) == (["pwat"], None)
    # The factors are 90, 100, 70, 55, 100, 95, 90, 100, 50 and 40, which weigh in at 77.9.
    assert (band["score"], band["tier"], band["trend"]) == (78, "GOOD", "improving")
    assert [hour["confidence"] for hour in band["outlook"]] == [0.95, 0.85, 0.75]
    clear_path = cli("conditions", "EM12", "--band", "3cm", "--los", "--json").json["bands"][0]
    assert clear_path["factors"]["refractivity"] == 60

    set_clock(CYCLE + 30 * HOUR)
    assert "STALE" in cli("conditions", "EM12").out
    assert (
        "nearest is for 2024-07-01 15:00" in cli("conditions", "EM12", "-t", "2025-01-01").refusal()
    )


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("conditions -93.9 -70.6", "not on the earth"),
        ("conditions EM1", "not a locator"),
        ("conditions EM12 --band 11G", "not a known band"),
        ("conditions EM12 --time noon", "not a time"),
        ("run --hours 0-49", "forecast hours"),
        ("run --cycle 2019-05-30T01 --hours 0-30", "ends at f18"),
        ("run --cycle 2019-05-30T01:30", "on the hour"),
        ("run --cycle 2100-01-01", "future"),
        ("run --levels thick", "native or pressure"),
        ("run --file nothing.grib2", "No such file"),
        ("export -o map.gif", "end its name"),
        ("export -o nowhere/map.png", "does not exist"),
        ("export -o map.png --layer fog", "not a layer"),
    ],
)
def test_bad_input(cli, settings, command, words):
    assert words in cli(*command.split()).refusal()


def test_nothing_stored(cli, settings):
    assert "microwaveprop run" in cli("conditions", "EM12").refusal(1)


def test_a_bad_setting_is_named(cli, monkeypatch):
    monkeypatch.setenv("MICROWAVEPROP_HOURS", "lots")
    assert "MICROWAVEPROP_HOURS" in cli("conditions", "EM12").refusal()


@pytest.mark.parametrize("options", [(), ("--cycle", "2024-07-01T00")])
def test_no_noaa_suggests_the_demo(cli, in_threads, settings, configure, options):
    configure(hrrr_url="s3://bucket", s3_endpoint_url=f"http://127.0.0.1:{free_port()}")
    message = cli("run", *options).refusal(1)
    assert "Cannot reach s3://bucket" in message
    assert "--demo" in message
