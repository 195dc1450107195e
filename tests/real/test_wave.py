from datetime import UTC, datetime

import numpy as np
import pytest

from microwaveprop.geo import sphere
from microwaveprop.observations.soundings import usable_air
from microwaveprop.readers.soundings import read_soundings
from tests.support.hours import CYCLE, store_hour


@pytest.mark.parametrize(
    ("name", "time", "position", "gain_db"),
    [
        ("klax", (2020, 12, 31, 3), "in", (30, 100)),
        ("kdsm", (2021, 3, 11, 20), "no duct", (-3, 3)),
    ],
)
def test_a_real_column_over_the_sea(cli, data, database, lay_tiles, name, time, position, gain_db):
    path = next(data.glob(f"hrrr/columns/*{name}*"))
    soundings = read_soundings(path)
    air, _ = usable_air(next(s for s in soundings if s.valid_time == datetime(*time, tzinfo=UTC)))
    air = air.below_ceiling()
    store_hour(database, profile=(air.height_m[:, 0], air.refractivity_n[:, 0]), elevation_m=0)
    lay_tiles([32], [-122, -121, -120], 0)
    command = ("path", "32.5,-121.5", "32.5,-119.367", "--model", "wave", "--json")
    command += ("--height-a", "20", "--height-b", "20", "--time", CYCLE.isoformat())
    real, standard = cli(*command).json, cli(*command, "--k", "4/3").json
    assert real["distance_km"] == pytest.approx(200, abs=0.5)
    assert gain_db[0] < real["margin_db"] - standard["margin_db"] < gain_db[1]
    assert real["wave"]["a"]["position"] == real["wave"]["b"]["position"] == position
    # Far beyond the horizon only troposcatter is left.
    floor_db = standard["loss_db"]["free_space"] + standard["loss_db"]["wave"]
    assert floor_db == pytest.approx(standard["wave"]["troposcatter_loss_db"], abs=0.1)


def test_real_terrain_is_the_same_both_ways(cli, configure, data, settings, tmp_path):
    configure(terrain_url=data / "terrain")
    ends = ("37.8816,-121.9142", "38.40,-122.75")
    there, back = (
        cli("path", *pair, "--model", "wave", "--json", "-o", tmp_path / "field.png").json
        for pair in (ends, ends[::-1])
    )
    assert there["wave"]["field_loss_db"] == pytest.approx(back["wave"]["field_loss_db"], abs=1)
    assert "too much" in cli("path", *ends, "--model", "wave", "--band", "241G").refusal()


def test_stations_point_at_the_strongest_storm(cli, data, settings, lay_tiles):
    ends, storm = ("41.09,-105.9", "41.09,-104.3"), (41.09, -105.095)
    assert "No radar frame" in cli("scatter", *ends).refusal(1)
    cli("ingest", "nexrad", "--file", next(data.glob("radar/*.png")))
    lay_tiles([40, 41], range(-107, -103), 1800)
    found = cli("scatter", *ends, "--json").json
    best = found["storms"][0]
    assert sphere.distance_km(best["lat"], best["lon"], *storm) < 10
    assert (best["a"]["azimuth_deg"], best["b"]["azimuth_deg"]) == pytest.approx((90, 270), abs=6)
    assert best["margin_db"] > 20
    assert "8 km" in cli("scatter", *ends).out

    walled = np.full((1201, 1201), 1800)
    walled[:, 150:160] = 4000  # just east of A
    lay_tiles([40, 41], [-106], walled)
    hidden = cli("scatter", *ends, "--json").json["storms"]
    assert all(sphere.distance_km(s["lat"], s["lon"], *storm) > 30 for s in hidden)

    lay_tiles([47, 48], range(-84, -79), 300)
    assert "no path" in cli("scatter", "48,-82", "48,-81").out
    assert "5.7 to 24" in cli("scatter", *ends, "--band", "1296").refusal()
