from dataclasses import replace

import numpy as np
import pytest
from scipy import fft
from scipy.special import fresnel

from microwaveprop.science.propagation.diffraction import (
    free_space_db,
    spherical_earth_db,
    wavelength_m,
)
from microwaveprop.science.propagation.medium import Medium
from microwaveprop.science.propagation.parabolic import Antenna, Problem
from microwaveprop.science.propagation.sine_filter import SineFilter, quick_length


def air(altitude_m, m_units):
    return Medium(np.zeros(1), np.array([altitude_m], float), np.array([m_units], float))


FLAT, STANDARD = air([0, 1e4], [0, 0]), air([0, 1e4], [0, 1e4 * 1e3 / 8500])
DUCT = air([0, 100, 150, 300, 1800], [0, 32, 10, 45, 395])


def level(ghz, km, medium, a, b, **options):
    return Problem(ghz, np.linspace(0, km, 101), np.zeros(101), medium, a, b, **options)


@pytest.mark.parametrize(("ghz", "km"), [(1.3, 5), (10, 20), (24, 10)])
def test_free_space(ghz, km):
    high = Antenna(1000, 1)  # the beams miss the ground
    assert level(ghz, km, FLAT, high, high).solve().factor_db == pytest.approx(0, abs=0.1)
    half_off = Antenna(1000, 1, 0.5)
    assert level(ghz, km, FLAT, high, half_off).solve().factor_db == pytest.approx(-3, abs=0.1)


@pytest.mark.parametrize(("ghz", "km"), [(0.144, 2), (1.3, 5), (10, 20)])
def test_two_rays(ghz, km):
    field = level(ghz, km, FLAT, Antenna(20), Antenna(35)).solve()
    heights_m = np.append(field.heights_m, 35)
    extra_m = np.hypot(1000 * km, heights_m + 20) - np.hypot(1000 * km, heights_m - 20)
    expected = 20 * np.log10(2 * np.abs(np.sin(np.pi * extra_m / wavelength_m(ghz))))
    held = (expected > -10) & (heights_m <= 50)
    found = np.append(field.by_height_db, field.factor_db)
    assert found[held] == pytest.approx(expected[held], abs=0.5)


@pytest.mark.parametrize("above_m", [-10, 0, 10, 40])
def test_a_knife_edge(above_m):
    km, ground_m = np.linspace(0, 10, 2001), np.zeros(2001)
    ground_m[800] = 1000 + above_m
    beam = Antenna(1000, 10)
    found = Problem(3, km, ground_m, FLAT, beam, beam).solve().factor_db
    s, c = fresnel(above_m * np.sqrt(2 / wavelength_m(3) * (1 / 4000 + 1 / 6000)))
    assert found == pytest.approx(20 * np.log10(np.hypot(1 - c - s, c - s) / 2), abs=0.5)


@pytest.mark.parametrize(("ghz", "km"), [(0.144, 80), (1.3, 70), (10, 55), (24, 50)])
def test_a_smooth_earth(ghz, km):
    found = level(ghz, km, STANDARD, Antenna(30), Antenna(20)).solve().factor_db
    assert -found == pytest.approx(spherical_earth_db(km, (30, 20), 8500, ghz), abs=1.5)


@pytest.mark.parametrize(("km", "loss_db"), [(10, 117.69), (20, 127.15), (29, 148.98)])
def test_it_agrees_with_pywaveprop(km, loss_db):
    found = level(3, km, DUCT, Antenna(30, 2), Antenna(30), ceiling_m=150).solve().factor_db
    assert free_space_db(3, km) - found == pytest.approx(loss_db, abs=0.5)


@pytest.mark.parametrize("ghz", [1.3, 10])
def test_neither_direction_nor_step_matters(ghz):
    km = np.linspace(0, 60, 2001)
    hills_m = 90 * np.exp(-(((km - 22) / 2) ** 2)) + 60 * np.exp(-(((km - 47) / 0.5) ** 2))
    both = (np.vstack([values, 1.1 * values]) for values in DUCT[1:])
    medium = Medium(np.array([0, 60]), *both)
    problem = Problem(ghz, km, hills_m, medium, Antenna(40, 3, 0.2), Antenna(110, 8), 200)
    found = problem.solve().factor_db
    assert problem.reversed().solve().factor_db == pytest.approx(found, abs=0.1)
    assert replace(problem, fineness=2).solve().factor_db == pytest.approx(found, abs=1)


@pytest.mark.parametrize("least", [1, 999, 5000])
def test_the_quick_filter_equals_scipys_transforms(least):
    gains, field = np.random.default_rng(0).normal(size=(2, 2 * quick_length(least))).view(complex)
    expected, field = fft.idst(gains * fft.dst(field)), field.astype("c8")
    SineFilter(gains).apply(field)
    assert field == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("slope", [-0.05, 0.02, 0.2])
def test_two_rays_over_a_slope(slope):
    km = np.linspace(0, 5, 101)
    problem = Problem(1.3, km, 1000 * km * slope, FLAT, Antenna(20), Antenna(35))
    expected = 20 * np.log10(2 * abs(np.sin(2 * np.pi * 20 * 35 / (wavelength_m(1.3) * 5000))))
    assert problem.solve().factor_db == pytest.approx(expected, abs=0.5)


def test_a_round_hill_is_a_small_earth():
    km = np.linspace(0, 20, 401)
    hill_m = 1000 * km * (20 - km) / (2 * 1000)  # of 1,000 km radius
    found = Problem(1.3, km, hill_m, FLAT, Antenna(10), Antenna(15)).solve().factor_db
    assert -found == pytest.approx(spherical_earth_db(20, (10, 15), 1000, 1.3), abs=1.5)


def test_an_antenna_on_a_cliff_is_as_on_a_mast():
    km, ground_m = np.linspace(0, 10, 1001), np.zeros(1001)
    on_mast = Problem(1.3, km, ground_m, FLAT, Antenna(105), Antenna(15)).solve().factor_db
    on_cliff = Problem(1.3, km, np.append(100, ground_m[1:]), FLAT, Antenna(5), Antenna(15))
    assert on_cliff.solve().factor_db == pytest.approx(on_mast, abs=0.2)
    assert on_cliff.reversed().solve().factor_db == pytest.approx(on_mast, abs=0.2)
