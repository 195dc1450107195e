"""Far ground: the relief tiles, and what stands in for them."""

import gzip

import numpy as np
import pytest

from tests.support.hours import CYCLE, store_hour
from tests.support.relief import terrarium
from tests.support.server import Reply

ENDS = ("35.5,-100.5", "35.5,-96.5")
TILES = [(x, y) for x in (13, 14, 15) for y in (24, 25)]


def ground_at(result, km):
    return min(result["profile"], key=lambda point: abs(point["distance_km"] - km))["ground_m"]


@pytest.fixture
def bucket(settings, configure, monkeypatch, stand_in):
    """Large tiles 300 m high. The relief's address is left to follow from theirs."""
    monkeypatch.delenv("MICROWAVEPROP_RELIEF_URL")
    configure(terrain_url=f"{stand_in.url}/skadi")
    tile = gzip.compress(np.full((1201, 1201), 300, ">i2").tobytes(), 1)
    for west in range(96, 103):
        stand_in.serve(f"/skadi/N35/N35W{west:03}.hgt.gz", tile)
    return stand_in


def serve_relief(bucket, reply):
    for x, y in TILES:
        bucket.serve(f"/terrarium/6/{x}/{y}.png", reply)


@pytest.mark.parametrize(("relief_m", "expected_m"), [(700, 700), (-2000, 0)], ids=["land", "sea"])
def test_the_middle_of_a_path_takes_the_relief_once(bucket, cli, relief_m, expected_m):
    serve_relief(bucket, terrarium(relief_m))
    first = cli("path", *ENDS, "--json")
    assert [ground_at(first.json, km) for km in (40, 180, 320)] == [300, expected_m, 300]
    assert not any("N35W099" in request.path for request in bucket.requests)
    count = len(bucket.requests)
    assert cli("path", *ENDS, "--json").json["margin_db"] == first.json["margin_db"]
    assert len(bucket.requests) == count
    assert ground_at(cli("path", *ENDS, "--json", "--model", "p452").json, 180) == 300


def test_a_bucket_without_relief_still_serves_a_path(bucket, cli):
    assert ground_at(cli("path", *ENDS, "--json").json, 180) == 300


def test_a_relief_setting_that_leads_nowhere_is_named(bucket, cli, configure, tmp_path):
    configure(relief_url=str(tmp_path / "mistyped"))
    assert cli("path", *ENDS, "--json").json["notes"][0].startswith("RELIEF_URL lacks tiles")


@pytest.mark.parametrize("reply", [b"<html>", Reply(status=503)], ids=["junk", "down"])
def test_relief_that_fails_is_named(bucket, cli, reply):
    serve_relief(bucket, reply)
    assert "The relief tile 6/14/25 cannot be had" in cli("path", *ENDS).refusal(1)


def test_a_folder_falls_back_on_the_models_ground(cli, database, lay_tiles, set_clock, monkeypatch):
    monkeypatch.delenv("MICROWAVEPROP_RELIEF_URL")
    lay_tiles([35], [-101, -100, -98, -97], 300)
    assert "N35W099 is missing" in cli("path", *ENDS).refusal(1)
    set_clock(CYCLE)
    store_hour(database, elevation_m=450)
    result = cli("path", *ENDS, "--json").json
    assert [ground_at(result, km) for km in (100, 180)] == [300, 450]
    assert "weather model's smooth ground" in result["notes"][0]
    notes = cli("reach", ENDS[0], "--radius", 300, "--json").json["notes"]
    assert any("weather model's smooth ground" in note for note in notes)
