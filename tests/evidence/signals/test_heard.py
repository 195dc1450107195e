import pytest
from fastapi.testclient import TestClient

from microwaveprop.assembly import open_runtime
from microwaveprop.base.times import MINUTE
from microwaveprop.store import reports, signals
from microwaveprop.web.app import create_app
from tests.support.hours import CYCLE


@pytest.fixture
def heard(database, configure, set_clock):
    """A crowd on 2 m in Europe, one path on 10 GHz in Texas, and one across 180°."""
    set_clock(CYCLE)
    paths = [("144M", f"G{n}A", "IO91", "JO62", 900) for n in range(400)]
    paths += [("10G", "W5A", "EM12", "EM10", 220), ("432M", "3D2A", "RH92", "AH12", 425)]
    keys = ("band", "tx", "tx_grid", "rx_grid", "distance_km")
    shared = {"time": CYCLE, "rx": "RX1A", "source": "wspr", "heard": True, "snr_db": 0}
    with database.writing() as tx:
        signals.save_pair_hours(tx, [shared | dict(zip(keys, p, strict=True)) for p in paths])
    client = TestClient(create_app(open_runtime(configure(sources="pskreporter")), database))
    return lambda **query: client.get("/v1/signals/heard", params=query).json()


def test_a_busy_band_crowds_no_other_out(heard):
    reply = heard()
    assert (reply["count"], len(reply["paths"]), reply["left_out"]) == (402, 300, 102)
    assert {path["band"] for path in reply["paths"]} == {"144M", "432M", "10G"}


def test_only_paths_in_view_are_given(heard):
    for bbox, calls in (
        ("-97.1,31.4,-96.9,31.45", ["W5A"]),  # with both ends out of view
        ("260,28,266,34", ["W5A"]),
        ("179,-20,-179,-15", ["3D2A"]),
        ("-60,0,-40,20", []),
    ):
        assert [path["tx"] for path in heard(bbox=bbox)["paths"]] == calls
    assert "west,south,east,north" in heard(bbox="1,2,nan,4")["detail"]


def test_a_silent_feed_is_dead(heard, database, set_clock):
    with database.writing() as tx:
        reports.note_listening(tx, CYCLE - MINUTE, CYCLE)
    assert heard()["feed"] == "live"
    set_clock(CYCLE + 20 * MINUTE)
    assert heard()["feed"] == "dead"
