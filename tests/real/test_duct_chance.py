import csv

import numpy as np
import pytest
from refit import chance_fit
from refit.ascents import load_ascents, load_one_second_ascents

from microwaveprop.science.atmosphere.ducts import lowest_carried_ghz
from microwaveprop.science.scoring.duct_chance import FITTED, VERIFIED_BANDS, duct_chance_pct
from microwaveprop.science.scoring.skill import brier_score

LEVELS = pytest.mark.parametrize("levels", ["native", "pressure"])


@pytest.fixture(scope="module")
def ascents(data):
    return load_ascents(data)


def test_the_truth_is_the_references(shared, ascents):
    rows = list(csv.reader((shared / "reference/sounding_ducts.csv").read_text().splitlines()))
    expected = {name: float(ghz or 0) for name, ghz in rows[1:]}
    found = {a.name: lowest_carried_ghz(a.height_m, a.refractivity_n) or 0 for a in ascents}
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.05)


@LEVELS
def test_the_shipped_fit_is_the_scripts_and_has_skill_when_held_out(ascents, levels):
    cases = chance_fit.make_cases(ascents, chance_fit.SAMPLINGS[levels])
    fitted = chance_fit.fit(cases)
    assert np.hstack(FITTED[levels]) == pytest.approx(np.hstack(fitted), abs=0.011)
    fits = chance_fit.fit_without_each_fold(cases)
    assert len(fits) > 10
    for band in VERIFIED_BANDS:
        chance = chance_fit.held_out_pct(fits, cases, band.frequency_ghz)
        seen = cases.lowest_ghz <= band.frequency_ghz
        assert chance_fit.auc(chance, seen) >= 0.87
        assert brier_score(chance, seen).brier_skill >= 0.25


@LEVELS
def test_the_trade_wind_ducts_are_seen_at_sea(data, levels):
    marine = [a for a in load_one_second_ascents(data) if a.station.startswith(("EUREC4A", "SA"))]
    cases = chance_fit.make_cases(marine, chance_fit.SAMPLINGS[levels], over_sea=True)
    assert list(cases.lowest_ghz < 0.144) == [True, True]
    assert duct_chance_pct(cases.signs, 0.144, levels).min() > 70
