import metpy.calc
import numpy as np
import pytest
from metpy.units import units

from microwaveprop.science.atmosphere import moisture, radar, thermo
from microwaveprop.science.atmosphere.analysis import analyse
from microwaveprop.science.atmosphere.ducts import find_ducts
from microwaveprop.science.atmosphere.inversions import find_inversions
from microwaveprop.science.atmosphere.profile import Profiles


def column(values):
    return np.array(values, float)[:, None]


def air(height_m, temperature_c, u_m_s=None):
    height = column(height_m)
    wind = height * 0 if u_m_s is None else column(u_m_s)
    pressure = 1000 * np.exp(-height / 8400)
    return Profiles(height, pressure, column(temperature_c), pressure / 100, wind, height * 0)


def test_every_duct_is_found_even_one_open_at_the_top():
    height = column([0, 100, 200, 300, 400, 500, 600, 700])
    modified = column([350, 334, 360, 358.5, 380, 400, 395, 375])
    ducts = find_ducts(height, modified - 0.157 * height)
    assert ducts.base_m.tolist() == [0, 500]
    assert ducts.top_m.tolist() == [100, 700]
    assert ducts.strength == pytest.approx([16, 25])
    # λ = 2.5 · 100 · 0.004 = 1 m, and 2.5 · 200 · 0.005 = 2.5 m
    assert ducts.min_freq_ghz == pytest.approx([0.2998, 0.1199], abs=1e-4)
    assert ducts.strongest().base_m.tolist() == [500]


def test_inversions_merge_across_small_gaps_and_weak_ones_are_dropped():
    found = find_inversions(
        air(
            [0, 100, 400, 500, 650, 750, 1100, 1200, 5100, 5200],
            [20, 20.3, 18, 19, 18.5, 20, 17, 17.5, -5, -1],
        )
    )
    assert found.base_m.tolist() == [400, 1100]
    assert found.top_m.tolist() == [750, 1200]
    assert found.strength_k == pytest.approx([2, 0.5])


def test_stability_of_an_inversion():
    found = find_inversions(air([0, 100, 200], [10, 13, 12], u_m_s=[1, 5, 9]))
    theta = 283.15, 286.15 * np.exp(100 / 8400 * 0.286)
    expected = 9.80665 / np.mean(theta) * (theta[1] - theta[0]) * 100 / 16
    assert found.shear_m_s == pytest.approx([4])
    assert found.bulk_richardson == pytest.approx([expected])
    assert find_inversions(air([0, 100], [10, 13])).bulk_richardson.tolist() == [100]
    assert np.isnan(find_inversions(air([0, 100], [10, 13], [np.nan] * 2)).bulk_richardson).all()


@pytest.mark.parametrize(("hpa", "t", "td"), [(1000, 30, 24), (850, 10, -10), (700, -5, -6)])
def test_theta_e_agrees_with_metpy(hpa, t, td):
    theirs = metpy.calc.equivalent_potential_temperature(
        hpa * units.hPa, t * units.degC, td * units.degC
    )
    ours = thermo.equivalent_potential_temperature_k(t, moisture.saturation_pressure_hpa(td), hpa)
    assert ours == pytest.approx(theirs.m, abs=0.4)


def test_a_grid_equals_its_columns():
    dice, shape = np.random.default_rng(1), (12, 60)
    height = dice.uniform(20, 900, shape).cumsum(axis=0)
    vapour = dice.uniform(2, 25, shape)
    vapour[dice.random(shape) < 0.1] = np.nan
    vapour[:, 0] = np.nan
    grid = Profiles(
        height,
        1000 * np.exp(-height / 8400),
        dice.normal(20, 3, shape) - height * 0.006,
        vapour,
        *dice.normal(0, 5, (2, *shape)),
    )
    whole = analyse(grid.below_ceiling())
    assert np.nansum(whole["duct_count"]) > 10
    assert np.isnan([values[0] for values in whole.values()]).all()
    for n in range(shape[1]):
        single = analyse(grid.map(lambda values, n=n: values[:, n : n + 1]).below_ceiling())
        np.testing.assert_allclose([*single.values()], [[v[n]] for v in whole.values()])


def test_the_bistatic_equation_becomes_probert_jones():
    """Both stations at one place, 50 km from rain of 40 dBZ that fills their 2° beams."""
    width_m, core_m, metres = 50e3 * np.radians(2), 1e6, 0.299792458 / 10
    volume_m3 = radar.common_volume_m3(np.array([width_m] * 2), 0, core_m, 1e9)
    # Probert-Jones (1962) without the gains, for a pulse that lights the core's whole length.
    ratio = np.pi**3 * 0.93 * 1e-14 * np.radians(2) ** 2 * 2 * core_m
    ratio /= 1024 * np.log(2) * metres**2 * 50e3**2
    found = radar.bistatic_loss_db(10, 40, volume_m3, 2500, 0, True)
    assert found == pytest.approx(-10 * np.log10(ratio), abs=0.01)
