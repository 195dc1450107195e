import csv
import json
import threading
from statistics import median

import pytest

from microwaveprop.assembly import open_runtime
from microwaveprop.service.status import read_status
from microwaveprop.store import reports, signals
from microwaveprop.store.database import Database
from microwaveprop.workers.job import Context
from microwaveprop.workers.signals import JOB
from tests.support.broker import Broker
from tests.support.service import eventually

NAME = "signals/pskreporter_2m_ft8_england_2025-08.csv"


def message(row):
    names = {"b": "band", "md": "mode", "sc": "tx", "sl": "tx_loc", "rc": "rx", "rl": "rx_loc"}
    numbers = {"t": int(row["t"]), "f": int(row["freq_hz"]), "rp": int(row["snr"])}
    return json.dumps(numbers | {key: row[name] for key, name in names.items()})


@pytest.mark.slow
def test_a_replay_through_a_restarted_broker_equals_an_import(
    data, cli, database, configure, new_database_url, tmp_path
):
    rows = list(csv.DictReader((data / NAME).read_text().splitlines()))
    told = cli("signals", "import", data / NAME, "--json").json
    assert told["left_out"] == {"impossible distance": 6, "burst": 14, "sporadic E": 2}
    with database.reading() as tx:
        imported = signals.pair_hours(tx)
    assert not [row for row in imported if row["rx"] == "M0QRA" or row["distance_km"] > 2500]
    assert sum(row["reports"] for row in imported) == len({str(row) for row in rows}) - 22
    most = max(imported, key=lambda row: row["reports"])
    key = (most["tx"], most["rx"], most["time"].timestamp() // 3600)
    own = [int(r["snr"]) for r in rows if (r["tx"], r["rx"], int(r["t"]) // 3600) == key]
    assert most["snr_db"] == median(own)

    broker = Broker(tmp_path)
    settings = configure(
        database_url=new_database_url(), pskreporter_url=broker.url, sources="pskreporter"
    )
    messages = [message(row) for row in reversed(rows)]
    half = len(rows) - 5560  # within the burst
    with Database(settings) as live:
        context = Context(open_runtime(settings), live)
        worker = threading.Thread(target=JOB.tick, args=[context])

        def has_read(count):
            (feed,) = (s for s in read_status(settings, live).sources if s.source == JOB.name)
            return f"Read {count:,} reports" in (feed.last_result or "")

        try:
            with broker:
                worker.start()
                broker.publish(messages[:half])
                eventually(lambda: has_read(half), 30)
            with broker:
                broker.publish(messages[half - 500 :])
                eventually(lambda: has_read(len(rows) + 500), 30)
        finally:
            context.stopping.set()
            worker.join()
        with live.reading() as tx:
            assert signals.pair_hours(tx) == imported
            before, restart, since = reports.gaps(tx)
    assert before["ends"] < restart["starts"] < restart["ends"] < since["starts"]
