import numpy as np
import pandas as pd
import pytest
from scipy.stats import mannwhitneyu

from microwaveprop.demo.contacts import PLANTED, seed_corpus
from microwaveprop.evidence.contacts.backtest import backtest
from microwaveprop.evidence.contacts.calibration import CORRELATED, derive_weights, fit_weights
from microwaveprop.evidence.contacts.cases import load_cases
from microwaveprop.inputs.readers.weights_file import load_weights
from microwaveprop.science.atmosphere import fronts
from microwaveprop.science.atmosphere.profile import Profiles
from microwaveprop.science.atmosphere.upper_air import upper_air
from microwaveprop.science.scoring.bands import BY_NAME
from microwaveprop.science.scoring.weights import PUBLISHED

# The published correlations with distance.
TABLE = {
    "222M": (-0.086, 0.063, -0.038, 0.077, 0.077, 0.057, -0.033),
    "432M": (-0.089, 0.137, 0.058, 0.124, 0.136, 0.041, -0.066),
    "902M": (-0.060, 0.096, 0.044, 0.049, 0.079, -0.014, -0.010),
    "1296M": (-0.032, 0.085, 0.013, 0.049, 0.085, -0.031, -0.041),
    "2304M": (-0.114, 0.130, -0.006, 0.086, 0.154, -0.110, -0.074),
    "3456M": (-0.103, 0.150, -0.025, 0.131, 0.176, 0.046, -0.023),
    "5760M": (-0.082, 0.087, 0.040, 0.137, 0.105, 0.021, -0.083),
    "24G": (-0.007, -0.208, -0.178, -0.172, -0.103, -0.251, -0.201),
}


def test_the_rule_gives_the_published_weights():
    for name, row in TABLE.items():
        band, own = BY_NAME[name], dict(zip(CORRELATED, row, strict=True))
        derived = derive_weights(band, own, gradient_everywhere=True)
        for factor, weight in PUBLISHED.of(band).items():
            assert abs(derived[factor] - weight / 10_000) < (
                0.022 if factor == "refractivity" else 0.008
            )
        assert (derive_weights(band, own)["refractivity"] > 0) == (name == "24G")


def test_the_planted_effect_is_found_and_fitted(cli, configure, database, tmp_path):
    assert "No contact has its weather" in cli("backtest").refusal(1)
    seed_corpus(database, 900)
    (tmp_path / "own.py").write_text(
        "from math import sqrt\ndef noise(cases):\n    return cases['a_wind_kt']\n"
    )
    command = ("backtest", "--features-file", tmp_path / "own.py", "--json")
    result = cli(*command).json
    found = {each["feature"]: each for each in result["features"]}
    assert found["native_gradient"]["matched"]["auc_high"] < 0.4
    assert found["noise"]["random"]["auc_low"] < 0.5 < found["noise"]["random"]["auc_high"]
    schedule = found["time_of_day"]
    assert (schedule["random"]["auc_low"] > 0.7, schedule["matched"]["auc"]) == (True, 0.5)
    means = [group["mean"] for group in found["native_gradient"]["by_distance"].values()]
    assert means[0] > means[2] > means[3]
    assert cli(*command).json == result

    assert "needs 200" in cli("recalibrate", "--band", "24G").refusal()
    fit = cli("recalibrate", "--json", "-o", tmp_path / "w.csv", "--report", tmp_path / "r").json
    (band,) = fit["bands"]
    assert band["fitted"] == pytest.approx(dict.fromkeys(band["fitted"], 0) | PLANTED, abs=0.07)
    assert band["held_out"]["fitted"] > band["held_out"]["current"] + 0.1
    assert "Made-up" in next((tmp_path / "r").glob("*.md")).read_text()
    weights = load_weights(configure(weights_file=tmp_path / "w.csv"))
    assert weights.of(BY_NAME["10G"])["pwat"] == round(band["fitted"]["pwat"] * 10_000)
    assert weights.of(BY_NAME["24G"]) == PUBLISHED.of(BY_NAME["24G"])


@pytest.mark.slow
def test_the_interval_knows_that_a_day_shares_its_weather(database):
    seed_corpus(database, 600)
    cases, dice = load_cases(database, PUBLISHED), np.random.default_rng(0)
    apart = dice.normal(size=len(cases)).round(1)
    shared = apart[cases.groupby(["day", "role"]).ngroup()]
    loose, tight = backtest(cases, {"a": lambda _: shared, "b": lambda _: apart}).features
    assert loose.random.auc_high - loose.random.auc_low > 2 * (
        tight.random.auc_high - tight.random.auc_low
    )
    u = mannwhitneyu(apart[cases["role"] == "contact"], apart[cases["role"] == "random"]).statistic
    assert tight.random.auc == pytest.approx(u / 600**2, abs=0.0006)


def test_upper_air_of_the_standard_atmosphere():
    height = np.arange(0, 16_001, 250.0)[:, None]
    kelvin = np.maximum(288.15 - 0.0065 * height, 216.65)
    hpa = 1013.25 * (kelvin / 288.15) ** 5.2559 * np.exp(-np.maximum(height - 11_000, 0) / 6342)
    air = Profiles(height, hpa, kelvin - 273.15, hpa * 0 + 0.1891, height * 0.003, height * 0.004)
    found = {name: values[0] for name, values in upper_air(air, np.zeros(1)).items()}
    # 500 hPa lies at 5574 m and -21.2 °C, 300 hPa at 9164 m; 0.1891 hPa is a dewpoint of -40 °C.
    expected = {
        "height_500_m": 5574,
        "tropopause_m": 11_000,
        "wind_300_m_s": 45.8,
        "depression_500_k": 18.8,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.005)
    assert found["theta_gradient_k_km"] == pytest.approx(
        (307.2 - 291.9) / (5.574 - 1.457), rel=0.01
    )
    assert np.isnan(upper_air(air.map(lambda values: values[:30]), np.zeros(1))["tropopause_m"])


def test_a_front_lies_on_the_warm_side_of_its_zone():
    at = (np.array([34.0]), np.array([-95.0]))
    found = fronts.nearest_front(295 - 8 * np.tanh((fronts.LAT - 40) / 1.2), *at)
    assert 450 < found["front_km"][0] < 640  # the zone's middle is 667 km away
    assert found["front_bearing_deg"][0] == pytest.approx(90, abs=1)
    assert np.isnan(fronts.nearest_front(300 - 0.5 * fronts.LAT, *at)["front_km"])


@pytest.mark.slow
@pytest.mark.parametrize("days", [6, 60])
def test_noise_seldom_moves_the_weights(days):
    dice, prior, moved = np.random.default_rng(0), dict.fromkeys("abcdefghij", 0.1), 0
    for _ in range(100):
        day = dice.integers(days, size=300)
        noise = dice.normal(size=(days, 11))[day] + dice.normal(size=(300, 11))
        scores = pd.DataFrame(noise[:, 1:], columns=list(prior))
        moved += fit_weights(scores, noise[:, 0], day, prior) != prior
    assert moved <= 10  # five are expected
