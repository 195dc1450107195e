from datetime import UTC, datetime

from microwaveprop.alerts.news import find_openings
from microwaveprop.answers.conditions.overhead import duct_openings, next_opening
from microwaveprop.base.times import HOUR
from microwaveprop.science.scoring.bands import DEFAULT_BAND


def at(hours):
    return datetime(2024, 7, 1, tzinfo=UTC) + hours * HOUR


BY_HOUR = {0: 60, 1: 49, 2: 70, 3: 10, 6: 50, 9: 20, 72: 5, 78: 80, 84: 30}
CHANCES = {at(hours): chance for hours, chance in BY_HOUR.items()}


def described(now_h):
    return next_opening(DEFAULT_BAND, CHANCES, at(now_h), at(72))


def test_openings_bridge_a_lull_last_their_step_and_agree_with_a_watch():
    expected = [(at(0), at(3), 70), (at(6), at(9), 50), (at(78), at(84), 80)]
    assert [(o.start, o.end, o.peak_chance) for o in duct_openings(CHANCES)] == expected
    assert [(o["starts"], o["ends"], o["peak"]) for o in find_openings(CHANCES, 50, [])] == expected


def test_the_next_opening_is_the_first_that_is_not_over():
    found, words = described(1)
    assert (found.band, found.start, found.peak_time) == ("10G", at(0), at(2))
    assert "under way, until Mon 1 Jul 03Z" in words
    assert "is Mon 06 to 09Z" in described(3)[1]
    assert "Thu 4 Jul 06Z, in the outlook days" in described(9)[1]


def test_without_an_opening_the_sentence_says_how_much_is_known():
    found, words = described(84)
    assert found is None
    assert "through Thu 4 Jul 12Z" in words
    assert "best duct chance is 30 %" in words
    assert "forecast ended Thu 4 Jul 12Z" in described(100)[1]
    assert "no profile" in next_opening(DEFAULT_BAND, {}, at(0), None)[1]
