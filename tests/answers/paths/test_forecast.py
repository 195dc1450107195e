"""The default model, on 200 km of sea under chosen air."""

import numpy as np
import openpyxl
import pytest
from scipy.ndimage import gaussian_filter

from microwaveprop.answers.paths.verdict import success_pct
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.times import HOUR, iso
from microwaveprop.science.atmosphere.guides import describe_guides
from microwaveprop.store import grids
from tests.support.hours import CYCLE, STANDARD_PROFILE, make_hour, store_hour

ENDS = ("32.5,-121.5", "32.5,-119.367")


def from_m(height_m, m_units):
    return height_m, np.array(m_units) - 0.157 * np.array(height_m)


SURFACE = from_m([10, 100, 200, 1000, 3000], [340, 350, 315, 409, 645])
ALOFT = from_m([10, 900, 1000, 1500, 3000], [340, 445, 415, 474, 651])


@pytest.fixture
def air(database, lay_tiles, set_clock):
    set_clock(CYCLE)
    lay_tiles([32], [-122, -121, -120], 0)
    return lambda profile, lead_h=0, **more: store_hour(
        database, lead_h, profile=profile, elevation_m=0, **more
    )


@pytest.fixture
def path(cli):
    return lambda options="": cli("path", *ENDS, "--json", *options.split()).json


def test_ordinary_air_gives_p452(air, path):
    air(STANDARD_PROFILE)
    result = path()
    assert (result["model"], result["mechanism"], result["ducts"]) == (
        "forecast",
        "troposcatter",
        [],
    )
    for name in ("margin_low_db", "margin_db", "margin_high_db", "clear_horizon_margin_db"):
        assert result[name] == pytest.approx(path("--model p452")["margin_db"], abs=0.5)
    assert "as usual" in result["headline"]
    assert not any("mast" in sentence for sentence in result["advice"])


@pytest.mark.parametrize("band", ["1296M", "10G", "47G"])
def test_a_surface_duct_spreads_the_signal_in_one_dimension(air, path, band):
    air(SURFACE, wind_kt=0)
    result = path(f"-b {band} --height-a 100 --height-b 100")
    # Rays within ±θ of level fill a depth D, which is 2·θ·distance/D times free space's power.
    # A real duct is less than perfect.
    perfect_db = 10 * np.log10(2 * np.sqrt(2e-6 * 35) * 200e3 / 200)
    gain_db = -result["loss_db"]["diffraction_and_scatter"] - result["loss_db"]["layers"]
    assert perfect_db - 6 < gain_db < perfect_db
    assert result["mechanism"] == "surface duct"
    assert result["advice"][0].startswith("A surface duct lies along the whole path, up to")
    assert result["ducts"][0]["top_m"] == pytest.approx(200, abs=25)
    assert (result["verdict"], result["grade"]) == ("Solid link", "GOOD")


def test_the_ends_may_be_swapped(database, lay_tiles, set_clock, cli):
    set_clock(CYCLE)
    dice = np.random.default_rng(2)
    lay_tiles(
        [32, 33],
        [-122, -121, -120],
        gaussian_filter(dice.uniform(-300, 340, (1201, 1201)), 4).round(),
    )
    hour = make_hour(profile=SURFACE, elevation_m=20)
    hour.profiles[dice.random(CONUS.cells) < 0.2] = make_hour(profile=ALOFT).profiles[0]
    hour.weather["rain_mm_h"][:] = dice.exponential(0.5, CONUS.cells)
    with database.writing() as tx:
        grids.publish(tx, hour, False)
    a, b = "32.2,-121.8", "33.6,-119.3"
    there = cli("path", a, b, "--height-a", 60, "--json").json
    back = cli("path", b, a, "--height-b", 60, "--json").json
    assert there["loss_db"]["layers"] < -5
    assert there["loss_db"]["total"] == pytest.approx(back["loss_db"]["total"], abs=0.1)


def test_the_verdict_follows_the_weaker_way(air, path):
    air(SURFACE)
    alone, both = path("--power 2W"), path("--power 2W --power-b 0.002uW")
    assert (alone["reverse_margin_db"], alone["verdict"]) == (None, "Solid link")
    assert both["margin_db"] == alone["margin_db"]
    assert both["reverse_margin_db"] == pytest.approx(both["margin_db"] - 90, abs=0.01)
    assert (both["verdict"], both["windows"]) == ("Not enough signal", [])
    assert both["success_pct"] < 50
    assert "from B to A" in both["headline"]


def test_the_far_stations_own_horizon_is_priced(air, path):
    air(STANDARD_PROFILE)
    clear, walled = path(), path("--obstacles 199:60")
    assert walled["clear_horizon_margin_db"] == pytest.approx(clear["margin_db"], abs=0.1)
    # The wall raises B's horizon by 45 mrad, and P.452's troposcatter loses 0.573 dB for each.
    assert clear["margin_db"] - walled["margin_db"] == pytest.approx(26, abs=4)
    assert any(line.startswith("B's own horizon costs 2") for line in walled["advice"])
    assert not any("own horizon" in line for line in path("--obstacles 1:60")["advice"])


@pytest.mark.parametrize("margin_db", [-0.01, 0, -6, 6])
def test_success_is_likely_exactly_when_the_margin_is_not_negative(margin_db):
    for low_db, high_db in ((0, 0), (-1, 50), (-50, 1)):
        chance = success_pct(margin_db + low_db, margin_db, margin_db + high_db)
        assert (chance >= 50) == (margin_db >= 0)


def test_windows_and_the_same_hour_alone(air, path, cli):
    for lead_h, profile in enumerate((STANDARD_PROFILE, SURFACE, SURFACE, STANDARD_PROFILE)):
        air(profile, lead_h)
    result = path("--power 1mW")
    (window,) = result["windows"]
    assert (window["start"], window["end"]) == (iso(CYCLE + HOUR / 2), iso(CYCLE + 2.5 * HOUR))
    hour = result["timeline"][1]
    assert (
        hour["margin_low_db"]
        <= window["peak_margin_db"]
        == hour["margin_db"]
        <= hour["margin_high_db"]
    )
    assert hour["usual_margin_db"] == pytest.approx(result["margin_db"], abs=0.5)
    assert path(f"--power 1mW --time {hour['valid_time']}")["margin_db"] == hour["margin_db"]
    lines = cli("path", *ENDS, "--power", "1mW").out.splitlines()
    assert lines[3].startswith("Not enough signal.")
    assert lines[4].startswith("Open Mon 12:30 to 14:30 UTC")


def test_a_duct_aloft_is_out_of_reach_until_one_climbs(air, path):
    air(ALOFT)
    below, within = path("-b 1296"), path("-b 1296 --height-a 850 --height-b 850 --elevation-a 0")
    assert below["margin_db"] < within["margin_db"] - 25
    (duct,) = below["ducts"]
    assert (duct["bottom_m"], duct["top_m"]) == pytest.approx((646, 1000), abs=15)
    # M is back at the top's value 646 m up.
    assert any("A is under the duct: a site 6" in sentence for sentence in below["advice"])
    assert not any("under the duct" in sentence for sentence in within["advice"])
    assert below["ducts"][0]["kind"] == "elevated duct"


def test_the_evaporation_duct_and_a_rough_sea(air, path):
    air(STANDARD_PROFILE, 0, evaporation_duct_m=14, wind_kt=2)
    air(STANDARD_PROFILE, 1, evaporation_duct_m=14, wind_kt=25)
    calm, rough = path()["timeline"]
    assert calm["mechanism"] == "evaporation duct"
    # The wave model gains 72 dB here. The engine also takes the ripple that measured links show.
    assert 55 < calm["margin_db"] - calm["usual_margin_db"] < 75
    assert rough["margin_db"] < calm["margin_db"] - 10
    low_band = path("-b 432")
    assert low_band["margin_db"] == pytest.approx(low_band["usual_margin_db"], abs=1)


def test_a_near_horizon_keeps_the_signal_out(air, path):
    air(SURFACE)
    clear, shielded = path(), path("--obstacles 0.4:50")
    assert shielded["margin_db"] < clear["margin_db"] - 40
    assert "m from A stands 40 m over the antenna" in shielded["advice"][-1]


def test_rain_closes_the_path(air, path, cli):
    air(STANDARD_PROFILE, rain_mm_h=30)
    result = path("-b 24G")
    assert result["verdict"] == "Rain closes the path"
    assert "rain scatter" in result["advice"][0]
    assert f"{result['margin_db']:.0f}" not in result["headline"]


def test_only_masts_that_can_be_built_are_advised(typed):
    assert typed([0, 10, 20], [0, 10, 0], "--units miles")["advice"] == [
        "Line of sight needs 39 ft more mast at A, or 39 ft more mast at B."
    ]
    assert typed([0, 10, 20], [0, 200, 0])["advice"] == []


def test_a_path_in_sight_is_not_told_to_climb_into_a_duct(air, path):
    air(ALOFT)
    result = path("-b 1296 --height-a 3000 --height-b 3000")
    assert result["mechanism"] == "line of sight"
    (sentence,) = result["advice"]
    assert sentence.startswith("An elevated duct lies")


@pytest.mark.parametrize(
    ("options", "words"),
    [("--foliage 25", "Foliage 100 m from A"), ("--obstacles 19.9:40", "An obstacle 100 m from B")],
)
def test_what_stands_on_level_ground_is_not_called_a_hill(typed, options, words):
    advice = typed(np.linspace(0, 20, 201), 5, options)["advice"]
    assert any(sentence.startswith(words) for sentence in advice)
    assert not any("hill" in sentence for sentence in advice)


def test_the_workbook_and_the_chart_show_the_way_back(air, cli, tmp_path):
    air(ALOFT)
    air(ALOFT, 1)
    for name in ("a.xlsx", "a.svg"):
        options = ("--power", "10W", "--power-b", "100mW", "-o", tmp_path / name)
        assert cli("path", *ENDS, *options).status == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = {row[0].value: row[1].value for row in book["Data sheet"].iter_rows()}
    assert (cells["Transmitter"], cells["Transmitter at B"]) == (40, 20)
    assert cells["Verdict"].startswith("=IF(MIN(Margin,MarginBack)>=20")
    assert book["Hours"]["F2"].value == "=MarginBack+PathLoss-B2"
    assert "A to B" in (tmp_path / "a.svg").read_text()


def test_hours_with_guides_without_them_and_without_levels_share_a_timeline(air, path, database):
    guides = describe_guides(
        *(np.array(each, float)[:, None] for each in SURFACE), np.ones(1, bool)
    )
    air(SURFACE)
    hour = make_hour(1, elevation_m=0)  # its profile is standard, so only its guides hold the duct
    hour.weather.update({name: each.repeat(CONUS.cells) for name, each in guides.items()})
    with database.writing() as tx:
        grids.publish(tx, hour, False)
    air(SURFACE, 2, levels="none")
    derived, stored, plain = path("-b 1296")["timeline"]
    assert stored["margin_db"] == pytest.approx(derived["margin_db"], abs=0.5)
    assert (stored["mechanism"], plain["mechanism"]) == ("surface duct", "troposcatter")
    assert plain["margin_db"] == pytest.approx(plain["usual_margin_db"], abs=3)
