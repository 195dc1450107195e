import pytest

from microwaveprop.base.errors import InputError
from microwaveprop.science.scoring import explain
from microwaveprop.science.scoring.bands import BANDS, BY_NAME, parse_band
from microwaveprop.science.scoring.composite import NO_SCORE, Regime, Scorer
from microwaveprop.science.scoring.modes import Mode
from microwaveprop.science.scoring.outlook import confidence, trend
from microwaveprop.science.scoring.tiers import range_km, tier_of, viable
from microwaveprop.science.scoring.weights import PUBLISHED
from tests.support.hours import CYCLE, MILD

X_BAND = BY_NAME["10G"]


@pytest.mark.parametrize(
    ("name", "spellings"),
    {
        "10G": ["10g", "10 GHz", "10368", "3cm", "10.368", "10", "10368.1 MHz", "10368100"],
        "1296M": ["1.2G", "23 cm", "1296", "1,3 GHz"],
        "144M": ["144", "2m", "145 MHz", "144200"],
        "145G": ["145G"],
        "122G": ["123G", "122"],
        "2304M": ["2.4G", "2.3G"],
    }.items(),
)
def test_bands_as_people_say_them(name, spellings):
    assert {parse_band(text).name for text in spellings} == {name}


def test_every_band_is_known_by_its_name_and_label():
    assert len(BANDS) == 23
    assert all(parse_band(band.name) is parse_band(band.label) is band for band in BANDS)
    with pytest.raises(InputError, match="not a known band"):
        parse_band("11G")


def test_tiers_and_ranges():
    assert [tier_of(score).name[0] for score in (32, 33, 49, 50, 64, 65, 79, 80)] == [*"NPPMMGGE"]
    assert range_km(X_BAND, 70) == (250, 400)
    assert range_km(X_BAND, 70, Mode.SSB) == (188, 300)
    assert range_km(BY_NAME["47G"], 85, Mode.SSB) == (60, 150)
    assert range_km(BY_NAME["902M"], 55, Mode.FM) == (168, 288)
    assert range_km(BY_NAME["432M"], 70) is None


def test_viability_from_241_ghz():
    assert viable(X_BAND, 2, 0) is None
    assert [viable(BY_NAME["241G"], *air) for air in ((2, 0), (2, 1), (8, 0))] == [1, 0, 0]


def test_confidence_and_trend():
    expected = [0.95, 0.85, 0.75, 0.6, 0.5, 0.4, 0.3, 0.2, 0.2]
    assert [confidence(hours) for hours in range(9)] == expected
    assert [trend(before, 70, 0) for before in (60, 69, 80)] == ["improving", "stable", "degrading"]
    assert trend(None, 70, 75) == "improving"
    assert trend(None, 70, None) is None


@pytest.mark.parametrize(
    ("gradient", "score"), [(5, 60), (0, 85), (-30, 75), (-40, 60), (-80, 45), (-157, 30)]
)
def test_line_of_sight_prefers_weak_bending(gradient, score):
    scorer = Scorer.at(MILD | {"min_gradient_n_km": gradient}, CYCLE, -97)
    assert scorer.factors(X_BAND, Regime.LOS)["refractivity"] == score


def test_no_dewpoint_no_score():
    assert Scorer.at(MILD | {"dewpoint_c": None}, CYCLE, -97).score(X_BAND) == NO_SCORE


@pytest.mark.parametrize(
    ("band", "changes", "phrase"),
    [
        ("24G", {"rain_mm_h": 30}, "Rain: 30.0 mm/h"),
        ("24G", {"dewpoint_c": 19}, "High humidity: 16.3 g/m³"),
        ("10G", {"cloud_pct": 100}, "Cloud: 100 % cover"),
        ("10G", {"min_gradient_n_km": -30}, "Weak refraction: -30 N/km"),
        ("10G", {"min_gradient_n_km": None}, "Pressure not low enough: 1014 hPa"),
    ],
)
def test_limiting_factor(band, changes, phrase):
    scorer, band = Scorer.at(MILD | changes, CYCLE, -97), BY_NAME[band]
    scores = {name: int(score) for name, score in scorer.factors(band).items()}
    values = explain.factor_values(scorer)
    found = explain.limiting_factor(scorer, band, scores, PUBLISHED, Regime.BEYOND_LOS, values)
    assert found[1] == phrase


def test_a_steep_layer_that_is_no_duct_is_called_too_thin():
    weather = {"duct_count": 0, "duct_base_m": None, "min_gradient_n_km": -203}
    assert explain.duct_summary(weather, chance=62) == (
        "The chance of a duct that carries 10 GHz is 62 %. The model's levels show a layer of "
        "-203 N/km, too thin or weak to count as a duct."
    )


def test_duct_in_plain_words():
    duct = {
        "duct_count": 1,
        "duct_base_m": 34,
        "duct_top_m": 81,
        "duct_strength": 15,
        "best_duct_freq_ghz": 0.66,
    }
    assert explain.duct_summary(duct) == (
        "Elevated duct at 34 to 81 m above ground, 15.0 M units. It can carry 902 MHz and up."
    )
    assert [explain.duct_use(duct, ghz) for ghz in (0.432, 0.902)] == ["too_thin", "carries"]
    assert explain.duct_use(dict.fromkeys(duct), 10) == "unknown"
