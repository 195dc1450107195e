import json
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
from chdb import session

from microwaveprop.base import clock
from microwaveprop.base.errors import SourceError
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.evidence.signals import pskreporter
from microwaveprop.evidence.signals.intake import take_in
from microwaveprop.evidence.signals.reports import parse_message
from microwaveprop.evidence.signals.screening import fault_of
from microwaveprop.inputs.settings import load_settings
from microwaveprop.store import reports, signals
from microwaveprop.workers.runner import jobs_for
from tests.support.broker import Broker

NOON, DAY = datetime(2025, 10, 1, 12, tzinfo=UTC), timedelta(days=1)


def message(time=NOON, **changes):
    usual = {"b": "2m", "f": 144174500, "md": "FT8", "rp": -10, "t": time.timestamp()}
    return json.dumps(usual | {"sc": "G1A", "sl": "IO91", "rc": "PA1B", "rl": "JO22"} | changes)


def store(database, *messages):
    with database.writing() as tx:
        return take_in(tx, map(parse_message, messages))


def stored(database, **filters):
    with database.reading() as tx:
        return signals.pair_hours(tx, **filters)


def test_each_fault_has_its_reason():
    faults = {
        None: {},
        "meteors": {"md": "MSK144"},
        "moon": {"md": "JT65B", "rl": "EM12"},
        "satellite": {"f": 145_900_000},
        "balloon": {"sc": "Q12ABC"},
        "wrong band": {"f": 14_074_000},
        "not a band from 144 MHz up": {"b": "6m"},
        "wrong locator": {"rl": "ZZ99"},
        "wrong call sign": {"sc": "G1\x1b[2J"},
        "impossible distance": {"rl": "FN31"},
        "impossible time": {"t": 9e9},
    }
    assert [fault_of(parse_message(message(**each))) for each in faults.values()] == list(faults)
    for broken in (b"\xff", "[]", message(rp=None), message(t=1e99), message(rp="nan")):
        assert parse_message(broken) is None


def test_later_reports_can_clear_a_suspected_aircraft(database):
    brief = [message(NOON + n * MINUTE / 2, rp=n) for n in range(3)]
    assert store(database, *brief).left_out == {"aircraft": 3}
    assert stored(database) == []
    store(database, message(NOON + 30 * MINUTE, rp=9), *brief)
    assert [(row["reports"], row["snr_db"]) for row in stored(database)] == [(4, 1.5)]


def test_a_silence_needs_a_regular_pair_both_ends_active_and_a_listener(database):
    def apart(time):
        return message(time, rc="G2C"), message(time, sc="G3D")

    fourth = NOON + 3 * DAY
    with database.writing() as tx:
        reports.note_listening(tx, NOON, fourth + HOUR + MINUTE)
        reports.note_listening(tx, fourth + 2 * HOUR, fourth + 60 * DAY)
    too_soon, in_a_gap, lapsed = NOON + DAY + HOUR, fourth + HOUR, fourth + 40 * DAY
    for time in (fourth, too_soon, in_a_gap, lapsed):
        store(database, *apart(time))
    store(database, message(fourth + 5 * HOUR, rc="G2C"))  # the receiver is off
    store(database, *(message(NOON + n * DAY) for n in range(3)))
    (silence,) = stored(database, heard=False)
    assert (silence["time"], silence["tx"], silence["rx"]) == (fourth, "G1A", "PA1B")
    assert silence["inferred"]
    store(database, message(fourth))
    assert stored(database, heard=False) == []


def test_old_reports_are_kept_from_when_they_were_stored(database, set_clock):
    set_clock(NOON + 500 * DAY)
    store(database, message())
    for before, left in ((clock.now() - DAY, 1), (clock.now() + DAY, 0)):
        with database.writing() as tx:
            reports.prune(tx, before)
        assert len(stored(database)) == left


def test_an_import_names_what_it_leaves_and_a_list_what_it_hides(settings, cli, tmp_path):
    lines = [message(sq=1), f"pskr/filter/v2/2m {message(NOON + HOUR, sc='[b]x.p')}", "{cut"]
    (good := tmp_path / "a.jsonl").write_text("\n".join(lines))
    (bad := tmp_path / "b.txt").write_text("Dear sir,\nno.")
    assert "b.txt is not" in cli("signals", "import", good, bad).refusal()
    told = cli("signals", "import", good)
    assert "unreadable 1" in told.out
    assert "'sq'" in told.err
    listed = cli("signals", "list", "--limit", 1)
    assert "[B]X/P" in listed.out
    assert "newest 1 of 2" in listed.err


def test_the_live_feed_is_off_until_it_is_named(configure):
    def runs(settings):
        return "pskreporter" in [job.name for job in jobs_for(settings)]

    assert not runs(configure())
    assert not runs(configure(sources="all"))
    assert runs(configure(sources="all,pskreporter"))
    assert not runs(load_settings(demo=True))


def test_a_flood_is_dropped_and_counts_as_not_listening(monkeypatch):
    monkeypatch.setattr(pskreporter, "MOST_WAITING", 2)
    inbox = pskreporter.Inbox()
    for _ in range(5):
        inbox.put(b"{}")
    first = inbox.take()
    inbox.put(b"{}")
    assert (len(first.messages), first.dropped) == (2, 3)
    assert inbox.take().spans[0][0] > first.spans[-1][1]


def test_the_feed_is_read_over_tls_only_from_a_trusted_broker(configure, monkeypatch, tmp_path):
    with Broker(tmp_path, secure=True) as broker, ThreadPoolExecutor(1) as executor:
        settings = configure(pskreporter_url=broker.url)
        with pytest.raises(SourceError, match=r"certificate .* is not trusted .*SSL_CERT_FILE"):
            pskreporter.probe(settings)
        monkeypatch.setenv("SSL_CERT_FILE", str(broker.certificate))
        probing = executor.submit(pskreporter.probe, settings)
        broker.publish([message()])
        assert probing.result() == "Read a report."
        monkeypatch.setattr(pskreporter, "_PROBE_S", 0)
        with pytest.raises(SourceError, match="The broker at"):
            pskreporter.probe(settings)


@pytest.fixture
def clickhouse():
    with session.Session() as db:
        db.query("CREATE DATABASE wspr")
        db.query("""
            CREATE TABLE wspr.rx (
                id UInt64, time DateTime('UTC'), band Int16, rx_sign String, rx_lat Float32,
                rx_lon Float32, rx_loc String, tx_sign String, tx_lat Float32, tx_lon Float32,
                tx_loc String, distance UInt16, azimuth UInt16, frequency UInt64, power Int8,
                snr Int8, drift Int8, code Int8) ENGINE = Memory
        """)
        # A spot a day on each of two bands; every fifth receiver is outside the region.
        db.query("""
            INSERT INTO wspr.rx SELECT number, toDateTime('2025-10-01 12:00:00', 'UTC') + number * 86400,
                band, 'PA1B', if(number % 5 = 4, 30, 52.5), 5, 'JO22', 'G1A', 51.5, -1, 'IO91',
                425, 70, band * 1000000 + 490500, 37, -10 - number, 0, 1
            FROM numbers(10) ARRAY JOIN [144, 10] AS band
        """)
        yield lambda sql: db.query(sql).bytes()


def test_wspr_queries_run_on_clickhouse(
    clickhouse, database, stand_in, configure, cli, monkeypatch, tmp_path
):
    monkeypatch.setattr("microwaveprop.inputs.sources.replies.Pace.wait", lambda _: None)
    stand_in.serve("/", lambda asked: clickhouse(parse_qs(urlsplit(asked.path).query)["query"][0]))
    configure(wspr_url=stand_in.url)
    fetch = ["signals", "fetch", "--from", "2025-10-02", "--to", "2025-10-08", "--json"]
    fetch += ["--region", "45,-10,60,10"]
    plan = cli(*fetch, "--dry-run")
    assert plan.json["spots"] == 5
    assert plan.json["forecasts_mb"] > 0
    assert "non-commercial" in plan.err
    assert stored(database) == []
    assert cli(*fetch, "--spots-only").json["pair_hours"] == 5
    assert [row["snr_db"] for row in stored(database)] == [-11, -12, -13, -15, -16]
    assert cli(*fetch).json.keys() >= {"forecasts", "terms"}

    for form in ("JSON", "JSONEachRow", "TSV", "TSVWithNames"):
        (path := tmp_path / form).write_bytes(clickhouse(f"SELECT * FROM wspr.rx FORMAT {form}"))
        told = cli("signals", "import", path, "--json").json
        assert (told["pair_hours"], told["left_out"]) == (10, {"not a band from 144 MHz up": 10})
