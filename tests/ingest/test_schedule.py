from types import SimpleNamespace

import pytest

from microwaveprop.base.errors import NotPublishedError
from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.ingest.schedule import due_hours
from microwaveprop.inputs.models.gfs import GFS
from microwaveprop.inputs.models.hrrr import HRRR
from tests.support.hours import CYCLE


@pytest.fixture
def publish(tmp_path):
    def publish(hours_later, leads, levels="native"):
        for lead in leads:
            path = tmp_path / f"{HRRR.file_key(CYCLE + hours_later * HOUR, lead, levels)}.idx"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()

    return publish


@pytest.fixture
def due(configure, tmp_path):
    configure(bandwidth="full")

    def due(minute, stored=(), hours="0-4", notes=(), at=60, levels="native"):
        have = [
            SimpleNamespace(
                cycle=CYCLE + later * HOUR,
                valid_time=CYCLE + (later + lead) * HOUR,
                notes=notes,
                published_at=CYCLE + at * MINUTE,
                levels=levels,
                grid=HRRR.grid,
            )
            for later, lead in stored
        ]
        found = due_hours(
            configure(hrrr_url=tmp_path, hours=hours),
            HRRR,
            have,
            CYCLE + minute * MINUTE,
        )
        return [((hour.cycle - CYCLE) // HOUR, hour.lead_h) for hour in found]

    return due


def test_after_downtime_only_the_newest_cycle_nearest_first(publish, due):
    for later in range(-6, 1):
        publish(later, range(5))
    assert due(95, stored=[(-6, lead) for lead in range(5)]) == [(0, n) for n in (2, 1, 3, 0, 4)]
    assert due(95, stored=[(0, lead) for lead in range(5)]) == []


def test_the_cycle_before_only_fills_hours_that_would_be_empty(publish, due):
    publish(-1, range(5))
    publish(0, [0, 1])
    assert due(55) == [(0, 1), (0, 0), (-1, 3), (-1, 4)]
    assert due(55, stored=[(-2, 4), (-9, 12)]) == [(0, 1), (0, 0), (-1, 4)]


def test_far_hours_come_from_the_last_long_cycle(publish, due):
    publish(0, [0, 18, 30])
    publish(3, [0, 18])
    assert due(260, hours="0,18,30") == [(3, 0), (3, 18), (0, 30)]


def test_native_levels_are_waited_for_and_sought_again(publish, due):
    publish(0, [0])
    publish(0, [1], "pressure")
    assert due(60, stored=[(0, 0)]) == []
    assert due(90, stored=[(0, 0)]) == [(0, 1)]
    assert due(65, stored=[(0, 0)], hours="0", notes=["fell back"]) == []
    assert due(80, stored=[(0, 0)], hours="0", notes=["fell back"]) == [(0, 0)]


def test_a_file_that_stays_incomplete_is_not_fetched_over_and_over(publish, due):
    publish(0, [0])
    late = {"stored": [(0, 0)], "hours": "0", "notes": ["lacks a field"], "at": 80}
    assert due(100, **late) == []
    assert due(100, **late, levels="pressure") == [(0, 0)]


def test_gfs_waits_a_while_for_its_second_file(configure, tmp_path):
    settings = configure(gfs_url=tmp_path)
    for lead, file in ((0, "pgrb2"), (0, "pgrb2b"), (3, "pgrb2")):
        path = tmp_path / f"{GFS.file_key(CYCLE, lead, 'pressure', file)}.idx"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch()
    assert due_hours(settings, GFS, [], CYCLE + 230 * MINUTE) == [(CYCLE, 0)]
    assert due_hours(settings, GFS, [], CYCLE + 250 * MINUTE) == [(CYCLE, 3), (CYCLE, 0)]


def test_an_empty_bucket_is_an_error(due):
    with pytest.raises(NotPublishedError):
        due(60)
