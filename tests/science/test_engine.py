"""The path engine on values: what must hold for any air and any ground."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d

from microwaveprop.science.atmosphere.ducts import longest_carried_m
from microwaveprop.science.atmosphere.guides import describe_guides, shortfall_n_km
from microwaveprop.science.propagation import gases, p452
from microwaveprop.science.propagation.columns import Columns
from microwaveprop.science.propagation.engine import STANDARD_AIR, Air, Engine
from microwaveprop.science.propagation.route import Land, route_between, route_outward
from microwaveprop.science.scoring.bands import BANDS

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
LEVELS_M = np.array([10, 35, 81, 162, 283, 440, 632, 845, 1082, 1354, 1665, 2017, 2866.0])
cases = given(
    seed=st.integers(0, 10**6),
    km=st.floats(15, 1500),
    ghz=st.sampled_from([0.05, 0.144, 0.432, 1.296, 3.4, 10.368, 47]),
    masts_m=st.tuples(st.floats(2, 400), st.floats(2, 400)),
)


def noise(dice, count, width):
    smooth = gaussian_filter1d(dice.normal(size=count), width)
    return smooth / smooth.std()


def random_land(dice, km):
    height_m = dice.choice([5, 30, 200]) * (
        noise(dice, 1200, dice.uniform(2, 60)) + dice.uniform(-2, 2)
    )
    trees_m = dice.choice([0, 15]) * (height_m > 0)
    return Land(np.linspace(0, km, 1200), np.maximum(height_m, 0), height_m <= 0, 1.0 * trees_m)


def random_profiles(dice, count):
    """A patchy layer, whose height and strength change along the way."""
    fall_n = np.maximum(dice.uniform(0, 50) + 15 * noise(dice, count, 3), 0)
    layer_m = dice.uniform(20, 1200) * np.exp(0.3 * noise(dice, count, 5))
    height_m = LEVELS_M[:, None] + np.zeros(count)
    return height_m, 350 - 0.04 * height_m - fall_n / 2 * np.tanh((height_m - layer_m) / 50)


def fields_of(route, height_m, refractivity_n):
    sea = route.sea_share > 0.5
    return describe_guides(height_m, refractivity_n, sea) | {
        "elevation_m": route.floor_m,
        "lapse_1km_n_km": refractivity_n[8] - refractivity_n[0],
        "sea_level_n": refractivity_n[0],
        "evaporation_duct_m": sea * refractivity_n[0] / 30,
        "wind_m_s": refractivity_n[1] / 50,
        "on_pressure_levels": 0 * route.floor_m,
    }


def loss_db(land, masts_m, ghz, profiles, luck=0):
    route = route_between(land, masts_m)
    air = Air(route, fields_of(route, *profiles))
    return Engine(route, ghz, 40).losses(air, luck).total_db[0]


def random_case(seed, km):
    dice = np.random.default_rng(seed)
    return random_land(dice, km), random_profiles(dice, Columns.of_path(km).ends[0]), dice


@seeded
@cases
def test_it_is_the_same_both_ways(seed, km, ghz, masts_m):
    land, profiles, _ = random_case(seed, km)
    back = Land(land.km, *(values[::-1] for values in land[1:]))
    back_db = loss_db(back, masts_m[::-1], ghz, [part[:, ::-1] for part in profiles])
    assert loss_db(land, masts_m, ghz, profiles) == pytest.approx(back_db, abs=0.1)


@seeded
@cases
def test_no_small_change_makes_it_jump(seed, km, ghz, masts_m):
    """Each way is walked in ever smaller steps, around its oddest one. A jump would not shrink."""
    land, (height_m, refractivity_n), dice = random_case(seed, km)
    nudge_n = dice.normal(0, 1, refractivity_n.shape[:1])[:, None]
    walks = (
        lambda t: (land, (masts_m[0] * (1 + t / 5), masts_m[1]), ghz, (height_m, refractivity_n)),
        lambda t: (land, masts_m, ghz * (1 + t / 10), (height_m, refractivity_n)),
        lambda t: (land, masts_m, ghz, (height_m * (1 + t / 50), refractivity_n + t * nudge_n)),
    )
    for walk in walks:
        start, end = 0, 1
        for _ in range(3):
            places = np.linspace(start, end, 7)
            steps_db = np.diff([loss_db(*walk(t)) for t in places])
            oddest = np.abs(steps_db - np.median(steps_db)).argmax()
            start, end = places[oddest : oddest + 2]
        assert abs(steps_db[oddest]) < 0.5


@seeded
@cases
def test_the_range_holds_the_margin(seed, km, ghz, masts_m):
    land, profiles, _ = random_case(seed, km)
    low, middle, high = (loss_db(land, masts_m, ghz, profiles, luck) for luck in (-1, 0, 1))
    assert low + 1e-9 >= middle >= high - 1e-9


def standard_air(route):
    return Air(route, dict.fromkeys(STANDARD_AIR, np.full(route.floor_m.shape, np.nan)))


@seeded
@cases
def test_standard_air_gives_p452s_median(seed, km, ghz, masts_m):
    land = random_case(seed, km)[0]._replace(clutter_m=np.zeros(1200))
    route, zone = route_between(land, masts_m), np.where(land.water, p452.SEA, p452.INLAND)
    path = p452.Path(ghz, *land[:2], land.clutter_m, zone, masts_m, (20, 20), (500, 500), 45)
    expected = path.losses(39.25, 315)
    direct_db = expected.line_of_sight_db + expected.diffraction_db
    expected_db = max(
        p452.together_db(expected.troposcatter_db, direct_db) - expected.line_of_sight_db, 0
    )
    assert Engine(route, ghz, 40).losses(standard_air(route)).total_db[0] == pytest.approx(
        expected_db, abs=0.5
    )


def test_one_running_sum_serves_every_end_of_a_radial():
    dice = np.random.default_rng(5)
    lands, columns = [random_land(dice, 599.5) for _ in range(3)], Columns.of_radial(10, 59)
    together = Land(lands[0].km, *map(np.array, list(zip(*lands, strict=True))[1:]))
    route = route_outward(together, (20, 10), columns)
    profiles = random_profiles(dice, 59)
    by_line = [fields_of(route_outward(land, (20, 10), columns), *profiles) for land in lands]
    fields = {name: np.array([each[name] for each in by_line]) for name in STANDARD_AIR}
    found_db = Engine(route, 1.296, 40).losses(Air(route, fields)).total_db
    for line, count in ((0, 9), (1, 30), (2, 59)):
        alone = route_outward(lands[line], (20, 10), Columns(10, np.array([count])))
        air = Air(alone, {name: values[line, :count] for name, values in fields.items()})
        assert found_db[line, count - 1] == pytest.approx(
            Engine(alone, 1.296, 40).losses(air).total_db[0], abs=0.5
        )


def sea(km):
    along_km = np.linspace(0, km, 1001)
    return Land(along_km, 0 * along_km, along_km >= 0, 0 * along_km)


def test_a_steep_lowest_kilometre_alone_makes_no_opening():
    route = route_between(sea(900), (10, 10))
    fields = {
        name: np.full(90, value)
        for name, value in (STANDARD_AIR | {"lapse_1km_n_km": -150}).items()
    }
    engine, air = Engine(route, 1.296, 40), Air(route, fields)
    assert 3 < (engine.usual_db(air) - engine.losses(air).total_db)[0] < 10


def test_a_ridge_or_a_gap_breaks_a_surface_duct():
    height_m = LEVELS_M[:, None] + np.zeros(40)
    plain_n = 350 - 0.04 * height_m
    ducted_n = plain_n - 45 * np.clip(height_m / 162, 0, 1)
    whole_db = loss_db(sea(400), (20, 20), 1.296, (height_m, ducted_n))
    ridge = sea(400)._replace(ground_m=500 * np.exp(-(((sea(400).km - 200) / 2) ** 2)))
    assert loss_db(ridge, (20, 20), 1.296, (height_m, ducted_n)) > whole_db + 30
    gapped_n = np.where(np.abs(np.arange(40) - 19.5) < 8, plain_n, ducted_n)
    assert loss_db(sea(400), (20, 20), 1.296, (height_m, gapped_n)) > whole_db + 30


@pytest.mark.parametrize(("depth_m", "wavelength_m"), [(35, 0.03), (81, 0.23), (440, 2.08)])
def test_the_shortfall_ends_where_the_first_mode_is_trapped(depth_m, wavelength_m):
    """Against the WKB integral that judges whole soundings, for a layer that just traps the wave."""
    fall_m_units = (wavelength_m / (16 / 9 * depth_m)) ** 2 / 2e-6
    height_m = np.append(0.01, LEVELS_M)
    m_units = np.interp(height_m, [0, depth_m, 3000], [fall_m_units, 0, 0.118 * (3000 - depth_m)])
    refractivity_n = 330 + m_units - 0.157 * height_m
    if fall_m_units >= 5:  # a weaker one is not counted there
        assert longest_carried_m(height_m, refractivity_n) == pytest.approx(wavelength_m, rel=0.01)
    guides = describe_guides(height_m[:, None], refractivity_n[:, None], np.array([False]))
    assert shortfall_n_km(guides, wavelength_m)[0] == pytest.approx(0, abs=1)


def test_a_column_without_layers_has_no_guides():
    height_m = np.array([[10, np.nan], [np.nan, np.nan]])
    assert np.isnan(list(describe_guides(height_m, height_m, np.zeros(2, bool)).values())).all()


@pytest.mark.parametrize("band", BANDS, ids=lambda band: band.name)
def test_the_quick_gas_follows_the_lines(band):
    air = np.array([(1005, 28, 301), (835, 6, 290), (1020, 2, 266), (960, 14, 288)], float).T
    exact = sum(gases.gas_db_km(band.frequency_ghz, *air))
    assert gases.QuickGas(*air).db_km(band.frequency_ghz) == pytest.approx(
        exact, rel=0.02, abs=2e-5
    )
