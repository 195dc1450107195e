import numpy as np
import pytest
from pycoare import coare_35
from pycoare.util import psit_26

from microwaveprop.science.atmosphere import moisture
from microwaveprop.science.atmosphere.evaporation import evaporation_duct_m
from microwaveprop.science.atmosphere.refractivity import modified_refractivity, refractivity_n


def duct_m(sea_c, air_c, humidity_pct, wind_m_s):
    dewpoint_c = moisture.dewpoint_c(moisture.vapour_from_relative_hpa(humidity_pct, air_c))
    return evaporation_duct_m(sea_c, air_c, dewpoint_c, wind_m_s, 1013.0)


@pytest.mark.parametrize(
    ("weather", "expected_m"),
    [
        ((25.6, 25.1, 81, 9.6), 13.0),
        ((28, 27, 75, 7), 13.8),
        ((15, 14, 80, 8), 8.0),
        ((8, 6, 85, 10), 5.0),
    ],
)
def test_known_heights(weather, expected_m):
    assert duct_m(*weather) == pytest.approx(expected_m, abs=1.5)


def test_the_duct_ends_where_m_is_least_in_the_profile_of_pycoare():
    dice = np.random.default_rng(1)
    sea_c, humidity_pct, wind_m_s = dice.uniform((2, 60, 2), (30, 95, 18), (300, 3)).T
    air_c = sea_c + dice.uniform(-5, 0.5, 300)
    coare = coare_35(
        wind_m_s, t=air_c, rh=humidity_pct.copy(), ts=sea_c, p=1013.0, zt=2.0, zq=2.0, jcool=0
    )
    z_m, length_m = np.arange(0.1, 40, 0.1)[:, None], coare.stability_parameters.obukL
    psi = psit_26((z_m / length_m).ravel()).reshape(len(z_m), -1)
    shape = (np.log(z_m / 2) - psi + psit_26(2 / length_m)) / 0.4
    at_2_m = moisture.specific_humidity(
        moisture.vapour_from_relative_hpa(humidity_pct, air_c), 1013
    )
    humidity = at_2_m + coare.stability_parameters.qsr * shape
    celsius = air_c + coare.stability_parameters.tsr * shape - 0.0098 * (z_m - 2)
    hpa = 1013 * np.exp(-z_m / (29.3 * (air_c + 273.15)))
    n = refractivity_n(hpa, celsius, moisture.vapour_from_specific_hpa(humidity, hpa))
    expected_m = z_m[modified_refractivity(n, z_m).argmin(axis=0), 0]
    assert duct_m(sea_c, air_c, humidity_pct, wind_m_s) == pytest.approx(
        expected_m, abs=0.5, rel=0.05
    )


def test_any_weather_over_open_water_has_a_height():
    sea_c, warmer_k, humidity_pct, wind_m_s = np.meshgrid(
        [-1.8, 10, 35], [-35, -5, 0, 1, 5, 20], [2, 60, 100], [0, 0.3, 3, 20, 80]
    )
    found_m = duct_m(sea_c, sea_c + warmer_k, humidity_pct, wind_m_s)
    assert ((found_m >= 0) & (found_m <= 40)).all()


def test_a_trace_of_warmth_in_a_calm_makes_no_deep_duct():
    assert duct_m(15, 15.5, 75, 0) < 5 < 15 < duct_m(15, 16, 75, 5)


def test_fog_has_none_and_ice_and_land_are_missing():
    assert duct_m(10, 14, 100, 5) == 0
    assert np.isnan(duct_m(np.array([-15, np.nan]), -14, 80, 5)).all()
