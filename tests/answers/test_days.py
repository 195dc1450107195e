"""The schedule through whole days."""

from collections import Counter
from itertools import pairwise

import pytest
from benchmarks.days import Days

from microwaveprop.base.times import HOUR, MINUTE
from microwaveprop.inputs.models.gfs import GFS
from microwaveprop.inputs.models.hrrr import HRRR
from microwaveprop.service.traffic import describe_day, fetches_a_day
from tests.support.hours import CYCLE

each_bandwidth = pytest.mark.parametrize("bandwidth", ["light", "normal", "full"])


def assert_sound(days, reach_h):
    model, present = days.model, days.present()
    assert abs(present.valid_time - days.now) <= present.step_h * HOUR / 2
    assert days.now - present.cycle <= model.fresh_for_h * HOUR, "stale"
    ahead = [days.hours[time] for time in sorted(days.hours) if time >= present.valid_time]
    for first, second in pairwise(ahead):
        assert second.valid_time - first.valid_time <= second.step_h * HOUR, "a gap"
    assert ahead[-1].valid_time - days.now >= reach_h * HOUR


@each_bandwidth
@pytest.mark.parametrize(("model", "reach_h"), [(HRRR, 14), (GFS, 160)], ids=["hrrr", "gfs"])
def test_never_stale_and_no_gap_even_with_a_missed_cycle_and_downtime(
    configure, bandwidth, model, reach_h
):
    days = Days(configure(bandwidth=bandwidth), model, CYCLE, missing=[CYCLE + 24 * HOUR])
    for downtime_h in (0, 3.4, 31.5):
        days.now += downtime_h * HOUR
        for _ in days.run(36 if downtime_h == 0 else 8):
            assert_sound(days, reach_h)


def test_the_present_is_as_fresh_as_with_every_cycle(configure):
    presents = {}
    for bandwidth in ("normal", "full"):
        days = Days(configure(bandwidth=bandwidth), HRRR, CYCLE, step=2 * MINUTE)
        presents[bandwidth] = [days.present().cycle for _ in days.run(12)]
    assert presents["normal"] == presents["full"]


def test_an_hour_is_fetched_five_times_from_two_days_ahead(settings):
    days = Days(settings, HRRR, CYCLE)
    days.skip(3)
    for _ in days.run(60):
        assert_sound(days, reach_h=40)
    leads = [due.lead_h for due in days.fetched if due.valid_time == CYCLE + 56 * HOUR]
    assert leads == [44, 18, 7, 2, 1]


def test_the_long_cycle_before_a_missed_one_serves(settings):
    days = Days(settings, HRRR, CYCLE + 3 * HOUR, missing=[CYCLE])
    days.skip(0.1)
    assert_sound(days, reach_h=38)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "options", "count"),
    [
        (HRRR, {"bandwidth": "full"}, 24 * 19),
        (HRRR, {"bandwidth": "full", "hours": "0-48"}, 24 * 19 + 4 * 30),
        (HRRR, {}, 24 * 5),
        (HRRR, {"hours": "0-6"}, 24 * 3),
        (HRRR, {"bandwidth": "light"}, 24 * 2),
        (GFS, {}, 2 * 45),
    ],
)
def test_a_day_takes_what_is_announced_and_few_indexes(configure, model, options, count):
    settings = configure(**options)
    days = Days(settings, model, CYCLE)
    days.skip(48)
    list(days.run(24))
    assert len(days.fetched) == fetches_a_day(model, settings.plan_of(model)) == count
    assert max(Counter(days.fetched).values()) == 1
    assert days.indexes <= (count + 24) * (2 if model is GFS else 1) + 24
    assert model is HRRR or {due.cycle.hour for due in days.fetched} == {0, 12}


def test_light_says_what_it_gives_up_and_keeps_a_source_that_is_named(configure):
    light = configure(bandwidth="light")
    assert not light.uses("rtma")
    assert all(words in describe_day(light) for words in ("winds aloft", "RTMA", "refreshes"))
    assert describe_day(configure(sources="rtma")).startswith("This will download about 2.")
