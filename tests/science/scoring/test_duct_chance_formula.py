import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from microwaveprop.science.atmosphere.duct_signs import SIGNS, duct_signs
from microwaveprop.science.atmosphere.ducts import longest_carried_m
from microwaveprop.science.scoring.bands import BANDS
from microwaveprop.science.scoring.duct_chance import duct_chance_pct

NAN = np.nan
LEVELS = st.sampled_from(["native", "pressure"])
SIGN_VALUES = st.lists(st.floats(0, 1000, width=32), min_size=3, max_size=3)


def signs_of(height_m, refractivity_n, over_sea=False):
    column = (np.array(values, float)[:, None] for values in (height_m, refractivity_n))
    return [values[0] for values in duct_signs(*column, np.array([over_sea])).values()]


def chance(values, frequency_ghz, levels):
    signs = dict(zip(SIGNS, np.array(values, np.float32), strict=True))
    return duct_chance_pct(signs, frequency_ghz, levels)


def test_signs_by_hand():
    # 20 N in the 50 m layer, and half of the 10 N in the 100 m above it.
    found = signs_of([10, 110, 160, 260, NAN], [330, 326, 306, 296, NAN])
    assert found == pytest.approx([20 - 3, 20 + 5, 20 - 7.85])


def test_signs_leave_out_high_layers_and_the_evaporation_duct():
    assert signs_of([10, 3010, 3110], [330, 210, 170]) == pytest.approx([0, 4, 0])
    humid = ([2, 102, 302], [380, 350, 342])
    assert signs_of(*humid) == pytest.approx([24, 30, 14.3])
    assert signs_of(*humid, over_sea=True) == pytest.approx([0, 4, 0])


def test_no_profile_no_chance():
    assert np.isnan(signs_of([2], [330]) + signs_of([NAN, NAN], [NAN, NAN])).all()
    assert np.isnan([chance([NAN] * 3, 10.0, "native"), chance([9, 9, 9], 10.0, "none")]).all()


@given(SIGN_VALUES, st.lists(st.floats(0.03, 1000), max_size=20), LEVELS)
def test_a_higher_band_never_has_a_lower_chance(values, between_ghz, levels):
    frequency_ghz = np.sort([band.frequency_ghz for band in BANDS] + between_ghz)
    found = chance(values, frequency_ghz, levels)
    assert (np.diff([0, *found, 100]) >= 0).all()
    assert found[-1] - chance(values, 10.368, levels) < 1


@given(SIGN_VALUES, SIGN_VALUES, st.floats(0.03, 1000), LEVELS)
def test_a_stronger_sign_never_lowers_the_chance(values, more, frequency_ghz, levels):
    stronger = chance(np.add(values, more), frequency_ghz, levels)
    assert stronger >= chance(values, frequency_ghz, levels)


@pytest.mark.parametrize("levels", ["native", "pressure"])
def test_a_standard_atmosphere_has_next_to_no_chance(levels):
    height_m = np.arange(10, 4000, 200)
    assert chance(signs_of(height_m, 315 * np.exp(-height_m / 7350)), 10.368, levels) < 1


@pytest.mark.parametrize(
    ("height_m", "modified", "expected_m"),
    [
        # With M linear in height, the integral is 2/3 of the depth times the root at its largest.
        ([0, 100, 3000], [350, 332, 700], 8 / 3 * 2 / 3 * 100 * 0.006),
        ([0, 1000, 1100, 3000], [300, 400, 382, 700], 4 * 2 / 3 * (180 + 100) * 0.006),
        ([0, 100, 3000], [350, 346, 700], 0),
        ([0, 3000, 3100], [300, 700, 680], 0),
    ],
)
def test_the_longest_wave_that_a_duct_carries(height_m, modified, expected_m):
    height_m = np.array(height_m, float)
    assert longest_carried_m(height_m, modified - 0.157 * height_m) == pytest.approx(expected_m)
