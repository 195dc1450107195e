import json
import re
import zipfile

import numpy as np
import pytest

from microwaveprop.alerts.checking import check_watches
from microwaveprop.answers.radials import rule
from microwaveprop.answers.radials.margins import Margins
from microwaveprop.answers.reach import sectors
from microwaveprop.assembly import open_runtime
from microwaveprop.base.geo import sphere
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.geo.magnetic import declination_deg
from microwaveprop.base.times import HOUR, iso
from microwaveprop.inputs.settings import load_settings
from microwaveprop.science.weather.hours import pack_profiles
from microwaveprop.store import grids
from tests.answers.paths.test_forecast import SURFACE
from tests.support.hours import CYCLE, NIGHT_PROFILE, STANDARD_PROFILE, make_hour, store_hour
from tests.support.reach import differences_db, random_points

SITE = (28.5, -90.5)
PLACE = "28.5,-90.5"
INLAND = (35.5, -100.5)


@pytest.fixture
def sea(database, lay_tiles, set_clock):
    set_clock(CYCLE)
    lay_tiles(range(25, 32), range(-94, -87), 0)


@pytest.fixture
def hills(database, lay_tiles, set_clock):
    set_clock(CYCLE)
    turn = np.linspace(0, 2 * np.pi, 1201)
    hills_m = sum(
        24 * np.sin(n * turn[:, None] + n) * np.sin((n + 3) * turn) for n in (2, 5, 9, 17)
    )
    lay_tiles(range(31, 40), range(-106, -95), np.round(200 + hills_m))


def store_duct_eastward(database, lead_h):
    hour = make_hour(lead_h, profile=SURFACE, elevation_m=0)
    lat, lon = CONUS.centres()
    away = sphere.distance_km(*SITE, lat, lon) > 30
    ordinary = away & (np.abs(sphere.bearing_deg(*SITE, lat, lon) - 95) > 25)
    levels = np.array(SURFACE[0], float)[:, None]
    hour.profiles[ordinary] = pack_profiles(levels, 323 - 0.04 * levels)
    with database.writing() as tx:
        grids.publish(tx, hour, False)


@pytest.mark.parametrize(
    "profile",
    [pytest.param(SURFACE, marks=pytest.mark.slow), STANDARD_PROFILE],
    ids=["duct", "ordinary"],
)
def test_it_agrees_with_path(sea, cli, database, tmp_path, profile):
    store_hour(database, profile=profile, elevation_m=0)
    options = ("-b", "10G", "--height", 20, "--radius", 200)
    off_db = np.abs(differences_db(cli, tmp_path, SITE, options, random_points(200)))
    assert np.median(off_db) < 3
    result = cli("reach", PLACE, *options, "--power", "10mW", "--json").json
    assert len(result["radials"]) == 72
    assert {radial["opening"] for radial in result["radials"]} == {profile is SURFACE}
    assert result["summary"].startswith("Open all round" if profile is SURFACE else "No opening")
    print(f"median {np.median(off_db):.1f} dB, worst {off_db.max():.1f} dB")


@pytest.mark.slow
def test_far_hills_break_a_night_duct_as_they_do_for_a_path(hills, cli, database, tmp_path):
    store_hour(database, profile=NIGHT_PROFILE, lapse_1km_n_km=-61)
    options = ("-b", "1296M", "--height", 15, "--radius", 450)
    off_db = np.abs(differences_db(cli, tmp_path, INLAND, options, random_points(450)))
    print(f"median {np.median(off_db):.1f} dB, worst {off_db.max():.1f} dB")
    assert np.median(off_db) < 3


@pytest.mark.slow
def test_an_opening_has_a_direction_hours_and_files(sea, cli, database, tmp_path):
    store_duct_eastward(database, 0)
    store_duct_eastward(database, 1)
    store_hour(database, 2, elevation_m=0)
    options = (PLACE, "-b", "1296", "--height", "30", "--power", "1W")
    result = cli("reach", *options, "--json", "--units", "miles").json
    (sector,) = result["sectors"]
    assert 60 <= sector["from_deg"] <= sector["bearing_deg"] <= sector["to_deg"] <= 130
    assert result["summary"].startswith("Open to the ")
    assert re.search(
        r"east, to (at least )?9\d\d mi \(usually", result["summary"]
    )  # beyond the map
    assert {"Tampa", "Jacksonville", "Orlando"} & set(sector["towns"])
    assert result["best_hours"] == {"start": iso(CYCLE - HOUR / 2), "end": iso(CYCLE + 1.5 * HOUR)}
    assert result["radials"][54]["reach_km"] == pytest.approx(
        result["radials"][54]["usual_reach_km"], abs=20
    )
    assert result["radials"][36]["margin_db"][-1] is None  # south of the grid
    assert "blank" in result["notes"][-1]

    for kind in ("png", "geojson", "kmz"):
        assert cli("reach", *options, "--radius", 400, "-o", tmp_path / f"a.{kind}").status == 0
    usual, now, *_ = json.loads((tmp_path / "a.geojson").read_text())["features"]
    west, east = (
        max(x for p in f["geometry"]["coordinates"] for x, _ in p[0]) for f in (usual, now)
    )
    assert east == pytest.approx(-90.5 + 400 / 97.7, abs=0.1)
    assert west < east - 0.5
    assert zipfile.ZipFile(tmp_path / "a.kmz").namelist() == ["doc.kml", "reach.png"]


def test_a_skip_zone_is_kept():
    km = np.arange(10, 601, 10.0)
    usual_db = np.array([(100 - km) / 5])
    margins = Margins(np.where((km > 300) & (km <= 450), 20, usual_db), usual_db)
    (radial,) = sectors.list_radials(np.zeros(1), km, margins, rule.opened(km, margins).any(axis=1))
    assert radial.open_km == [(0, 100), (300, 450)]
    assert (radial.reach_km, radial.usual_reach_km, radial.opening) == (450, 100, True)


def test_a_watched_reach(sea, cli, database):
    store_hour(database, 0, elevation_m=0)
    store_duct_eastward(database, 1)
    assert cli("watch", "add", PLACE, "--reach", 700, "-b", "144", "--power", "1W").status == 0
    assert "not for a reach" in cli("watch", "add", PLACE, "--reach", 700, "--k", 1).refusal()
    assert check_watches(open_runtime(load_settings()), database) == 1
    (watch,) = cli("watch", "list", "--json").json
    assert (watch["unit"], watch["next_opening"]) == ("km", iso(CYCLE + HOUR / 2))


def test_refusals(sea, cli, database):
    assert "No forecast is stored" in cli("reach", PLACE).refusal(1)
    store_hour(database)
    assert "radius must be from 50 to 2500" in cli("reach", PLACE, "--radius", 3000).refusal()
    assert "N40W100 is missing" in cli("reach", "40.5,-99.5").refusal(1)


def test_the_declination_is_the_models_own_test_value():
    assert declination_deg(0, 120, 2025.0) == pytest.approx(-0.16, abs=0.1)
    assert declination_deg(0, 120, 1980) is None
