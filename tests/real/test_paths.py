import csv

import numpy as np
import pytest
from refit import links, path_checks
from refit.ascents import load_ascents

from microwaveprop.answers.paths.verdict import success_pct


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


@pytest.mark.slow
@pytest.mark.parametrize("band", path_checks.BANDS)
def test_it_agrees_with_the_wave_model_under_real_columns(data, band):
    off_db, moved_db = path_checks.against_the_wave_model(path_checks.hrrr_columns(data), band)
    assert off_db < 8
    assert moved_db < 3


@pytest.mark.slow
def test_the_range_holds_the_whole_soundings_answer(data):
    ascents = path_checks.unseen_by_the_variants(load_ascents(data))[::3]
    for count, share, _ in path_checks.range_holds(ascents, "1296M").values():
        assert count > 30
        assert share >= 2 / 3
