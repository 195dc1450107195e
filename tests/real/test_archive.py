"""Forecasts of the past, from a stand-in for GFS's archive."""

from datetime import UTC, datetime

import pytest

from microwaveprop.assembly import open_runtime
from microwaveprop.base.times import HOUR
from microwaveprop.demo.signals import Pair
from microwaveprop.evidence.signals.archive import fetch_archived
from microwaveprop.store import path_forecasts, signals
from tests.support.hours import stored_hours

NOON = datetime(2024, 7, 10, 12, tzinfo=UTC)


@pytest.mark.slow
def test_each_lead_comes_from_a_cycle_that_was_out_by_then(
    database, configure, mirror, lay_tiles, in_threads, monkeypatch
):
    monkeypatch.setattr("microwaveprop.evidence.signals.archive.LEADS_H", (6, 144))
    monkeypatch.setattr("microwaveprop.evidence.signals.keeping.REGULAR_HOURS", 1)
    lay_tiles([32, 33], [-98], 200)
    runtime = open_runtime(configure(gfs_url=mirror(model="gfs")))
    with database.writing() as tx:
        signals.save_pair_hours(tx, [Pair("144M", "EM12ab", "EM13ax", usual_db=-20).hour(NOON, 0)])

    report = fetch_archived(runtime, database, NOON, NOON + HOUR)
    assert (report.paths, report.hours, report.forecasts, report.problems) == (1, 2, 2, [])
    with database.reading() as tx:
        rows = path_forecasts.read(tx)
    # A cycle is out six hours after its time.
    assert [(row["lead_h"], (NOON - row["cycle"]) / HOUR) for row in rows] == [(6, 12), (144, 150)]
    assert all(row["time"] == NOON and row["margin_db"] is not None for row in rows)
    assert stored_hours(database) == []  # the past stays out of the live forecast
    assert not (runtime.settings.home / "archive-scratch").exists()
    assert fetch_archived(runtime, database, NOON, NOON + HOUR).hours == 0
