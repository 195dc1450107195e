"""Beacon monitors and the paths heard now, through the command line and the API."""

import json
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
from fastapi.testclient import TestClient

from microwaveprop.runtime import Runtime
from microwaveprop.store import monitors
from microwaveprop.store.signals import pair_hours, save_pair_hours
from microwaveprop.web.app import create_app
from microwaveprop.web.routes import uploads

NOW = datetime(2026, 7, 10, 12, 30, tzinfo=UTC)
ROUTE = "/api/v1/beacon-monitor/measurements"
ADD = ("signals", "monitor", "add", "W5HN/B", "EM13sj", "K5AA", "EM10dh", "--band", "10G")


@pytest.fixture
def client(settings, database, set_clock):
    set_clock(NOW)
    return TestClient(create_app(Runtime(settings), database))


def minute(at="12:00", snr_db=12.0, **changes):
    return {
        "beacon_id": "0b0e7a52-3f0c-4d55-9a59-0d6f3c1b7e11",
        "gridsquare": "EM10dh",
        "frequency_hz": 10_368_380_000,
        "measured_at": f"2026-07-10T{at}:00Z",
        "integration_s": 60,
        "passband_hz": 300,
        "gain_db": 10,
        "noise_floor_dbfs": -110,
        "signal_peak_dbfs": -90,
        "signal_avg_dbfs": -98,
        "snr_peak_db": 20,
        "snr_avg_db": snr_db or 0,
        "signal_active_fraction": 0.5 if snr_db else 0,
        "propmonitor_version": "0.1.0",
    } | changes


def sign_in(client, cli):
    token = json.loads(cli(*ADD, "--json").out)["token"]
    client.headers["Authorization"] = f"Bearer {token}"
    return token


def test_minutes_become_hours_with_true_silences_and_a_baseline_for_each_gain(
    client, cli, database
):
    token = sign_in(client, cli)
    sent = [minute("08:00", 10), minute("08:01", 30), minute("08:01", 30), minute("08:02", 11)]
    sent += [minute("09:00", 21)]
    sent += [minute(f"10:0{n}", 25 if n < 2 else None) for n in range(6)]  # an aircraft
    sent += [minute("11:00", 5), minute("11:01", 40, gain_db=20)]
    assert {client.post(ROUTE, json=each).status_code for each in reversed(sent)} == {204}
    with database.reading() as tx:
        assert token not in str(monitors.find(tx))
        found = [(r["snr_db"], r["reports"], r["baseline"], r["inferred"]) for r in pair_hours(tx)]
    assert found == [
        (11, 3, "10", False),
        (21, 1, "10", False),
        (None, 0, "10", False),
        (40, 1, "20", False),
    ]
    page = client.get("/v1/signals/monitors/1").json()
    assert [hour["departure_db"] for hour in page["measured"]] == [-5, 5, None, 0]
    assert page["forecast"] == [] and "No forecast is stored" in page["notes"][0]
    with database.writing() as tx:
        monitors.prune(tx, NOW + timedelta(days=9))
    assert client.get("/v1/signals/monitors").json()[0]["last_upload"] is None


def test_bad_uploads_are_dropped_and_a_flood_is_put_off(client, cli, database, monkeypatch):
    assert client.post(ROUTE, json=minute()).status_code == 401
    sign_in(client, cli)
    assert "Monitor 1 has these names" in cli(*ADD).err
    wrong = {"Authorization": "Bearer wrong"}
    assert client.post(ROUTE, json=minute(), headers=wrong).status_code == 401
    for body in (b" " * 5000, iter([b" " * 1000] * 5)):
        assert client.post(ROUTE, content=body).status_code == 413
    bad = [[], {}, minute(snr_db=float("nan")), minute(signal_active_fraction=2), minute("13:00")]
    bad += [minute(measured_at=f"{year}-01-01T00:00:00Z") for year in ("0001", "1970", "9999")]
    for body in (b"\xff{", *map(json.dumps, bad)):
        assert client.post(ROUTE, content=body).status_code == 422
    with database.reading() as tx:
        assert pair_hours(tx) == []

    monkeypatch.setattr(uploads, "MOST_PER_MINUTE", 2)
    for second, expected in ((0, [204, 204, 429]), (60, [204])):
        monkeypatch.setattr(uploads, "time", SimpleNamespace(monotonic=lambda s=second: s - 600))
        assert [client.post(ROUTE, json=minute()).status_code for _ in expected] == expected
    cli("signals", "monitor", "remove", "1")
    assert client.post(ROUTE, json=minute()).status_code == 401


def test_only_separate_pairs_on_unusual_paths_confirm_an_opening(client, database):
    def hear(tx, tx_grid, rx, rx_grid, km=700, snr_db=-10, days_ago=0):
        row = {"time": NOW.replace(minute=0) - timedelta(days=days_ago), "band": "144M"}
        row |= {"tx": tx, "tx_grid": tx_grid, "rx": rx, "rx_grid": rx_grid, "source": "wspr"}
        with database.writing() as writing:
            save_pair_hours(writing, [row | {"distance_km": km, "heard": True, "snr_db": snr_db}])

    def heard(place="EM12", band="2m"):
        reply = client.get("/v1/signals/heard", params={"place": place, "band": band}).json()
        return reply["count"], reply["confirmed"]

    hear("K5ZZ", "EM12aa", "K5YY", "EM13aa", km=111)
    for days_ago in range(6):
        hear("K5CC", "EM13cc", "K4CC", "EM50cc", days_ago=days_ago)
    assert heard() == (0, False)  # one is short, and the other is there every day
    for call, grid in (("K4AA", "EM50aa"), ("K4BB", "EM50bb"), ("K4DD", "EM50dd")):
        hear("K5AA", "EM12kk", call, grid)
    hear("K5AA/P", "EM12mm", "K4EE", "EM50ee")
    hear("K4FF", "EM51ff", "K5BB", "EM12bb")
    assert heard() == (5, False)  # only two stations at this end
    hear("K5CC", "EM13cc", "K4CC", "EM50cc", snr_db=5)
    assert heard() == (6, True)
    assert heard(place="FN31") == heard(band="432") == (0, False)
