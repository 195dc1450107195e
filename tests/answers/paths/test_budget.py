import csv

import numpy as np
import openpyxl
import pytest

from microwaveprop.answers.stations.rig import parse_frequency_ghz
from microwaveprop.base.geo.grid import CONUS
from tests.support.hours import CYCLE, store_hour

ENDS = ("35.1,-97.9", "35.1,-97.1")


def test_the_sea_path_is_in_sight_only_with_refraction(typed):
    km, masts = np.linspace(0, 85, 171), "--height-a 120 --height-b 115"
    assert typed(km, 0, f"{masts} --k 4/3")["clearance"] == "FRESNEL_PARTIAL"
    blocked = typed(km, 0, f"{masts} --k 1")
    # The sea rises 85000² / (8 · 6371000) = 141.8 m in the middle, where the line is at 117.5 m.
    assert (blocked["clearance"], blocked["worst_obstacle"]["clearance_m"]) == ("BLOCKED", -24.3)
    raised = f"--height-a {120 + blocked['extra_mast']['a_m']} --height-b 115 --k 1"
    assert typed(km, 0, raised)["worst_obstacle"]["clearance_m"] == pytest.approx(0.05, abs=0.06)


def test_sparse_rows_hide_neither_the_earth_nor_an_obstacle(typed):
    assert typed([0, 1, 80], 5, "--height-a 30 --height-b 30")["clearance"] == "BLOCKED"
    tower = typed([0, 10, 20], 5, "--height-a 50 --height-b 50 --obstacles 1:60")["worst_obstacle"]
    assert (tower["distance_km"], tower["elevation_m"]) == (1, 65)


def test_a_building_beside_the_antenna_counts_in_p452(typed):
    def loss_db(model):
        return typed([0, 2, 4], 5, f"--obstacles 40m:25 --model {model}")["loss_db"]["total"]

    assert loss_db("deygout") - 1 < loss_db("p452") < loss_db("deygout") + 12


@pytest.mark.parametrize(
    ("text", "ghz"),
    {
        "1,25m": 0.222,
        "420MHz": 0.42,
        "10,368 MHz": 10.368,
        "10 GHz": 10.368,
        "146,52": 0.14652,
        "7G": 7,
    }.items(),
)
def test_frequencies_as_people_type_them(text, ghz):
    assert parse_frequency_ghz(text) == pytest.approx(ghz)


def test_the_great_circle_leaves_the_box(cli, lay_tiles):
    lay_tiles([39], range(-82, -74), 100)
    assert "N40W08" in cli("path", "EM99bx", "FM29xx").refusal(1)
    lay_tiles([40], range(-82, -74), 100)
    result = cli("path", "EM99bx", "FM29xx", "--json").json
    assert max(point["lat"] for point in result["profile"]) > 40.04
    assert (result["bearing_deg"], result["back_bearing_deg"]) == pytest.approx(
        (87.5, 272.5), abs=0.05
    )
    assert "standard atmosphere" in result["notes"][0]


def test_a_budget_worked_by_hand(typed):
    options = "-b 10GHz --height-a 100 --height-b 100 --power 1W --gain-a 27.85dBd --gain-b 1m"
    result = typed(
        [0, 8.04672, 16.09344], 50, f"{options} --feed-loss-a 0.5W --mode ssb --noise-figure 3"
    )
    radio = result["radio"]
    assert (radio["eirp_dbm"], radio["sensitivity_dbm"]) == (56.99, -136.69)
    assert radio["erp_w"] == pytest.approx(0.5 * 10**2.785, rel=1e-3)
    assert radio["gain_b_dbi"] == pytest.approx(17.8 + 20 * np.log10(10.368), abs=0.05)
    assert result["loss_db"]["free_space"] == pytest.approx(92.45 + 20.31 + 24.13, abs=0.02)
    assert result["margin_db"] == pytest.approx(56.99 - 137.13 + 38.12 - 1 + 136.69, abs=0.05)
    outage = 0.25e-5 * 10.368 / 4 * 1000 * 10 ** (-result["margin_db"] / 10)
    assert result["availability"]["percent"] == pytest.approx(100 - 100 * outage, abs=1e-12)


def test_one_edge_in_each_model(typed):
    # ν = 17.32 m · √(2 · 20 km / (0.3 m · 10 km · 10 km)) = 0.632, on an earth that is nearly flat.
    def loss(model):
        result = typed([0, 10, 20], [0, 27.24, 0], f"-b 999.3MHz --k 100 --model {model}")
        assert result["grade"] == "FAIR"
        return result["loss_db"]

    assert loss("deygout")["diffraction"] == pytest.approx(11.33, abs=0.02)
    assert loss("knife-edge")["diffraction"] == pytest.approx(11.24, abs=0.02)
    rough = 5 * np.log10(2.179) * (1 + 0.3 * np.log10(2)) * (999.3 / 150) ** 0.1
    assert loss("knife-edge")["terrain_correction"] == pytest.approx(rough, abs=0.01)


def test_rain_fog_and_limits(typed):
    result = typed([0, 5, 10], 0, "-b 24G --rain 20 --fog 0.5 --k 50")
    assert result["loss_db"]["rain"] == pytest.approx(0.145 * 20**1.008 * 10 * 0.66, rel=0.03)
    assert result["loss_db"]["fog"] == pytest.approx(0.34 * 0.5 * 10, rel=0.05)
    assert "held within" in result["notes"][-1]
    assert "past its limits" in typed([0, 5, 10], 0, "-b 122G")["notes"][-1]


def test_the_weather_along_the_path(cli, lay_tiles, database, set_clock):
    set_clock(CYCLE)
    lay_tiles([35], [-98], 200)
    one_cell = np.arange(CONUS.cells) == CONUS.cell_at(35.1, -97.5)
    store_hour(database, 0)
    store_hour(database, 1, lapse_1km_n_km=-90, min_gradient_n_km=np.where(one_cell, -300, -60))
    store_hour(database, 2, rain_mm_h=one_cell * 20)

    def path(*options):
        return cli("path", *ENDS, "-b", "24G", "--json", *options).json

    result = path()
    plain, bent, wet = result["timeline"]
    assert (plain["k"], bent["k"], result["best_time"]) == (1.342, 2.344, bent["valid_time"])
    assert bent["score"] > plain["score"] > wet["score"]
    assert plain["margin_db"] - wet["margin_db"] == pytest.approx(
        0.145 * 20**1.008 * 11.37, rel=0.03
    )
    assert (
        result["climate"][1]["loss_db"]
        < result["climate"][0]["loss_db"]
        < result["loss_db"]["total"]
    )
    assert path("--model", "deygout")["loss_db"]["duct_enhancement"] == -6
    assert path("--time", "2020-01-01")["weather"] is None


def test_files(cli, lay_tiles, tmp_path):
    lay_tiles([35], [-98], 200)
    for name in ("a.png", "a.svg", "a.csv", "a.xlsx"):
        assert cli("path", *ENDS, "-o", tmp_path / name).status == 0
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    cells = {row[0].value: row[1].value for row in book["Data sheet"].iter_rows()}
    assert (cells["Margin"], len(book["Data sheet"]._charts)) == ("=Received-Sensitivity", 1)

    (tmp_path / "many.csv").write_text(
        "From;To;Height A (ft AGL);Band;Power (mW);Rain (mm/h)\nEM15cc;EM15kk;100,5;10G;50;3\n=cmd;EM15;;\n"
    )
    assert (
        "1 of 2"
        in cli("path", "--batch", tmp_path / "many.csv", "-o", tmp_path / "out.csv").refusal()
    )
    good, bad = csv.DictReader((tmp_path / "out.csv").read_text().splitlines())
    single = cli(
        "path",
        "EM15cc",
        "EM15kk",
        "--height-a",
        "100.5ft",
        "--power",
        "50mW",
        "--rain",
        3,
        "--json",
    ).json
    assert float(good["margin_db"]) == single["margin_db"]
    assert (bad["a"], bad["margin_db"]) == ("'=cmd", "")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("path EM15 EM15", "same point"),
        ("path EM15 JO62", "limit is 5,000 km"),
        ("path EM15 FN20 --model wave", "limit is 1,000 km"),
        ("path EM15 EM16 --height-a 0", "height above ground must be"),
        ("path EM15 EM16 --band 14MHz", "frequency must be"),
        ("path EM15 EM16 --model guess", "not one of"),
        ("path EM15 EM16 --k 1/0", "k-factor"),
        ("path EM15 EM16 --power 3hp", "unknown unit"),
        ("path EM15 ZZ99zz", "not a locator"),
        ("path EM15 WRAB123", "GMRS"),
        ("path EM15 repeater:W5FC", "token"),
        ("path EM15", "two ends"),
        ("coverage EM15 --radius 301", "radius must be"),
    ],
)
def test_refusals(cli, settings, command, words):
    assert words in cli(*command.split()).refusal()
