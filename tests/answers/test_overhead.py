from datetime import UTC, datetime

import pytest

from microwaveprop.alerts.measures import Series
from microwaveprop.alerts.news import find_spells
from microwaveprop.answers.conditions.overhead import likely_ducts, next_duct
from microwaveprop.base.spans import spans_of
from microwaveprop.base.times import HOUR
from microwaveprop.base.wording import Wording
from microwaveprop.science.scoring.bands import DEFAULT_BAND


def at(hours):
    return datetime(2024, 7, 1, tzinfo=UTC) + hours * HOUR


BY_HOUR = {0: 60, 1: 49, 2: 70, 3: 10, 6: 20, 9: 50, 12: 20, 72: 5, 78: 80, 84: 30}
CHANCES = {at(hours): chance for hours, chance in BY_HOUR.items()}
SPANS = spans_of({at(h): (1 if h < 3 else 3 if h < 72 else 6) * HOUR for h in BY_HOUR})


@pytest.fixture
def described(set_clock):
    def described(now_h, chances=CHANCES):
        set_clock(at(now_h))
        return next_duct(DEFAULT_BAND, chances, SPANS, at(now_h), at(72), Wording())

    return described


def test_likely_ducts_bridge_a_lull_last_their_step_and_agree_with_a_watch():
    expected = [(at(-0.5), at(2.5), 70), (at(7.5), at(10.5), 50), (at(75), at(81), 80)]
    assert [(o.start, o.end, o.peak_chance) for o in likely_ducts(CHANCES, SPANS)] == expected
    spells = find_spells(Series(CHANCES, {}, SPANS), 50, [])
    assert [(o["starts"], o["ends"], o["peak"]) for o in spells] == expected


def test_the_next_is_the_first_that_is_not_over(described):
    found, words = described(1)
    assert (found.band, found.start, found.peak_time) == ("10G", at(-0.5), at(2))
    assert "likely now, until Mon 02:30 UTC" in words
    assert "is likely Mon 07:30 to 10:30 UTC" in described(3)[1]
    assert "Thu 03:00 UTC, in the outlook days" in described(12)[1]


def test_without_one_the_sentence_says_how_much_is_known(described):
    found, words = described(84)
    assert found is None
    assert "through Thu 12:00 UTC" in words
    assert "best chance is 30 %" in words
    assert "forecast ended Thu 4 Jul 12:00 UTC" in described(120)[1]
    assert "no profile" in described(0, {})[1]
