import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from microwaveprop.base.errors import InputError
from microwaveprop.base.geo.grid import CONUS
from microwaveprop.base.geo.locator import locator_bounds, to_locator
from microwaveprop.base.geo.places import parse_place


@pytest.mark.parametrize(
    "text",
    [
        "33.93,-118.40",
        " 33.93, -118.4 ",
        "33.93 -118.40",
        "33.93N 118.40W",
        "N33.93 W118.40",
        "118.4W 33.93N",
        "33°55'48\"N 118°24'00\"W",
        "33°55′48″N, 118°24′W",
        "33 55 48 N 118 24 0 W",
        "33 55 48 -118 24 0",
        "33:55:48,-118:24",
        "33d55m48s N 118d24m0s W",
        "N 33 55.8 W 118 24",
        "33,93; -118,40",
        "33,93 -118,40",
        "(33.93, −118.40)",
    ],
)
def test_coordinates(text):
    place = parse_place(text)
    assert (place.lat, place.lon) == pytest.approx((33.93, -118.40))


def test_locators():
    assert (parse_place("EM12").lat, parse_place("em12").lon) == (32.5, -97)
    assert to_locator(41.714775, -72.727260) == "FN31pr"  # W1AW
    assert parse_place("fn31PR").name == "FN31pr"


@settings(derandomize=True)
@given(st.floats(-89.9, 89.9), st.floats(-179.9, 179.9), st.sampled_from([4, 6, 8, 10]))
def test_a_locator_holds_its_point(lat, lon, length):
    west, south, east, north = locator_bounds(to_locator(lat, lon, length))
    assert west - 1e-9 <= lon <= east + 1e-9
    assert south - 1e-9 <= lat <= north + 1e-9


@pytest.mark.parametrize(
    "text", ["", "EM1", "ZZ99", "EM12zz", "91,0", "-118.4,33.9", "nan,nan", "33 61 0 N 118 W", "5"]
)
def test_bad_places(text):
    with pytest.raises(InputError):
        parse_place(text)


def test_cells():
    assert CONUS.cell_at(25, -125) == 0
    assert CONUS.cell_at(50.06, -65.94) == 201 * 473 - 1
    assert CONUS.centre(CONUS.cell_at(33.93, -118.40)) == (33.875, -118.375)
    with pytest.raises(InputError, match="west longitudes are negative"):
        CONUS.cell_at(33.93, 118.4)
