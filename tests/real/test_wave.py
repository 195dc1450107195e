from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from microwaveprop.answers.paths.budget import study_path
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.paths.wave import WaveModel
from microwaveprop.answers.terrain.heights import Terrain
from microwaveprop.base.geo import sphere
from microwaveprop.inputs.readers.soundings import read_soundings
from microwaveprop.science.propagation.medium import Medium
from microwaveprop.science.soundings.analysis import usable_air
from tests.support.hours import CYCLE, store_hour

OVER_THE_SEA = ("path", "32.5,-121.5", "32.5,-119.367", "--model", "wave", "--json")
OVER_THE_SEA += ("--time", CYCLE.isoformat())


@pytest.fixture
def lay_column(data, database, lay_tiles):
    def lay(name, time):
        path = next(data.glob(f"hrrr/columns/*{name}*"))
        soundings = read_soundings(path)
        air, _ = usable_air(
            next(s for s in soundings if s.valid_time == datetime(*time, tzinfo=UTC))
        )
        air = air.below_ceiling()
        store_hour(database, profile=(air.height_m[:, 0], air.refractivity_n[:, 0]), elevation_m=0)
        lay_tiles([32], [-122, -121, -120], 0)

    return lay


@pytest.mark.parametrize(
    ("name", "time", "position", "gain_db"),
    [
        ("klax", (2020, 12, 31, 3), "in", (30, 100)),
        ("kdsm", (2021, 3, 11, 20), "no duct", (-3, 3)),
    ],
)
def test_a_real_column_over_the_sea(cli, lay_column, name, time, position, gain_db):
    lay_column(name, time)
    command = (*OVER_THE_SEA, "--height-a", "20", "--height-b", "20")
    real, standard = cli(*command).json, cli(*command, "--k", "4/3").json
    assert real["distance_km"] == pytest.approx(200, abs=0.5)
    assert gain_db[0] < real["margin_db"] - standard["margin_db"] < gain_db[1]
    assert real["wave"]["a"]["position"] == real["wave"]["b"]["position"] == position
    # Far beyond the horizon only troposcatter is left.
    floor_db = standard["loss_db"]["free_space"] + standard["loss_db"]["wave"]
    assert floor_db == pytest.approx(standard["wave"]["troposcatter_loss_db"], abs=0.1)


@pytest.mark.parametrize("band", ["1296M", "10G"])
def test_advice_does_not_follow_fringes(cli, lay_column, band):
    lay_column("klax", (2020, 12, 31, 3))
    command = (*OVER_THE_SEA, "--band", band, "--height-a", "30", "--height-b")
    for height in ("30", "33"):  # both are deep in a duct that is 160 m high
        advice = cli(*command, height).json["wave"]["advice"]
        assert all(words.endswith("no other height does better.") for words in advice)


def test_advice_raises_a_low_mast_on_a_low_band(cli, lay_column):
    lay_column("klax", (2020, 12, 31, 3))
    command = (*OVER_THE_SEA, "--band", "144M", "--height-b", "10", "--height-a")
    lower, higher = (cli(*command, height).json["wave"] for height in ("30", "33"))
    assert lower["b"]["best_height_m"] == pytest.approx(higher["b"]["best_height_m"], abs=10)
    assert lower["b"]["best_gain_db"] == pytest.approx(higher["b"]["best_gain_db"], abs=1)
    # Under the first lobe, the field grows as the height.
    expected_db = 20 * np.log10(lower["b"]["best_mast_m"] / 10)
    assert lower["b"]["best_mast_gain_db"] == pytest.approx(expected_db, abs=1)
    assert "a mast of" in lower["advice"][1]
    assert "a site" in lower["advice"][1]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("a", "b", "band"),
    [
        ("37.3413,-122.0760", "37.4662,-122.2590", "1296M"),
        ("38.2886,-122.2808", "38.4833,-122.3248", "144M"),
    ],
)
def test_finer_steps_agree_behind_real_hills(data, database, settings, a, b, band):
    terrain = Terrain(settings.model_copy(update={"terrain_url": str(data / "terrain")}))
    study = study_path(database, terrain, PathRequest(a, b, band=band, model="wave", k="4/3"))
    standard = Medium(np.zeros(1), np.array([[0, 8500.0]]), np.array([[0, 1000.0]]))
    problem = WaveModel(study.link, standard, 4 / 3, 315).problem
    found = problem.solve().factor_db
    assert -100 < found < -30
    assert replace(problem, fineness=3).solve().factor_db == pytest.approx(found, abs=0.4)


@pytest.mark.slow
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
    assert "26,250 ft" in cli("scatter", *ends, "--units", "miles").out

    walled = np.full((1201, 1201), 1800)
    walled[:, 150:160] = 4000  # just east of A
    lay_tiles([40, 41], [-106], walled)
    hidden = cli("scatter", *ends, "--json").json["storms"]
    assert all(sphere.distance_km(s["lat"], s["lon"], *storm) > 30 for s in hidden)

    lay_tiles([47, 48], range(-84, -79), 300)
    assert "no path" in cli("scatter", "48,-82", "48,-81").out
    assert "5.7 to 24" in cli("scatter", *ends, "--band", "1296").refusal()
