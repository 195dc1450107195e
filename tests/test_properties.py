"""What must hold for any input. The examples are the same in every run."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microwaveprop.answers.paths import losses
from microwaveprop.answers.paths.geometry import Geometry
from microwaveprop.answers.paths.parsing import build_link
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.answers.terrain.ground import Ground
from microwaveprop.science.atmosphere.ducts import find_ducts
from microwaveprop.science.propagation.rain import rain_db_km
from microwaveprop.science.scoring.bands import BANDS
from microwaveprop.science.scoring.composite import NO_SCORE, Regime, Scorer

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)
RANGES = {
    "temperature_c": (-60, 55),
    "dewpoint_c": (-80, 40),
    "boundary_layer_m": (0, 6000),
    "min_gradient_n_km": (-2000, 500),
    "cloud_pct": (0, 100),
    "wind_kt": (0, 150),
    "rain_mm_h": (0, 300),
    "pwat_mm": (0, 90),
    "sea_level_pressure_hpa": (880, 1085),
    "pressure_change_3h_hpa": (-20, 20),
}
weathers = st.fixed_dictionaries({k: st.floats(*v) | st.just(np.nan) for k, v in RANGES.items()})
moments = st.tuples(st.integers(1, 12), st.floats(0, 23.99))


@seeded
@given(st.lists(weathers, min_size=1, max_size=4), moments, st.sampled_from(Regime))
def test_a_grid_equals_its_cells_and_stays_in_range(cells, moment, regime):
    whole = Scorer({name: np.array([cell[name] for cell in cells]) for name in RANGES}, *moment)
    for band in BANDS:
        for cell, score in zip(cells, whole.score(band, regime=regime), strict=True):
            assert Scorer(cell, *moment).score(band, regime=regime) == score
            known = not np.isnan(cell["temperature_c"] + cell["dewpoint_c"])
            assert 0 <= score <= 100 if known else score == NO_SCORE


@seeded
@given(weathers, moments, st.floats(0, 150), st.floats(0, 150))
def test_more_rain_never_helps(weather, moment, rate, more):
    drier, wetter = (Scorer(weather | {"rain_mm_h": r}, *moment) for r in (rate, rate + more))
    for band in BANDS:
        assert wetter.score(band) <= drier.score(band)
        assert rain_db_km(band.frequency_ghz, rate + more) >= rain_db_km(band.frequency_ghz, rate)


@seeded
@given(st.integers(0, 2**32), st.floats(1, 400), st.floats(0.7, 5), st.sampled_from(BANDS))
def test_the_loss_is_the_same_in_both_directions(seed, total_km, k, band):
    dice = np.random.default_rng(seed)
    height_m, masts = np.abs(dice.normal(0, 25, 200).cumsum()), dice.uniform(2, 200, 2).round(1)

    def found(way):
        level = np.zeros(200)
        ground = Ground(np.linspace(0, total_km, 200), height_m[::way], level, level > 0)
        a, b = map(str, masts[::way])
        link = build_link(None, PathRequest(band=band.name, height_a=a, height_b=b), ground)
        geometry = Geometry(link, k)
        edges = losses.deygout(geometry, None) | {
            "worst": losses.knife_edge(geometry)["diffraction"]
        }
        return edges | {"p452": losses.p452_losses(link, k, 320).total_db}

    assert found(1) == pytest.approx(found(-1), abs=0.01)


@seeded
@given(st.integers(0, 2**32))
def test_the_ducts_of_a_grid_are_those_of_its_columns(seed):
    dice = np.random.default_rng(seed)
    height_m = dice.uniform(10, 200, (18, 6)).cumsum(axis=0)
    n = 330 + dice.normal(-6, 12, (18, 6)).cumsum(axis=0)
    whole = np.array(find_ducts(height_m, n))
    for at in range(6):
        alone = np.array(find_ducts(height_m[:, [at]], n[:, [at]]))
        np.testing.assert_array_equal(whole[1:, whole[0] == at], alone[1:])
