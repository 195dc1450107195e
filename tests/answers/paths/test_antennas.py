import pytest
from fastapi.testclient import TestClient

from microwaveprop.answers.paths.radio import parse_radio
from microwaveprop.answers.paths.request import PathRequest
from microwaveprop.assembly import open_runtime
from microwaveprop.web.app import create_app
from tests.support.hours import CYCLE, store_hour


@pytest.mark.parametrize(
    ("band", "typed", "usual_dbi"),
    [
        ("144M", "9 el yagi", 13),
        ("144M", "9-element Yagi", 13),
        ("144M", "4x9el", 19),
        ("432M", "Yagi", 17),
        ("10G", "dish", 34),
        ("50M", "Dipole", 2),
    ],
)
def test_an_antenna_may_be_named(band, typed, usual_dbi):
    radio = parse_radio(PathRequest(band=band, gain_a=typed))
    assert radio.gain_a_dbi == pytest.approx(usual_dbi, abs=1)
    (note,) = radio.notes
    assert f"taken to have {radio.gain_a_dbi:.1f} dBi" in note


@pytest.mark.parametrize(("band", "gain"), [("144M", "24"), ("10G", "3m"), ("76G", "50")])
def test_a_large_station_is_believed(band, gain):
    assert parse_radio(PathRequest(band=band, gain_a=gain)).notes == []


def test_an_impossible_gain_is_questioned_everywhere(database, lay_tiles, configure, set_clock):
    set_clock(CYCLE)
    store_hour(database)
    lay_tiles([32], [-98], 200)
    client = TestClient(create_app(open_runtime(configure()), database))
    for question in (
        "path?a=32.2,-97.8&b=32.6,-97.2&band=144M&gain_a=60",
        "reach?place=32.5,-97.5&band=10G&gain=60&radius=50&best_hours=false",
        "openings?place=32.5,-97.5&band=10G&gain=60",
    ):
        assert "Is a gain of 60 dBi right?" in " ".join(
            client.get(f"/v1/{question}").json()["notes"]
        )
    bands = {band["name"]: band["antennas"] for band in client.get("/v1/catalog").json()["bands"]}
    assert {"name": "60cm dish", "gain_dbi": pytest.approx(33.7, abs=0.1)} in bands["10G"]
