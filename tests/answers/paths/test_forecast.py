"""The default model, on 200 km of sea under chosen air."""

import numpy as np
import pytest

from microwaveprop.base.constants import wavelength_m
from microwaveprop.base.times import HOUR, iso
from tests.support.hours import CYCLE, STANDARD_PROFILE, store_hour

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


def test_ordinary_air_is_not_solved_and_gives_p452(air, path, monkeypatch):
    monkeypatch.delattr("microwaveprop.science.propagation.guided.carried_power")
    air(STANDARD_PROFILE)
    result = path()
    assert (result["model"], result["mechanism"], result["ducts"]) == (
        "forecast",
        "troposcatter",
        [],
    )
    assert result["margin_low_db"] == result["margin_high_db"] == path("--model p452")["margin_db"]
    assert "as usual" in result["headline"]
    assert not any("mast" in sentence for sentence in result["advice"])


@pytest.mark.parametrize("band", ["1296M", "10G", "47G"])
def test_a_surface_duct_spreads_the_signal_in_one_dimension(air, path, band):
    air(SURFACE, wind_kt=0)
    result = path(f"-b {band} --height-a 100 --height-b 100")
    # Rays within ±θ of level fill a depth D, which is 2·θ·distance/D times free space's power.
    angle_rad = np.sqrt(2e-6 * 35)
    expected_db = 10 * np.log10(2 * angle_rad * 200e3 / 200)
    loss_db = result["loss_db"]
    assert -loss_db["diffraction_and_scatter"] - loss_db["layers"] == pytest.approx(
        expected_db, abs=3
    )
    assert wavelength_m(result["radio"]["frequency_ghz"]) < angle_rad * 200 / 4  # many modes
    assert result["mechanism"] == "surface duct"
    assert "along the whole path, up to 200 m" in result["advice"][0]


def test_windows_and_the_same_hour_alone(air, path, cli):
    for lead_h, profile in enumerate((STANDARD_PROFILE, SURFACE, SURFACE, STANDARD_PROFILE)):
        air(profile, lead_h)
    result = path("--power 1mW")
    (window,) = result["windows"]
    assert (window["start"], window["end"]) == (iso(CYCLE + HOUR), iso(CYCLE + 3 * HOUR))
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
    assert lines[4].startswith("Open Mon 13 to 15Z")


def test_a_duct_aloft_is_out_of_reach_until_one_climbs(air, path):
    air(ALOFT)
    below, within = path("-b 1296"), path("-b 1296 --height-a 850 --height-b 850 --elevation-a 0")
    assert below["margin_db"] < below["usual_margin_db"] + 10
    # M is back at the top's value 646 m up.
    assert any("A is under the duct: a site 6" in sentence for sentence in below["advice"])
    assert not any("under the duct" in sentence for sentence in within["advice"])
    assert below["ducts"][0]["kind"] == "elevated duct"


def test_the_evaporation_duct_and_a_rough_sea(air, path):
    air(STANDARD_PROFILE, 0, evaporation_duct_m=14, wind_kt=2)
    air(STANDARD_PROFILE, 1, evaporation_duct_m=14, wind_kt=25)
    calm, rough = path()["timeline"]
    assert calm["mechanism"] == "evaporation duct"
    assert calm["margin_db"] - calm["usual_margin_db"] == pytest.approx(72, abs=5)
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
