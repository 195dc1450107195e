import csv

import numpy as np
import pytest
from refit import links, opening_rates, path_checks, path_fit
from refit.ascents import on_native_levels

from microwaveprop.answers.paths.verdict import success_pct
from microwaveprop.science.propagation.guide_constants import CONSTANTS


@pytest.fixture(scope="module")
def measured(data):
    return links.measured_links(data)


@pytest.mark.slow
def test_the_measured_links(measured):
    errors_db = path_checks.median_errors_db(measured, "forecast")
    assert len(errors_db) == 60
    assert path_checks.rms(errors_db) < 8
    for margin_db in (-8, 0, 8):
        heard_pct = 100 * np.mean(margin_db + errors_db >= 0)
        assert success_pct(margin_db, margin_db, margin_db) == pytest.approx(heard_pct, abs=15)


@pytest.mark.slow
def test_the_command_gives_a_measured_link_that_loss(cli, data, settings, measured):
    row = next(csv.DictReader((data / "links/measured.csv").read_text().splitlines()))
    options = ("-b", "1046MHz", "--gain-a", 20, "--gain-b", 20, "--json")
    options += ("--height-a", row["height_a_m"], "--height-b", row["height_b_m"])
    result = cli("path", "--profile", data / f"links/profiles/{row['link']}.csv.gz", *options).json
    expected_db = links.standard_loss_db(measured[0].link, "forecast")
    assert result["loss_db"]["total"] == pytest.approx(expected_db, abs=0.05)


def test_a_hill_beside_an_antenna_is_named(cli, data, settings):
    options = ("-b", "1.8GHz", "--height-a", 11, "--height-b", 7.9, "--json")
    result = cli("path", "--profile", data / "links/profiles/2241.csv.gz", *options).json
    assert any(line.startswith("A hill 3") and "from A" in line for line in result["advice"])


@pytest.fixture(scope="module")
def ascents(data):
    return path_checks.all_ascents(data)


@pytest.fixture(scope="module")
def year(ascents):
    return [each for each in ascents if each.station == path_fit.STERLING]


@pytest.mark.slow
def test_the_constants_in_use_give_the_measured_gains(measured, year):
    """These links were in the fit. scripts/refit_paths gives the figures with each held out."""
    errors_db = np.array(
        [each.errors_db(CONSTANTS) for each in path_fit.link_years(measured, year)]
    )
    rare_db, tenth_db = path_checks.rms(path_fit.gain_errors_db(errors_db))
    assert rare_db < 11
    assert tenth_db < 6


def test_rolling_land_has_no_perfect_duct(year):
    tenth_db, rare_db = path_checks.rolling_gains_db(year)
    assert 5 <= tenth_db <= 22
    assert 14 <= rare_db <= 45


@pytest.mark.parametrize(("band", "km", "reported_db"), path_checks.RECORDS)
def test_the_great_openings_stay_possible(ascents, band, km, reported_db):
    marine = [each for each in ascents if each.station == "MAGIC"]
    assert max(path_checks.record_losses_db(marine, band, km)) <= reported_db


@pytest.mark.slow
def test_it_picks_the_wave_models_openings(ascents):
    unseen = path_checks.held_out(ascents)
    gain_db = path_fit.sea_trial(unseen, "1296M", "native").gain_db(CONSTANTS)
    found = path_checks.auc(gain_db, path_fit.wave_gains_db(unseen, "1296M"))
    assert found > path_checks.RELEASED_AUC["native"]["1296M"] - 0.05


def test_a_good_opening_is_rare_but_comes(year):
    shares = opening_rates.is_good([on_native_levels(each) for each in year]).mean(axis=0)
    assert shares.min() > 0
    assert shares.max() <= 0.05
